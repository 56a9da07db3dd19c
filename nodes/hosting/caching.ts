/** Which URLs a browser may keep for good. */
import { posix } from 'node:path';
import type { Context, Page } from 'brocsmith';
import { hostUrl } from './aliases.js';

export const FOR_GOOD = 'public, max-age=31536000, immutable';

/** `fingerprint` puts a dot before the hash, and a bundler a hyphen. */
const HASH = /[.-]([\da-f]{10})\.[^./]+$/;
const HASHED = `**/*[.-]${'[0-9a-f]'.repeat(10)}.*`;

/** A name that merely looks hashed, such as `report.2026010112.pdf`, had those digits in its source too. */
function isHashed(ctx: Context, path: string): boolean {
  const hash = HASH.exec(path)?.[1];
  return hash !== undefined && !(ctx.page(path) as Page).file.source.includes(hash);
}

/** The patterns that match a file, the widest first: `/*.css`, `/a/*.css` and `/a/b.css` for `a/b.css`. */
function patternsFor(ctx: Context, path: string): string[] {
  const folders = ['', ...[...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))];
  return [...folders.map((folder) => `${hostUrl(ctx, folder)}*${posix.extname(path)}`), hostUrl(ctx, path)];
}

/**
 * At most `room` URLs for the fingerprinted files, but for those that are `settled` by the site's own rules. A wildcard also
 * covers missing files and those of a later build, so there is one only where the files are too many to name.
 */
export function cachedUrls(ctx: Context, room: number, settled: (url: string) => boolean = () => false): string[] {
  const hashed = new Set(ctx.list(HASHED).filter((path) => isHashed(ctx, path) && !settled(hostUrl(ctx, path))));
  if (hashed.size <= Math.max(0, room)) return [...hashed].map((path) => hostUrl(ctx, path));
  const unsafe = new Set(ctx.list('**').flatMap((path) => (hashed.has(path) ? [] : patternsFor(ctx, path))));
  const worth = new Map<string, number>();
  for (const path of hashed) {
    const pattern = patternsFor(ctx, path).find((each) => !unsafe.has(each)) as string;
    // Every page waits for these, so they are the last to go without a rule.
    worth.set(pattern, (worth.get(pattern) ?? 0) + (/\.(css|m?js|woff2?)$/i.test(path) ? hashed.size : 1));
  }
  const kept = [...worth].sort((a, b) => b[1] - a[1]).slice(0, Math.max(0, room));
  if (kept.length < worth.size) {
    const need = `Long caching of all fingerprinted files takes ${worth.size} rules, and the host's limit leaves ${kept.length}.`;
    ctx.warn(`${need} The other files get the host's usual caching.`);
  }
  return kept.map(([pattern]) => pattern).sort();
}
