import type { Context, Page } from 'brocsmith';
import { isExternal, replaceUrls, scanHtml } from '../html/index.js';
import { Destinations } from '../links/destinations.js';
import { isRecord } from '../reading/key-path.js';
import { absoluteUrl } from '../site/absolute-url.js';
import { publishedAt, updatedAt } from '../site/dates.js';
import { namesIn, textOf } from '../site/pages.js';
import { withUnixLines } from '../text/lines.js';
import type { Author, Entry } from './formats.js';

/** No two parts can match the same characters, so a long value is read in linear time. */
const EMAIL = String.raw`(?<email>[^\s<>()][^\s<>()@]*@[^\s<>()]+)`;
const WITH_EMAIL = [String.raw`^${EMAIL}(?:\s*\((?<name>.+)\))?$`, String.raw`^(?<name>.*\S)\s*<${EMAIL}>$`].map(
  (form) => new RegExp(form),
);

/** Reads `Name`, `Name <address>`, `address (Name)`, `{ name, email, url }`, or a list of these. */
export function authorsIn(value: unknown): Author[] {
  return [value].flat().flatMap((item): Author | [] => {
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

export function entryFor(page: Page, ctx: Context, withContent: boolean): Entry {
  const url = absoluteUrl(page.file.url, ctx.data.site?.url);
  const shown = (html: string): string => withAbsoluteUrls(withUnixLines(html).trim(), page, ctx);
  return {
    url,
    title: textOf(page.title) ?? url,
    summary: shown(textOf(page.less) ?? textOf(page.excerpt) ?? page.contents),
    content: withContent ? shown(page.contents) : undefined,
    published: publishedAt(page),
    updated: updatedAt(page),
    authors: authorsIn(page.author ?? page.authors),
    tags: namesIn(page.tags),
  };
}
