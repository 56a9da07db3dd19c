import type { Context, Page } from 'brocsmith';
import type { Language } from './languages.js';

/** A translation of a page. */
export interface Alternate {
  code: string;
  label: string;
  url: string;
}

/** `/about/` for `/de/about/`, if `de` is among the codes. `/design/` stays as it is. */
export function withoutPrefix(url: string, codes: readonly string[]): string {
  const [, code = '', rest] = /^\/([^/?#]+)(?:\/+|(?=[?#]|$))(.*)$/s.exec(url) ?? [];
  return codes.includes(code) ? `/${rest}` : url;
}

function pageAt(ctx: Context, urlPath: string): Page | undefined {
  let path = urlPath.slice(1);
  try {
    path = decodeURIComponent(path);
  } catch {
    // A lone % is a part of the name.
  }
  const index = path === '' || path.endsWith('/') ? `${path}index.html` : `${path}/index.html`;
  return ctx.page(index) ?? (path === '' ? undefined : ctx.page(path));
}

/**
 * Where `url` leads in `language`, if it is the URL of a file of the site: to its translation, or else to the file
 * itself. Any query and fragment stay.
 */
export function existingUrl(ctx: Context, url: string, language: Language): string | undefined {
  const [, path = '', rest = ''] = /^(\/(?!\/)[^?#]*)(.*)$/s.exec(url) ?? [];
  const page = path === '' ? undefined : pageAt(ctx, path);
  if (!page) return undefined;
  const alternates: Alternate[] | undefined = page.alternates;
  // Feeds, and pages made after `i18n`, have no alternates, but may have a twin in the language's folder.
  const twin = language.localePrefix + path;
  const translated = alternates?.find(({ code }) => code === language.code)?.url;
  return (translated ?? (pageAt(ctx, twin) ? twin : path)) + rest;
}
