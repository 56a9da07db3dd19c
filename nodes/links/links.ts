import { checkOptions, type Input, metal, type Node, type Page, type Pattern } from 'brocsmith';
import { HTML, replaceUrls, scanHtml } from '../html/index.js';
import { Destinations } from './destinations.js';
import { usingMoves } from './moves.js';

/** The options of {@link links}. */
export interface LinksOptions {
  /** The pages to rewrite. By default all HTML. */
  pattern?: Pattern;
  /**
   * For a first pass, when layouts print the `contents` of other pages: every relative URL is made to start at the root,
   * and the sub-path is left to the `links` that follows `layouts`.
   */
  beforeLayouts?: boolean;
}

/** Points links to source files, and relative URLs of moved pages, at their final URLs, under the sub-path of `site.url`. */
export function links(input: Input, options: LinksOptions = {}): Node {
  checkOptions('links', options, { pattern: 'glob', beforeLayouts: 'boolean' });
  const { pattern = HTML, beforeLayouts = false } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if (!file.isText || !/\.x?html?$/i.test(file.path)) return undefined;
        const html = file.text;
        const page = ctx.page(file.path) as Page;
        const { references, base } = scanHtml(html);
        const destinations = new Destinations(ctx, page);
        let written: Set<string> | undefined;
        const text = replaceUrls(html, references, ({ url }) => {
          if (base !== undefined && !url.startsWith('/')) return undefined;
          const found = destinations.of(url, () => {
            written ??= new Set(scanHtml(page.contents).references.map((reference) => reference.url));
            return written.has(url);
          });
          if (beforeLayouts) return found?.url;
          return found && !found.holds ? destinations.subPath + found.url : undefined;
        });
        return text === html ? undefined : { text };
      }),
    { name: 'links', uses: usingMoves(input, 'links'), cacheKey: { pattern, beforeLayouts } },
  );
}
