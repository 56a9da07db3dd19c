import { BuildError } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Entry } from '../tree/entry.js';
import type { Tree } from '../tree/tree.js';
import { parseTarget, route } from './route.js';

/**
 * The outputs that a user means by `typed`: a path in the output, a URL, or a source file. `others` are further
 * readings of it, such as a path from another folder.
 */
export function findOutputs(tree: Tree, typed: string, others: readonly string[] = []): Entry[] {
  const paths = [typed, ...others].map((path) => path.replaceAll('\\', '/').replace(/^\.?\/|\/$/g, ''));
  const named = paths.flatMap((path) => tree.get(path) ?? tree.get(path ? `${path}/index.html` : 'index.html') ?? []);
  if (named[0]) return [named[0]];
  const target = parseTarget(typed.replace(/^https?:\/\/[^/]*\/?/i, '/'));
  for (const isFolder of [false, true]) {
    const found = target && route(tree, { ...target, isFolder });
    if (found?.status === 200) return [found.entry];
  }
  const made = tree.entries.filter(({ origin }) => origin !== undefined && paths.includes(origin));
  if (made.length > 0) return made;
  const hint = didYouMean(
    paths[0] as string,
    tree.entries.map(({ path }) => path),
  );
  throw new BuildError(`The build has no file "${typed}".${hint}`);
}
