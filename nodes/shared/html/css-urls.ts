import type { Span } from './reader.js';

/** What is left open runs to the end, so that no part of the text is tried twice. */
const COMMENT = String.raw`/\*.*?(?:\*/|$)`;
const inQuotes = (quote: string): string => String.raw`${quote}([^${quote}\\\n]*(?:\\.[^${quote}\\\n]*)*)${quote}?`;
/** In a `style` attribute the quotes may be entities. */
const STRING = String.raw`${inQuotes('"')}|${inQuotes("'")}|(?<entity>&(?:quot|apos|#3[49]|#x2[27]);)(.*?)(?:\k<entity>|$)`;
const PLAIN = String.raw`[^\s"'()\\]`;
const BARE_URL = String.raw`\burl\(\s*(?!\s|&(?:quot|apos|#3[49]|#x2[27]);)(${PLAIN}*(?:\\.${PLAIN}*)*)(?=\s*\))`;
const TOKEN = new RegExp(
  String.raw`${COMMENT}|\\.|${BARE_URL}|(?<lead>\burl\(\s*|@import\s*)?(?:${STRING})|(?<bracket>image-set\(|[()])`,
  'dgis',
);

/** Where a stylesheet, or the value of a `style` attribute, has URLs: in `url()`, `@import` and `image-set()`. */
export function cssUrls(css: string): Span[] {
  const spans: Span[] = [];
  if (!/url\(|@import|image-set\(/i.test(css)) return spans;
  // How deep the brackets are from an image-set on. Its own strings are URLs, and those of a type() within it are not.
  let depth = 0;
  for (const { 1: bare, groups: { lead, bracket } = {}, indices = [] } of css.matchAll(TOKEN)) {
    const span = indices.findLast(Boolean) as [number, number];
    const isString = bracket === undefined && span !== indices[0];
    if (span[1] > span[0] && isString && (bare !== undefined || lead !== undefined || depth === 1))
      spans.push({ start: span[0], end: span[1] });
    const opens = bare !== undefined || bracket === '(' || lead?.includes('(');
    if (bracket !== undefined && bracket.length > 1) depth = 1;
    else if (depth > 0) depth += opens ? 1 : bracket === ')' ? -1 : 0;
  }
  return spans;
}

/** A URL as CSS reads it: `a\ b.png` has a space in it. */
export function decodeCss(url: string): string {
  if (!url.includes('\\')) return url;
  return url.replace(/\\(?:([\da-f]{1,6})\s?|\n|(.))/gis, (_all, hex?: string, char = '') =>
    hex === undefined ? char : String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)),
  );
}
