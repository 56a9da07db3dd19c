import { codeAt } from './strings.js';

/**
 * The names of tags and attributes that were read lately, by a hash of their characters. A site has a few dozen, so
 * nearly every name is found here without cutting a string, and compares with a literal by identity.
 */
const KNOWN: string[] = new Array(1024).fill('');

/** Adds a character to the hash of a name. */
export const mix = (hash: number, char: number): number => (hash * 31 + char) & 1023;

/** The name between two offsets, in lower case. `hash` is the `mix` of its characters. */
export function nameAt(html: string, start: number, end: number, hash: number): string {
  const known = KNOWN[hash] as string;
  if (known.length === end - start) {
    let at = start;
    while (at < end && codeAt(html, at) === known.charCodeAt(at - start)) at++;
    if (at === end) return known;
  }
  // A key is the one shared copy of its text, where a slice would keep the whole page in memory.
  const [name = ''] = Object.keys({ [html.slice(start, end).toLowerCase()]: 0 });
  KNOWN[hash] = name;
  return name;
}
