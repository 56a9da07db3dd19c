import type { Context, Data, Page } from 'brocsmith';
import { authorsIn } from '../feed/entry.js';
import { absoluteUrl, decodeText, HtmlReader, toDate } from '../kit.js';
import type { Head } from '../shared/html/index.js';
import { fullSiteUrl, fullUrl, notedSharingUrl, sharingImagesOf, sharingUrl } from '../shared/links/sharing-image.js';
import { blaming, isRecord } from '../shared/reading/key-path.js';
import { dataLayers, layered } from '../shared/site/data-layers.js';
import { dayOrMoment, publishedAt, timeZoneOf, updatedAt } from '../shared/site/dates.js';
import { isList } from '../shared/site/marks.js';
import { homeOf } from '../shared/site/menu-item.js';
import { imageUrlIn, namesIn, stemOf, textOf } from '../shared/site/pages.js';
import { canonicalOf, isHidden, robotsOf, seoOf } from './indexing.js';

/** What there is to say of a page. Texts are plain, and URLs absolute. */
export interface Facts {
  /** `site` in the page's language. */
  site: Data;
  siteName: string | undefined;
  url: string;
  title: string | undefined;
  description: string | undefined;
  image: string | undefined;
  imageAlt: string | undefined;
  lang: string | undefined;
  /** The Open Graph type. */
  type: string;
  isHome: boolean;
  hidden: boolean;
  robots: string | undefined;
  keywords: string[];
  published: string | undefined;
  updated: string | undefined;
  authors: { name: string; url?: string }[];
}

/** About what a search engine shows. */
const SUMMARY_LENGTH = 160;
const ENDS_WORD = /^(p|br|div|li|h[1-6]|t[dh]|d[dt]|blockquote|pre)$/;

/** The first of the values that is text, on one line. */
function firstText(...values: unknown[]): string | undefined {
  const found = values.find((value) => typeof value !== 'boolean' && textOf(value) !== undefined);
  return textOf(found)?.replace(/[ \t\r\n]+/g, ' ');
}

/** The start of the text of an excerpt, cut between words. */
function summaryOf(excerpt: unknown): string | undefined {
  const reader = new HtmlReader(firstText(excerpt) ?? '');
  let text = '';
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    if (token === 'text') text += reader.raw ? '' : decodeText(reader.text);
    else if (ENDS_WORD.test(reader.name)) text += ' ';
  }
  const chars = [...(firstText(text) ?? '')];
  if (chars.length <= SUMMARY_LENGTH) return chars.join('') || undefined;
  const start = chars.slice(0, SUMMARY_LENGTH).join('');
  return `${start.replace(/[ ,;:]+[^ ]{0,30}$/, '')}…`;
}

function imageOf(page: Page, site: Data, head: Head, ctx: Context): Pick<Facts, 'image' | 'imageAlt'> {
  const printed = firstText(head.metas.get('og:image'));
  if (printed !== undefined) return { image: fullUrl(printed, page, ctx, false), imageAlt: undefined };
  const { own, ofSite } = sharingImagesOf(page, site);
  for (const [at, image] of [...own, ...ofSite].entries()) {
    const isOwn = at < own.length;
    const typed = firstText(imageUrlIn(image)) as string;
    const noted = at === 0 ? notedSharingUrl(page, typed) : undefined;
    const url = noted ?? sharingUrl(ctx, (isOwn ? fullUrl : fullSiteUrl)(typed, page, ctx));
    // The sites that show cards take no SVG.
    if (/\.svgz?([?#]|$)/i.test(url)) continue;
    const alt = isOwn ? (seoOf(page).imageAlt ?? (image === page.image ? page.imageAlt : undefined)) : site.imageAlt;
    return { image: url, imageAlt: firstText(isRecord(image) ? image.alt : undefined, alt) };
  }
  return { image: undefined, imageAlt: undefined };
}

export function factsOf(page: Page, head: Head, ctx: Context): Facts {
  const seo = seoOf(page);
  const card: Data = isRecord(page.card) ? page.card : {};
  const site: Data = layered(dataLayers(ctx.data, page)).site ?? {};
  const siteName = firstText(site.name, site.title);
  const printed = (name: string): string | undefined => head.metas.get(name);
  const isHome = stemOf(page.file.path) === homeOf(page);
  const published = publishedAt(page) ?? (card.date ? blaming(page, 'card.date', () => toDate(card.date)) : undefined);
  const isArticle = published !== undefined && !isHome && !isList(page);
  const dated = (date: Date | undefined): string | undefined => date && dayOrMoment(date, timeZoneOf(ctx));
  const canonical = head.canonical || canonicalOf(page);
  return {
    site,
    siteName,
    url: canonical ? fullUrl(canonical, page, ctx, !head.canonical) : absoluteUrl(page.file.url, ctx.data.site?.url),
    title: firstText(printed('og:title'), seo.title, page.title, card.title, head.title, siteName),
    description:
      firstText(printed('description'), printed('og:description'), seo.description, page.description) ??
      firstText(card.description) ??
      summaryOf(page.excerpt ?? card.excerpt) ??
      firstText(site.description),
    ...imageOf(page, site, head, ctx),
    lang: firstText(page.lang, head.lang, site.lang),
    type: firstText(printed('og:type'), seo.type) ?? (isArticle ? 'article' : 'website'),
    isHome,
    hidden: isHidden(page, head),
    robots: robotsOf(page),
    keywords: namesIn(seo.keywords),
    published: dated(published),
    updated: dated(updatedAt(page) ?? published),
    // An address that is given for a feed is not for every crawler.
    authors: authorsIn(seo.author ?? page.author ?? page.authors ?? card.author ?? site.author ?? site.siteOwner)
      .filter(({ name, email }) => name !== email)
      .map(({ name, url }) => ({ name, url: url && fullSiteUrl(url, page, ctx) })),
  };
}
