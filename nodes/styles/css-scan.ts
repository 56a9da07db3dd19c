/** Finds things in CSS by its tokens, for work that must leave every other byte as it is. */

import { type Span, splice } from '../kit.js';
import { decodeCss } from '../shared/html/css-urls.js';

/** A URL in a stylesheet. Its span is that of the URL alone, without quotes. */
export interface CssUrl extends Span {
  /** With escapes undone. */
  url: string;
  /** For an at-rule: its span, its name, and what follows the URL in it, such as a layer or media. */
  rule?: Span & { name: string; conditions: string };
}

const COMMENT = String.raw`/\*.*?(?:\*/|$)`;
const STRING = String.raw`"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'`;
const URL_TOKEN = String.raw`(?<![\w-])url\(\s*(?:${STRING}|((?:[^\s"'()\\]|\\.)*))\s*\)`;
const TOKEN = String.raw`${COMMENT}|\\.|${URL_TOKEN}|${STRING}|@(?:import|namespace|charset)(?![\w-])|image-set\(|[(){};]`;

const tokensOf = (css: string): Iterable<RegExpExecArray> => css.matchAll(new RegExp(TOKEN, 'dgis'));

export const cssComments = (css: string): RegExpExecArray[] =>
  [...css.matchAll(new RegExp(String.raw`${COMMENT}|\\.|${URL_TOKEN}|${STRING}`, 'gis'))].filter(([token]) =>
    token.startsWith('/*'),
  );

/** `css` with spaces in the place of its comments. */
export function withoutComments(css: string): string {
  const edits = cssComments(css).map(({ 0: { length }, index }) => ({
    start: index,
    end: index + length,
    text: ' '.repeat(length),
  }));
  return splice(css, edits);
}

/**
 * The URLs in `url()`, `image-set()` and `@import`; comments and other strings hold none. `allRules` adds `@charset` and
 * `@namespace`, whose strings lead to no file.
 */
export function cssUrls(css: string, allRules = false): CssUrl[] {
  const found: CssUrl[] = [];
  const brackets: string[] = [];
  let open: { name: string; start: number; target?: CssUrl; after?: number } | undefined;
  const endRule = (at: number, end: number): void => {
    if (open?.target && (allRules || open.name === 'import')) {
      const { target, name, start, after } = open;
      found.push({ ...target, rule: { name, start, end, conditions: css.slice(after, at).trim() } });
    }
    open = undefined;
  };
  for (const { 0: token, index, indices } of tokensOf(css)) {
    const span = indices?.slice(1).find(Boolean);
    if (span) {
      const target = { url: decodeCss(css.slice(...span)), start: span[0], end: span[1] };
      if (open) open = { target, after: index + token.length, ...open };
      else if (/^u/i.test(token) || brackets.at(-1) === 'image-set(') found.push(target);
    } else if (token.startsWith('@')) open = { name: token.slice(1).toLowerCase(), start: index };
    else if (token === '(' || /^image-set/i.test(token)) brackets.push(token.toLowerCase());
    else if (token === ')') brackets.pop();
    else if (token === ';') endRule(index, index + 1);
    else if (token === '{' || token === '}') open = undefined;
  }
  endRule(css.length, css.length);
  return found;
}

/** A bracket or comment that is left open, or closes nothing. In a bundle it would swallow the files that follow. */
export function unbalanced(css: string): { offset: number; reason: string } | undefined {
  const open: RegExpExecArray[] = [];
  const neverClosed = ({ 0: token, index }: RegExpExecArray) => ({
    offset: index,
    reason: `"${token.at(-1)}" is never closed`,
  });
  for (const match of tokensOf(css)) {
    const { 0: token, index: offset } = match;
    if (token.startsWith('/*') && !token.slice(2).endsWith('*/'))
      return { offset, reason: 'a comment is never closed' };
    if (/^([{(]|image-set\()$/i.test(token)) open.push(match);
    if (token !== '}' && token !== ')') continue;
    const last = open.pop();
    if (last?.[0].endsWith(token === '}' ? '{' : '(')) continue;
    return last && token === '}' ? neverClosed(last) : { offset, reason: `"${token}" closes nothing` };
  }
  return open[0] && neverClosed(open[0]);
}

/** Older libraries write `*zoom: 1`, which cannot be parsed. Browsers skip `_zoom: 1` just the same, and that can. */
export function withoutStarHacks(css: string): string {
  if (!/[{;\s]\*[a-z-]+\s*:/i.test(css)) return css;
  const kept = new RegExp(String.raw`${COMMENT}|${URL_TOKEN}|${STRING}|(?<=[{;\s])\*(?=[a-z-]+\s*:)`, 'gis');
  return css.replace(kept, (token) => (token === '*' ? '_' : token));
}

/** `url` as it can stand in a `url()`, with or without quotes. */
export function writtenInCss(url: string): string {
  return url.replace(/[ "'()\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}
