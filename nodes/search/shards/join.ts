/** Joins what the chunks found for one group of words or of pairs. The chunks come in the order of their pages. */
import {
  ByteReader,
  GLUE,
  isSpelled,
  placeKey,
  type Row,
  rowsIn,
  SHORTEST_PART,
  type Stemmer,
  stemOf,
  type TableName,
} from '../../../components/partials/search/shard-format.js';
import { ByteWriter, byKey, rowOf } from './bytes.js';
import { partSize } from './cut.js';

/** Anything longer is no word of a language, but a key or a blob. */
const LONGEST_WORD = 64;

interface Joined {
  writer: ByteWriter;
  /** The last page that was written. */
  page: number;
}

/** The rows with their postings joined, and each word's spellings that are not the word itself. */
export function joinWords(chunks: readonly Uint8Array[]): { rows: Row[]; spellings: Set<string> } {
  const words = new Map<string, Joined>();
  const spellings = new Set<string>();
  for (const { key, value } of chunks.flatMap(rowsIn)) {
    if (value.length === 0) {
      spellings.add(key);
      continue;
    }
    const word = words.get(key) ?? { writer: new ByteWriter(), page: 0 };
    words.set(key, word);
    const reader = new ByteReader(value);
    const last = reader.number();
    word.writer.number(reader.number() - word.page);
    word.writer.append(value.subarray(reader.at));
    word.page = last;
  }
  return { rows: [...words].map(([key, { writer }]) => rowOf(key, writer.bytes)).sort(byKey), spellings };
}

/** A name such as `utf8Decode` has parts and can be mistyped. A number or a hash has and can not. */
const isWord = (word: string): boolean =>
  word.length <= LONGEST_WORD &&
  (isSpelled(word) || /^(?=.*[g-z])\D{3,}\d{1,4}\D*$|^\D+\d{1,4}(?=.*[g-z])\D{3,}$/.test(word));

/** The keys of `tails` for a word. */
export function tailsOf(word: string): string[] {
  const tails: string[] = [];
  // The first is for a wrong first letter, however short the word.
  for (let at = 1; at < word.length && (tails.length === 0 || word.length - at >= SHORTEST_PART); at++) {
    const isInPair = (word.charCodeAt(at) & 0xfc00) === 0xdc00;
    if (!isInPair) tails.push(word.slice(at) + GLUE + word.slice(0, at));
  }
  return tails;
}

/** The keys that some words add to the tables for stems and typos. */
export function vocabularyOf(
  rows: readonly Row[],
  spellings: ReadonlySet<string>,
  stemmer: Stemmer | undefined,
): [TableName, Iterable<string>][] {
  const words = rows.map(({ key }) => key).filter(isWord);
  const stems = new Set<string>();
  if (stemmer) {
    const spelled = [...words.map((word) => [word, word]), ...[...spellings].map((key) => key.split(GLUE))];
    for (const [word = '', spelling = ''] of spelled) {
      const stem = isWord(word) && isSpelled(word) ? stemOf(spelling, stemmer) : '';
      if (stem !== '' && stem !== word) stems.add(stem + GLUE + word);
    }
  }
  return [
    ['letters', words],
    ['stems', stems],
  ];
}

/** The rows of `pairs` for the 256 places of a group. Each has an equal share of them, and fills a part. */
export function joinPairs(group: number, chunks: readonly Uint8Array[]): Row[] {
  const total = chunks.reduce((sum, { length }) => sum + length, 0);
  const bits = Math.max(0, Math.min(8, Math.ceil(Math.log2(total / partSize(total, 4, 16_384)))));
  const shares = Array.from({ length: 2 ** bits }, (): Joined => ({ writer: new ByteWriter(), page: 0 }));
  for (const chunk of chunks) {
    const reader = new ByteReader(chunk);
    for (let page = 0; !reader.isDone; ) {
      page += reader.number();
      const share = shares[reader.byte() >>> (8 - bits)] as Joined;
      share.writer.number(page - share.page);
      share.writer.byte(reader.byte());
      share.writer.byte(reader.byte());
      share.page = page;
    }
  }
  return shares.map(({ writer }, i) => rowOf(placeKey(group * 256 + (i << (8 - bits))), writer.bytes));
}
