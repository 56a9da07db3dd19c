import { BuildError } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Inspection } from '../explain/inspection.js';
import { shownFile } from '../explain/names.js';
import type { Entry } from '../tree/entry.js';
import { parseTarget, route } from './route.js';

/**
 * What a user means by `typed`: a path in the output, a URL, or a file on disk, which is then the `source`, with the
 * outputs that began as it. `others` are further readings of it, such as a path from another folder.
 */
export function findFiles(
  inspection: Inspection,
  typed: string,
  others: readonly string[] = [],
): { outputs: Entry[]; source?: string } {
  const tree = inspection.treeOf(inspection.root);
  const paths = [typed, ...others].map((path) => path.replaceAll('\\', '/').replace(/^\.?\/|\/$/g, ''));
  const named = paths.flatMap((path) => tree.get(path) ?? tree.get(path ? `${path}/index.html` : 'index.html') ?? []);
  if (named[0]) return { outputs: [named[0]] };
  const target = parseTarget(typed.replace(/^https?:\/\/[^/]*\/?/i, '/'));
  for (const isFolder of [false, true]) {
    const found = target && route(tree, { ...target, isFolder });
    if (found?.status === 200) return { outputs: [found.entry] };
  }
  const onDisk = inspection.filesOnDisk();
  const shown = onDisk.map((path) => shownFile(path, inspection.cwd));
  const source = onDisk.find((path, at) => paths.includes(path) || paths.includes(shown[at] as string));
  if (source !== undefined) return { outputs: tree.entries.filter(({ origin }) => origin === source), source };
  const hint = didYouMean(paths[0] as string, [...tree.entries.map(({ path }) => path), ...shown]);
  throw new BuildError(`The build has no file "${typed}".${hint}`);
}
