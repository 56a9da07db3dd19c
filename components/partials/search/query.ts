import type { IFuseOptions } from 'fuse.js';
import { fold, INFIX_LENGTH, isUnspaced, WORD } from '../highlight/words.js';
import type { Likeness, Vocabulary } from './vocabulary.js';

/** Each term has one bit of a number. */
const MOST_TERMS = 30;

export interface Term {
  /** Folded. */
  word: string;
  written: string;
  start: number;
  /** It must follow the term before, as the characters of a Japanese word do. */
  joined: boolean;
  /** The text ends with it, so it may still be being typed. */
  unfinished: boolean;
}

export function termsOf(text: string): Term[] {
  const words = [...text.matchAll(WORD)]
    .map(({ 0: written, index }) => ({ word: fold(written), written, start: index }))
    .filter(({ word }) => word !== '')
    .slice(0, MOST_TERMS);
  return words.map((term, i) => {
    const before = words[i - 1];
    const touches = before !== undefined && before.start + before.written.length === term.start;
    const joined = touches && isUnspaced(term.word) && isUnspaced(before.word);
    return { ...term, joined, unfinished: term.start + term.written.length === text.length };
  });
}

/** Whether a term also finds the words that it begins. A short one must be whole, unless it is still being typed. */
export const mayBegin = ({ word, unfinished }: Term, options: IFuseOptions<unknown>): boolean =>
  !isUnspaced(word) && (unfinished || word.length >= (options.minMatchCharLength ?? 1));

/** A query, as a table over the words of a vocabulary. */
export class Query {
  readonly terms: Term[];
  /** For each word, a bit for each term that it stands for. */
  readonly bits: Uint32Array;
  /** For each word, how well it does so. */
  readonly likeness: Float64Array;
  /** The bits of all terms. */
  readonly all: number;
  /** The bits of the terms that are joined to the one before. */
  readonly joined: number = 0;

  constructor(
    readonly text: string,
    private readonly vocabulary: Vocabulary,
    standIns: (term: Term, i: number) => Likeness,
  ) {
    this.terms = termsOf(text);
    this.all = 2 ** this.terms.length - 1;
    this.bits = new Uint32Array(vocabulary.words.length);
    this.likeness = new Float64Array(vocabulary.words.length);
    for (const [i, term] of this.terms.entries()) {
      if (term.joined) this.joined |= 1 << i;
      for (const [word, likeness] of standIns(term, i)) {
        const id = vocabulary.idOf(word);
        if (id === undefined) continue;
        this.bits[id] = (this.bits[id] as number) | (1 << i);
        this.likeness[id] = Math.max(this.likeness[id] as number, likeness);
      }
    }
  }

  /** The text of the query with each term that could not be marked replaced by what stands for it among `ids`. */
  spelledAsIn(ids: readonly Uint32Array[]): string {
    const present = new Set<number>();
    for (const field of ids) for (const id of field) if (this.bits[id] !== 0) present.add(id);
    const likeliest = [...present].sort((a, b) => (this.likeness[b] as number) - (this.likeness[a] as number));
    return this.terms.reduceRight((text, { word, written, start }, i) => {
      const id = likeliest.find((each) => (this.bits[each] as number) & (1 << i));
      const found = this.vocabulary.words[id ?? -1] ?? word;
      const isInIt = word.length < INFIX_LENGTH ? found.startsWith(word) : found.includes(word);
      return isInIt ? text : text.slice(0, start) + found + text.slice(start + written.length);
    }, this.text);
  }
}
