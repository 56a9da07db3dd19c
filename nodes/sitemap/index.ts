import {
  BuildError,
  type Context,
  type Emitted,
  feature,
  type GatherResult,
  matcher,
  metal,
  type OptionsOf,
  option,
  type Pattern,
  refuse,
  urlOf,
} from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import { HTML } from '../shared/html/index.js';
import { IS_SITEMAP } from '../shared/site/marks.js';
import { leaf, parent, XML_DECLARATION } from '../shared/text/xml.js';
import { FREQUENCIES, hintsIn, listing } from './entry.js';

const OPTIONS = {
  /** The files to list. By default all HTML. */
  pattern: 'glob',
  /** The file to write. By default `sitemap.xml`. */
  destination: 'string',
  /** With more URLs than this, the destination is an index of several sitemaps. By default 50,000, the format's limit. */
  perFile: 'count',
  /** For pages that name none. By default `site.sitemap.changefreq`. */
  changefreq: { oneOf: FREQUENCIES },
  /** From 0 to 1, for pages that name none. By default `site.sitemap.priority`. */
  priority: 'number',
  /** For pages without a date. By default `site.sitemap.lastmod`. */
  lastmod: option<string | Date>('string', 'object'),
} as const;

/** The options of {@link sitemap}. */
export interface SitemapOptions extends OptionsOf<typeof OPTIONS> {}

const XHTML = ' xmlns:xhtml="http://www.w3.org/1999/xhtml"';
/** The format's limit of 50 MB, less room for what stands around the entries. */
const MAX_BYTES = 50 * 1024 * 1024 - 1024;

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
    return { path, parts, meta: path === destination ? { [IS_SITEMAP]: true } : {} };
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

/** One page may be a copy of the home page. Several are a layout's slip. */
function warnOfLost([first, ...others]: readonly Emitted[], ctx: Context): undefined {
  if (others.length === 0) return;
  ctx.warn(
    `This page and ${others.length} more are left out of the sitemap, since their canonical link leads to the home page. ` +
      "Let the layout print each page's own URL, or leave that link to seo.",
    { path: first?.from },
  );
}

/** With no entry, nothing was gathered. */
function writeEmpty(ctx: Context, destination: string, pattern: Pattern): void {
  if (ctx.list(pattern).length > 0)
    ctx.warn('The sitemap is empty: every page is private, says noindex or has a canonical URL that is not its own.');
  ctx.write(destination, `${startOf('urlset', XHTML)}</urlset>\n`, { [IS_SITEMAP]: true });
}

/**
 * Lists the pages for search engines. It prints URLs as they stand, so it goes after the nodes that move or make pages.
 *
 * A page is left out, also as an alternate, if its front matter has `sitemap: false`, `private: true` or `sitemap.private`, or
 * asks for a `noindex` robots tag. So is one whose HTML has a `robots` or `googlebot` tag with `noindex` or `none`, or refreshes
 * to another URL within five seconds, and one whose canonical URL is another page's. There the scheme, `www.`, `index.html`,
 * `.html` and a final slash make no difference. It warns if no page is left, or if several name the home page as canonical.
 */
export const sitemap = feature('sitemap', OPTIONS, (input, options: SitemapOptions) => {
  const { pattern = HTML, perFile = 50_000 } = options;
  if (perFile === 0) refuse('sitemap', 'The option "perFile" must be 1 or more.');
  const destination = (options.destination ?? 'sitemap.xml').replace(/^\/+/, '');
  const hints = hintsIn({ ...options }, (key, problem) => refuse('sitemap', `The option "${key}" ${problem}`));
  const matches = matcher(pattern);
  return metal(
    input,
    async (_files, ctx) => {
      if (destination in ctx.files) throw taken(destination);
      await ctx.each(pattern, ({ path }) => listing(path, ctx, hints, matches));
      await ctx.gather((key, items) =>
        key === 'lost' ? warnOfLost(items, ctx) : filesFor(items, ctx, destination, perFile),
      );
      if (!(destination in ctx.files)) writeEmpty(ctx, destination, pattern);
    },
    {
      name: 'sitemap',
      writes: { adds: destination.replace(/(\.[^./]*)?$/, '{,-*}$1') },
    },
  );
});
