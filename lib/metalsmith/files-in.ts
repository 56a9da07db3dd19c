/** From a tree to the files that plugins work on. */
import { isUtf8 } from 'node:buffer';
import { readFileSync, Stats, statSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { BuildError } from '../errors/build-error.js';
import { codeOf } from '../errors/system.js';
import type { Context, Page } from '../graph/context.js';
import { setField } from '../tree/fields.js';
import { EXECUTABLE } from '../tree/meta.js';
import { relativeTo } from '../tree/path.js';
import type { MetalsmithFile, MetalsmithFiles, Smith } from './instance.js';
import { copier } from './values.js';

/** Parses front matter as Metalsmith does, but keeps the line of an error, which Metalsmith drops. */
function parse(smith: Smith, bytes: Buffer, path: string): MetalsmithFile {
  try {
    return smith.matter.parse(bytes);
  } catch (cause) {
    const { reason, message, mark } = cause as { reason?: string; message: string; mark?: { line: number } };
    throw new BuildError(`The front matter cannot be read: ${reason ?? message}.`, {
      path,
      line: mark && mark.line + 1,
      cause,
    });
  }
}

/** A file that a node made has no times, and the clock must not get into the output. */
export function statsOfMadeFile(size: number): Stats {
  const times = ['atime', 'mtime', 'ctime', 'birthtime'].flatMap((name) => [
    [name, { value: new Date(0), enumerable: true, writable: true }],
    [`${name}Ms`, { value: 0, enumerable: true, writable: true }],
  ]);
  return Object.assign(Object.create(Stats.prototype, Object.fromEntries(times)), { size, mode: 0o100644 });
}

function statsOf(file: string): Stats | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

/** Front matter is read from files that have no metadata yet; the others have been through `frontMatter`. */
export function filesFromTree(smith: Smith, ctx: Context): MetalsmithFiles {
  const made = ctx.list('**').map((path) => {
    const [contents, meta, page] = [ctx.bytes(path), { ...ctx.meta[path] }, ctx.page(path) as Page];
    const isUnread = smith.frontmatter() && Object.keys(meta).length === 0 && isUtf8(contents);
    const file = isUnread ? parse(smith, contents, path) : { contents };
    const stats = statsOf(join(smith.source(), page.file.source)) ?? statsOfMadeFile(contents.length);
    const mode = ctx.meta[path]?.[EXECUTABLE] ? stats.mode | 0o111 : stats.mode & ~0o111;
    Object.assign(file, { mode: (mode & 0o7777).toString(8).padStart(4, '0'), stats });
    return { path, file, meta, page };
  });
  const copy = copier(made.map(({ page, file }) => [page, file]));
  const files: MetalsmithFiles = {};
  for (const { path, file, meta } of made) {
    for (const [key, value] of Object.entries(meta)) if (key !== 'contents') setField(file, key, copy(value));
    setField(files, normalize(path), file);
  }
  smith.metadata({ ...copy(ctx.data), ...smith.metadata() });
  return files;
}

/** A whole Metalsmith build reads its own source folder, by its own `ignore`, `statik` and `frontmatter`. */
export async function filesFromSource(smith: Smith, ctx: Context): Promise<MetalsmithFiles> {
  try {
    return await smith.read();
  } catch (error) {
    if (codeOf(error) !== 'invalid_frontmatter') throw error;
    const file = (error as Error).message.replace(/^.*? at: /, '');
    parse(smith, readFileSync(file), relativeTo(ctx.cwd, file));
    throw error;
  }
}
