import type { Data, TreeReader } from 'brocsmith';
import { encodePath, resolveReference } from '../shared/html/resolve.js';
import { isRecord } from '../shared/reading/key-path.js';

/**
 * Of the `keys` of a page's front matter, those that name a file from where the page is, with paths from the root in
 * their place. These hold on any other page too. What names no file may mean anything, so it stays.
 */
export function pathsFromRoot(meta: Data, keys: readonly string[], path: string, tree: TreeReader): Data {
  const rooted = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(rooted);
    if (isRecord(value)) return { ...value, ...pathsFromRoot(value, ['src', 'url'], path, tree) };
    const target = typeof value === 'string' ? resolveReference(value, path) : undefined;
    const isBeside = target?.kind === 'relative' && target.path in tree.files;
    return isBeside ? `/${encodePath(target.path)}${target.suffix}` : value;
  };
  return Object.fromEntries(keys.filter((key) => Object.hasOwn(meta, key)).map((key) => [key, rooted(meta[key])]));
}
