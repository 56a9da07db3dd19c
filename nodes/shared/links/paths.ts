/** The files of the tree that a URL leads to as it is written. */
import type { Context } from 'brocsmith';
import { isExternal, resolveReference, subPathOf } from '../html/index.js';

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
