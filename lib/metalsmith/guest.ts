/** Our nodes inside a Metalsmith build. */
import { normalize } from 'node:path';
import { Engine } from '../engine/engine.js';
import type { Context, Data } from '../graph/context.js';
import { metal } from '../graph/metal.js';
import { type Input, type Node, toNode } from '../graph/node.js';
import { refuse } from '../graph/options.js';
import { printWarnings } from '../terminal/print.js';
import { encode } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { type Fields, getField, setField } from '../tree/fields.js';
import { checkPath, urlOf } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { type Follow, revive } from '../tree/value.js';
import { statsOfMadeFile } from './files-in.js';
import { FILE_KEYS, storeFiles } from './files-out.js';
import type { MetalsmithFile, MetalsmithFiles, Smith } from './instance.js';

/** Sets only what the nodes changed, so that the rest remains the live objects that other plugins hold. */
function update(target: Data, before: Fields, after: Fields, follow: Follow): void {
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) delete target[key];
  for (const [key, value] of Object.entries(after)) {
    const old = getField(before, key);
    if (value !== old && encode(value) !== encode(old)) setField(target, key, revive(value, follow, false));
  }
}

/** A file that was renamed or edited stays the same object, as collections refer to it. */
function applyTo(
  files: MetalsmithFiles,
  smith: Smith,
  given: Map<string, MetalsmithFile>,
  before: Tree,
  after: Tree,
): void {
  const objects = new Map<string, MetalsmithFile>();
  for (const { id, content } of after.entries) {
    const old = before.find(id);
    const file = (old && given.get(old.path)) ?? { mode: '0644', stats: statsOfMadeFile(content.size) };
    const contents = old?.content.hash === content.hash ? {} : { contents: Buffer.from(content.bytes) };
    objects.set(id, Object.assign(file, contents) as MetalsmithFile);
  }
  // A link with fields of its own, such as a menu item, takes only the URL, which a file of Metalsmith does not have.
  const follow: Follow = ({ id, fields }) => {
    const entry = after.find(id);
    return entry && (fields ? { url: urlOf(entry.path) } : objects.get(id));
  };
  const paths = new Map<string, Entry>(after.entries.map((entry) => [normalize(entry.path), entry]));
  for (const path of Object.keys(files)) if (!paths.has(path)) delete files[path];
  for (const [path, { id, meta }] of paths) {
    const file = objects.get(id) as MetalsmithFile;
    const fields = Object.fromEntries(Object.entries(meta.fields).filter(([key]) => !FILE_KEYS.has(key)));
    update(file, before.find(id)?.meta.fields ?? {}, fields, follow);
    setField(files, path, file);
  }
  update(smith.metadata(), before.data, after.data, follow);
}

export async function runPipeline(
  pipeline: (node: Node) => Input,
  files: MetalsmithFiles,
  smith: Smith,
  cacheDir: string | undefined,
): Promise<void> {
  const given = new Map(Object.entries(files).map(([path, file]) => [checkPath(path), file]));
  // One file object under two paths is copied, since our nodes may change each in its own way.
  const seen = new Set<MetalsmithFile>();
  for (const [path, file] of given) seen.has(file) ? given.set(path, { ...file }) : seen.add(file);
  const store = (_files: unknown, ctx: Context): void =>
    storeFiles(ctx, { files: given, before: new Map(), data: smith.metadata(), keeps: () => true });
  const input = metal([], store, { name: 'Metalsmith' });
  const made = pipeline(input);
  if (made === undefined) refuse('toMetalsmith', 'The function must return the last node of its pipeline.');
  const engine = new Engine(toNode(made, 'toMetalsmith'), { cwd: smith.directory(), cacheDir });
  try {
    const prepare = (entries: readonly Entry[]): void => {
      for (const { content } of entries) content.retain();
    };
    const { revision, warnings } = await engine.build({ prepare });
    const before = engine.states.find(({ vertex }) => vertex.node === input)?.revision;
    applyTo(files, smith, given, before?.tree ?? Tree.empty, revision.tree);
    printWarnings(warnings, false);
  } finally {
    await engine.close();
  }
}
