import { fold, WORD } from '../../../components/partials/highlight/words.js';
import {
  GLUE,
  type Hashed,
  hashed,
  hex,
  pairOf,
  spellingOf,
} from '../../../components/partials/search/shard-format.js';
import { ByteWriter, byKey, rowOf } from './bytes.js';
import { groupsOfWord, type Output } from './output.js';
import { addPostings, type Posted, postedRows } from './postings.js';
import { Runs } from './runs.js';

interface Word extends Hashed, Posted {}

/** The words and pairs of a chunk of pages. */
export class WordIndex {
  readonly #words = new Map<string, Word>();
  readonly #runs = new Runs((run) => this.#wordsIn(run));
  /** In Chinese a run is a whole sentence, and only its characters come again. */
  readonly #folded = new Map<string, string>();
  /** Each word that is spelled otherwise than it is folded, with that spelling. */
  readonly #spellings = new Set<string>();
  /** By the first byte of a pair. */
  readonly #pairs = Array.from({ length: 256 }, () => ({ writer: new ByteWriter(), page: 0 }));

  /** Pages come in the order of their numbers. Gives the number of words in each text. */
  add(page: number, texts: readonly string[]): number[] {
    const fields = texts.map((text) => this.#runs.wordsOf(text));
    for (const [field, words] of fields.entries()) addPostings(page, words, field, fields.length);
    this.#addPairs(page, pairsIn(fields));
    return fields.map(({ length }) => length);
  }

  send(lang: string, output: Output): void {
    const rows = postedRows(this.#words);
    for (const key of this.#spellings) rows.push(rowOf(key));
    output.sendRows(lang, 'words', rows.sort(byKey), groupsOfWord);
    for (const [group, { writer }] of this.#pairs.entries())
      if (writer.length > 0) output.send([lang, 'pairs', hex(group >> 4, 1), hex(group, 2)], writer.bytes);
  }

  #wordsIn(run: string): Word[] {
    if (/^[a-zA-Z\d]+$/.test(run)) return [this.#word(run.toLowerCase())];
    const words: Word[] = [];
    for (const written of run.match(WORD) ?? []) {
      const key = this.#folded.get(written) ?? this.#fold(written);
      if (key !== '') words.push(this.#word(key));
    }
    return words;
  }

  #fold(written: string): string {
    const [key, spelling] = [fold(written), spellingOf(written)];
    this.#folded.set(written, key);
    if (key !== '' && spelling !== key) this.#spellings.add(key + GLUE + spelling);
    return key;
  }

  #word(key: string): Word {
    let word = this.#words.get(key);
    if (!word) {
      const { whole, opening } = hashed(key);
      word = { whole, opening, count: 0, page: 0, postings: [] };
      this.#words.set(key, word);
    }
    return word;
  }

  /** Each is the step in the page's number, and the three bytes that its group leaves. */
  #addPairs(page: number, pairs: Uint32Array): void {
    for (let i = 0; i < pairs.length; i++) {
      const pair = pairs[i] as number;
      const group = this.#pairs[pair >>> 24] as { writer: ByteWriter; page: number };
      group.writer.number(page - group.page);
      group.writer.byte((pair >>> 16) & 255);
      group.writer.byte((pair >>> 8) & 255);
      group.writer.byte(pair & 255);
      group.page = page;
    }
  }
}

/** Each once. A table of its own finds those that come again without sorting them. */
function pairsIn(fields: readonly Word[][]): Uint32Array {
  const pairs = new Uint32Array(fields.reduce((sum, { length }) => sum + length, 0));
  /** One more than the place of a pair, at or after the slot that its last bits name. */
  const slots = new Uint32Array(4 << (31 - Math.clz32(pairs.length + 1)));
  const mask = slots.length - 1;
  let count = 0;
  for (const words of fields) {
    for (let i = 1; i < words.length; i++) {
      const pair = pairOf(words[i - 1] as Word, words[i] as Word) >>> 0;
      let slot = (pair ^ (pair >>> 11)) & mask;
      while (slots[slot] !== 0 && pairs[(slots[slot] as number) - 1] !== pair) slot = (slot + 1) & mask;
      if (slots[slot] !== 0) continue;
      pairs[count++] = pair;
      slots[slot] = count;
    }
  }
  return pairs.subarray(0, count);
}
