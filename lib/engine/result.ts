import { inspect } from 'node:util';
import { CHUNK_SIZE } from '../disk/source-file.js';
import type { Warning } from '../errors/build-error.js';
import type { Data, Files, Loose, Typed } from '../graph/context.js';
import { unrecordedView } from '../run/views/tree-view.js';
import type { Changes } from '../tree/changes.js';
import { bodyOf, type Entry } from '../tree/entry.js';
import { setField } from '../tree/fields.js';
import type { Revision } from '../tree/revision.js';
import type { Tree } from '../tree/tree.js';
import { revive } from '../tree/value.js';
import type { Build } from './engine.js';
import type { NodeReport } from './node-state.js';

/** What a build resolves to. Changing it changes no later build. */
export interface BuildResult<Meta = Loose, TreeData = Loose> {
  /** Path to text. */
  readonly files: Files;
  /** Path to metadata. */
  readonly meta: Record<string, Typed<Meta>>;
  /** Tree-wide data. */
  readonly data: Typed<TreeData>;
  /** The problems that did not stop the build, also those remembered with a cached result. */
  readonly warnings: Warning[];
  /** Against the output folder as it was, or without one against the build before. */
  readonly changes: Changes;
  /** A row for each node, inputs before the nodes that use them. */
  readonly nodes: NodeReport[];
  /** A copy of a file's raw contents. */
  bytes(path: string): Buffer;
}

/** Source files that no node has read stay on disk, unless they are small text and fit in this much memory. */
const KEPT_BYTES = 64 << 20;

/** Loads the contents of files, so that they stay whole when the cache is closed or a source is edited. */
export function retain(entries: readonly Entry[]): void {
  let room = KEPT_BYTES;
  for (const entry of entries) {
    const { content } = entry;
    if (content.laterKey !== undefined) continue;
    if (content.backing?.file !== undefined) {
      if (!content.isText || content.size > Math.min(CHUNK_SIZE, room)) continue;
      room -= content.size;
    }
    content.retain();
    bodyOf(entry)?.retain();
  }
}

/** A result is read after its builder is closed, so all of its tree is put together now. */
export function retainAll(_changed: unknown, { tree }: Revision): void {
  retain(tree.entries);
  // Asking for the size has contents made that are made on demand.
  for (const { content } of tree.entries) void content.size;
  void [tree.data, tree.aside?.entries];
}

function filesOf(tree: Tree): Files {
  const files: Files = {};
  for (const { path, content } of tree.entries) {
    if (content.inMemory && content.isText) setField(files, path, content.text);
    else Object.defineProperty(files, path, { enumerable: true, configurable: true, get: () => content.text });
  }
  return files;
}

/** Copying looks up each line now, before the file can be edited. */
export const plainWarnings = (warnings: readonly Warning[]): Warning[] =>
  warnings.map(({ line, ...warning }) => (line === undefined ? warning : { ...warning, line }));

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** The parts that take a walk over all files are made when first asked for. */
export function resultOf({ revision: { tree }, warnings, nodes }: Build, changes: Changes): BuildResult {
  const view = once(() => unrecordedView(tree));
  const copy = (kept: unknown): Data => revive(kept, view().follow, false) as Data;
  const files = once(() => filesOf(tree));
  const meta = once(() => Object.fromEntries(tree.entries.map((entry) => [entry.path, copy(entry.meta.fields)])));
  const data = once(() => copy(tree.data));
  const result: BuildResult = {
    get files() {
      return files();
    },
    get meta() {
      return meta();
    },
    get data() {
      return data();
    },
    warnings: plainWarnings(warnings),
    changes,
    nodes: nodes.map((row) => ({ ...row })),
    bytes: (path) => view().bytes(view().require(path)),
  };
  return Object.defineProperties(result, {
    bytes: { enumerable: false },
    [inspect.custom]: { value: () => ({ ...result }) },
  });
}
