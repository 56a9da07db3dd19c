import {
  BuildError,
  type Context,
  checkOptions,
  type Data,
  type Input,
  metal,
  type Node,
  type Page,
  type Pattern,
  refuse,
  urlOf,
} from 'brocsmith';
import { HTML } from './html/index.js';
import { isRecord } from './reading/key-path.js';
import { absoluteUrl } from './site/absolute-url.js';
import { updatedAt } from './site/dates.js';
import { NOT_FOUND, textOf } from './site/pages.js';
import { empty, leaf, parent, XML_DECLARATION } from './text/xml.js';

/** The options of {@link sitemap}. */
export interface SitemapOptions {
  /** The files to list. By default all HTML. */
  pattern?: Pattern;
  /** The file to write. By default `sitemap.xml`. */
  destination?: string;
  /** With more URLs than this, the destination is an index of several sitemaps. By default 50,000, the format's limit. */
  perFile?: number;
}

const SITEMAP = 'http://www.sitemaps.org/schemas/sitemap/0.9';
const FREQUENCIES = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'];

function hintsOf(page: Page): string[] {
  const { changefreq, priority }: Data = isRecord(page.sitemap) ? page.sitemap : {};
  const fail = (key: string, wanted: string): never => {
    throw new BuildError(`"sitemap.${key}" must be ${wanted}.`, { path: page.file.path, key: `sitemap.${key}` });
  };
  if (changefreq !== undefined && !FREQUENCIES.includes(changefreq))
    fail('changefreq', `one of ${FREQUENCIES.join(', ')}`);
  if (priority !== undefined && !(priority >= 0 && priority <= 1)) fail('priority', 'a number from 0 to 1');
  return [leaf('changefreq', changefreq), leaf('priority', textOf(priority))];
}

function entryFor(page: Page, absolute: (url: string) => string): string {
  const alternates: Data[] = Array.isArray(page.alternates) ? page.alternates : [];
  return parent('url', [
    leaf('loc', absolute(page.file.url)),
    leaf('lastmod', updatedAt(page)?.toISOString().replace('T00:00:00.000Z', '')),
    ...hintsOf(page),
    ...(alternates.length > 1 ? alternates : []).map(({ code, url }) =>
      empty('xhtml:link', { rel: 'alternate', hreflang: String(code), href: absolute(String(url)) }),
    ),
  ]);
}

function write(ctx: Context, { pattern, destination, perFile }: Required<SitemapOptions>): void {
  const siteUrl = ctx.data.site?.url;
  const absolute = (url: string): string => absoluteUrl(url, siteUrl);
  const store = (path: string, root: string, children: string[], attributes = {}): void => {
    if (ctx.page(path))
      throw new BuildError(`The sitemap would replace "${path}". Give it another "destination".`, { path });
    ctx.write(path, `${XML_DECLARATION}\n${parent(root, children, { xmlns: SITEMAP, ...attributes })}\n`);
  };
  const storeUrls = (path: string, entries: string[]): void =>
    store(path, 'urlset', entries, { 'xmlns:xhtml': 'http://www.w3.org/1999/xhtml' });
  const entries = ctx
    .list(pattern)
    .filter((path) => !NOT_FOUND.test(path))
    .map((path) => ctx.page(path) as Page)
    .filter((page) => page.sitemap !== false && page.noindex !== true)
    .map((page) => entryFor(page, absolute));
  if (entries.length <= perFile) {
    storeUrls(destination, entries);
    return;
  }
  const parts = Array.from({ length: Math.ceil(entries.length / perFile) }, (_, index) => {
    const path = destination.replace(/(\.[^./]*)?$/, `-${index + 1}$1`);
    storeUrls(path, entries.slice(index * perFile, (index + 1) * perFile));
    return parent('sitemap', [leaf('loc', absolute(urlOf(path)))]);
  });
  store(destination, 'sitemapindex', parts);
}

/** Lists the pages for search engines. It prints URLs as they stand, so it goes after the nodes that move or make pages. */
export function sitemap(input: Input, options: SitemapOptions = {}): Node {
  checkOptions('sitemap', options, { pattern: 'glob', destination: 'string', perFile: 'count' });
  const { pattern = HTML, destination = 'sitemap.xml', perFile = 50_000 } = options;
  if (perFile === 0) refuse('sitemap', 'The option "perFile" must be 1 or more.');
  const settings = { pattern, destination: destination.replace(/^\/+/, ''), perFile };
  return metal(input, (_files, ctx) => write(ctx, settings), { name: 'sitemap', cacheKey: settings });
}
