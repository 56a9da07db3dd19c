import { fold, INFIX_LENGTH, WORD } from '../highlight/words.js';
import { SHORTEST_PART } from './shard-format.js';

/** A text as the ids of its words, with the offset of each. */
export interface Spelled {
  ids: Uint32Array;
  starts: Uint32Array;
}

/** Words, each with how well it stands for a word of the query, up to 1. */
export type Likeness = Map<string, number>;

export const [WHOLE, STEM, PREFIX, PART] = [1, 0.7, 0.6, 0.35];

/** How well a word stands for a term by its letters alone. It is 0 for one that does not. */
export function likenessOf(word: string, term: string): number {
  const [at, more, isLong] = [word.indexOf(term), word.length - term.length, term.length >= INFIX_LENGTH];
  if (at < 0) return 0;
  // One or two more letters are mostly an ending.
  if (at === 0) return more === 0 ? WHOLE : more <= 2 && isLong ? STEM : PREFIX;
  // Three letters are in many words by chance, so they count only as the last part, as in "Armbanduhr" or "baseUrl".
  return isLong || (term.length === SHORTEST_PART && more >= SHORTEST_PART && word.endsWith(term)) ? PART : 0;
}

/** The words of some texts. A query is matched against these, which are far fewer than the text. */
export class Vocabulary {
  readonly words: string[] = [];
  /** By folded and by written form, so that each spelling is folded once. */
  readonly #ids = new Map<string, number>();

  spell(text: string): Spelled {
    const [ids, starts]: [number[], number[]] = [[], []];
    for (const { 0: word, index } of text.matchAll(WORD)) {
      const id = this.#ids.get(word) ?? this.#learn(word);
      if (this.words[id] === '') continue;
      ids.push(id);
      starts.push(index);
    }
    return { ids: Uint32Array.from(ids), starts: Uint32Array.from(starts) };
  }

  idOf(word: string): number | undefined {
    return this.#ids.get(word);
  }

  #learn(written: string): number {
    const word = fold(written);
    const id = this.#ids.get(word) ?? this.words.push(word) - 1;
    this.#ids.set(word, id).set(written, id);
    return id;
  }
}
