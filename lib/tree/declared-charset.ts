/** Keeps what a page, a stylesheet or an XML file says of its own encoding true once a node has changed its text. */

/** How far into a file a declaration of its encoding is looked for. */
const HEAD_SIZE = 4096;
/** The group is the name of the encoding. Comments are matched only to be passed over. */
const IN_HTML = /<!--[\s\S]*?(?:-->|$)|<meta\s(?:[^<>]*?[\s;"'])?charset\s*=\s*["']?([\w:.-]+)/dgi;
const IN_XML = /^\ufeff?<\?xml\s[^<>]*?encoding\s*=\s*["']([\w:.-]+)/dg;
const IN_CSS = /^\ufeff?@charset "([\w:.-]+)"/dg;
/** How nearly every page begins. */
const OPENS_AS_UTF8 = /^<!doctype html>\s*<html[^<>]*>\s*<head>\s*<meta charset="utf-8"/i;
const DECLARATIONS: readonly (readonly [RegExp, readonly RegExp[]])[] = [
  [/\.x?html?$/i, [IN_XML, IN_HTML]],
  [/\.(xml|svg|rss|atom|xslt?)$/i, [IN_XML]],
  [/\.css$/i, [IN_CSS]],
];

/**
 * Text is stored as UTF-8, so a page, stylesheet or XML file at `path` that declares another encoding gets `utf-8` in
 * its place. ASCII reads alike either way, and stays as it is.
 */
export function declaringUtf8(path: string, text: string): string {
  if (OPENS_AS_UTF8.test(text)) return text;
  let result = text;
  for (const form of DECLARATIONS.find(([ending]) => ending.test(path))?.[1] ?? []) {
    const head = result.slice(0, HEAD_SIZE);
    // Nearly every page says UTF-8 or nothing, which one quick search shows.
    if (!/(?:charset|encoding)[\s="']+(?![\s="']|utf-?8)/i.test(head)) break;
    const match = [...head.matchAll(form)].find((each) => each[1]);
    const [start, end] = match?.indices?.[1] ?? [];
    if (end === undefined || /^utf-?8$/i.test(match?.[1] as string) || Buffer.byteLength(text) === text.length)
      continue;
    result = `${result.slice(0, start)}utf-8${result.slice(end)}`;
  }
  return result;
}
