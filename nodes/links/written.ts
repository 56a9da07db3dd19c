import type { Context, File, Page } from 'brocsmith';
import { decodeAttribute, decodeUrl, isPage, scanHtml } from '../html/index.js';

/** A link as its author wrote it, and a piece of the source that finds its line. */
export interface Written {
  url: string;
  near: string;
}

/** A link to a source file keeps nothing but its fragment, so that can be allowed to suffice. */
type Tracer = (url: string, fragmentSuffices: boolean) => Written | undefined;

/** How many characters beside a link tell its line from others. */
const AROUND = 40;
/** Whatever stands where Markdown, HTML, CSS or front matter can have a URL. */
const URL_PLACE = /(?:\]\(\s*<?|\]:\s*<?|=\s*["']?|url\(\s*["']?|^\s*[\w-]+:\s+["']?)([^\s"'<>()]+)/g;

const plain = (url: string): string => decodeUrl(decodeAttribute(url)).normalize();
/** The last name in a URL stays the same when `links` rewrites its folders. */
const endOf = (url: string): string => url.replace(/^[^#?]*\/(?=[^#?])/, '');
const fragmentOf = (url: string): string => url.replace(/^[^#]*/, '');

function linksInSource({ origin }: File, ctx: Context): Written[] {
  const source = origin === undefined ? '' : (ctx.readFile(origin) ?? '');
  return source.split(/\r\n?|\n/).flatMap((line) =>
    [...line.matchAll(URL_PLACE)].map(({ 0: whole, 1: url = '', index }) => ({
      url,
      near: line.slice(Math.max(0, index - AROUND), index + whole.length + AROUND),
    })),
  );
}

function linksInBody({ path }: File, ctx: Context): Written[] {
  if (!isPage(path)) return [];
  return scanHtml((ctx.page(path) as Page).contents).references.map(({ url }) => ({ url, near: url }));
}

function finderIn(links: readonly Written[], subPath: string): Tracer {
  const firstBy = (keyOf: (url: string) => string): Map<string, Written> =>
    new Map(links.toReversed().map((link) => [keyOf(plain(link.url)), link]));
  const [byUrl, byEnd, byFragment] = [firstBy((url) => url), firstBy(endOf), firstBy(fragmentOf)];
  return (published, fragmentSuffices) => {
    const url = plain(published);
    const bare = url.startsWith(`${subPath}/`) ? url.slice(subPath.length) : url;
    const found = byUrl.get(url) ?? byUrl.get(bare) ?? byEnd.get(endOf(url));
    return found ?? (fragmentSuffices ? byFragment.get(fragmentOf(url)) : undefined);
  };
}

/**
 * Traces a file's published URLs back to its own text; one that a layout added gives nothing. The body comes second, as
 * it may have been rewritten already, but it alone has the links of a page from a CMS.
 */
export function tracer(file: File, ctx: Context, subPath: string): Tracer {
  const [inSource, inBody] = [finderIn(linksInSource(file, ctx), subPath), finderIn(linksInBody(file, ctx), subPath)];
  return (...link) => inSource(...link) ?? inBody(...link);
}
