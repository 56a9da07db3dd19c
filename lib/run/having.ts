/** The read of `ctx.having`: which files have a key in their metadata. It keeps their paths, to be checked file by file. */
import { Content } from '../tree/content.js';
import type { Delta } from '../tree/delta.js';
import type { Tree } from '../tree/tree.js';

interface Having {
  paths: readonly string[];
  /** Each path between zero bytes. */
  listed: Content;
}

/** For more questions than this, a set of the paths is quicker than a search for each. */
const FEW = 20;

const known = new WeakMap<Tree, Map<string, Having>>();

export function havingIn(tree: Tree, key: string): Having {
  const byKey = known.get(tree) ?? new Map<string, Having>();
  let having = byKey.get(key);
  if (!having) {
    const paths = tree.entries.filter(({ meta }) => meta.has(key)).map(({ path }) => path);
    having = { paths, listed: Content.fromText(`\0${paths.join('\0')}\0`) };
    known.set(tree, byKey.set(key, having));
  }
  return having;
}

/** Whether `listed` is right for `tree`, which differs by `delta` from the one that it was made for. */
export function isStillHaving(listed: Content, key: string, tree: Tree, delta: Delta): boolean {
  if (delta.ids.size === 0) return true;
  const { bytes } = listed;
  const all = delta.ids.size > FEW ? new Set(bytes.toString().split('\0')) : undefined;
  const isListed = (path: string): boolean => all?.has(path) ?? bytes.includes(`\0${path}\0`);
  for (const id of delta.ids) {
    const entry = tree.own(id);
    if (entry && entry.meta.has(key) !== isListed(entry.path)) return false;
  }
  return [...delta.movedPaths()].every((path) => !isListed(path) || tree.get(path) !== undefined);
}
