/** Indexes a chunk of pages. After an edit, one chunk is indexed again, and most of what it hands on is as before. */
import { type Entry, type Field, textsOf } from '../../../components/partials/search/fields.js';
import { nameKey, namesOf } from '../../../components/partials/search/names.js';
import {
  GLUE,
  lengthCode,
  pageKey,
  type Row,
  TEXT_EXTENSION,
} from '../../../components/partials/search/shard-format.js';
import { ByteWriter, byKey, rowOf } from './bytes.js';
import { chunkOf, numbered } from './numbers.js';
import { groupsOfWord, type Output } from './output.js';
import { type Posted, post, postedRows } from './postings.js';
import { WordIndex } from './word-index.js';

/** In characters. Most pages are shorter. */
const FIRST_PIECE = 8000;

export interface ChunkPage {
  path: string;
  /** Its entry. */
  json: string;
}

function lengthsRow(numbers: readonly number[], lengths: readonly number[][], fields: readonly Field[]): Row {
  const value = new ByteWriter();
  value.number(numbers.length);
  for (const [i, number] of numbers.entries()) value.number(number - (numbers[i - 1] ?? 0));
  for (const field of fields.keys()) {
    const codes = Uint8Array.from(lengths, (ofPage) => lengthCode(ofPage[field] as number));
    const isUsed = codes.some((code) => code > 0);
    value.byte(Number(isUsed));
    if (isUsed) value.append(codes);
  }
  return rowOf(pageKey(numbers[0] as number), value.bytes);
}

/** Where a piece of a text ends that should have about `length` characters: at a space, if one is near. */
function endOfPiece(text: string, from: number, length: number): number {
  if (text.length - from < length * 1.5) return text.length;
  const space = text.slice(from + length, from + length + 200).indexOf(' ');
  return space >= 0
    ? from + length + space
    : from + length + Number((text.codePointAt(from + length - 1) ?? 0) > 0xffff);
}

/** A long text is stored in pieces, each as long as all before it. A query reads on only until it has its match. */
function writeText({ path, json }: ChunkPage, entry: Entry, output: Output): Uint8Array {
  const { content } = entry;
  let end = endOfPiece(content, 0, FIRST_PIECE);
  const first = end === content.length ? json : JSON.stringify({ ...entry, content: content.slice(0, end) });
  const names = [output.write(path, TEXT_EXTENSION, first)];
  while (end < content.length) {
    const from = end;
    end = endOfPiece(content, from, from);
    names.push(output.write(`${path} ${from}`, TEXT_EXTENSION, JSON.stringify(content.slice(from, end))));
  }
  return Buffer.concat(names);
}

/** Writes the text of each page, and hands on the chunk's share of each table. `pages` are sorted by path. */
export function indexChunk(lang: string, pages: readonly ChunkPage[], fields: readonly Field[], output: Output): void {
  const index = new WordIndex();
  const [numbers, lengths, texts]: [number[], number[][], Row[]] = [[], [], []];
  const [names, filters] = [new Map<string, Posted>(), new Map<string, Posted>()];
  for (const [number, page] of numbered(pages)) {
    const entry: Entry = JSON.parse(page.json);
    numbers.push(number);
    lengths.push(index.add(number, textsOf(entry, fields)));
    for (const [name, field] of namesOf(entry, fields)) post(names, nameKey(name), number, field, fields.length);
    for (const [filter, values] of Object.entries(entry.filters ?? {}))
      for (const value of values) post(filters, filter + GLUE + value, number, 0, fields.length);
    texts.push(rowOf(pageKey(number), writeText(page, entry, output)));
  }
  index.send(lang, output);
  names.delete('');
  output.sendRows(lang, 'names', postedRows(names).sort(byKey), (key) => [groupsOfWord(key)[0], '']);
  output.sendRows(lang, 'filters', postedRows(filters).sort(byKey), () => ['', '']);
  const chunk = chunkOf((pages[0] as ChunkPage).path);
  output.sendRows(lang, 'texts', texts, () => ['', chunk]);
  output.sendRows(lang, 'lengths', [lengthsRow(numbers, lengths, fields)], () => ['', '']);
}
