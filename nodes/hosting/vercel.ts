/** `vercel.json`, which Vercel reads in the folder that is deployed. */
import { BuildError, type Context, type Data } from 'brocsmith';
import { parseJson } from '../shared/reading/json.js';
import { isRecord } from '../shared/reading/key-path.js';
import { aliasesIn, inBothForms } from './aliases.js';
import { cachedUrls, FOR_GOOD } from './caching.js';

const path = 'vercel.json';
/** Each item of these lists counts as one route. */
const LISTS = ['redirects', 'headers', 'rewrites', 'routes'];
const MOST_ROUTES = 2048;
const LONGEST_URL = 4096;
/** What aliases leave for the rules of caching, which a few wildcards can always hold. */
const KEPT_FOR_CACHING = 100;

function ownSettings(ctx: Context): Data {
  try {
    const own = parseJson(ctx.files[path] ?? '{}');
    if (isRecord(own) && LISTS.every((list) => Array.isArray(own[list] ?? []))) return own;
    throw new BuildError(`It must hold an object, in which ${LISTS.join(', ')} are lists.`);
  } catch (error) {
    throw error instanceof BuildError ? new BuildError(error.reason, { ...error.place, path }) : error;
  }
}

/** A URL, which may have a wildcard, in the syntax of path-to-regexp. */
const sourceFor = (url: string): string => url.replace(/[():+?{}]/g, '\\$&').replace('*', '(.*)');

export function writeVercel(ctx: Context): void {
  const own = ownSettings(ctx);
  // Each of these two settings takes two routes.
  const settings = [own.cleanUrls, own.trailingSlash].filter((each) => each !== undefined).length * 2;
  const room = LISTS.reduce((left, list) => left - (own[list]?.length ?? 0), MOST_ROUTES - settings);
  if (room < 0)
    throw new BuildError(`Vercel takes at most ${MOST_ROUTES} routes, and this has ${MOST_ROUTES - room}.`, { path });
  const taken = new Set<string>(own.redirects?.map((rule: Data) => String(rule?.source).replace(/\/$/, '')));
  const aliases = aliasesIn(ctx).filter(({ from }) => !taken.has(sourceFor(from).replace(/\/$/, '')));
  const headers = cachedUrls(ctx, Math.max(room - aliases.length * 2, Math.min(room, KEPT_FOR_CACHING))).map((url) => ({
    source: sourceFor(url),
    headers: [{ key: 'Cache-Control', value: FOR_GOOD }],
  }));
  const redirects = inBothForms(ctx, aliases, room - headers.length, ({ from, to }) =>
    [sourceFor(from), to].every(({ length }) => length <= LONGEST_URL),
  ).map(({ from, to }) => ({ source: sourceFor(from), destination: to, statusCode: 301 }));
  // The first redirect that matches wins, and the last header. So the site's own patterns leave aliases alone, and set its caching.
  const merged = {
    ...own,
    redirects: [...redirects, ...(own.redirects ?? [])],
    headers: [...headers, ...(own.headers ?? [])],
  };
  ctx.write(path, `${JSON.stringify(merged, null, 2)}\n`);
}
