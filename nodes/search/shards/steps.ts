/**
 * Writes the index in shards, in three gathers: chunks of pages, groups of keys, and the top with the entry file. An
 * edit wakes one chunk, and after it only the groups whose rows it changed.
 */
import type { Emitted, GatherResult } from 'brocsmith';
import { fieldsOf } from '../../../components/partials/search/fields.js';
import { hex, isWord, KINDS, type LanguageParts, type Rows } from '../../../components/partials/search/shard-format.js';
import { type ChunkKey, pagesIn } from './buckets.js';
import { indexChunk } from './chunk.js';
import { Folder, type Link } from './folder.js';
import { entryFile, folderOf, type StepOptions } from './index.js';
import { groupOf, scaleFor } from './numbers.js';
import { merged, partOf, RowWriter } from './rows.js';
import { stemmerFor, stemmerScript } from './stemmers.js';

/** Every query loads the top of the table. With more links than these it gets a further level, in parts of so many bytes. */
const [MOST_IN_TOP, UNDER_TOP] = [600, 2000];
/** The list of words is loaded whole or not at all, so its parts are larger by this. A new word changes one of them. */
const PART_OF_WORDS = 3;
/** In bytes. Each result needs the names of its text from another chunk's row, and these do not compress. */
const PART_OF_TEXTS = 2500;

type GroupKey = [lang: string, group: string, partSize: number];

/** What a group hands to the top: the links to its parts, and its words as lines. */
type Summary = [links: Link[], words: string];

/** Takes the pages of a language and a chunk, and hands their rows to the groups. */
export async function chunk(key: string, items: readonly Emitted[], options: StepOptions): Promise<GatherResult> {
  const [lang, number, room]: ChunkKey = JSON.parse(key);
  const { slots, chunks, partSize } = scaleFor(room);
  const folder = new Folder(folderOf(options.indexPath));
  const [fields, stemmer] = [fieldsOf(options.config), await stemmerFor(lang)];
  const rows = indexChunk(pagesIn(items), { number, slots, fields, stemmer }, folder);
  const emit: Record<string, Uint8Array> = {};
  const { keys } = rows;
  for (let from = 0, to = 0; from < keys.length; from = to) {
    const own = groupOf(keys[from] as string, chunks);
    while (to < keys.length && groupOf(keys[to] as string, chunks) === own) to++;
    // With as many digits for each, the groups reach the top in their order.
    emit[JSON.stringify([lang, hex(own, 7), partSize] satisfies GroupKey)] = partOf(rows, from, to);
  }
  return { files: folder.files, emit };
}

/** Merges the rows of a language and a group, and writes them in parts. */
export function group(key: string, items: readonly Emitted[], { indexPath }: StepOptions): GatherResult {
  const [, , partSize]: GroupKey = JSON.parse(key);
  const folder = new Folder(folderOf(indexPath));
  const rows = merged(items.map(({ value }) => value));
  const size = rows.keys[0]?.[0] === KINDS.texts ? PART_OF_TEXTS : partSize;
  const summary: Summary = [folder.writeRows(key, rows, size), rows.keys.filter(isWord).join('\n')];
  return { files: folder.files, emit: { top: JSON.stringify(summary) } };
}

function rowsOf(pairs: readonly (readonly [key: string, value: string])[], encoding: 'hex' | 'utf8'): Rows {
  const rows = new RowWriter();
  for (const [key, value] of pairs) {
    rows.append(Buffer.from(value, encoding));
    rows.end(key);
  }
  return rows.rows(encoding === 'hex');
}

function writeTop(lang: string, groups: readonly Summary[], partSize: number, folder: Folder): LanguageParts {
  const all = groups.flatMap(([links]) => links);
  const links = rowsOf(all, 'hex');
  const first = all.length > MOST_IN_TOP ? rowsOf(folder.writeRows(lang, links, UNDER_TOP), 'hex') : links;
  const lists = groups.flatMap(([[link], words]) => (link && words ? [[link[0], words] as const] : []));
  const words = lists.length === 0 ? [] : folder.writeRows(lang, rowsOf(lists, 'utf8'), partSize * PART_OF_WORDS);
  return { top: folder.write(lang, 'bin', partOf(first)), words: words.map(([, name]) => name) };
}

/** Takes all groups, and writes what leads to their parts. */
export async function top(_key: string, items: readonly Emitted[], options: StepOptions): Promise<GatherResult> {
  const { indexPath, config } = options;
  const folder = new Folder(folderOf(indexPath));
  const groups = new Map<string, { partSize: number; summaries: Summary[] }>();
  for (const { from, value } of items) {
    const [lang, , partSize]: GroupKey = JSON.parse(from);
    groups.set(lang, { partSize, summaries: [...(groups.get(lang)?.summaries ?? []), JSON.parse(value)] });
  }
  const languages = new Map<string, LanguageParts>();
  const scripts = new Map<string, string>();
  for (const [lang, { partSize, summaries }] of groups) {
    const script = await stemmerScript(lang);
    if (script && !scripts.has(script)) scripts.set(script, `${folder.write('', 'js', Buffer.from(script))}.js`);
    languages.set(lang, {
      ...writeTop(lang, summaries, partSize, folder),
      ...(script && { stemmer: scripts.get(script) }),
    });
  }
  const text = entryFile(indexPath, config, Object.fromEntries(languages));
  return { files: [...folder.files, { path: indexPath, text }] };
}
