import {
  BuildError,
  type Context,
  type File,
  type FileChange,
  feature,
  metal,
  type OptionsOf,
  type Page,
} from 'brocsmith';
import { HTML, isPage, keepingMark, readHead } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { factsOf } from './facts.js';
import { missingLinkedData } from './linked-data.js';
import { missingTags } from './tags.js';

const OPTIONS = {
  /** The pages to complete. By default all HTML. */
  pattern: 'glob',
  /**
   * Add JSON-LD for the site, articles and breadcrumbs. By default true. `site.organization` is `{ name, url, logo, sameAs }`.
   * Breadcrumbs are the trail that `menu` made, or else the pages in the folders above. A page that prints an item of one of
   * these kinds gets no second one.
   */
  jsonLd: 'boolean',
} as const;

/** The options of {@link seo}. */
export interface SeoOptions extends OptionsOf<typeof OPTIONS> {}

function completed(file: File, ctx: Context, jsonLd: boolean): FileChange | undefined {
  if (!isPage(file.path) || !file.isText) return undefined;
  const page = ctx.page(file.path) as Page;
  if (page.seo === false || page[REDIRECT_TO]) return undefined;
  if ((page.seo ?? true) !== true && !isRecord(page.seo))
    throw new BuildError('"seo" must be false, or keys such as { title, description, socialImage }.', { key: 'seo' });
  const html = file.text;
  const head = readHead(html);
  if (head.end === undefined || head.redirects) return undefined;
  const facts = factsOf(page, head, ctx);
  const tags = missingTags(page, facts, head);
  if (jsonLd && !facts.hidden) tags.push(...missingLinkedData(page, facts, head, ctx));
  if (tags.length === 0) return undefined;
  return { text: keepingMark(file, `${html.slice(0, head.end)}${tags.join('\n')}\n${html.slice(head.end)}`) };
}

/**
 * Adds to each page's head what it lacks: a description, the canonical link, Open Graph and Twitter tags, and JSON-LD.
 *
 * The keys of metalsmith-seo count too, each after the page's own key and before the site's: `card.title`, `card.description`,
 * `card.excerpt`, `card.image`, `card.thumbnail`, `card.date` and `card.author`. `seo.socialImage`, `seo.canonicalURL` and
 * `seo.canonicalOverwrite` come first. `site.socialImage`, `site.defaultImage` and `site.siteOwner` come last, and
 * `site.social.twitterCreator` is the author on Twitter. `seo.noindex` and `seo.noIndex` are `noindex`.
 *
 * An image's description is the `alt` of `{ src, alt }`, `seo.imageAlt` or `imageAlt`, and `site.imageAlt` for the site's. A
 * relative image starts at the page's source, and one in `site` at the root. After `images`, the tags name the PNG or JPEG that
 * was made of it; an SVG of which none was made gives way to the next image. Dates are those that a feed gives, and an author's
 * mail address is left out. `site` is that of the page's language.
 *
 * A piece of HTML without a doctype, `<html>`, `<head>`, `<title>` or `<body>` is left alone. `404.html` and pages that say
 * `noindex` get neither JSON-LD nor a canonical link.
 */
export const seo = feature('seo', OPTIONS, (input, options: SeoOptions) => {
  const { pattern = HTML, jsonLd = true } = options;
  return metal(input, (_files, ctx) => ctx.each(pattern, (file) => completed(file, ctx, jsonLd)), {
    name: 'seo',
    needs: 'whole',
    lazy: { pattern, text: true, store: false },
  });
});
