import { BuildError } from 'brocsmith';
import { isExternal } from '../html/resolve.js';

/** `url`, which starts at the tree's root, under `siteUrl` and its sub-path. A URL with a host stays as it is. */
export function absoluteUrl(url: string, siteUrl: unknown): string {
  if (isExternal(url)) return url;
  if (typeof siteUrl !== 'string' || !URL.canParse(siteUrl)) {
    const found = siteUrl === undefined ? 'is not set' : `is ${JSON.stringify(siteUrl)}`;
    throw new BuildError(
      `An absolute URL needs site.url, which ${found}. Add .pipe(metadata, { site: { url: 'https://example.com' } }).`,
    );
  }
  return new URL(`./${url.replace(/^\/+/, '')}`, siteUrl.replace(/(?<!\/)\/*$/, '/')).href;
}
