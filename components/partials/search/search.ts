/** A search field with its results. Fuse.js and the index load, in a worker, when the field is first used. */
import { isUnspaced } from '../highlight/words.js';
import type { Answer, Question } from './messages.js';
import { followArrowKeys, itemFor } from './results.js';

function setUp(root: HTMLElement, input: HTMLInputElement, status: HTMLElement, list: HTMLElement): void {
  const settings = root.dataset;
  const limit = Number(settings.maxResults) || 20;
  const minCharacters = Number(settings.minCharacters) || 2;
  const highlights = settings.enableHighlighting !== 'false';
  const index = new URL(settings.src ?? '', document.baseURI).href;
  const lang = settings.allLanguages === 'true' ? '' : (settings.lang ?? '');
  let worker: Worker | undefined;
  /** The query that the worker is busy with. It gets one at a time, so fast typing piles up no work. */
  let asked: string | undefined;

  /** What is typed, if that is enough to search for. One character can be a word in Chinese. */
  const wanted = (): string => {
    const query = input.value.trim();
    return [...query].length >= minCharacters || isUnspaced(query) ? query : '';
  };
  /** `state` is also the name of the template's text for it. */
  const show = (state: string, values: Record<string, unknown> = {}, items: HTMLElement[] = []): void => {
    root.dataset.state = state;
    status.textContent = (status.dataset[state] ?? '').replace(
      /\{(\w+)\}/g,
      (whole, name) => `${values[name] ?? whole}`,
    );
    list.replaceChildren(...items);
  };
  const receive = (answer: Answer): void => {
    const query = asked;
    asked = undefined;
    if (query !== wanted()) ask();
    else if (query === '') return;
    else if ('error' in answer) {
      console.error(`The search failed. ${answer.error}`);
      show('failed');
    } else {
      const { total, results } = answer;
      const state = total === 0 ? 'none' : total > results.length ? 'some' : total === 1 ? 'one' : 'many';
      const items = results.map((result) => itemFor(result, highlights));
      show(state, { query, count: total, shown: results.length }, items);
    }
  };
  const ask = (): void => {
    if (asked !== undefined) return;
    if (!worker) {
      worker = new Worker(new URL('./search-worker.js', import.meta.url));
      worker.addEventListener('message', ({ data }) => receive(data));
      worker.addEventListener('error', () => {
        // The next key tries again with a new one.
        [worker, asked] = [undefined, wanted()];
        receive({ error: 'Its script did not load.' });
      });
    }
    asked = wanted();
    worker.postMessage({ index, lang, query: asked, limit } satisfies Question);
  };
  const update = (): void => {
    if (wanted() === '') show(input.value.trim() === '' ? 'idle' : 'short', { count: minCharacters });
    else {
      if (/^(idle|short|failed)$/.test(root.dataset.state ?? 'idle')) show('loading');
      ask();
    }
  };

  input.addEventListener('focus', () => worker || ask());
  input.addEventListener('input', () => {
    update();
    const url = new URL(location.href);
    if (input.value.trim() === '') url.searchParams.delete('q');
    else url.searchParams.set('q', input.value.trim());
    history.replaceState(history.state, '', url);
  });
  input.form?.addEventListener('submit', (event) => {
    event.preventDefault();
    update();
  });
  followArrowKeys(root, input);
  input.value = new URLSearchParams(location.search).get('q') ?? input.value;
  update();
}

function start(): void {
  for (const root of document.querySelectorAll<HTMLElement>('.site-search')) {
    const [input, status, list] = [root.querySelector('input'), root.querySelector('p'), root.querySelector('ol')];
    if (input && status && list) setUp(root, input, status, list);
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
