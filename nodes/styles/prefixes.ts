/**
 * Lightning CSS removes the prefixes that its targets do not need, and has no way to add without removing. So those that
 * must stay pass through it as the prefixes of a vendor that it does not know, which have the same length.
 */
const PREFIXED = /(?<![\w-])-(webkit|moz|ms|o)-([a-z][\w-]*)/g;
const DISGUISES = new Map([
  ['webkit', 'zqbkit'],
  ['moz', 'zqz'],
  ['ms', 'zq'],
  ['o', 'q'],
]);

/** The words with a vendor's prefix that `before` has and `after` lacks. */
export function lostPrefixes(before: string, after: string): Set<string> {
  const kept = new Set(after.match(PREFIXED));
  return new Set(before.match(PREFIXED)?.filter((word) => !kept.has(word)));
}

const disguise = (word: string): string =>
  word.replace(PREFIXED, (_, vendor, name) => `-${DISGUISES.get(vendor)}-${name}`);

export function hidePrefixes(css: string, words: ReadonlySet<string>): string {
  return css.replace(PREFIXED, (word) => (words.has(word) ? disguise(word) : word));
}

export function showPrefixes(css: string, words: ReadonlySet<string>): string {
  const originals = new Map([...words].map((word) => [disguise(word), word]));
  return css.replace(/-(?:zqbkit|zqz|zq|q)-[a-z][\w-]*/g, (word) => originals.get(word) ?? word);
}
