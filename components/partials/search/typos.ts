import Fuse, { type IFuseOptions } from 'fuse.js';
import { isSpelled } from './shard-format.js';

/** From this length on, a word may have several slips, or be the beginning of a longer one. */
const LONG = 7;

/** Whether two texts are the same but for one character that is dropped, added, changed or swapped with the next. */
export function isWithinOneSlip(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agree = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  return agree(1, 1) || agree(1, 0) || agree(0, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2));
}

/** Another digit makes another number, which is seldom what was meant. */
export const haveSameDigits = (a: string, b: string): boolean => a.replace(/\D/g, '') === b.replace(/\D/g, '');

export const oneSlipFrom = (typed: string, words: readonly string[]): string[] =>
  words.filter((word) => word !== typed && isWithinOneSlip(typed, word) && haveSameDigits(typed, word));

/** The words that a long one with several slips may have meant, as Fuse.js judges it. */
export function resembling(typed: string, words: readonly string[], options: IFuseOptions<unknown>): string[] {
  if (typed.length < LONG || !isSpelled(typed)) return [];
  const errors = Math.floor(typed.length * (options.threshold ?? 0.3));
  // Fuse.js finds a term anywhere in a word, and so takes "nonsense" for "consensus".
  const near = words.filter((word) => word[0] === typed[0] && word.length >= typed.length - errors && isSpelled(word));
  const settings = { ...options, keys: [], minMatchCharLength: 1, includeScore: true, includeMatches: false };
  const scored = new Fuse(near, settings).search(typed);
  const best = Math.min(...scored.map(({ score = 1 }) => score));
  return scored.filter(({ score = 1 }) => score < best + 0.4 / typed.length).map(({ item }) => item);
}
