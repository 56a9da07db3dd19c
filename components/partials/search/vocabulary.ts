import Fuse, { type IFuseOptions } from 'fuse.js';
import { fold, INFIX_LENGTH, isUnspaced, WORD } from '../highlight/words.js';
import { isSpelled } from './shard-format.js';

/** A text as the ids of its words, with the offset of each. */
export interface Spelled {
  ids: Uint32Array;
  starts: Uint32Array;
}

/** Words, each with how well it stands for a word of the query, up to 1. */
export type Likeness = Map<string, number>;

export const [WHOLE, STEM, PREFIX, INFIX, TYPO] = [1, 0.7, 0.6, 0.35, 0.3];
/** From this length on, a word with a typo may also be the beginning of a longer one. */
const LONG = 7;

/** A set of letters in 32 bits, to rule out most words without reading them. */
function lettersOf(word: string): number {
  let letters = 0;
  for (let i = 0; i < word.length; i++) letters |= 1 << word.charCodeAt(i);
  return letters;
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Fuse.js finds a term anywhere in a word, and so takes "nonsense" for "consensus". A typo leaves the ends alike. */
function endsAgree(term: string, word: string): boolean {
  if (term[0] !== word[0]) return term.slice(1) === word.slice(1);
  const stem = term.slice(0, -1);
  return term.length >= LONG || term.at(-1) === word.at(-1) || word === stem || word.slice(0, -1) === stem;
}

/** Adds `more` to `found`, where it is the better. */
export function include(found: Likeness, more: Iterable<[string, number]>): Likeness {
  for (const [word, likeness] of more) found.set(word, Math.max(found.get(word) ?? 0, likeness));
  return found;
}

/** Whether a term also finds the words that it begins. A short one must be whole, unless it is `unfinished`. */
export const mayBegin = (term: string, unfinished: boolean, options: IFuseOptions<unknown>): boolean =>
  !isUnspaced(term) && (unfinished || term.length >= (options.minMatchCharLength ?? 1));

export const mayBeTypo = (term: string, { threshold, minMatchCharLength = 1 }: IFuseOptions<unknown>): boolean =>
  threshold !== 0 && term.length >= minMatchCharLength && isSpelled(term);

/** All the words of a site. A query is matched against these, which are far fewer than the text. */
export class Vocabulary {
  readonly words: string[] = [];
  readonly #letters: number[] = [];
  /** By folded and by written form, so that each spelling is folded once. */
  readonly #ids = new Map<string, number>();

  constructor(private readonly options: IFuseOptions<unknown>) {}

  spell(text: string): Spelled {
    const [ids, starts]: [number[], number[]] = [[], []];
    for (const { 0: word, index } of text.matchAll(WORD)) {
      const id = this.#ids.get(word) ?? this.learn(word);
      if (this.words[id] === '') continue;
      ids.push(id);
      starts.push(index);
    }
    return { ids: Uint32Array.from(ids), starts: Uint32Array.from(starts) };
  }

  learn(written: string): number {
    const word = fold(written);
    let id = this.#ids.get(word);
    if (id === undefined) {
      id = this.words.push(word) - 1;
      this.#letters.push(lettersOf(word));
    }
    this.#ids.set(word, id).set(written, id);
    return id;
  }

  idOf(word: string): number | undefined {
    return this.#ids.get(word);
  }

  /** A term that is no word, nor the start of one that is being typed, may be a typo. With `doubt`, any term may. */
  standIns(term: string, unfinished: boolean, doubt: boolean): Likeness {
    const found = this.#holding(term, unfinished);
    const isKnown = found.has(term) || (unfinished && [...found.values()].includes(PREFIX));
    return doubt || !isKnown ? include(found, this.resembling(term)) : found;
  }

  /** The words that are `term` or hold it. */
  #holding(term: string, unfinished: boolean): Likeness {
    const whole = this.#ids.get(term);
    const found: Likeness = new Map(whole === undefined ? [] : [[term, WHOLE]]);
    if (!mayBegin(term, unfinished, this.options)) return found;
    const letters = lettersOf(term);
    this.#letters.forEach((has, id) => {
      const word = this.words[id] as string;
      const at = (letters & ~has) === 0 && id !== whole ? word.indexOf(term) : -1;
      if (at === 0 || (at > 0 && term.length >= INFIX_LENGTH)) found.set(word, at === 0 ? PREFIX : INFIX);
    });
    return found;
  }

  /** The words that `term` may be a typo of, as Fuse.js judges it. */
  resembling(term: string): Likeness {
    if (!mayBeTypo(term, this.options)) return new Map();
    const errors = Math.floor(term.length * (this.options.threshold ?? 0.3));
    const letters = lettersOf(term);
    const near = this.words.filter((word, id) => {
      const longer = word.length - term.length;
      if (longer < -errors || (longer > errors && term.length < LONG)) return false;
      return countBits(letters & ~(this.#letters[id] as number)) <= errors && endsAgree(term, word) && isSpelled(word);
    });
    const fuse = new Fuse(near, {
      ...this.options,
      keys: [],
      minMatchCharLength: 1,
      includeScore: true,
      includeMatches: false,
    });
    const scored = fuse.search(term).map(({ item, score = 1 }): [string, number] => [item, score]);
    // Fuse.js counts two swapped letters as two errors, but they are one slip.
    for (let i = 1; i < term.length; i++) {
      const swapped = term.slice(0, i - 1) + term[i] + term[i - 1] + term.slice(i + 1);
      if (swapped !== term && this.#ids.has(swapped)) scored.push([swapped, 0.5 / term.length]);
    }
    const best = scored.reduce((least, [word, score]) => (word.includes(term) ? least : Math.min(least, score)), 1);
    const nearest = scored.filter(([, score]) => score < best + 0.4 / term.length);
    const likeness = (word: string): number => TYPO / (1 + Math.abs(word.length - term.length));
    return new Map(nearest.map(([word]) => [word, likeness(word)]));
  }
}
