import { posix } from 'node:path';
import {
  BuildError,
  type Context,
  type Emitted,
  type File,
  type FileResult,
  feature,
  type GatherResult,
  type Input,
  metal,
  type Node,
  type OptionsOf,
  type Page,
} from 'brocsmith';
import { absoluteUrl, escapeHtml, isExternal, relativeUrl } from './kit.js';
import { decodeUrl, HTML, isPage } from './shared/html/index.js';
import { IS_STAND_IN, isCopy, REDIRECT_TO } from './shared/site/marks.js';
import { asStem, indexIn, LONGEST_PATH, stemOf, textOf } from './shared/site/pages.js';

const OPTIONS = {
  /**
   * The front matter key that lists a page's old URLs. By default `aliases`. Under another key, an entry without a leading slash
   * starts at the site's root too.
   */
  key: 'string',
} as const;

/** The options of {@link redirects}. */
export interface RedirectsOptions extends OptionsOf<typeof OPTIONS> {}

function pathFor(alias: unknown, path: string, key: string): string {
  const text = typeof alias === 'number' ? String(alias) : alias;
  const decoded = typeof text === 'string' && !isExternal(text) && !/[?#]/.test(text) ? decodeUrl(text.trim()) : '';
  // `aliases` is Hugo's key, which starts beside the page. Those of other tools start at the root.
  const start = key === 'aliases' && !/^[\\/]/.test(decoded) ? posix.dirname(stemOf(path)) : '.';
  const place = posix.join(start, decoded.replaceAll('\\', '/'));
  if (decoded === '' || place.length > LONGEST_PATH || /^\.\.(\/|$)/.test(place)) {
    const reason = `An alias must be a path within the site, such as /old/name/, not ${JSON.stringify(alias)}.`;
    throw new BuildError(reason, { path, key });
  }
  return isPage(place) ? asStem(place) : indexIn(asStem(place));
}

/** The URL is relative, so it holds under any sub-path and wherever `links` comes. */
function stubFor(page: Page, at: string, siteUrl: unknown): string {
  const { path, url } = page.file;
  const way = relativeUrl(path.replace(/(?<=^|\/)index\.html$/, ''), at).replaceAll("'", '%27');
  const title = escapeHtml(textOf(page.title) ?? url);
  const canonical = typeof siteUrl === 'string' && URL.canParse(siteUrl) ? absoluteUrl(url, siteUrl) : way;
  return `<!doctype html>
<html lang="${escapeHtml(textOf(page.lang) ?? 'en')}">
<meta charset="utf-8">
<title>${title}</title>
<link rel="canonical" href="${escapeHtml(canonical)}">
<meta name="robots" content="noindex">
<script>location.replace("${way}" + location.search + location.hash)</script>
<meta http-equiv="refresh" content="0; url=${way}">
<p><a href="${way}">${title}</a></p>
</html>
`;
}

/** A page's aliases, by the path of the stub for each. */
function aliasesOf({ path, meta }: File, key: string): FileResult {
  const aliases: unknown[] = [meta[key] ?? []].flat();
  // A copy has the keys of its original, whose aliases they are.
  if (aliases.length === 0 || isCopy(meta) || meta[IS_STAND_IN]) return undefined;
  return { emit: Object.fromEntries(aliases.map((alias) => [pathFor(alias, path, key), alias])) };
}

function stubAt(at: string, claims: readonly Emitted[], ctx: Context, key: string): GatherResult {
  const [first, second] = claims.filter(({ from }) => from !== at);
  if (!first) return undefined;
  const page = ctx.page(first.from) as Page;
  const occupant = ctx.page(at);
  // `hosting` runs this node too, and the stub may be there already.
  if (!second && occupant?.[REDIRECT_TO]?.file?.path === first.from) return undefined;
  const refused = occupant ? first : second;
  if (refused) {
    const use = occupant ? `the URL of ${occupant.file.source}` : `an alias of ${page.file.source}`;
    throw new BuildError(`The alias "${refused.value}" is ${use} already.`, { path: refused.from, key });
  }
  const meta = { [REDIRECT_TO]: page, layout: false, permalink: false, sitemap: false, search: false, cards: false };
  return { files: [{ path: at, text: stubFor(page, at, ctx.data.site?.url), meta }] };
}

async function addStubs(ctx: Context, key: string): Promise<void> {
  await ctx.each(HTML, (file) => aliasesOf(file, key));
  await ctx.gather((at, claims) => stubAt(at, claims, ctx, key));
}

export const withStubs = (input: Input, { key = 'aliases' }: RedirectsOptions = {}): Node =>
  metal(input, (_files, ctx) => addStubs(ctx, key), { name: 'redirects', writes: { adds: HTML } });

/** Writes a small page at each of a page's `aliases` that sends the visitor on. It goes after the nodes that move pages. */
export const redirects = feature('redirects', OPTIONS, withStubs);
