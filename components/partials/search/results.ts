import type { Marked, Result } from './messages.js';

function textIn(tag: string, className: string, pieces: Marked, highlights: boolean): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className, dir: 'auto' });
  const mark = (textContent: string): Node => Object.assign(document.createElement('mark'), { textContent });
  element.append(...pieces.map((piece, i) => (highlights && i % 2 === 1 ? mark(piece) : piece)));
  return element;
}

/** One result as an item of the list. Whatever comes from the index or the query goes in as text. */
export function itemFor({ url, lang, title, section, snippet, term }: Result, highlights: boolean): HTMLElement {
  const link = textIn('a', 'search-result-title', title, highlights);
  link.setAttribute('href', highlights ? `${url}?highlight=${encodeURIComponent(term)}` : url);
  const item = Object.assign(document.createElement('li'), { className: 'search-result' });
  if (lang) item.lang = lang;
  item.append(link);
  if (section) item.append(textIn('p', 'search-result-section', [section], false));
  item.append(textIn('p', 'search-result-snippet', snippet, highlights));
  return item;
}

/** Lets the arrow keys go from the field through the results and back, and Escape back at once. */
export function followArrowKeys(root: HTMLElement, input: HTMLInputElement): void {
  root.addEventListener('keydown', (event) => {
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const stops = [input, ...root.querySelectorAll<HTMLElement>('.search-result-title')];
    const at = stops.indexOf(event.target as HTMLElement);
    const next = stops[{ ArrowDown: at + 1, ArrowUp: at - 1, Escape: 0 }[event.key] ?? -1];
    if (!next || next === event.target) return;
    event.preventDefault();
    next.focus();
    next.closest('li')?.scrollIntoView({ block: 'nearest' });
  });
}
