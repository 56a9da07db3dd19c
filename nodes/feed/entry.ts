import type { Context, Page } from 'brocsmith';
import { absoluteUrl, HtmlReader, isExternal, replaceUrls, scanHtml } from '../kit.js';
import { withoutAnchors } from '../shared/html/heading-anchor.js';
import { lazily } from '../shared/libraries/lazily.js';
import { Destinations } from '../shared/links/destinations.js';
import { sharingUrl } from '../shared/links/sharing-image.js';
import { isRecord } from '../shared/reading/key-path.js';
import { publishedAt, updatedAt } from '../shared/site/dates.js';
import { imageUrlIn, namesIn, textOf } from '../shared/site/pages.js';
import { withUnixLines } from '../shared/text/lines.js';
import type { Entry, Person, Picture } from './formats.js';

const mimeTypes = lazily<typeof import('mime-types')>('mime-types');

/** No two parts can match the same characters, so a long value is read in linear time. */
const EMAIL = String.raw`(?<email>[^\s<>()][^\s<>()@]*@[^\s<>()]+)`;
const WITH_EMAIL = [String.raw`^${EMAIL}(?:\s*\((?<name>.+)\))?$`, String.raw`^(?<name>.*\S)\s*<${EMAIL}>$`].map(
  (form) => new RegExp(form),
);

/** Reads `Name`, `Name <address>`, `address (Name)`, `{ name, email, url }`, or a list of these. */
export function authorsIn(value: unknown): Person[] {
  return [value].flat().flatMap((item): Person | [] => {
    const text = textOf(isRecord(item) ? item.name : item);
    if (text === undefined) return [];
    if (isRecord(item)) return { name: text, email: textOf(item.email), url: textOf(item.url) };
    const { email, name = text } = WITH_EMAIL.map((form) => form.exec(text)?.groups).find(Boolean) ?? {};
    return { name, email };
  });
}

/** A reader shows an entry away from the site, so none of its URLs may be relative. */
function withAbsoluteUrls(html: string, page: Page, ctx: Context): string {
  const siteUrl = ctx.data.site?.url;
  const destinations = new Destinations(ctx, page);
  return replaceUrls(html, scanHtml(html).references, ({ url, tag }) => {
    if (url.startsWith('//')) return new URL(siteUrl).protocol + url;
    // Only a link leaves the entry; `<use href="#icon">` means a part of it.
    if (isExternal(url) || (url.startsWith('#') && tag !== 'a')) return undefined;
    return absoluteUrl(destinations.of(url, () => true)?.url ?? page.file.url + url, siteUrl);
  });
}

/** A comment is an author's note, which minifying takes out of the page but would leave in the feed. */
function withoutComments(html: string): string {
  if (!html.includes('<!--')) return html;
  const reader = new HtmlReader(html);
  let kept = '';
  for (let token = reader.next(); token; token = reader.next())
    if (token !== 'comment') kept += html.slice(reader.start, reader.end);
  return kept;
}

/** A URL in the front matter of `page`, or without one in the site's data, in full. */
function fullUrl(url: string, ctx: Context, page?: Page): string {
  const found = (page && new Destinations(ctx, page).of(url, () => true)?.url) ?? url;
  return absoluteUrl(found.replace(/^\/\//, 'https://'), ctx.data.site?.url);
}

/** An author's URL starts at the root, as it does for `seo`. */
export const withFullUrls = (authors: readonly Person[], ctx: Context, page?: Page): Person[] =>
  authors.map(({ url, ...author }) => ({
    ...author,
    url: url && fullUrl(isExternal(url) ? url : url.replace(/^\/?/, '/'), ctx, page),
  }));

function pictureOf(page: Page, ctx: Context): Picture | undefined {
  const given = imageUrlIn(page.image);
  const image = typeof given === 'string' ? textOf(given) : undefined;
  if (image === undefined) return undefined;
  const url = sharingUrl(ctx, fullUrl(image, ctx, page));
  return { url, type: mimeTypes().lookup(url.split(/[?#]/, 1)[0] as string) || undefined };
}

export function entryFor(
  page: Page,
  ctx: Context,
  { content, images }: { content?: boolean; images?: boolean },
): Entry {
  const url = absoluteUrl(page.file.url, ctx.data.site?.url);
  const shown = (html: string): string =>
    withAbsoluteUrls(withUnixLines(withoutAnchors(withoutComments(html))).trim(), page, ctx);
  return {
    url,
    title: textOf(page.title) ?? url,
    summary: shown(textOf(page.less) ?? textOf(page.excerpt) ?? page.contents),
    content: content ? shown(page.contents) : undefined,
    published: publishedAt(page),
    updated: updatedAt(page),
    authors: withFullUrls(authorsIn(page.author ?? page.authors), ctx, page),
    tags: namesIn(page.tags),
    image: images ? pictureOf(page, ctx) : undefined,
  };
}
