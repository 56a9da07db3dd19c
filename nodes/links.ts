import {
  type Context,
  checkOptions,
  type File,
  feature,
  type OptionsOf,
  option,
  type Page,
  refuse,
  rewrite,
} from 'brocsmith';
import { isExternal, type Reference, scanHtml, splice } from './kit.js';
import { withoutUnusedFiles } from './shared/held-back/unused-files.js';
import { scanCss, urlEdits } from './shared/html/index.js';
import { Destinations } from './shared/links/destinations.js';
import {
  EXTERNAL_LINKS,
  type ExternalLinks,
  hostIn,
  markedExternal,
  siteHost,
  webUrl,
  withinSite,
} from './shared/links/hosts.js';
import { authorOf } from './shared/links/printed-bodies.js';

const OPTIONS = {
  /** The files to rewrite. By default all HTML and CSS. */
  pattern: 'glob',
  /**
   * For a first pass, when layouts print the `contents` of other pages: every relative URL is made to start at the root, and the
   * sub-path is left to the `links` that follows `layouts`. Excerpts, feeds and plain lists of a collection need no such pass. A
   * layout does if it changes those bodies, prints other pages, or is the layout of a member.
   */
  beforeLayouts: 'boolean',
  /**
   * What links to other hosts get. `true` is `{ rel: 'noopener noreferrer', target: '_blank' }`. A link keeps its own `target`,
   * and its own words in `rel`.
   */
  external: option<boolean | ExternalLinks>('boolean', 'object'),
  /**
   * Take the host out of full URLs that lead into the site: those under `site.url`, and those on the hosts listed. `<link>`,
   * `<meta>` and `<base>` keep theirs.
   */
  hostnames: ['boolean', 'string', 'strings'],
} as const;

/** The options of {@link links}. */
export interface LinksOptions extends OptionsOf<typeof OPTIONS> {}

interface Settings {
  beforeLayouts: boolean;
  external: ExternalLinks | undefined;
  /** The site's further hosts, if full URLs are to lose theirs. */
  hosts: string[] | undefined;
}

/** The canonical link, alternates and sharing tags are read away from the site, so they need their host. */
const NEEDS_HOST = /^(link|meta|base)$/;

function rewrittenPage(file: File, ctx: Context, { beforeLayouts, external, hosts }: Settings): string {
  const html = file.text;
  const page = ctx.page(file.path) as Page;
  const { references, base } = scanHtml(html);
  const destinations = new Destinations(ctx, page);
  let written: Set<string> | undefined;
  const edits = urlEdits(references, (reference) => {
    const { url: given, tag } = reference;
    const losesHost = hosts && !NEEDS_HOST.test(tag) && !isExternal(base ?? '');
    const url = (losesHost && withinSite(given, ctx.data.site?.url, hosts)) || given;
    if (base !== undefined && !url.startsWith('/')) return undefined;
    const inBody = (): boolean => {
      written ??= new Set(scanHtml(page.contents).references.map((each) => each.url));
      return written.has(url);
    };
    // A member is not asked, or one stray URL in its layout would make each depend on all the others.
    const found = destinations.of(url, inBody, () => (page.collection ? undefined : authorOf(ctx, html, reference)));
    if (beforeLayouts) return found?.url;
    return found && !found.holds ? destinations.subPath + found.url : undefined;
  });
  const leaves = ({ url, tag, attribute }: Reference): boolean => {
    const host = attribute === 'href' && (tag === 'a' || tag === 'area') ? webUrl(url)?.host : undefined;
    return host !== undefined && host !== siteHost(ctx.data.site?.url) && !hosts?.includes(host);
  };
  const marks = external ? references.filter(leaves).flatMap((each) => markedExternal(html, each, external)) : [];
  return edits.length + marks.length === 0 ? html : splice(html, [...edits, ...marks]);
}

/** A relative URL in a stylesheet is right under any sub-path, and `styles` has seen to it. */
function rewrittenStyles(file: File, ctx: Context): string {
  const destinations = new Destinations(ctx, ctx.page(file.path) as Page);
  const edits = urlEdits(scanCss(file.text), ({ url }) => {
    const found = url.startsWith('/') ? destinations.of(url, () => true) : undefined;
    return found && destinations.subPath + found.url;
  });
  return splice(file.text, edits);
}

function settingsIn({ beforeLayouts = false, external = false, hostnames = false }: LinksOptions): Settings {
  if (typeof external === 'object') checkOptions('links', external, EXTERNAL_LINKS);
  const hosts = (typeof hostnames === 'boolean' ? [] : [hostnames].flat()).map(
    (name) => hostIn(name) ?? refuse('links', `"hostnames" must list hosts such as "www.example.com", not "${name}".`),
  );
  return {
    beforeLayouts,
    external: external === true ? { rel: 'noopener noreferrer', target: '_blank' } : external || undefined,
    hosts: hostnames === false ? undefined : hosts,
  };
}

/**
 * Points links to source files, and relative URLs of moved pages, at their final URLs, under the sub-path of `site.url`.
 *
 * `photo.jpg` in `posts/trip.md` means `posts/photo.jpg`. Only if that is missing does it mean `posts/trip/photo.jpg`, beside the
 * published page, as it always does in a layout. Under `<base href>`, relative URLs stay as they are.
 *
 * It reads `href`, `src`, `srcset`, `imagesrcset`, `poster`, `action`, `formaction`, `cite`, `data`, `xlink:href`, `data-src`,
 * `data-srcset`, `url()` in `style` attributes and elements, and the `content` of refresh, Open Graph and Twitter tags. In a
 * stylesheet file it reads `url()`, `@import` and `image-set()`.
 */
export const links = feature('links', OPTIONS, (input, options: LinksOptions) => {
  const { pattern = '**/*.{html,htm,css}' } = options;
  const settings = settingsIn(options);
  const rewritten = rewrite(
    input,
    (_text, file, ctx) => {
      if (/\.css$/i.test(file.path) && !settings.beforeLayouts) return rewrittenStyles(file, ctx);
      return /\.x?html?$/i.test(file.path) ? rewrittenPage(file, ctx, settings) : undefined;
    },
    { name: 'links', pattern, store: false, needs: settings.beforeLayouts ? undefined : 'whole' },
  );
  // `drafts` could not reach the files that joined the tree after it.
  return settings.beforeLayouts ? rewritten : withoutUnusedFiles(rewritten, 'links unused files');
});
