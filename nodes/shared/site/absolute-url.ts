import { BuildError } from 'brocsmith';
import { isExternal } from '../html/resolve.js';

/** A path that the URL parser would leave as it is. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)*\/?$/;

/** Every page passes the same `site.url`, so the last one is kept parsed. */
let last: { siteUrl: string; root: string } | undefined;

/** `url`, which starts at the tree's root, under `siteUrl` and its sub-path. A URL with a host stays as it is. */
export function absoluteUrl(url: string, siteUrl: unknown): string {
  if (isExternal(url)) return url;
  if (last && last.siteUrl === siteUrl && PLAIN_PATH.test(url)) return last.root + url.slice(1);
  if (typeof siteUrl !== 'string' || !URL.canParse(siteUrl)) {
    const found = siteUrl === undefined ? 'is not set' : `is ${JSON.stringify(siteUrl)}`;
    throw new BuildError(
      `An absolute URL needs site.url, which ${found}. Add .pipe(metadata, { site: { url: 'https://example.com' } }).`,
    );
  }
  const base = siteUrl.replace(/(?<!\/)\/*$/, '/');
  if (last?.siteUrl !== siteUrl) last = { siteUrl, root: new URL('./', base).href };
  return new URL(`./${url.replace(/^\/+/, '')}`, base).href;
}
