import { BuildError, type Context, checkOptions, type Input, metal, type Node, type Page } from 'brocsmith';
import { decodeUrl, escapeHtml, HTML, isExternal, isPage, relativeUrl } from './html/index.js';
import { absoluteUrl } from './site/absolute-url.js';
import { asStem, indexIn, LONGEST_PATH, textOf } from './site/pages.js';

/** The options of {@link redirects}. */
export interface RedirectsOptions {
  /** The front matter key that lists a page's old URLs. By default `aliases`. */
  key?: string;
}

function pathFor(alias: unknown, path: string, key: string): string {
  const text = typeof alias === 'number' ? String(alias) : alias;
  const decoded = typeof text === 'string' && !isExternal(text) && !/[?#]/.test(text) ? decodeUrl(text.trim()) : '';
  if (decoded === '' || decoded.length > LONGEST_PATH || /(^|[\\/])\.\.([\\/]|$)/.test(decoded)) {
    const reason = `An alias must be a path within the site, such as /old/name/, not ${JSON.stringify(alias)}.`;
    throw new BuildError(reason, { path, key });
  }
  return isPage(decoded) ? asStem(decoded) : indexIn(asStem(decoded));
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

function addStubs(ctx: Context, key: string): void {
  const owners = new Map<string, Page>();
  for (const path of ctx.list(HTML)) {
    const page = ctx.page(path) as Page;
    const aliases: unknown[] = [page[key] ?? []].flat();
    // A copy has the keys of its original, whose aliases they are.
    if (aliases.length === 0 || page.copyOf || page.untranslated) continue;
    for (const alias of aliases) {
      const at = pathFor(alias, path, key);
      const rival = owners.get(at) ?? ctx.page(at);
      if (rival === page) continue;
      if (rival) {
        const use = owners.has(at) ? 'an alias' : 'the URL';
        throw new BuildError(`The alias "${alias}" is ${use} of ${rival.file.source} already.`, { path, key });
      }
      owners.set(at, page);
      const meta = { redirectTo: page, layout: false, permalink: false, sitemap: false, search: false };
      ctx.write(at, stubFor(page, at, ctx.data.site?.url), meta);
    }
  }
}

/** Writes a small page at each of a page's `aliases` that sends the visitor on. It goes after the nodes that move pages. */
export function redirects(input: Input, options: RedirectsOptions = {}): Node {
  checkOptions('redirects', options, { key: 'string' });
  const { key = 'aliases' } = options;
  return metal(input, (_files, ctx) => addStubs(ctx, key), { name: 'redirects', cacheKey: { key } });
}
