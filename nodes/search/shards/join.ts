/** Joins what the chunks found for one group of words or of pairs. The chunks come in the order of their pages. */
import {
  ByteReader,
  GLUE,
  isSpelled,
  placeKey,
  type Row,
  rowsIn,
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

/** The rows of `words`, and each word's spellings that are not the word itself. */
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

/** The keys that some words add to the tables for stems and typos. */
export function vocabularyOf(
  rows: readonly Row[],
  spellings: ReadonlySet<string>,
  stemmer: Stemmer | undefined,
): [TableName, Iterable<string>][] {
  const isWord = (word: string): boolean => word.length <= LONGEST_WORD && isSpelled(word);
  const words = rows.map(({ key }) => key).filter(isWord);
  const tails = words.flatMap((word) => {
    const [first = ''] = word;
    return word === first ? [] : word.slice(first.length) + GLUE + first;
  });
  const stems = new Set<string>();
  if (stemmer) {
    const spelled = [...words.map((word) => [word, word]), ...[...spellings].map((key) => key.split(GLUE))];
    for (const [word = '', spelling = ''] of spelled) {
      const stem = isWord(word) ? stemOf(spelling, stemmer) : '';
      if (stem !== '' && stem !== word) stems.add(stem + GLUE + word);
    }
  }
  return [
    ['letters', words],
    ['tails', tails],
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
