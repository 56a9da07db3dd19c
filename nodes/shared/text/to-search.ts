/**
 * Text for a node that only looks through files for names or lines, and publishes nothing of what it reads. A file in
 * an unknown encoding, such as an old subtitle file, must not stop such a node: its ASCII is enough.
 */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { BuildError, type Context, type File, type TreeReader } from 'brocsmith';

function leniently(text: () => string, bytes: () => Buffer): string {
  try {
    return text();
  } catch (error) {
    if (!(error instanceof BuildError && error.reason.includes('is not UTF-8'))) throw error;
    return bytes().toString();
  }
}

export const textToSearch = (file: File): string =>
  leniently(
    () => file.text,
    () => file.bytes,
  );

export const textToSearchIn = (tree: TreeReader, path: string): string =>
  leniently(
    () => tree.files[path] as string,
    () => tree.bytes(path),
  );

/** Empty if there is no such file. */
export const textToSearchOnDisk = (ctx: Context, path: string): string =>
  leniently(
    () => ctx.readFile(path) ?? '',
    () => readFileSync(resolve(ctx.cwd, path)),
  );
