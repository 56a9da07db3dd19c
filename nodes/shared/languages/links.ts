import type { Context, Page } from 'brocsmith';
import { decodeUrl, filesAt } from '../html/index.js';
import type { Language } from '../site/languages.js';
import { translationsOf } from '../site/marks.js';

/** `/about/` for `/de/about/`, if `de` is among the codes. `/design/` stays as it is. */
export function withoutPrefix(url: string, codes: readonly string[]): string {
  const [, code = '', rest] = /^\/([^/?#]+)(?:\/+|(?=[?#]|$))(.*)$/s.exec(url) ?? [];
  return codes.includes(code) ? `/${rest}` : url;
}

const pageAt = (ctx: Context, urlPath: string): Page | undefined =>
  filesAt(decodeUrl(urlPath.slice(1)))
    .map((path) => ctx.page(path))
    .find(Boolean);

/** `urlPath` if a file is there. `/404/` is also `/404.html`, since `permalinks` leaves that page where hosts look for it. */
export function urlOfExisting(ctx: Context, urlPath: string): string | undefined {
  return [urlPath, urlPath.replace(/\/404\/?$/, '/404.html')].find((each) => pageAt(ctx, each));
}

/**
 * Where `url` leads in `language`, if it is the URL of a file of the site: to its translation, or else to the file
 * itself. Any query and fragment stay.
 */
export function existingUrl(ctx: Context, url: string, language: Language): string | undefined {
  const [, typed = '', rest = ''] = /^(\/(?!\/)[^?#]*)(.*)$/s.exec(url) ?? [];
  const path = typed === '' ? undefined : urlOfExisting(ctx, typed);
  if (path === undefined) return undefined;
  const alternates = translationsOf(pageAt(ctx, path) ?? {});
  // Feeds, and pages made after `i18n`, have no alternates, but may have a twin in the language's folder.
  const translated = alternates.find(({ code }) => code === language.code)?.url;
  return (translated ?? urlOfExisting(ctx, language.localePrefix + typed) ?? path) + rest;
}
