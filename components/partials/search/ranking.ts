/** The order of results. */
import type { Field } from './fields.js';
import { PREFIX, STEM } from './vocabulary.js';

/** The usual constants of BM25: how soon repeats stop counting, and how much a long field is discounted. */
const [SATURATION, LENGTH_EFFECT] = [1.2, 0.75];
/** In a title or a list of tags, once is nearly all that a word can be there. */
const SHORT_SATURATION = 0.3;

/** How a page has the whole query: not in a row, in a row, or in a row and letter for letter. */
export const [SCATTERED, IN_A_ROW, VERBATIM] = [0, 1, 2];

/** Each of these decides only between pages that are alike in those before it. */
export interface Ranked {
  /** The prominence of a title or heading that is the query and nothing more. */
  named: number;
  /** That of the term which the page has least closely. */
  closeness: number;
  /** That of a title or heading that has every term. */
  prominence: number;
  phrase: number;
  /** By BM25. */
  score: number;
}

/** A page has a term inside a word, at the beginning of one, or as a word of its own in some form. */
export const closenessOf = (likeness: number): number => (likeness >= STEM ? 2 : likeness >= PREFIX ? 1 : 0);

/** What a term is worth that is in a field `count` times. `relativeLength` is 1 for a field of average length. */
export function strengthOf({ name, weight }: Field, count: number, relativeLength: number): number {
  const length = 1 - LENGTH_EFFECT + LENGTH_EFFECT * relativeLength;
  return (weight * count) / (count + length * (name === 'content' ? SATURATION : SHORT_SATURATION));
}

export const rarityOf = (having: number, pages: number): number =>
  Math.log(1 + (pages - having + 0.5) / (having + 0.5));

export const bestFirst = (a: Ranked, b: Ranked): number =>
  b.named - a.named ||
  b.closeness - a.closeness ||
  b.prominence - a.prominence ||
  b.phrase - a.phrase ||
  b.score - a.score;
