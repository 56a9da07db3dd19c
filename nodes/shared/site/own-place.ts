import { type TreeReader, urlOf } from 'brocsmith';

/** The key in tree-wide data by which `permalinks` tells later nodes that a `permalink` ends in a slash. */
export const TRAILING_SLASH = 'permalinks:trailingSlash';

/** The `permalink` key of a page that a node makes at `path`, so that no `permalinks` moves it. */
export function permalinkFor(tree: TreeReader, path: string): string | false {
  return tree.data[TRAILING_SLASH] && path.endsWith('/index.html') ? urlOf(path).slice(1) : false;
}
