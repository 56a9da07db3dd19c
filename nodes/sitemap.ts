import {
  BuildError,
  type Context,
  checkOptions,
  type Data,
  type Emitted,
  type GatherResult,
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

const XHTML = ' xmlns:xhtml="http://www.w3.org/1999/xhtml"';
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

/** The link to a translation, or nothing if that is not listed. All pages of a group share it. */
const alternateLink = (code: string, url: string, ctx: Context, matches: (path: string) => boolean): string =>
  ctx.memo(`alternate ${code} ${url}`, () => {
    const target = resolveReference(url, '');
    const [other] = (target ? filesAt(target.path) : []).flatMap((path) => ctx.page(path) ?? []);
    if (other && !(matches(other.file.path) && isListed(other, ctx))) return '';
    return empty('xhtml:link', { rel: 'alternate', hreflang: code, href: absoluteUrl(url, ctx.data.site?.url) });
  });

function alternatesOf(page: Page, ctx: Context, matches: (path: string) => boolean): string[] {
  const all: Data[] = Array.isArray(page.alternates) && page.alternates.length > 1 ? page.alternates : [];
  const links = all.map(({ code, url }) => alternateLink(String(code), String(url), ctx, matches)).filter(Boolean);
  return links.length > 1 ? links : [];
}

function entryFor(page: Page, ctx: Context, given: Hints, matches: (path: string) => boolean): string {
  const own = hintsIn(page.sitemap, (key, problem) => {
    throw new BuildError(`"sitemap.${key}" ${problem}`, { path: page.file.path, key: `sitemap.${key}` });
  });
  const site = ctx.memo('hints', () =>
    hintsIn(ctx.data.site?.sitemap, (key, problem) => {
      throw new BuildError(`"site.sitemap.${key}" ${problem}`);
    }),
  );
  const lastmod = own.lastmod ?? updatedAt(page) ?? given.lastmod ?? site.lastmod;
  return parent('url', [
    leaf('loc', absoluteUrl(page.file.url, ctx.data.site?.url)),
    leaf('lastmod', lastmod && dayOrMoment(lastmod, timeZoneOf(ctx))),
    leaf('changefreq', own.changefreq ?? given.changefreq ?? site.changefreq),
    leaf('priority', textOf(own.priority ?? given.priority ?? site.priority)),
    ...alternatesOf(page, ctx, matches),
  ]);
}

const startOf = (root: string, attributes: string): string =>
  `${XML_DECLARATION}\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"${attributes}>\n`;

const taken = (path: string): BuildError =>
  new BuildError(`The sitemap would replace "${path}". Give it another "destination".`, { path });

function inParts(entries: readonly Emitted[], perFile: number): Emitted[][] {
  const parts: Emitted[][] = [[]];
  let size = 0;
  for (const entry of entries) {
    const bytes = entry.size;
    size += bytes;
    if (size > MAX_BYTES || parts.at(-1)?.length === perFile) {
      parts.push([]);
      size = bytes;
    }
    parts.at(-1)?.push(entry);
  }
  return parts;
}

/** The sitemap, or an index and its sitemaps. */
function filesFor(entries: readonly Emitted[], ctx: Context, destination: string, perFile: number): GatherResult {
  const file = (path: string, root: string, attributes: string, children: readonly (string | Emitted)[]) => {
    if (ctx.page(path)) throw taken(path);
    const parts = [startOf(root, attributes), ...children, `</${root}>\n`];
    return { path, parts, meta: path === destination ? { isSitemap: true } : {} };
  };
  const parts = inParts(entries, perFile);
  if (parts.length === 1) return { files: [file(destination, 'urlset', XHTML, entries)] };
  const files = parts.map((part, at) =>
    file(destination.replace(/(\.[^./]*)?$/, `-${at + 1}$1`), 'urlset', XHTML, part),
  );
  const index = files.map(
    ({ path }) => `${parent('sitemap', [leaf('loc', absoluteUrl(urlOf(path), ctx.data.site?.url))])}\n`,
  );
  return { files: [...files, file(destination, 'sitemapindex', '', index)] };
}

/** With no entry, nothing was gathered. */
function writeEmpty(ctx: Context, destination: string, pattern: Pattern): void {
  if (ctx.list(pattern).length > 0)
    ctx.warn('The sitemap is empty: every page is private, says noindex or has a canonical URL that is not its own.');
  ctx.write(destination, `${startOf('urlset', XHTML)}</urlset>\n`, { isSitemap: true });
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
    async (_files, ctx) => {
      if (destination in ctx.files) throw taken(destination);
      await ctx.each(pattern, ({ path }) => {
        const page = ctx.page(path) as Page;
        return isListed(page, ctx) ? { emit: { entries: `${entryFor(page, ctx, hints, matches)}\n` } } : undefined;
      });
      await ctx.gather((_key, entries) => filesFor(entries, ctx, destination, perFile));
      if (!(destination in ctx.files)) writeEmpty(ctx, destination, pattern);
    },
    { name: 'sitemap', cacheKey: { pattern, destination, perFile, hints } },
  );
}
