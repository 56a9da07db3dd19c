/**
 * The redirects that a host can answer by itself. Each alias also keeps the small page that `redirects` writes, which
 * serves wherever no rule does.
 */
import { type Context, type Page, urlOf } from 'brocsmith';
import { subPathOf } from '../shared/html/index.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { stemOf } from '../shared/site/pages.js';

export interface Alias {
  /** The path of its small page. */
  path: string;
  /** URLs from the root of the host. */
  from: string;
  to: string;
}

/** A file's URL as a rule names it. Rules take a bare asterisk for a wildcard. */
export const hostUrl = (ctx: Context, path: string): string =>
  subPathOf(ctx.data.site?.url) + urlOf(path).replaceAll('*', '%2A');

/** Hosts may ignore letter case, and take `/a`, `/a/` and `/a.html` for one another. Such a rule would match its own target. */
function wouldLoop(from: string, to: string): boolean {
  const [old, now] = [from.toLowerCase(), to.toLowerCase()];
  return old === now || (stemOf(old) === stemOf(now) && urlOf(old).endsWith('/'));
}

export function aliasesIn(ctx: Context): Alias[] {
  return ctx.having(REDIRECT_TO).flatMap((path) => {
    const target = ((ctx.page(path) as Page)[REDIRECT_TO] as Page | undefined)?.file?.path;
    if (target === undefined || wouldLoop(path, target)) return [];
    return { path, from: hostUrl(ctx, path), to: hostUrl(ctx, target) };
  });
}

/**
 * The rules for a host that tells `/old/` from `/old`, and has `room` for so many. The second form is the first to go,
 * since the host's own handling of folders leads from it to the first.
 */
export function inBothForms(
  ctx: Context,
  aliases: readonly Alias[],
  room: number,
  fits: (alias: Alias) => boolean,
): Alias[] {
  const kept = aliases.filter(fits).slice(0, Math.max(0, room));
  const left = aliases.length - kept.length;
  if (left > 0)
    ctx.warn(
      `The host's limits leave no rule for ${left} of ${aliases.length} aliases. A small page sends their visitors on.`,
    );
  const bare = kept.flatMap((alias) => (/.\/$/.test(alias.from) ? { ...alias, from: alias.from.slice(0, -1) } : []));
  return [...kept, ...bare].slice(0, Math.max(0, room));
}
