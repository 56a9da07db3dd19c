/** Links that name a host: the site's own, or another. */
import type { OptionsOf } from 'brocsmith';
import { decodeUrl, type Edit, escapeHtml, HtmlReader, type Reference, subPathOf } from '../html/index.js';

export const EXTERNAL_LINKS = {
  /** Added to the `rel` that a link has. */
  rel: 'string',
  /** For links that have no `target`. */
  target: 'string',
} as const;

/** What links to other hosts get. */
export interface ExternalLinks extends OptionsOf<typeof EXTERNAL_LINKS> {}

/** The URL of a page on the web, if `url` is one. */
export function webUrl(url: string): URL | undefined {
  const full = url.startsWith('//') ? `https:${url}` : url;
  return /^https?:\/\//i.test(full) && URL.canParse(full) ? new URL(full) : undefined;
}

/** A host as it is typed in an option, alone or in a URL. */
export const hostIn = (name: string): string | undefined => (webUrl(name) ?? webUrl(`//${name}`))?.host;

export const siteHost = (siteUrl: unknown): string | undefined =>
  typeof siteUrl === 'string' ? webUrl(siteUrl)?.host : undefined;

/** `url` from the site's root, if it leads into the site under its own host or one of `others`. */
export function withinSite(url: string, siteUrl: unknown, others: readonly string[]): string | undefined {
  const { host, pathname = '', search, hash, username } = webUrl(url) ?? {};
  // Alone, a path that starts with two slashes would name a host.
  if (host === undefined || username !== '' || pathname.includes('//')) return undefined;
  if (host !== siteHost(siteUrl)) return others.includes(host) ? pathname + search + hash : undefined;
  const subPath = subPathOf(siteUrl);
  if (!decodeUrl(`${pathname}/`).startsWith(decodeUrl(`${subPath}/`))) return undefined;
  return `/${pathname.split('/').slice(subPath.split('/').length).join('/')}${search}${hash}`;
}

/** The edits that give the start tag of `reference` its `rel` and `target`. */
export function markedExternal(html: string, reference: Reference, { rel = '', target }: ExternalLinks): Edit[] {
  const { tagStart, quoted } = reference;
  const tag = new HtmlReader(html.slice(tagStart));
  tag.next();
  const had = (tag.attribute('rel') ?? '').split(/\s+/).filter(Boolean);
  const lacking = rel
    .split(/\s+/)
    .filter((word) => word && !had.some((each) => each.toLowerCase() === word.toLowerCase()));
  const value = `"${escapeHtml([...had, ...lacking].join(' '))}"`;
  const edits: Edit[] = [];
  const old = tag.attributes.find(({ name }) => name === 'rel');
  let added = lacking.length > 0 && !old ? ` rel=${value}` : '';
  if (lacking.length > 0 && old) {
    const quote = Number(old.quoted);
    edits.push({
      start: tagStart + old.start - quote,
      end: tagStart + old.end + quote,
      text: old.bare ? `=${value}` : value,
    });
  }
  if (target && tag.attribute('target') === undefined) added += ` target="${escapeHtml(target)}"`;
  const at = tagStart + (tag.attributes.find(({ name }) => name === 'href')?.end as number) + Number(quoted);
  return added === '' ? edits : [...edits, { start: at, end: at, text: added }];
}
