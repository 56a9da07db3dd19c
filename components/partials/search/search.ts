/** Shows results under a search field, in a page or in the header's dialog. The index loads when the field is first used. */
import { isUnspaced } from '../highlight/words.js';
import { Asking } from './asking.js';
import { chosenIn, showFilters, writeChosen } from './filter-menus.js';
import type { Found } from './messages.js';
import { element, followKeys, itemFor } from './results.js';

const filled = (text = '', values: Record<string, unknown> = {}): string =>
  text.replace(/\{(\w+)\}/g, (whole, name) => `${values[name] ?? whole}`);

/** `isPage` is false in the dialog, which leaves the address alone and has no filters. */
function setUp(root: HTMLElement, input: HTMLInputElement, isPage: boolean): void {
  const [status, list] = [root.querySelector<HTMLElement>('.search-status'), root.querySelector('ol')];
  if (!status || !list) return;
  const [settings, texts] = [root.dataset, status.dataset];
  const step = Number(settings.maxResults) || 20;
  const minCharacters = Number(settings.minCharacters) || 2;
  const highlights = settings.enableHighlighting !== 'false';
  const index = new URL(settings.src ?? '', document.baseURI);
  const lang = settings.allLanguages === 'true' ? '' : (settings.lang ?? '');
  const chosen = isPage ? chosenIn(new URLSearchParams(location.search)) : {};
  const menus = element('div', { className: 'search-filters' });
  const more = element('button', { type: 'button', className: 'search-more', hidden: true }, texts.more ?? '…');
  status.before(menus);
  list.after(more);
  let limit = step;

  /** What is typed, if that is enough to search for. One character can be a word in Chinese. */
  const wanted = (): string => {
    const query = input.value.trim();
    return [...query].length >= minCharacters || isUnspaced(query) ? query : '';
  };
  /** `state` is also the name of the template's text for it. */
  const show = (state: string, values: Record<string, unknown> = {}, found?: Found): void => {
    root.dataset.state = state;
    const notices = (['instead', 'also'] as const).flatMap((kind) => {
      const words = found?.[kind].map((each) => filled(texts.quoted, { words: each })).join(', ');
      return words
        ? [element('span', { className: 'search-notice' }, filled(texts[kind], { ...values, words })), ' ']
        : [];
    });
    status.replaceChildren(...notices, filled(texts[state], values));
    const [before, wasOnMore] = [list.children.length, document.activeElement === more];
    list.replaceChildren(...(found?.results ?? []).map((result) => itemFor(result, highlights)));
    showFilters(menus, found?.filters ?? [], chosen, texts);
    if (wasOnMore) (list.children[before] ?? list.lastElementChild)?.querySelector('a')?.focus();
    more.hidden = state !== 'some';
  };
  const asking = new Asking((answer, { query }) => {
    if (query === '' || query !== wanted()) return;
    if ('error' in answer) {
      console.error(`The search failed. ${answer.error}`);
      return show('failed');
    }
    const { total, results } = answer;
    const state = total === 0 ? 'none' : total > results.length ? 'some' : total === 1 ? 'one' : 'many';
    show(state, { query, count: total, shown: results.length }, answer);
  });
  const ask = (): void =>
    asking.ask({ index: index.href, lang, query: wanted(), limit, chosen: isPage ? chosen : undefined });
  const update = (): void => {
    if (wanted() === '') show(input.value.trim() === '' ? 'idle' : 'short', { count: minCharacters });
    else {
      if (/^(idle|short|failed)$/.test(root.dataset.state ?? 'idle')) show('loading');
      ask();
    }
  };
  const change = (): void => {
    limit = step;
    update();
    if (!isPage) return;
    const url = new URL(location.href);
    if (input.value.trim() === '') url.searchParams.delete('q');
    else url.searchParams.set('q', input.value.trim());
    writeChosen(chosen, url.searchParams);
    history.replaceState(history.state, '', url);
  };

  input.addEventListener('focus', () => asking.hasStarted || ask());
  input.addEventListener('input', change);
  menus.addEventListener('change', ({ target }) => {
    const { name, value } = target as HTMLSelectElement;
    if (value === '') delete chosen[name];
    else chosen[name] = value;
    change();
  });
  more.addEventListener('click', () => {
    limit += step;
    ask();
  });
  // `brocsmith serve` names the files that a build changed. Those of an index all begin as its first does.
  addEventListener('brocsmith:changed', (event) => {
    const stem = decodeURIComponent(index.pathname).replace(/\.[^./]+$/, '');
    if (!(event as CustomEvent<string[]>).detail.some((path) => path.startsWith(stem))) return;
    asking.stop();
    update();
  });
  followKeys(input.closest('dialog, .site-search') ?? root, input);
  if (isPage) {
    input.form?.addEventListener('submit', (event) => {
      event.preventDefault();
      update();
    });
    input.value = new URLSearchParams(location.search).get('q') ?? input.value;
  }
  update();
}

function start(): void {
  for (const root of document.querySelectorAll<HTMLElement>('.site-search')) {
    const input = root.querySelector('input');
    if (input) setUp(root, input, true);
  }
  // A dialog keeps its results in a template until it is used, so a page never has two lists of them.
  for (const template of document.querySelectorAll<HTMLTemplateElement>('.header-search-overlay > template')) {
    const [input, root] = [template.parentElement?.querySelector('input'), template.content.querySelector('div')];
    if (!input || !root) continue;
    setUp(root, input, false);
    input.addEventListener('focus', () => template.replaceWith(root), { once: true });
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
