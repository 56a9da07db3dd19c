import Fuse, { type IFuseOptions } from 'fuse.js';
import { fold, INFIX_LENGTH, isUnspaced, WORD } from '../highlight/words.js';

/** A text as the ids of its words, with the offset of each. */
export interface Spelled {
  ids: Uint32Array;
  starts: Uint32Array;
}

/** Ids of words, each with how well it stands for a word of the query, up to 1. */
export type Likeness = Map<number, number>;

const [WHOLE, PREFIX, INFIX, TYPO] = [1, 0.6, 0.35, 0.3];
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
      ids.push(this.#ids.get(word) ?? this.#learn(word));
      starts.push(index);
    }
    return { ids: Uint32Array.from(ids), starts: Uint32Array.from(starts) };
  }

  #learn(written: string): number {
    const word = fold(written);
    let id = this.#ids.get(word);
    if (id === undefined) {
      id = this.words.push(word) - 1;
      this.#letters.push(lettersOf(word));
    }
    this.#ids.set(word, id).set(written, id);
    return id;
  }

  has(word: string): boolean {
    return this.#ids.has(word);
  }

  /** The words that are `term` or hold it. A short term must be whole, unless it is `unfinished`. */
  holding(term: string, unfinished: boolean): Likeness {
    const whole = this.#ids.get(term);
    const found: Likeness = new Map(whole === undefined ? [] : [[whole, WHOLE]]);
    if (isUnspaced(term) || (term.length < (this.options.minMatchCharLength ?? 1) && !unfinished)) return found;
    const letters = lettersOf(term);
    this.#letters.forEach((has, id) => {
      const at = (letters & ~has) === 0 && id !== whole ? (this.words[id] as string).indexOf(term) : -1;
      if (at === 0 || (at > 0 && term.length >= INFIX_LENGTH)) found.set(id, at === 0 ? PREFIX : INFIX);
    });
    return found;
  }

  /** The words that `term` may be a typo of, as Fuse.js judges it. Numbers are never mistyped. */
  resembling(term: string): Likeness {
    const { threshold = 0.3, minMatchCharLength = 1 } = this.options;
    const errors = Math.floor(term.length * threshold);
    if (threshold === 0 || term.length < minMatchCharLength || /\d/.test(term) || isUnspaced(term)) return new Map();
    const letters = lettersOf(term);
    const near = this.words.filter((word, id) => {
      const longer = word.length - term.length;
      if (longer < -errors || (longer > errors && term.length < LONG)) return false;
      return countBits(letters & ~(this.#letters[id] as number)) <= errors && endsAgree(term, word) && !/\d/.test(word);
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
    return new Map(nearest.map(([word]) => [this.#ids.get(word) as number, likeness(word)]));
  }
}
