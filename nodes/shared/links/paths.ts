/** The files of the tree that a URL leads to as it is written. */
import type { Context } from 'brocsmith';
import { isExternal, resolveReference, subPathOf } from '../html/index.js';

interface Home {
  url: unknown;
  origin: string | undefined;
  subPath: string;
  /** The sub-path as the start of a tree path. */
  folder: string | undefined;
}

/** Every URL of every page asks, and to parse the site's own each time would be most of the work. */
let last: Home | undefined;

function homeOf(ctx: Context): Home {
  const url: unknown = ctx.data.site?.url;
  if (last !== undefined && last.url === url) return last;
  const origin = typeof url === 'string' && URL.canParse(url) ? new URL(url).origin : undefined;
  const subPath = subPathOf(url);
  last = { url, origin, subPath, folder: resolveReference(`${subPath}/`, '')?.path };
  return last;
}

/** The full URL `url` without its origin, if that is the site's own. */
function onSite(ctx: Context, url: string): string | undefined {
  const home = homeOf(ctx);
  if (home.origin === undefined || !URL.canParse(url, home.url as string)) return undefined;
  const { origin, pathname } = new URL(url, home.url as string);
  return origin === home.origin && pathname.startsWith(`${home.subPath}/`) ? pathname : undefined;
}

/** The paths that `url` can mean: one from the root may have been given the site's sub-path already, or not yet. */
export function pathsOf(ctx: Context, url: string, from: string | undefined): string[] {
  const local = isExternal(url) ? onSite(ctx, url) : from === undefined ? undefined : url;
  const target = local === undefined ? undefined : resolveReference(local, from ?? '');
  if (!target || target.kind === 'self') return [];
  const folder = target.kind === 'root' && homeOf(ctx).folder;
  return folder && target.path.startsWith(folder) ? [target.path.slice(folder.length), target.path] : [target.path];
}
