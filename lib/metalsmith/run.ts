import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { Scanner } from '../disk/scanner.js';
import { Turns } from '../engine/turns.js';
import type { Context } from '../graph/context.js';
import { withFreshRequires } from '../modules/commonjs.js';
import { checkPath, isWithin, relativeTo } from '../tree/path.js';
import { Destination } from './destination.js';
import { filesFromSource, filesFromTree } from './files-in.js';
import { storeFiles } from './files-out.js';
import { checkVersion, type MetalsmithFile, type MetalsmithFiles, type Smith } from './instance.js';
import { isolate } from './isolate.js';
import { type NamedPlugin, runPlugins } from './plugins.js';

export interface Job {
  smith: Smith;
  plugins(): NamedPlugin[];
  /** Whether Metalsmith reads its source folder itself, or is handed the node's input. */
  readsSource: boolean;
  keep: readonly string[] | undefined;
}

const turns = new WeakMap<Smith, Turns>();

function dependOnAll(ctx: Context, path: string, kind: Pick<Dirent, 'isDirectory'> | undefined): void {
  ctx.dependOn(path);
  if (!kind?.isDirectory()) return;
  for (const item of readdirSync(path, { withFileTypes: true }))
    if (item.name !== 'node_modules' && item.name !== '.git') dependOnAll(ctx, join(path, item.name), item);
}

/** All that Metalsmith would leave in its destination. As there, `files` win over what was put there by other means. */
function outputOf(smith: Smith, files: MetalsmithFiles, destination: string): Map<string, MetalsmithFile> {
  const output = new Map<string, MetalsmithFile>();
  for (const { path, content } of Scanner.ofOutput(destination).scan().tree.entries)
    output.set(path, { contents: content.bytes });
  const statik = smith.statik?.() ?? [];
  for (const [path, { contents }] of Array.isArray(statik) ? [] : Object.entries(statik))
    output.set(checkPath(path), { contents: readFileSync(join(smith.source(), contents.toString())) });
  for (const [path, file] of Object.entries(files))
    output.set(checkPath(isAbsolute(path) && isWithin(destination, path) ? relativeTo(destination, path) : path), file);
  return output;
}

async function perform({ smith: own, plugins, readsSource, keep }: Job, ctx: Context): Promise<void> {
  checkVersion(own);
  const destination = new Destination(own.destination(), own.directory());
  const { smith, resolved, reconcile, restore } = isolate(own, destination.path);
  try {
    const files = readsSource ? await filesFromSource(smith, ctx) : filesFromTree(smith, ctx);
    const before = new Map(Object.entries(files).map(([path, file]) => [file, checkPath(path)]));
    // After each plugin, since the next may compress a file or name it by its hash.
    const between = (): void => {
      reconcile();
      destination.mend(Object.values(files));
    };
    await withFreshRequires(() => runPlugins(smith, files, plugins(), ctx, between));
    const output = outputOf(smith, files, destination.path);
    destination.mend(output.values());
    for (const [path, file] of output) {
      if (destination.isNamedIn(file?.contents))
        ctx.warn(
          `A plugin wrote the path of the temporary destination into ${path}, so that differs from build to build.`,
        );
    }
    const keeps = (key: string): boolean => keep?.includes(key) ?? true;
    storeFiles(ctx, { files: output, before, data: smith.metadata(), keeps, mendText: destination.mendText });
  } finally {
    const known = [smith.directory(), smith.source(), destination.scratch];
    restore();
    destination.remove();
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
