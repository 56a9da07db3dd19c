/** Text that is not UTF-8: saved in another code page, or UTF-8 with stray bytes in it. */
import { isAscii, isUtf8 } from 'node:buffer';

/** What to tell the user about a file, and the line of its first byte that could not be read. */
export interface EncodingWarning {
  message: string;
  line: number;
}

/** Windows-1252 from 0x80 to 0x9f. Some Node 20 releases decode this range as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** In bytes read as Latin-1: one character of UTF-8 beyond ASCII, or else a stray byte, which is the group. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|([\x80-\xff])/g;
/** A byte-order mark, an accented letter or a typographic mark of UTF-8. No real text in Windows-1252 has these. */
const SURELY_UTF8 = /^\xef\xbb\xbf|\xc3[\xa1-\xba\xbc]|\xe2\x80[\x90-\xa6]/;
/** A word of Windows-1252 that ends in a letter and a closing mark, as „Gruß“ does, is valid UTF-8 by chance. */
const BY_CHANCE = /(?<=[A-Za-z])[\xc6-\xdf][\x85\x92-\x94\xa0\xab\xbb]/y;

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

/** The standard name of an encoding that is called `label`, such as `shift_jis` for `Shift JIS`, if Node can read it. */
export function encodingNamed(label: string): string | undefined {
  for (const spelling of [label, label.replace(/[ -]/g, '_'), label.replace(/[ _]/g, '-')]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // Try the next spelling.
    }
  }
  return undefined;
}

const fromWindows1252 = (latin1: string): string =>
  latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 128));

/** A byte that means nothing in the code page becomes U+FFFD. */
export function decodeAs(bytes: Buffer, encoding: string): string {
  return encoding === 'windows-1252'
    ? fromWindows1252(bytes.toString('latin1'))
    : new TextDecoder(encoding).decode(bytes);
}

export const lineOf = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

/** The code page that markup or a stylesheet says it is in. A sample within prose says nothing of the file. */
function declaredIn(latin1: string): string | undefined {
  const head = latin1.slice(0, HEAD_SIZE);
  if (!/^\s*[<@]/.test(head)) return undefined;
  const label = [IN_XML, IN_CSS, IN_HTML].flatMap((form) => [...head.matchAll(form)]).find((match) => match[1])?.[1];
  const encoding = label && encodingNamed(label);
  return encoding && !encoding.startsWith('utf-') ? encoding : undefined;
}

/** How bytes that are not valid UTF-8 are best read, and the offset of the first one that is not. */
function diagnose(latin1: string): { encoding: string; first: number } {
  let [valid, stray, first] = [0, 0, 0];
  for (const match of latin1.matchAll(BEYOND_ASCII)) {
    BY_CHANCE.lastIndex = match.index;
    if (match[1] === undefined) valid += BY_CHANCE.test(latin1) ? 0 : 1;
    else if (stray++ === 0) first = match.index;
  }
  const isDamaged = valid >= stray || SURELY_UTF8.test(latin1);
  return { encoding: declaredIn(latin1) ?? (isDamaged ? 'utf-8' : 'windows-1252'), first };
}

/** Decodes text that is not valid UTF-8: as it declares, as UTF-8 around a few stray bytes, or as Windows-1252. */
export function decodeLegacy(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1');
  const { encoding } = diagnose(latin1);
  if (encoding !== 'utf-8') return decodeAs(bytes, encoding);
  const mended = latin1.replace(BEYOND_ASCII, (match, stray: string | undefined) =>
    stray === undefined ? match : Buffer.from(fromWindows1252(stray)).toString('latin1'),
  );
  return Buffer.from(mended, 'latin1')
    .toString()
    .replace(/^\ufeff/, '');
}

/** What `decodeLegacy` makes of `bytes`, as a warning. */
export function legacyWarning(bytes: Buffer): EncodingWarning {
  const latin1 = bytes.toString('latin1');
  const { encoding, first } = diagnose(latin1);
  const line = lineOf(latin1, first);
  if (encoding === 'utf-8') {
    const byte = `0x${latin1.charCodeAt(first).toString(16).toUpperCase()}`;
    return {
      line,
      message: `The byte ${byte} is not UTF-8, as the rest of this file is. It was read as Windows-1252.`,
    };
  }
  const name = encoding.replace(/^w/, 'W');
  const wayOut = 'Save it as UTF-8, or name its code page with source(folder, { encoding }).';
  return { line, message: `This file is not UTF-8, so it was read as ${name}. ${wayOut}` };
}

/** Whether bytes are UTF-8 whatever their folder is said to be. ISO-2022-JP is ASCII with escapes, so ASCII is not. */
export const isUnicode = (bytes: Buffer): boolean => isUtf8(bytes) && !(isAscii(bytes) && bytes.includes(27));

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
