/** What one build did, as plain data that can be kept after its trees are gone. */
import { posix } from 'node:path';
import type { Build } from '../engine/engine.js';
import type { Work } from '../run/journal.js';
import type { Changes } from '../tree/changes.js';
import { type FileRow, foldGenerated } from './fold.js';
import { shownFile } from './names.js';
import { type Item, Outline } from './outline.js';
import { type Slowest, slowestOf } from './slowest.js';
import { reportsFor } from './timings.js';

/** A story keeps this many rows of each list. */
const KEPT = 200;

/** The first items of a list, and the length of the whole. */
export interface Excerpt<Value> {
  items: Value[];
  total: number;
}

export interface ItemStory {
  /** The id of its item in the outline. */
  id: string;
  ms: number;
  /** The files that its `each` worked on, and those that its work on the whole tree changed. */
  files: Excerpt<string>;
  /** How many keys it gathered, such as the shards of a search index. */
  parts: number;
}

export interface Story {
  saved: Excerpt<FileRow>;
  steps: ItemStory[];
  outputs: Excerpt<FileRow>;
  /** How many outputs differ. A row of `outputs` may stand for many generated files, which all count here. */
  differing: number;
  slowest: Slowest;
}

const excerptOf = <Value>(all: readonly Value[]): Excerpt<Value> => ({ items: all.slice(0, KEPT), total: all.length });

function itemStoriesOf({ vertices, nodes, journal }: Build, cwd: string): ItemStory[] {
  const reportOf = reportsFor(vertices, nodes);
  // The identity of a file that a node made is the node's label, a colon, and the path.
  const labels = new Set(vertices.map(({ label }) => label));
  const nameOf = (id: string): string => {
    const [maker = '', ...rest] = (id.split('>').at(-1) as string).split(':');
    return rest.length > 0 && labels.has(maker) ? rest.join(':') : shownFile(id, cwd);
  };
  return new Outline(vertices).topLevel.flatMap((item: Item) => {
    const work = journal.work.filter(({ label }) => item.vertices.some((vertex) => vertex.label === label));
    if (work.length === 0) return [];
    const ids = new Set<string>();
    for (const { kind, keys, changed } of work) for (const id of kind === 'each' ? keys : changed) ids.add(id);
    const { items, total } = excerptOf([...ids]);
    const parts = work.reduce((sum, { kind, keys }: Work) => sum + (kind === 'gather' ? keys.length : 0), 0);
    return { id: item.id, ms: reportOf(item).ms, files: { items: items.map(nameOf).sort(), total }, parts };
  });
}

function outputsOf({ revision: { tree } }: Build, { added, changed, removed }: Changes): FileRow[] {
  const rowsOf = (paths: string[], note: string): FileRow[] =>
    paths.map((path) => ({ path, note, isGenerated: tree.get(path)?.origin === undefined }));
  const present = [...rowsOf(changed, 'changed'), ...rowsOf(added, 'added')];
  // A file that is gone is taken to have been generated if others have been generated in its place.
  const folders = new Set(present.flatMap(({ path, isGenerated }) => (isGenerated ? posix.dirname(path) : [])));
  const gone = removed.map((path) => ({ path, note: 'removed', isGenerated: folders.has(posix.dirname(path)) }));
  return foldGenerated([...present, ...gone]).map((row) =>
    row.parts ? { ...row, parts: row.parts.slice(0, KEPT) } : row,
  );
}

/** `changes` compares the output with that of the build before. */
export function storyOf(build: Build, changes: Changes, cwd: string): Story {
  const { items, total } = excerptOf([...build.journal.saved]);
  return {
    saved: { items: items.map(([path, note]) => ({ path: shownFile(path, cwd), note })), total },
    steps: itemStoriesOf(build, cwd),
    outputs: excerptOf(outputsOf(build, changes)),
    differing: changes.added.length + changes.changed.length + changes.removed.length,
    slowest: slowestOf(build, cwd),
  };
}
