import { fold, isUnspaced, WORD } from '../highlight/words.js';
import type { Vocabulary } from './vocabulary.js';

/** Each term has one bit of a number. */
const MOST_TERMS = 30;

export interface Term {
  word: string;
  start: number;
  end: number;
}

/** A query, as a table over the words of the site. */
export class Query {
  readonly terms: Term[];
  /** For each word, a bit for each term that it stands for. */
  readonly bits: Uint32Array;
  /** For each word, how well it does so. */
  readonly likeness: Float32Array;
  /** The bits of all terms. */
  readonly all: number;
  /** The bits of the terms that must follow the one before, as the characters of a Japanese word do. */
  readonly joined: number = 0;

  /** A term that is no word, nor the start of one that is being typed, may be a typo. With `doubtAll`, any term may. */
  constructor(
    readonly text: string,
    private readonly vocabulary: Vocabulary,
    doubtAll: boolean,
  ) {
    this.terms = [...text.matchAll(WORD)]
      .map(({ 0: word, index }) => ({ word: fold(word), start: index, end: index + word.length }))
      .filter(({ word }) => word !== '')
      .slice(0, MOST_TERMS);
    this.all = 2 ** this.terms.length - 1;
    this.bits = new Uint32Array(vocabulary.words.length);
    this.likeness = new Float32Array(vocabulary.words.length);
    for (const [i, { word, start }] of this.terms.entries()) {
      const before = this.terms[i - 1];
      if (before?.end === start && isUnspaced(word) && isUnspaced(before.word)) this.joined |= 1 << i;
      const unfinished = i === this.terms.length - 1;
      const found = vocabulary.holding(word, unfinished);
      const isKnown =
        vocabulary.has(word) || (unfinished && [...found.keys()].some((id) => vocabulary.words[id]?.startsWith(word)));
      for (const [id, likeness] of [...found, ...(doubtAll || !isKnown ? vocabulary.resembling(word) : [])]) {
        this.bits[id] = (this.bits[id] as number) | (1 << i);
        this.likeness[id] = Math.max(this.likeness[id] as number, likeness);
      }
    }
  }

  /** The text of the query with each typo replaced by what stands for it among the words `ids`. */
  correctedFor(ids: readonly Uint32Array[]): string {
    const present = new Set<number>();
    for (const field of ids) for (const id of field) if (this.bits[id] !== 0) present.add(id);
    const likeliest = [...present].sort((a, b) => (this.likeness[b] as number) - (this.likeness[a] as number));
    return this.terms.reduceRight((text, { word, start, end }, i) => {
      const id = likeliest.find((each) => (this.bits[each] as number) & (1 << i));
      const found = this.vocabulary.words[id ?? -1] ?? word;
      return found.includes(word) ? text : text.slice(0, start) + found + text.slice(end);
    }, this.text);
  }
}
