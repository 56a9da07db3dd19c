/**
 * The index in shards, as the `search` node writes it and the browser reads it. Each language has one table, which is a
 * tree of parts. A part is a sorted list of rows, whose values are either the names of further parts or these:
 *
 * | Key                                  | Value |
 * | ------------------------------------ | ----- |
 * | a folded word                        | postings: for each field of each page, the step to the page and how often it has the word. Unless the word is common, the print of the word after each use follows |
 * | the `bandKey` of a common word       | for each page and each word of that band that follows it there, the step and the print |
 * | a stem, GLUE, a word                 | none |
 * | `name`, the `nameKey` of a title or heading | postings |
 * | `ending`, such a key reversed        | none |
 * | `filter`, a filter, GLUE, a value    | postings |
 * | `pages`, a chunk                     | for each page, the difference to the number before and the length of each field |
 * | `texts`, a chunk                     | for each of those pages, how many files its text has, and their names |
 *
 * Prints tell which words are in a row. Positions would too, but one new sentence would change all that come after it.
 * A file of text is a line of JSON, which in a page's first file is its entry, and then a piece of the content.
 */
import { fold, INVISIBLE, isUnspaced } from '../highlight/words.js';
import type { Config } from './fields.js';

/** What begins the keys that are not of words. */
export const KINDS = { pages: '\x01', texts: '\x02', filter: '\x03', name: '\x04', ending: '\x05' };

/** The names of a language's files. */
export interface LanguageParts {
  /** The first part of the table. */
  top: string;
  /** Parts whose values list, as lines, the words that can be mistyped or hold another. */
  words: string[];
  /** With its extension: a script that adds `.js` to a name makes `fingerprint` publish every script twice. */
  stemmer?: string | undefined;
}

export interface ShardedIndex {
  version: string;
  config: Config;
  /** The language of pages that have none is the empty text. */
  shards: { folder: string; languages: Record<string, LanguageParts> };
}

export interface Rows {
  keys: string[];
  /** The value of a row lies in `values` from its offset to the next. */
  offsets: number[];
  values: Uint8Array;
  /** Each value is the name of a part, with the rows from that key up to the next. */
  areLinks: boolean;
}

/** Sites keep copies of this component, which refuse another version. `checkReaders` in the node warns of those. */
export const SHARDS_VERSION = '3.0.0';
/** Starts each part, plus one for links. Some hosts answer for a missing file with a page, and no text starts with this. */
export const PART_MARK = 0xb500;
export const NAME_BYTES = 6;
/** Hosts compress such files. */
export const TEXT_EXTENSION = 'txt';
/** Joins two words in a key, and sorts before any letter. */
export const GLUE = '\t';
/** A page's number is its slot times this, plus its chunk. A step is twice a number plus one, or twice so many slots on. */
export const MOST_CHUNKS = 32;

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

  short(): number {
    return this.byte() * 256 + this.byte();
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

export const linesIn = (bytes: Uint8Array): string[] => decoder.decode(bytes).split('\n');

/** After its mark, a part has its keys as lines of text, the size of each value, and the values. */
export function readPart(part: Uint8Array): Rows {
  const reader = new ByteReader(part);
  const kind = reader.short() - PART_MARK;
  if (kind !== 0 && kind !== 1) throw new Error('This is no part of a search index.');
  const keys = linesIn(reader.take(reader.number()));
  const offsets = [0];
  let end = 0;
  for (let row = 0; row < keys.length; row++) {
    end += reader.number();
    offsets.push(end);
  }
  const values = reader.take(end);
  if (reader.at !== part.length) throw new Error('A part of the search index is cut short.');
  return { keys, offsets, values, areLinks: kind === 1 };
}

export const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
export const nameIn = (value: Uint8Array): string => Array.from(value, (byte) => hex(byte, 2)).join('');

/** FNV-1a, stirred so that each bit depends on every character. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Chinese characters and kana end below this. */
const HASHED = 0xa000;

/**
 * A word in 16 bits. One character stands for itself, so pairs of Chinese and Japanese are exact. Any other word is a
 * hash, which is wrong once in 24,000 times: such a page is found out when its text is read, before it is shown.
 */
export function printOf(word: string): number {
  const composed = word.length === 2 && word > '\u3040' ? word.normalize() : word;
  const code = composed.charCodeAt(0);
  return composed.length === 1 && code < HASHED ? code : HASHED + ((hashOf(word) >>> 1) % (0x10000 - HASHED));
}

/** The followers of a common word are parted by their first letters, so that all that one term finds are in one row. */
export const BANDS = 16;
export const bandOf = (follower: string): number => follower.charCodeAt(0) % BANDS;
/** It sorts straight after the word. */
export const bandKey = (word: string, band: number): string => `${word}\b${hex(band, 1)}`;

/** Only the key of a word has no control character. */
export const isWordKey = (key: string): boolean => !/[^ -\uffff]/.test(key);

/** A field's number of words in a byte: exact while it is small, and within 5% beyond. */
export const lengthCode = (length: number): number =>
  length < 32 ? length : Math.round(32 + 8 * Math.log2(length / 32));
export const lengthOf = (code: number): number => (code < 32 ? code : 32 * 2 ** ((code - 32) / 8));

/** Whether a word can be mistyped or inflected. Numbers cannot, nor single characters of Chinese. */
export const isSpelled = (word: string): boolean => !/\d/.test(word) && !isUnspaced(word);

/** Letters alone, or a name such as `utf8Decode`. A number or a hash is neither, nor is anything as long as a blob. */
const WORDLIKE = /^(?:[ -/:-\uffff]+|(?=.*[g-z])[a-z]{3,}\d{1,4}[a-z]*|[a-z]+\d{1,4}(?=.*[g-z])[a-z]{3,})$/;

/** Whether a key is in the list of words, among which typos and parts are looked for. */
export const isWord = (key: string): boolean =>
  key.length <= 64 && WORDLIKE.test(key) && (key.charCodeAt(0) < 128 || !isUnspaced(key));

export type Stemmer = (word: string) => string;

/** A word as a stemmer wants it: in lower case, but with its accents. */
export const spellingOf = (written: string): string => written.toLowerCase().replace(INVISIBLE, '').normalize('NFKC');

export const stemOf = (spelling: string, stemmer: Stemmer): string => fold(stemmer(spelling));
