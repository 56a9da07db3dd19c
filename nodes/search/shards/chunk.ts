/** Indexes a chunk of pages. After an edit, one chunk is indexed again, and most of its rows are as before. */
import type { Emitted } from 'brocsmith';
import { type Entry, type Field, textsOf } from '../../../components/partials/search/fields.js';
import { nameKey, namesOf, reversed } from '../../../components/partials/search/names.js';
import {
  GLUE,
  isWord,
  KINDS,
  lengthCode,
  MOST_CHUNKS,
  type Rows,
  type Stemmer,
  stemOf,
  TEXT_EXTENSION,
} from '../../../components/partials/search/shard-format.js';
import type { Folder } from './folder.js';
import { inSlots } from './numbers.js';
import { Postings, type Text } from './postings.js';
import { ByteWriter, RowWriter } from './rows.js';
import { Words } from './words.js';

export interface Chunk {
  number: number;
  slots: number;
  fields: readonly Field[];
  stemmer: Stemmer | undefined;
}

interface Page {
  number: number;
  path: string;
  /** As `packEntry` made it, and where its content begins. */
  packed: Buffer;
  start: number;
  /** The bytes of each field. */
  texts: Buffer[];
  /** The keys of its names and its values for filters, each with a field. */
  keys: [key: string, field: number][];
}

/** In bytes. Most pages are shorter. */
const FIRST_PIECE = 8000;
const NO_HEAD = Buffer.from('{}\n');
const NOTHING = Buffer.alloc(0);

function unpack({ from: path, value: packed }: Emitted, number: number, fields: readonly Field[]): Page {
  const start = packed.indexOf(10) + 1;
  const entry: Entry = { ...JSON.parse(packed.toString('utf8', 0, start)), content: '' };
  const texts = textsOf(entry, fields).map((text, i) =>
    fields[i]?.name === 'content' ? packed.subarray(start) : text === '' ? NOTHING : Buffer.from(text),
  );
  const keys: Page['keys'] = [];
  for (const [name, field] of namesOf(entry, fields)) {
    const key = nameKey(name);
    if (key !== '') keys.push([KINDS.name + key, field]);
  }
  for (const [filter, values] of Object.entries(entry.filters ?? {}))
    for (const value of values) keys.push([(KINDS.filter + filter + GLUE + value).toWellFormed(), 0]);
  return { number, path, packed, start, texts, keys };
}

/** Where a piece of a text ends that should have about `length` bytes: at a space if one is near, else between characters. */
function endOfPiece(text: Buffer, from: number, length: number): number {
  if (text.length - from < length * 1.5) return text.length;
  let end = from + length + Math.max(0, text.subarray(from + length, from + length + 200).indexOf(32));
  while (((text[end] as number) & 0xc0) === 0x80) end++;
  return end;
}

/** A long text is stored in pieces, each as long as all before it. A query reads on only until it has its match. */
function writeText({ path, packed, start }: Page, folder: Folder): string[] {
  let end = endOfPiece(packed, start, FIRST_PIECE);
  const names = [folder.write(path, TEXT_EXTENSION, packed.subarray(0, end))];
  while (end < packed.length) {
    const from = end;
    end = endOfPiece(packed, from, from - start);
    names.push(folder.write(`${path} ${from}`, TEXT_EXTENSION, Buffer.concat([NO_HEAD, packed.subarray(from, end)])));
  }
  return names;
}

/** The keys that lead to others: from a stem to its words, and from the end of a name. */
function leadingKeys({ keys, spellings }: Words, stemmer: Stemmer | undefined): Set<string> {
  const leading = new Set<string>();
  const addStem = (word: string, spelling: string): void => {
    const stem = stemmer && isWord(word) ? stemOf(spelling, stemmer) : '';
    if (stem !== '' && stem !== word) leading.add(stem + GLUE + word);
  };
  for (const key of keys) {
    if (key[0] === KINDS.name) leading.add(KINDS.ending + reversed(key.slice(1)));
    else if (!/\d/.test(key)) addStem(key, key);
  }
  spellings.forEach(addStem);
  return leading;
}

/** Writes the text of each page, and gives the chunk's rows. */
export function indexChunk(items: readonly Emitted[], { number, slots, fields, stemmer }: Chunk, folder: Folder): Rows {
  const pages = inSlots(items, slots).map(([slot, item]) => unpack(item, slot * MOST_CHUNKS + number, fields));
  const keyCount = pages.reduce((sum, { keys }) => sum + keys.length, 0);
  const words = new Words(Buffer.concat(pages.flatMap(({ texts }) => texts)), keyCount);
  const texts: Text[] = [];
  const [lengths, files] = [new ByteWriter(), new ByteWriter()];
  let [at, last] = [0, 0];
  for (const page of pages) {
    lengths.number(page.number - last);
    last = page.number;
    page.texts.forEach(({ length }, field) => {
      const before = words.count;
      words.read(at, at + length);
      at += length;
      texts.push({ page: page.number, field, end: words.count });
      lengths.number(lengthCode(words.count - before));
    });
    for (const [key, field] of page.keys) {
      words.add(key);
      texts.push({ page: page.number, field, end: words.count });
    }
    const names = writeText(page, folder);
    files.number(names.length);
    files.append(Buffer.from(names.join(''), 'hex'));
  }

  const postings = new Postings(words, texts, fields.length);
  const lists = new Map([
    [KINDS.pages + number, lengths.bytes],
    [KINDS.texts + number, files.bytes],
  ]);
  const rows = new RowWriter(words.count * 4);
  for (const key of [...lists.keys(), ...words.keys, ...leadingKeys(words, stemmer)].sort()) {
    const word = words.numbers.get(key);
    if (word !== undefined) postings.write(key, word, rows);
    else {
      rows.append(lists.get(key) ?? NOTHING);
      rows.end(key);
    }
  }
  return rows.rows();
}
