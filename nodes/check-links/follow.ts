/** Follows the links of all files, in steps that are each redone only as far as an edit reaches. */
import type { Context, Emitted, File, FileResult, GatherResult, Pattern } from 'brocsmith';
import { isPage } from '../shared/html/index.js';
import { partOf } from '../shared/links/parts.js';
import { brokenLinks, type Fault, type Ignores, siteOf, withPlaces } from './faults.js';
import type { Faulty } from './report.js';
import { type Survey, survey } from './survey.js';

export interface Checking {
  pattern: Pattern;
  duplicateIds: boolean;
  ignores: Ignores;
}

/** A sitemap changes with every new page, so the links of a generated file with more than these are followed in parts. */
const MANY = 200;
const PARTS = 64;
const FAULTS = 'faults';

/**
 * The key under which a link is followed later, if it is. One with a fragment depends on the text of its target, and goes
 * with the others to that page. So an edit there does not reach every page that links to it.
 */
function laterKeyOf(url: string, path: string, isInParts: boolean): string | undefined {
  const hash = url.indexOf('#');
  if (hash > 0) return `to ${url.slice(0, hash)}`;
  if (hash === 0) return `to ${path}`;
  return isInParts ? `part ${partOf(url, PARTS)}` : undefined;
}

function followFile(file: File, ctx: Context, { duplicateIds, ignores }: Checking): FileResult {
  const found = survey(ctx, file.path, { host: siteOf(ctx).host, duplicateIds });
  if (!found) return undefined;
  const { urls, base, repeats = [] } = found;
  const isInParts = urls.length > MANY && !isPage(file.path) && file.origin === undefined;
  const now: string[] = [];
  const emit: Record<string, Survey | Fault[]> = {};
  for (const url of urls) {
    const key = laterKeyOf(url, file.path, isInParts);
    if (key === undefined) now.push(url);
    else {
      emit[key] ??= { urls: [], base };
      (emit[key] as Survey).urls.push(url);
    }
  }
  const faults = brokenLinks(file.path, { urls: now, base }, ctx, ignores);
  for (const id of repeats) faults.push({ url: '', problem: 'repeat', path: '', fragment: id });
  if (faults.length > 0) emit[`${FAULTS} ${file.path}`] = faults;
  return faults.length > 0 || now.length < urls.length ? { emit } : undefined;
}

/** Hands the faults on by the path of the file that has them. */
function followLater(key: string, items: readonly Emitted[], ctx: Context, ignores: Ignores): GatherResult {
  const found = items.map(({ from, value }): [string, Fault[]] => [
    `${FAULTS} ${from}`,
    key.startsWith(FAULTS) ? value : brokenLinks(from, value, ctx, ignores),
  ]);
  return { emit: Object.fromEntries(found.filter(([, faults]) => faults.length > 0)) };
}

/** Calls `report` with the faults in the order of their files, if there are any. */
export async function followAll(ctx: Context, how: Checking, report: (found: Faulty[]) => undefined): Promise<void> {
  await ctx.each(how.pattern, (file) => followFile(file, ctx, how));
  await ctx.gather((key, items) => followLater(key, items, ctx, how.ignores));
  await ctx.gather((key, items) => {
    const from = key.slice(FAULTS.length + 1);
    const faults = items.flatMap(({ value }): Fault[] => value);
    return { emit: { [FAULTS]: { from, faults: withPlaces(faults, from, ctx) } satisfies Faulty } };
  });
  await ctx.gather((_key, items) => report(items.map(({ value }) => value)));
}
