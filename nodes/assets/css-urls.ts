import type { Span } from '../html/index.js';

/** A URL in a stylesheet. Its span is that of the URL alone, without quotes. */
export interface CssUrl extends Span {
  /** With escapes undone. */
  url: string;
  /** For an `@import`, the whole rule, and what follows the URL in it: layer, supports and media. */
  rule?: Span & { conditions: string };
}

const STRING = String.raw`"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'`;
const TOKEN = String.raw`/\*.*?(?:\*/|$)|\\.|(?<![\w-])url\(\s*(?:${STRING}|((?:[^\s"'()\\]|\\.)*))\s*\)|${STRING}|@(?:import|namespace)\b|image-set\(|[(){};]`;

const unescaped = (text: string): string =>
  text.replace(/\\(?:([\da-f]{1,6})\s?|(.))/gis, (_, hex?: string, char?: string) =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : (char as string),
  );

/** The URLs in `url()`, `image-set()` and `@import`. Comments and other strings hold none. */
export function cssUrls(css: string): CssUrl[] {
  const found: CssUrl[] = [];
  const brackets: string[] = [];
  let atRule: { name: string; start: number; target?: CssUrl; after?: number } | undefined;
  const endRule = (at: number, end: number): void => {
    if (atRule?.target)
      atRule.target.rule = { start: atRule.start, end, conditions: css.slice(atRule.after, at).trim() };
    atRule = undefined;
  };
  for (const match of css.matchAll(new RegExp(TOKEN, 'dgis'))) {
    const [token] = match;
    const span = match.indices?.slice(1).find(Boolean);
    if (span) {
      const startsImport = atRule?.name === '@import' && !atRule.target;
      const isUrl = /^u/i.test(token) || brackets.at(-1) === 'image-set(';
      if (atRule ? !startsImport : !isUrl) continue;
      const url = { url: unescaped(css.slice(...span)), start: span[0], end: span[1] };
      found.push(url);
      if (atRule) Object.assign(atRule, { target: url, after: match.index + token.length });
    } else if (token.startsWith('@')) atRule = { name: token.toLowerCase(), start: match.index };
    else if (token === '(' || /^image-set/i.test(token)) brackets.push(token.toLowerCase());
    else if (token === ')') brackets.pop();
    else if (token === ';') endRule(match.index, match.index + 1);
    else if (token === '{' || token === '}') atRule = undefined;
  }
  endRule(css.length, css.length);
  return found;
}

/** `url` as it can stand in a `url()`, with or without quotes. */
export function writtenInCss(url: string): string {
  return url.replace(/[ "'()\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}
