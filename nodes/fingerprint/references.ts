/** The URLs in a page or a stylesheet that lead to files of the tree. */

import type { Context, File } from 'brocsmith';
import { isExternal, isPage, resolveReference, type Span, scanHtml, subPathOf } from '../shared/html/index.js';
import { cssUrls } from '../styles/css-scan.js';

export interface Link extends Span {
  /** The asset that it leads to. */
  target: string;
}

export const isStylesheet = (path: string): boolean => /\.css$/i.test(path);

/** `url` without its origin, if that is the site's own. */
function onSite(ctx: Context, url: string): string | undefined {
  if (!isExternal(url)) return url;
  const home: unknown = ctx.data.site?.url;
  if (typeof home !== 'string' || !URL.canParse(home) || !URL.canParse(url, home)) return undefined;
  const { origin, pathname } = new URL(url, home);
  return origin === new URL(home).origin && pathname.startsWith(`${subPathOf(home)}/`) ? pathname : undefined;
}

/** The paths that `url` can mean: one from the root may have been given the site's sub-path already, or not yet. */
export function pathsOf(ctx: Context, url: string, from: string | undefined): string[] {
  const local = from === undefined && !isExternal(url) ? undefined : onSite(ctx, url);
  const target = local === undefined ? undefined : resolveReference(local, from ?? '');
  if (!target || target.kind === 'self') return [];
  const folder = target.kind === 'root' && resolveReference(`${subPathOf(ctx.data.site?.url)}/`, '')?.path;
  return folder && target.path.startsWith(folder) ? [target.path.slice(folder.length), target.path] : [target.path];
}

/** The links of `file` to the assets that pass `isAsset`. */
export function linksIn(ctx: Context, { path, text }: File, isAsset: (path: string) => boolean): Link[] {
  const scan = isPage(path) ? scanHtml(text) : { references: isStylesheet(path) ? cssUrls(text) : [], base: undefined };
  // Below a <base> on another site, no relative URL leads into the tree.
  const from = scan.base ? pathsOf(ctx, scan.base, path)[0] : path;
  return scan.references.flatMap(({ url, start, end }) => {
    const target = pathsOf(ctx, url, from).find(isAsset);
    return target === undefined ? [] : [{ target, start, end }];
  });
}

/** The offset in `text` of the dot before the extension in a link. The URL is otherwise left as it is written. */
export function extensionAt(text: string, { start, end }: Link): number {
  const written = text.slice(start, end).replace(/(?:\?|(?<!&)#).*/s, '');
  return start + written.lastIndexOf('.');
}
