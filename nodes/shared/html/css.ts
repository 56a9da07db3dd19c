/** The tokens of CSS that matter for finding URLs, in a stylesheet or a `style` attribute. Broken CSS is read as far as it goes. */
import type { Span } from './reader.js';

/** A URL in CSS. Its span is that of the URL alone, without quotes. */
export interface CssUrl extends Span {
  /** With the escapes of CSS undone. */
  url: string;
  /** For an at-rule: its span, its name, and what follows the URL in it, such as a layer or media. */
  rule?: Span & { name: string; conditions: string };
}

// What is left open runs to the end, so that no part of the text is tried twice.
const COMMENT = String.raw`/\*.*?(?:\*/|$)`;
const inQuotes = (quote: string): string => String.raw`${quote}([^${quote}\\\n]*(?:\\.[^${quote}\\\n]*)*)${quote}?`;
/** In a `style` attribute the quotes may be entities. */
const ENTITY = '&(?:quot|apos|#3[49]|#x2[27]);';
const STRING = String.raw`${inQuotes('"')}|${inQuotes("'")}|(?<entity>${ENTITY})(.*?)(?:\k<entity>|$)`;
const PLAIN = String.raw`[^\s"'()\\]`;
const OPEN_URL = String.raw`(?<![\w-])url\(\s*`;
/** A `url()` without quotes is one token, also if it has a space or a quote in it, which makes it no URL. */
const BARE_URL = String.raw`${OPEN_URL}(?![\s"']|${ENTITY})(?:(${PLAIN}*(?:\\.${PLAIN}*)*)\s*|[^()\n]*)\)`;

/** The source of a pattern for the tokens within which nothing else counts. `lead` is the `url(` before a string. */
export const OPAQUE = String.raw`${COMMENT}|\\.|${BARE_URL}|(?<lead>${OPEN_URL})?(?:${STRING})`;

const OUTSIDE_RULE = new RegExp(String.raw`${OPAQUE}|@(?:import|namespace|charset)(?![\w-])|image-set\(|[()]`, 'dgis');
const WITHIN_RULE = new RegExp(`${OUTSIDE_RULE.source}|[{};]`, 'dgis');

/**
 * The URLs in `url()`, `image-set()` and `@import`; comments and other strings hold none. `allRules` adds `@charset` and
 * `@namespace`, whose strings lead to no file.
 */
export function cssUrls(css: string, allRules = false): CssUrl[] {
  const found: CssUrl[] = [];
  if (!allRules && !/url\(|@import|image-set\(/i.test(css)) return found;
  const brackets: string[] = [];
  let open: { name: string; start: number; target?: CssUrl; after?: number } | undefined;
  const endRule = (at: number, end: number): void => {
    if (open?.target && (allRules || (open.name === 'import' && open.target.url !== ''))) {
      const { target, name, start, after } = open;
      found.push({
        ...target,
        rule: {
          name,
          start,
          end,
          conditions: css
            .slice(after, at)
            .replace(/^\s*\)/, '')
            .trim(),
        },
      });
    }
    open = undefined;
  };
  for (let at = 0; ; ) {
    const pattern = open ? WITHIN_RULE : OUTSIDE_RULE;
    pattern.lastIndex = at;
    const match = pattern.exec(css);
    if (!match) break;
    const { 0: token, index, indices = [], groups } = match;
    at = index + token.length;
    const span = indices.slice(1).findLast(Boolean);
    if (span) {
      const target = { url: decodeCss(css.slice(...span)), start: span[0], end: span[1] };
      if (open) open = { target, after: at, ...open };
      else if (target.url !== '' && (/^u/i.test(token) || brackets.at(-1) === 'image-set(')) found.push(target);
      if (groups?.lead) brackets.push('(');
    } else if (token.startsWith('@')) open = { name: token.slice(1).toLowerCase(), start: index };
    else if (token === '(' || /^image-set/i.test(token)) brackets.push(token.toLowerCase());
    else if (token === ')') brackets.pop();
    else if (token === ';') endRule(index, at);
    else if (token === '{' || token === '}') open = undefined;
  }
  endRule(css.length, css.length);
  return found;
}

/** A URL as CSS reads it: `a\ b.png` has a space in it. */
export function decodeCss(url: string): string {
  if (!url.includes('\\')) return url;
  return url.replace(/\\(?:([\da-f]{1,6})\s?|\n|(.))/gis, (_all, hex?: string, char = '') =>
    hex === undefined ? char : String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)),
  );
}
