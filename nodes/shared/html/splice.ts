import type { Span } from './reader.js';
import type { Reference } from './scan.js';

/** `text` in place of a span. An empty span inserts. */
export interface Edit extends Span {
  text: string;
}

/** Applies edits that do not overlap, in any order, and changes nothing else. */
export function splice(text: string, edits: readonly Edit[]): string {
  let result = '';
  let from = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return result + text.slice(from);
}

const percent = (char: string): string =>
  /[ -~]/.test(char) ? `%${char.charCodeAt(0).toString(16).toUpperCase()}` : encodeURIComponent(char);

/** `url` as it must be written in the place of `reference`, so that it ends neither the attribute nor a `url()`. */
function written(url: string, { attribute }: Reference): string {
  const inCss = attribute === 'style' || attribute === '';
  const safe = url.replace(inCss ? /[\s"'<>()\\]/g : /[\s"'<>]/g, percent);
  return attribute === '' ? safe : safe.replaceAll('&', '&amp;');
}

type Change = (reference: Reference) => string | undefined;

/** Puts what `change` gives in place of each reference. A reference stays as it is if `change` gives `undefined` or the same URL. */
export const replaceUrls = (html: string, references: readonly Reference[], change: Change): string =>
  splice(html, urlEdits(references, change));

/** The edits that `replaceUrls` makes. */
export function urlEdits(references: readonly Reference[], change: Change): Edit[] {
  const edits: Edit[] = [];
  for (const reference of references) {
    const url = change(reference);
    if (url !== undefined && url !== reference.url)
      edits.push({ start: reference.start, end: reference.end, text: written(url, reference) });
  }
  return edits;
}
