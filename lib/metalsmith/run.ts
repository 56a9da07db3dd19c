import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { Turns } from '../build/turns.js';
import { Scanner } from '../disk/scanner.js';
import { makeScratch, removeScratch } from '../disk/scratch.js';
import type { Context } from '../graph/context.js';
import { withFreshRequires } from '../modules/commonjs.js';
import { setField } from '../tree/fields.js';
import { checkPath, isWithin, relativeTo } from '../tree/path.js';
import { filesFromSource, filesFromTree } from './files-in.js';
import { storeFiles } from './files-out.js';
import type { MetalsmithFile, MetalsmithFiles, Smith } from './instance.js';
import { type NamedPlugin, runPlugins } from './plugins.js';
import { copier } from './values.js';

export interface Job {
  smith: Smith;
  plugins(): NamedPlugin[];
  /** Whether Metalsmith reads its source folder itself, or is handed the node's input. */
  readsSource: boolean;
  keep: readonly string[] | undefined;
}

const turns = new WeakMap<Smith, Turns>();

/** Readies an instance for one run, and returns what undoes that and all that the run does to its settings. */
function borrow(smith: Smith, destination: string, resolved: Set<string>): () => void {
  const live = smith.metadata();
  const [metadata, ownDestination, statik, path] = [{ ...live }, smith.destination(), smith.statik?.(), smith.path];
  const fill = (values: object): void => {
    for (const key of Object.keys(live)) delete live[key];
    for (const [key, value] of Object.entries(values)) setField(live, key, value);
  };
  fill(copier()(metadata));
  // Relative, since some plugins join it to the directory themselves.
  smith.destination(relative(smith.directory(), destination));
  smith.path = (...parts) => {
    const full = path.apply(smith, parts);
    resolved.add(full);
    return full;
  };
  return () => {
    fill(metadata);
    smith.path = path;
    smith.destination(ownDestination);
    if (Array.isArray(statik)) smith.statik?.(statik);
  };
}

function dependOnAll(ctx: Context, path: string, kind: Pick<Dirent, 'isDirectory'> | undefined): void {
  ctx.dependOn(path);
  if (!kind?.isDirectory()) return;
  for (const item of readdirSync(path, { withFileTypes: true }))
    if (item.name !== 'node_modules' && item.name !== '.git') dependOnAll(ctx, join(path, item.name), item);
}

/** All that Metalsmith would leave in its destination. As there, `files` win over what was put there by other means. */
function outputOf(smith: Smith, files: MetalsmithFiles, destination: string): Map<string, MetalsmithFile> {
  const output = new Map<string, MetalsmithFile>();
  for (const { path, content } of Scanner.ofOutput(destination).scan().entries)
    output.set(path, { contents: content.bytes });
  const statik = smith.statik?.() ?? [];
  for (const [path, { contents }] of Array.isArray(statik) ? [] : Object.entries(statik))
    output.set(checkPath(path), { contents: readFileSync(join(smith.source(), contents.toString())) });
  for (const [path, file] of Object.entries(files))
    output.set(checkPath(isAbsolute(path) && isWithin(destination, path) ? relativeTo(destination, path) : path), file);
  return output;
}

async function perform({ smith, plugins, readsSource, keep }: Job, ctx: Context): Promise<void> {
  const scratch = makeScratch();
  const destination = join(scratch, 'build');
  const resolved = new Set<string>();
  const giveBack = borrow(smith, destination, resolved);
  try {
    const files = readsSource ? await filesFromSource(smith, ctx) : filesFromTree(smith, ctx);
    const before = new Map(Object.entries(files).map(([path, file]) => [file, checkPath(path)]));
    await withFreshRequires(() => runPlugins(smith, files, plugins(), ctx.signal));
    const keeps = (key: string): boolean => keep?.includes(key) ?? true;
    storeFiles(ctx, { files: outputOf(smith, files, destination), before, data: smith.metadata(), keeps });
  } finally {
    const known = [smith.directory(), smith.source(), scratch];
    giveBack();
    removeScratch(scratch);
    // Folders that plugins named outside the project, such as ../shared/layouts.
    for (const path of resolved) {
      if (known.some((folder) => isWithin(folder, path) || isWithin(path, folder))) continue;
      if (statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory())
        dependOnAll(ctx, path, statSync(path, { throwIfNoEntry: false }));
    }
  }
}

/** Runs Metalsmith on the node's tree. Nothing is written to the instance's own destination. */
export function runMetalsmith(job: Job, ctx: Context): Promise<void> {
  const queue = turns.get(job.smith) ?? new Turns();
  turns.set(job.smith, queue);
  return queue.take(() => perform(job, ctx), ctx.signal);
}
