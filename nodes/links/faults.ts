/** The second step of `checkLinks`: following the links of one surveyed file, as a browser would on the published site. */
import type { Context, File, Page } from 'brocsmith';
import { decodeUrl, filesAt, isExternal, isPage, resolveReference, subPathOf, type Target } from '../html/index.js';
import { OwnText, type Written } from './written.js';

/** A link that leads nowhere, or an id that is there twice, so that links to it may lead to the wrong place. */
export interface Fault {
  url: string;
  problem: 'missing' | 'outside' | 'fragment' | 'repeat';
  /** The path in the tree that it asks for. */
  path: string;
  fragment: string;
  /** The link as the file's own text has it. Nothing if it comes from a layout, or was changed beyond recognition. */
  written?: Written;
}

/** Browsers and client-side routers give these a meaning without any id. */
const NEEDS_NO_ID = /^(top$|$|[!/])/i;

/** Where a URL leads from the root of the site's host, if it is on that host. */
function targetOf(url: string, from: string, siteUrl: unknown): Target | undefined {
  if (!isExternal(url)) return resolveReference(url, from);
  if (typeof siteUrl !== 'string' || !URL.canParse(url, siteUrl)) return undefined;
  const { host, pathname, hash } = new URL(url, siteUrl);
  return host === new URL(siteUrl).host ? resolveReference(pathname + hash, from) : undefined;
}

export function faultsIn(file: File, ctx: Context, ignores: (url: string, path: string) => boolean): Fault[] {
  const { linkUrls = [], linkRepeats = [], linkBase } = file.meta;
  const siteUrl = ctx.data.site?.url;
  const subPath = subPathOf(siteUrl);
  const root = `${decodeUrl(subPath)}/`.slice(1);
  const from = linkBase === undefined ? root + file.path : targetOf(linkBase, root + file.path, siteUrl)?.path;
  if (from === undefined) return [];
  const idsByPage = new Map<Page, Set<string> | undefined>();
  const lacks = (page: Page, id: string): boolean => {
    // A redirect hands the fragment on.
    const holder: Page = page.redirectTo ?? page;
    if (!idsByPage.has(holder)) idsByPage.set(holder, holder.linkIds && new Set(holder.linkIds));
    return idsByPage.get(holder)?.has(id) === false;
  };
  const faults: Fault[] = [];
  for (const url of linkUrls as string[]) {
    const target = targetOf(url, from, siteUrl);
    const inside = `${target?.path}/`.startsWith(root);
    // The host may have other sites, and a full URL is the way to link to them.
    if (!target || (!inside && isExternal(url))) continue;
    const path = inside ? target.path.slice(root.length) : target.path;
    const fragment = target.fragment.replace(/:~:.*/s, '');
    const [first = '', second] = filesAt(path);
    const page = inside ? (ctx.page(first) ?? (second === undefined ? undefined : ctx.page(second))) : undefined;
    // An id may itself hold a percent sign.
    const asWritten = target.suffix.slice(target.suffix.indexOf('#') + 1);
    if (page && (NEEDS_NO_ID.test(fragment) || !lacks(page, fragment) || !lacks(page, asWritten))) continue;
    if (ignores(url, `/${path}`)) continue;
    faults.push({ url, problem: page ? 'fragment' : inside ? 'missing' : 'outside', path, fragment });
  }
  for (const id of linkRepeats) faults.push({ url: '', problem: 'repeat', path: '', fragment: id });
  if (faults.length === 0) return faults;
  const own = new OwnText(file, ctx);
  // Only pages have layouts, so a link in any other file is its own.
  const linkOf = (url: string): Written | undefined => own.link(url) ?? (isPage(file.path) ? undefined : { text: url });
  return faults.map((fault) => ({
    ...fault,
    written: fault.problem === 'repeat' ? own.id(fault.fragment) : linkOf(fault.url),
  }));
}
