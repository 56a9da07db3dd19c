/** Which pages a search engine should index, for `seo` and `sitemap` alike. */
import type { Data, Page } from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import { decodeUrl, type Head, saysNoindex, subPathOf } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';
import { NOT_FOUND, textOf } from '../shared/site/pages.js';

/** What a page says under `seo`. */
export const seoOf = (page: Page): Data => (isRecord(page.seo) ? page.seo : {});

/** The `content` of the robots tag that a page's front matter asks for. */
export function robotsOf(page: Page): string | undefined {
  const { robots, noindex, noIndex } = seoOf(page);
  const given = textOf(robots) ?? textOf(page.robots);
  if (![page.noindex, noindex, noIndex].includes(true) || saysNoindex(given ?? '')) return given;
  return /\bnofollow\b/i.test(given ?? '') ? 'noindex, nofollow' : 'noindex';
}

/** The URL that a page's front matter names as the one to index. */
export function canonicalOf(page: Page): string | undefined {
  const { canonicalURL, canonicalOverwrite, canonical } = seoOf(page);
  const own = typeof page.canonical === 'string' ? page.canonical : undefined;
  return textOf(canonicalURL) ?? textOf(canonicalOverwrite) ?? textOf(canonical) ?? textOf(own);
}

export const isHidden = (page: Page, head: Head | undefined): boolean =>
  head?.noindex === true || NOT_FOUND.test(page.file.path) || saysNoindex(robotsOf(page) ?? '');

/** A URL without what servers take either way. */
const essence = ({ host, pathname }: URL): string =>
  host.replace(/^www\./, '') + decodeUrl(pathname).replace(/(\/index)?\.html?$|(?<!\/)\/+$/i, '');

/** Whether the page names another as the one to index. */
export function defersToAnother(page: Page, head: Head | undefined, siteUrl: unknown): boolean {
  const canonical = head?.canonical || canonicalOf(page);
  const own = absoluteUrl(page.file.url, siteUrl);
  if (canonical === undefined || canonical === own || !URL.canParse(canonical, own)) return false;
  // One from the root may get its sub-path later.
  const forms = /^\/(?!\/)/.test(canonical) ? [canonical, subPathOf(siteUrl) + canonical] : [canonical];
  return forms.every((form) => essence(new URL(form, own)) !== essence(new URL(own)));
}

/** Whether its printed canonical link is the home page's, as when a layout gives every page the same one. */
export function defersToHome(head: Head | undefined, siteUrl: unknown): boolean {
  const home = absoluteUrl('/', siteUrl);
  const canonical = head?.canonical;
  if (!canonical || !/^(\/|https?:)/i.test(canonical) || !URL.canParse(canonical, home)) return false;
  return canonical === '/' || essence(new URL(canonical, home)) === essence(new URL(home));
}
