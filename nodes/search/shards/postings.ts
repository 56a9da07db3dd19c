/** Turns the words of a chunk's texts, in the order in which they were read, into the rows that list their pages. */
import {
  BANDS,
  bandKey,
  bandOf,
  isWordKey,
  MOST_CHUNKS,
  printOf,
} from '../../../components/partials/search/shard-format.js';
import { ByteWriter, type RowWriter } from './rows.js';
import type { Words } from './words.js';

/** A field of a page, or a name in it. Its words end at `end` in the list of all. */
export interface Text {
  /** The number of the page. */
  page: number;
  field: number;
  end: number;
}

/** A word that a chunk has so often keeps its followers in rows of their own, so that a query need not load them all. */
const COMMON = 256;

/** Pages come in the order of their numbers. Each chunk starts afresh, so that rows can be put end to end. */
const stepTo = (page: number, last: number): number => (last < 0 ? page * 2 + 1 : ((page - last) / MOST_CHUNKS) * 2);

export class Postings {
  /** For each word, where its uses begin in the two lists below. */
  readonly #starts: Int32Array;
  /** For each use of a word, the text that it is in, and the word after it or -1. */
  readonly #inText: Int32Array;
  readonly #followers: Int32Array;
  /** For each word, its band times 65,536 plus its print. */
  readonly #prints: Int32Array;
  readonly #bands = Array.from({ length: BANDS }, () => ({ writer: new ByteWriter(), page: -1 }));
  /** For each word, the first use of the common word and page that it last followed. */
  readonly #followed: Int32Array;

  constructor(
    { keys, found, count }: Words,
    private readonly texts: readonly Text[],
    private readonly fieldCount: number,
  ) {
    const ends = countsOf(found, count, keys.length);
    for (let word = 1; word < ends.length; word++) ends[word] = (ends[word] as number) + (ends[word - 1] as number);
    this.#starts = ends;
    this.#inText = new Int32Array(count);
    this.#followers = new Int32Array(count);
    this.#followed = new Int32Array(keys.length).fill(-1);
    this.#prints = new Int32Array(keys.map((key) => (bandOf(key) << 16) | printOf(key)));
    // The lists are filled from behind, which turns the end of each word's uses into their start.
    for (let text = texts.length - 1; text >= 0; text--) this.#place(found, text);
  }

  #place(found: Int32Array, text: number): void {
    const starts = this.#starts;
    const from = text === 0 ? 0 : (this.texts[text - 1] as Text).end;
    for (let at = (this.texts[text] as Text).end - 1, follower = -1; at >= from; at--) {
      const word = found[at] as number;
      const use = (starts[word] as number) - 1;
      starts[word] = use;
      this.#inText[use] = text;
      this.#followers[use] = follower;
      follower = word;
    }
  }

  /** Writes the row of a word, and after it those of its followers if it is common. */
  write(key: string, word: number, rows: RowWriter): void {
    const from = this.#starts[word] as number;
    const to = this.#starts[word + 1] as number;
    const hasPrints = to - from < COMMON && isWordKey(key);
    for (let use = from, last = -1; use < to; ) {
      const text = this.#inText[use] as number;
      const { page, field } = this.texts[text] as Text;
      let end = use + 1;
      while (end < to && this.#inText[end] === text) end++;
      rows.number(stepTo(page, last));
      rows.number(((end - use - 1) * this.fieldCount + field) * 2 + (hasPrints ? 1 : 0));
      for (; hasPrints && use < end; use++) {
        const follower = this.#followers[use] as number;
        rows.short(follower < 0 ? 0 : (this.#prints[follower] as number));
      }
      use = end;
      last = page;
    }
    rows.end(key);
    if (!hasPrints && isWordKey(key)) this.#writeBands(key, from, to, rows);
  }

  #writeBands(key: string, from: number, to: number, rows: RowWriter): void {
    for (let use = from, first = from, last = -1; use < to; use++) {
      const { page } = this.texts[this.#inText[use] as number] as Text;
      if (page !== last) first = use;
      last = page;
      const follower = this.#followers[use] as number;
      if (follower < 0 || this.#followed[follower] === first) continue;
      this.#followed[follower] = first;
      const print = this.#prints[follower] as number;
      const band = this.#bands[print >>> 16] as { writer: ByteWriter; page: number };
      band.writer.number(stepTo(page, band.page));
      band.writer.short(print);
      band.page = page;
    }
    this.#bands.forEach((band, i) => {
      if (band.page < 0) return;
      rows.append(band.writer.bytes);
      rows.end(bandKey(key, i));
      band.writer.length = 0;
      band.page = -1;
    });
  }
}

/** How often each of `size` numbers is in a list, with one more place that stays 0. */
function countsOf(list: Int32Array, length: number, size: number): Int32Array {
  const counts = new Int32Array(size + 1);
  for (let at = 0; at < length; at++) {
    const number = list[at] as number;
    counts[number] = (counts[number] as number) + 1;
  }
  return counts;
}
