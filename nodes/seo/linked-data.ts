/** JSON-LD in the terms of schema.org. */
import type { Context, Data, Page } from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import type { Head } from '../shared/html/index.js';
import { fullSiteUrl } from '../shared/links/sharing-image.js';
import { isRecord } from '../shared/reading/key-path.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { homeOf, stemsAbove } from '../shared/site/menu-item.js';
import { pageAt, stemOf, textOf } from '../shared/site/pages.js';
import type { Facts } from './facts.js';
import { seoOf } from './indexing.js';

function publisherOf(page: Page, { site }: Facts, ctx: Context): Data | undefined {
  const { name, logo, url, sameAs }: Data = isRecord(site.organization)
    ? site.organization
    : { name: site.organization };
  const full = (value: unknown): string | undefined =>
    typeof value === 'string' && value !== '' ? fullSiteUrl(value, page, ctx) : undefined;
  if (textOf(name) === undefined) return undefined;
  const profiles = sameAs ? [sameAs].flat().flatMap((each) => full(each) ?? []) : undefined;
  return { '@type': 'Organization', name: textOf(name), url: full(url ?? '/'), logo: full(logo), sameAs: profiles };
}

const website = (page: Page, facts: Facts, ctx: Context): Data => ({
  '@type': 'WebSite',
  name: facts.siteName ?? facts.title,
  description: textOf(facts.site.description) ?? facts.description,
  url: facts.url,
  inLanguage: facts.lang,
  publisher: publisherOf(page, facts, ctx),
});

const article = (page: Page, facts: Facts, ctx: Context): Data => ({
  '@type': 'Article',
  headline: facts.title,
  description: facts.description,
  image: facts.image,
  url: facts.url,
  mainEntityOfPage: facts.url,
  inLanguage: facts.lang,
  datePublished: facts.published,
  dateModified: facts.updated,
  author: facts.authors.length > 0 ? facts.authors.map((author) => ({ '@type': 'Person', ...author })) : undefined,
  publisher: publisherOf(page, facts, ctx),
});

/** The trail that `menu` made, or else the pages above this one. */
function trailOf(page: Page, facts: Facts, ctx: Context): Data[] {
  const made: unknown = page.navigation?.breadcrumbs;
  // A part of a book has no page.
  if (Array.isArray(made))
    return made.filter(isRecord).filter(({ url, path }, at) => (url ?? path) || at === made.length - 1);
  const home = homeOf(page);
  const above = [home, ...stemsAbove(stemOf(page.file.path), home).reverse()].flatMap((stem) => {
    const each = pageAt(ctx, stem);
    if (!each || each[REDIRECT_TO]) return [];
    const name = stem === home ? (facts.siteName ?? 'Home') : stem.slice(stem.lastIndexOf('/') + 1);
    return { title: textOf(each.title) ?? textOf(seoOf(each).title) ?? name, url: each.file.url };
  });
  return [...above, { title: textOf(page.title) ?? facts.title, url: page.file.url }];
}

function breadcrumbs(page: Page, facts: Facts, ctx: Context): Data | undefined {
  const itemListElement = trailOf(page, facts, ctx).map(({ title, url, path }, index) => ({
    '@type': 'ListItem',
    position: index + 1,
    name: textOf(title) ?? textOf(url ?? path),
    item: absoluteUrl(textOf(url ?? path) ?? page.file.url, ctx.data.site?.url),
  }));
  return itemListElement.length > 1 ? { '@type': 'BreadcrumbList', itemListElement } : undefined;
}

/** Nothing in it can end the script or open a comment, whatever a title holds. */
function scriptFor(item: Data): string {
  const json = JSON.stringify({ '@context': 'https://schema.org', ...item });
  const safe = json.replace(/[<>&\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `<script type="application/ld+json">${safe}</script>`;
}

/** A script for each kind of item that the page should have, and does not print itself. */
export function missingLinkedData(page: Page, facts: Facts, head: Head, ctx: Context): string[] {
  const printed = head.linkedData.flatMap((json) => json.match(/"@type"\s*:\s*(?:"[^"]*"|\[[^[\]]*\])/g) ?? []).join();
  return [
    facts.isHome && !/WebSite"/.test(printed) && website(page, facts, ctx),
    facts.type === 'article' && !/(Article|Posting)"/.test(printed) && article(page, facts, ctx),
    !facts.isHome && !/BreadcrumbList"/.test(printed) && breadcrumbs(page, facts, ctx),
  ].flatMap((item) => (item ? scriptFor(item) : []));
}
