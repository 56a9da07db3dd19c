/** Follows the links of one file, as a browser would on the published site. */
import type { Context, Page } from 'brocsmith';
import { redirectRules } from 'brocsmith';
import { isExternal, resolveReference, scanHtml, type Target } from '../kit.js';
import { decodeUrl, encodePath, filesAt, isPage, subPathOf } from '../shared/html/index.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { textToSearchIn } from '../shared/text/to-search.js';
import { type Survey, survey } from './survey.js';
import { OwnText, type Written } from './written.js';

/** A link that leads nowhere, or an id that is there twice, so that links to it may lead to the wrong place. */
export interface Fault {
  url: string;
  problem: 'missing' | 'redirected' | 'circle' | 'outside' | 'fragment' | 'repeat';
  /** The path in the tree that it asks for. */
  path: string;
  fragment: string;
  /** As the file's own text has it. Nothing if it comes from a layout, or was changed beyond recognition. */
  written?: Written;
}

export type Ignores = (url: string, path: string) => boolean;

/** Browsers and client-side routers give these a meaning without any id. */
const NEEDS_NO_ID = /^(top$|$|[!/])/i;
/** A URL that leads to the same place from every page. */
const ANY_PAGE = /^(\/|https?:\/\/)/;

/** Browsers give up after so many. */
const MOST_REDIRECTS = 20;

/** Where a URL leads from the root of the site's host, if it is on that host. */
function targetOf(url: string, from: string, siteUrl: unknown): Target | undefined {
  if (!isExternal(url)) return resolveReference(url, from);
  if (typeof siteUrl !== 'string' || !URL.canParse(url, siteUrl)) return undefined;
  const { host, pathname, search, hash } = new URL(url, siteUrl);
  return host === new URL(siteUrl).host ? resolveReference(pathname + search + hash, from) : undefined;
}

/** `root` is the folder of the site, from the root of its host. */
export const siteOf = (ctx: Context): { siteUrl: unknown; host: string | undefined; root: string } =>
  ctx.memo('site', () => {
    const siteUrl = ctx.data.site?.url;
    const host = typeof siteUrl === 'string' && URL.canParse(siteUrl) ? new URL(siteUrl).host : undefined;
    return { siteUrl, host, root: `${decodeUrl(subPathOf(siteUrl))}/`.slice(1) };
  });

/** Nothing for a file that is no page, as its fragments cannot be checked. */
const idsAt = (path: string, ctx: Context): Set<string> | undefined =>
  ctx.memo(`ids ${path}`, () => {
    // A redirect hands the fragment on.
    const holder: string = (ctx.page(path) as Page)[REDIRECT_TO]?.file?.path ?? path;
    if (!isPage(holder) || !(holder in ctx.files) || !ctx.isText(holder)) return undefined;
    const { ids, names } = scanHtml(textToSearchIn(ctx, holder));
    return new Set([...ids, ...names]);
  });

/** Where a rule of `_redirects` takes the visitor who finds no file at `target`. */
function onwardFrom({ path, suffix }: Target, ctx: Context): string | undefined {
  const find = ctx.memo('redirects', () => redirectRules(ctx.files._redirects ?? ''));
  const rule = find(`/${encodePath(path)}${suffix}`);
  if (!rule || rule.status >= 400) return undefined;
  // The browser keeps the fragment, unless the rule has its own.
  return rule.to.includes('#') ? rule.to : rule.to + suffix.replace(/^[^#]*/, '');
}

function faultOf(url: string, from: string, ctx: Context, ignores: Ignores, redirects = 0): Fault | undefined {
  const { siteUrl, root } = siteOf(ctx);
  const target = targetOf(url, from, siteUrl);
  const inside = `${target?.path}/`.startsWith(root);
  // The host may have other sites, and a full URL is the way to link to them.
  if (!target || (!inside && isExternal(url))) return undefined;
  const path = inside ? target.path.slice(root.length) : target.path;
  const fragment = target.fragment.replace(/:~:.*/s, '');
  const found = inside ? filesAt(path).find((each) => each in ctx.files) : undefined;
  if (found !== undefined) {
    const ids = NEEDS_NO_ID.test(fragment) ? undefined : idsAt(found, ctx);
    // An id may itself hold a percent sign.
    if (!ids || ids.has(fragment) || ids.has(target.suffix.slice(target.suffix.indexOf('#') + 1))) return undefined;
  }
  if (ignores(url, `/${path}`)) return undefined;
  const onward = found === undefined ? onwardFrom(target, ctx) : undefined;
  if (onward !== undefined) {
    if (redirects === MOST_REDIRECTS) return { url, problem: 'circle', path, fragment };
    const fault = faultOf(onward, from, ctx, ignores, redirects + 1);
    return fault && { ...fault, url, problem: fault.problem === 'missing' ? 'redirected' : fault.problem };
  }
  return { url, problem: found !== undefined ? 'fragment' : inside ? 'missing' : 'outside', path, fragment };
}

export function brokenLinks(path: string, { urls, base }: Survey, ctx: Context, ignores: Ignores): Fault[] {
  const { siteUrl, root } = siteOf(ctx);
  const own = root + path;
  const from = base === undefined ? own : targetOf(base, own, siteUrl)?.path;
  if (from === undefined) return [];
  const follow = (url: string): Fault | undefined => faultOf(url, from, ctx, ignores);
  const faults: Fault[] = [];
  for (const url of urls) {
    const fault = ANY_PAGE.test(url) ? ctx.memo(url, () => follow(url)) : follow(url);
    if (fault) faults.push(fault);
  }
  return faults;
}

/** The faults of the file at `path` in the order of its text, each with where its author wrote it. */
export function withPlaces(faults: readonly Fault[], path: string, ctx: Context): Fault[] {
  const own = new OwnText(path, ctx);
  // Only pages have layouts, so a link in any other file is its own.
  const linkOf = (url: string): Written | undefined => own.link(url) ?? (isPage(path) ? undefined : { text: url });
  const { urls = [] } = survey(ctx, path, siteOf(ctx)) ?? {};
  const places = new Map(urls.map((url, place) => [url, place]));
  const placeOf = ({ url }: Fault): number => places.get(url) ?? urls.length;
  return faults
    .toSorted((a, b) => placeOf(a) - placeOf(b))
    .map((fault) => ({ ...fault, written: fault.problem === 'repeat' ? own.id(fault.fragment) : linkOf(fault.url) }));
}
