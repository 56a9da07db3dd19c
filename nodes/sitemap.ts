import {
  BuildError,
  type Context,
  checkOptions,
  type Data,
  type Input,
  matcher,
  metal,
  type Node,
  type Page,
  type Pattern,
  refuse,
  urlOf,
} from 'brocsmith';
import { filesAt, HTML, isPage, readHead, resolveReference } from './html/index.js';
import { toDate } from './reading/dates.js';
import { isRecord } from './reading/key-path.js';
import { defersToAnother, isHidden } from './seo/indexing.js';
import { absoluteUrl } from './site/absolute-url.js';
import { dayOrMoment, timeZoneOf, updatedAt } from './site/dates.js';
import { textOf } from './site/pages.js';
import { empty, leaf, parent, XML_DECLARATION } from './text/xml.js';

const FREQUENCIES = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'] as const;

/** The options of {@link sitemap}. */
export interface SitemapOptions {
  /** The files to list. By default all HTML. */
  pattern?: Pattern;
  /** The file to write. By default `sitemap.xml`. */
  destination?: string;
  /** With more URLs than this, the destination is an index of several sitemaps. By default 50,000, the format's limit. */
  perFile?: number;
  /** For pages that name none. By default `site.sitemap.changefreq`. */
  changefreq?: (typeof FREQUENCIES)[number];
  /** From 0 to 1, for pages that name none. By default `site.sitemap.priority`. */
  priority?: number;
  /** For pages without a date. By default `site.sitemap.lastmod`. */
  lastmod?: string | Date;
}

type Hints = Pick<SitemapOptions, 'changefreq' | 'priority'> & { lastmod?: Date };

const SITEMAP = 'http://www.sitemaps.org/schemas/sitemap/0.9';
/** The format's limit of 50 MB, less room for what stands around the entries. */
const MAX_BYTES = 50 * 1024 * 1024 - 1024;

/** Checks what a page, the site or the options say. `fail` is given the key and what is wrong with it. */
function hintsIn(given: unknown, fail: (key: string, problem: string) => never): Hints {
  if (!isRecord(given)) return {};
  const [changefreq, priority, lastmod] = [given.changefreq, given.priority, given.lastmod].map((each) =>
    (each ?? '') === '' ? undefined : each,
  );
  if (changefreq !== undefined && !FREQUENCIES.includes(changefreq))
    fail('changefreq', `must be one of ${FREQUENCIES.join(', ')}.`);
  if (priority !== undefined && !(priority >= 0 && priority <= 1)) fail('priority', 'must be a number from 0 to 1.');
  try {
    return { changefreq, priority, lastmod: lastmod === undefined ? undefined : toDate(lastmod) };
  } catch (error) {
    return fail('lastmod', `must be a date. ${(error as Error).message}`);
  }
}

/** Whether a search engine should index the page, by its front matter and by its own tags. */
function isListed(page: Page, ctx: Context): boolean {
  if (page.sitemap === false || page.private || page.sitemap?.private) return false;
  const { path } = page.file;
  const head = isPage(path) && ctx.isText(path) ? readHead(ctx.files[path] as string) : undefined;
  return !head?.redirects && !isHidden(page, head) && !defersToAnother(page, head, ctx.data.site?.url);
}

function alternatesOf(page: Page, ctx: Context, matches: (path: string) => boolean): string[] {
  const all: Data[] = Array.isArray(page.alternates) && page.alternates.length > 1 ? page.alternates : [];
  const listed = all.filter(({ url }) => {
    const target = url === page.file.url ? undefined : resolveReference(String(url), page.file.path);
    const other = target && filesAt(target.path).flatMap((path) => ctx.page(path) ?? [])[0];
    return !other || (matches(other.file.path) && isListed(other, ctx));
  });
  return (listed.length > 1 ? listed : []).map(({ code, url }) =>
    empty('xhtml:link', {
      rel: 'alternate',
      hreflang: String(code),
      href: absoluteUrl(String(url), ctx.data.site?.url),
    }),
  );
}

function entryFor(page: Page, ctx: Context, given: Hints, matches: (path: string) => boolean): string {
  const own = hintsIn(page.sitemap, (key, problem) => {
    throw new BuildError(`"sitemap.${key}" ${problem}`, { path: page.file.path, key: `sitemap.${key}` });
  });
  const site = hintsIn(ctx.data.site?.sitemap, (key, problem) => {
    throw new BuildError(`"site.sitemap.${key}" ${problem}`);
  });
  const lastmod = own.lastmod ?? updatedAt(page) ?? given.lastmod ?? site.lastmod;
  return parent('url', [
    leaf('loc', absoluteUrl(page.file.url, ctx.data.site?.url)),
    leaf('lastmod', lastmod && dayOrMoment(lastmod, timeZoneOf(ctx))),
    leaf('changefreq', own.changefreq ?? given.changefreq ?? site.changefreq),
    leaf('priority', textOf(own.priority ?? given.priority ?? site.priority)),
    ...alternatesOf(page, ctx, matches),
  ]);
}

function inParts(entries: readonly string[], perFile: number): string[][] {
  const parts: string[][] = [[]];
  let size = 0;
  for (const entry of entries) {
    const bytes = Buffer.byteLength(entry) + 1;
    size += bytes;
    if (size > MAX_BYTES || parts.at(-1)?.length === perFile) {
      parts.push([]);
      size = bytes;
    }
    parts.at(-1)?.push(entry);
  }
  return parts;
}

function write(ctx: Context, entries: string[], destination: string, perFile: number): void {
  const store = (path: string, root: string, children: string[], attributes = {}): void => {
    if (ctx.page(path))
      throw new BuildError(`The sitemap would replace "${path}". Give it another "destination".`, { path });
    const text = `${XML_DECLARATION}\n${parent(root, children, { xmlns: SITEMAP, ...attributes })}\n`;
    ctx.write(path, text, path === destination ? { isSitemap: true } : {});
  };
  const storeUrls = (path: string, entries: string[]): void =>
    store(path, 'urlset', entries, { 'xmlns:xhtml': 'http://www.w3.org/1999/xhtml' });
  const parts = inParts(entries, perFile);
  if (parts.length === 1) {
    storeUrls(destination, entries);
    return;
  }
  const index = parts.map((part, at) => {
    const path = destination.replace(/(\.[^./]*)?$/, `-${at + 1}$1`);
    storeUrls(path, part);
    return parent('sitemap', [leaf('loc', absoluteUrl(urlOf(path), ctx.data.site?.url))]);
  });
  store(destination, 'sitemapindex', index);
}

/** Lists the pages for search engines. It prints URLs as they stand, so it goes after the nodes that move or make pages. */
export function sitemap(input: Input, options: SitemapOptions = {}): Node {
  checkOptions('sitemap', options, {
    pattern: 'glob',
    destination: 'string',
    perFile: 'count',
    changefreq: { oneOf: FREQUENCIES },
    priority: 'number',
    lastmod: ['string', 'object'],
  });
  const { pattern = HTML, perFile = 50_000 } = options;
  if (perFile === 0) refuse('sitemap', 'The option "perFile" must be 1 or more.');
  const destination = (options.destination ?? 'sitemap.xml').replace(/^\/+/, '');
  const hints = hintsIn({ ...options }, (key, problem) => refuse('sitemap', `The option "${key}" ${problem}`));
  const matches = matcher(pattern);
  return metal(
    input,
    (_files, ctx) => {
      const pages = ctx.list(pattern).map((path) => ctx.page(path) as Page);
      const entries = pages.filter((page) => isListed(page, ctx)).map((page) => entryFor(page, ctx, hints, matches));
      write(ctx, entries, destination, perFile);
    },
    { name: 'sitemap', cacheKey: { pattern, destination, perFile, hints } },
  );
}
