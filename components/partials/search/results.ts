import type { Marked, Result, Section } from './messages.js';

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** One result as an item of the list. Whatever comes from the index or the query goes in as text. */
export function itemFor({ url, lang, title, sections }: Result, highlights: boolean): HTMLElement {
  const shown = (pieces: Marked): (Node | string)[] =>
    pieces.map((piece, i) => (highlights && i % 2 === 1 ? element('mark', {}, piece) : piece));
  const link = (className: string, text: Marked, { id, term }: Section): HTMLElement => {
    const query = highlights ? `?highlight=${encodeURIComponent(term)}` : '';
    const href = url + query + (id === undefined ? '' : `#${encodeURIComponent(id)}`);
    return element('a', { className, dir: 'auto', href }, ...shown(text));
  };
  const line = (className: string, text: Marked = []): HTMLElement[] =>
    text.join('') === '' ? [] : [element('p', { className, dir: 'auto' }, ...shown(text))];

  const [best, ...further] = sections as [Section, ...Section[]];
  const main = element(
    'div',
    { className: 'search-hit' },
    link('search-result-title', title, best),
    ...line('search-result-section', best.heading),
    ...line('search-result-snippet', best.snippet),
  );
  const others = further.map((section) =>
    element(
      'li',
      { className: 'search-hit' },
      link('search-section-title', section.heading ?? title, section),
      ...line('search-section-snippet', section.snippet),
    ),
  );
  const item = element('li', { className: 'search-result', ...(lang && { lang }) }, main);
  if (others.length > 0) item.append(element('ul', { className: 'search-sections' }, ...others));
  return item;
}

/** Lets the arrow keys go from the field through the results and back. Escape, or typing on, goes back at once. */
export function followKeys(root: HTMLElement, input: HTMLInputElement): void {
  root.addEventListener('keydown', (event) => {
    // While an input method offers its words, the keys are its own. Safari tells so only by the code 229.
    if (event.isComposing || event.keyCode === 229 || event.altKey || event.ctrlKey || event.metaKey) return;
    const stops = [input, ...root.querySelectorAll<HTMLElement>('.search-hit > a, .search-more:not([hidden])')];
    const at = stops.indexOf(event.target as HTMLElement);
    if (at > 0 && /^(\S|Backspace)$/u.test(event.key)) return input.focus();
    const next = stops[{ ArrowDown: at + 1, ArrowUp: at - 1, Escape: 0 }[event.key] ?? -1];
    if (at < 0 || event.shiftKey || !next || next === event.target) return;
    event.preventDefault();
    next.focus();
    next.closest('.search-hit')?.scrollIntoView({ block: 'nearest' });
  });
}
