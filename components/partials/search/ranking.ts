/** The order of results: pages with the words in a row come first, and BM25 orders those that are alike in that. */
import type { Field } from './fields.js';

/** The usual constants of BM25: how soon repeats stop counting, and how much a long field is discounted. */
const [SATURATION, LENGTH_EFFECT] = [1.2, 0.75];
/** In a title or a list of tags, once is nearly all that a word can be there. */
const SHORT_SATURATION = 0.3;

/** How a page has the whole query: not in a row, in a row, or in a row and letter for letter. */
export const [SCATTERED, IN_A_ROW, VERBATIM] = [0, 1, 2];

export interface Ranked {
  phrase: number;
  score: number;
}

/** What a term is worth that is in a field `count` times. `relativeLength` is 1 for a field of average length. */
export function strengthOf({ name, weight }: Field, count: number, relativeLength: number): number {
  const length = 1 - LENGTH_EFFECT + LENGTH_EFFECT * relativeLength;
  return (weight * count) / (count + length * (name === 'content' ? SATURATION : SHORT_SATURATION));
}

export const rarityOf = (having: number, pages: number): number =>
  Math.log(1 + (pages - having + 0.5) / (having + 0.5));

export const bestFirst = (a: Ranked, b: Ranked): number => b.phrase - a.phrase || b.score - a.score;
