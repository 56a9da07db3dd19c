/** The URLs in a page or a stylesheet that lead to files of the tree. */

import type { Context, File } from 'brocsmith';
import { type Span, scanHtml } from '../kit.js';
import { cssUrls } from '../shared/html/css.js';
import { isPage } from '../shared/html/index.js';
import { pathsOf } from '../shared/links/paths.js';

export interface Link extends Span {
  /** The asset that it leads to. */
  target: string;
}

/** Most links lead to pages, and are not worth resolving. One without a path leads to the file that it is in. */
const MAY_HAVE_EXTENSION = /^(?:[^?#]*[.%][^/?#.%]*)?(?:[?#]|$)/;

export const isStylesheet = (path: string): boolean => /\.css$/i.test(path);

/** The links of `file` to the assets that pass `isAsset`. */
export function linksIn(
  ctx: Context,
  { path, text }: Pick<File, 'path' | 'text'>,
  isAsset: (path: string) => boolean,
): Link[] {
  const scan = isPage(path) ? scanHtml(text) : { references: isStylesheet(path) ? cssUrls(text) : [], base: undefined };
  // Below a <base> on another site, no relative URL leads into the tree.
  const from = scan.base ? pathsOf(ctx, scan.base, path)[0] : path;
  return scan.references.flatMap(({ url, start, end }) => {
    const target = MAY_HAVE_EXTENSION.test(url) ? pathsOf(ctx, url, from).find(isAsset) : undefined;
    return target === undefined ? [] : [{ target, start, end }];
  });
}

/** The offset in `text` of the dot before the extension in a link. The URL is otherwise left as it is written. */
export function extensionAt(text: string, { start, end }: Link): number {
  const written = text.slice(start, end).replace(/(?:\?|(?<!&)#).*/s, '');
  return start + written.lastIndexOf('.');
}
