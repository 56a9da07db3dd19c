/**
 * The index in shards, as the `search` node writes it and the browser reads it. Each language has the same tables. A
 * table is a tree of parts, and a part is a sorted list of rows, each of which holds a value or names a further part.
 */
import { fold, INVISIBLE, isUnspaced } from '../highlight/words.js';
import type { Config } from './fields.js';

/**
 * | Table     | Key of a row             | Its value |
 * | --------- | ------------------------ | --------- |
 * | `words`   | a folded word            | for each page, the step in its number and how often each field has the word |
 * | `pairs`   | the first place it holds | for each two words in a row, the step in the page's number and their print |
 * | `stems`   | a stem, GLUE, a word     | none |
 * | `letters` | a word                   | none: it lists the words that can be mistyped |
 * | `tails`   | the end of such a word, GLUE, the rest of it | none: it finds parts of words, and wrong first letters |
 * | `names`   | the `nameKey` of a title or heading | as for a word |
 * | `endings` | such a key, reversed     | none |
 * | `filters` | a filter, GLUE, a value  | as for a word |
 * | `lengths` | the first page it holds  | the numbers of pages, and for each field their lengths |
 * | `texts`   | the number of a page     | the names of the files with its entry and with the rest of a long text |
 */
export type TableName =
  'words' | 'pairs' | 'stems' | 'letters' | 'tails' | 'names' | 'endings' | 'filters' | 'lengths' | 'texts';

/** The names of a language's files: the top part of each table that has rows, and its stemmer. */
export type LanguageParts = Partial<Record<TableName | 'stemmer', string>>;

export interface ShardedIndex {
  version: string;
  config: Config;
  /** The language of pages that have none is the empty text. */
  shards: { folder: string; languages: Record<string, LanguageParts> };
}

export interface Row {
  key: string;
  value: Uint8Array;
  /** The value is the name of a part, with the rows from this key up to the next. */
  isLink: boolean;
}

/** Sites keep copies of this component, which refuse another version. A new table or key of an entry needs none. */
export const SHARDS_VERSION = '2.0.0';
/** Starts each part. Some hosts answer for a missing file with a page, and no text in UTF-8 starts with this. */
export const PART_MARK = 0xb5;
export const NAME_BYTES = 6;
/** A page's text is JSON, but under this name nothing opens each of them in search of feeds. Hosts compress both. */
export const TEXT_EXTENSION = 'txt';
/** Joins two words in a key, and sorts before any letter. */
export const GLUE = '\t';

/** The fewest letters that are found as a part of a word. */
export const SHORTEST_PART = 3;

export class ByteReader {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.at++] ?? 0;
  }

  /** A number in groups of seven bits, the lowest first. */
  number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.byte();
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
  }

  take(length: number): Uint8Array {
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}

const decoder = new TextDecoder();

/** A part has the ends of its keys as lines of text, and then for each how much of the key before comes first. */
export function rowsIn(part: Uint8Array): Row[] {
  const reader = new ByteReader(part);
  if (reader.byte() !== PART_MARK) throw new Error('This is no part of a search index.');
  let key = '';
  const rows = decoder
    .decode(reader.take(reader.number()))
    .split('\n')
    .map((end): Row => {
      key = key.slice(0, reader.number()) + end;
      const size = reader.number();
      return { key, value: reader.take(size >>> 1), isLink: (size & 1) === 1 };
    });
  if (reader.at !== part.length) throw new Error('A part of the search index is cut short.');
  return rows;
}

export const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
export const pageKey = (page: number): string => hex(page, 6);
export const placeKey = (place: number): string => hex(place, 4);
export const nameIn = (value: Uint8Array): string => Array.from(value, (byte) => hex(byte, 2)).join('');

/** FNV-1a, stirred so that each bit depends on every character. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return stir(hash);
}

function stir(number: number): number {
  const once = Math.imul(number ^ (number >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** What `pairOf` needs of a word. */
export interface Hashed {
  whole: number;
  opening: number;
}

export const hashed = (word: string): Hashed => ({ whole: hashOf(word), opening: hashOf(word.slice(0, 3)) });

const both = (first: number, second: number): number => stir(Math.imul(first, 31) + second) >>> 16;

/**
 * Two words in a row as 32 bits. The upper half is their place in the table, and depends on how they begin, so that all
 * the words that a term finds mostly share one part. The lower half is their print, which tells them from the others.
 * Positions would serve too, but one new sentence would then change those of every word after it.
 */
export const pairOf = (first: Hashed, second: Hashed): number =>
  (both(first.opening, second.opening) << 16) | both(first.whole, second.whole);

/** A field's number of words in a byte: exact while it is small, and within 5% beyond. */
export const lengthCode = (length: number): number =>
  length < 32 ? length : Math.round(32 + 8 * Math.log2(length / 32));
export const lengthOf = (code: number): number => (code < 32 ? code : 32 * 2 ** ((code - 32) / 8));

/** Whether a word can be mistyped or inflected. Numbers cannot, nor single characters of Chinese. */
export const isSpelled = (word: string): boolean => !/\d/.test(word) && !isUnspaced(word);

export type Stemmer = (word: string) => string;

/** A word as a stemmer wants it: in lower case, but with its accents. */
export const spellingOf = (written: string): string => written.toLowerCase().replace(INVISIBLE, '').normalize('NFKC');

export const stemOf = (spelling: string, stemmer: Stemmer): string => fold(stemmer(spelling));
