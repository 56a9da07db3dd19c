/** Finds things in CSS by its tokens, for work that must leave every other byte as it is. */

import { splice } from '../kit.js';
import { OPAQUE } from '../shared/html/css.js';

export const cssComments = (css: string): RegExpExecArray[] =>
  [...css.matchAll(new RegExp(OPAQUE, 'gis'))].filter(([token]) => token.startsWith('/*'));

/** `css` with spaces in the place of its comments. */
export function withoutComments(css: string): string {
  const edits = cssComments(css).map(({ 0: { length }, index }) => ({
    start: index,
    end: index + length,
    text: ' '.repeat(length),
  }));
  return splice(css, edits);
}

/** A bracket or comment that is left open, or closes nothing. In a bundle it would swallow the files that follow. */
export function unbalanced(css: string): { offset: number; reason: string } | undefined {
  const open: RegExpExecArray[] = [];
  const neverClosed = ({ 0: token, index }: RegExpExecArray) => ({
    offset: index,
    reason: `"${token === '{' ? '{' : '('}" is never closed`,
  });
  for (const match of css.matchAll(new RegExp(`${OPAQUE}|[(){}]`, 'gis'))) {
    const { 0: token, index: offset } = match;
    if (token.startsWith('/*') && !token.slice(2).endsWith('*/'))
      return { offset, reason: 'a comment is never closed' };
    if (token === '{' || token === '(' || match.groups?.lead) open.push(match);
    if (token !== '}' && token !== ')') continue;
    const last = open.pop();
    if (last && (last[0] === '{') === (token === '}')) continue;
    return last && token === '}' ? neverClosed(last) : { offset, reason: `"${token}" closes nothing` };
  }
  return open[0] && neverClosed(open[0]);
}

/** Older libraries write `*zoom: 1`, which cannot be parsed. Browsers skip `_zoom: 1` just the same, and that can. */
export function withoutStarHacks(css: string): string {
  if (!/[{;\s]\*[a-z-]+\s*:/i.test(css)) return css;
  const kept = new RegExp(String.raw`${OPAQUE}|(?<=[{;\s])\*(?=[a-z-]+\s*:)`, 'gis');
  return css.replace(kept, (token) => (token === '*' ? '_' : token));
}

/** `url` as it can stand in a `url()`, with or without quotes. */
export function writtenInCss(url: string): string {
  return url.replace(/[ "'()\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}
