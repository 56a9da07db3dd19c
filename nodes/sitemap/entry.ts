/** What a sitemap says of one page. */
import { BuildError, type Context, type FileResult, type Page } from 'brocsmith';
import { absoluteUrl, resolveReference, toDate } from '../kit.js';
import { defersToAnother, defersToHome, isHidden } from '../seo/indexing.js';
import { filesAt, type Head, isPage, readHead } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';
import { dayOrMoment, timeZoneOf, updatedAt } from '../shared/site/dates.js';
import { isCopy, translationsOf } from '../shared/site/marks.js';
import { textOf } from '../shared/site/pages.js';
import { isPrivate, switchOf } from '../shared/site/switches.js';
import { empty, leaf, parent } from '../shared/text/xml.js';

export const FREQUENCIES = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'] as const;

export interface Hints {
  changefreq?: string;
  priority?: number;
  lastmod?: Date;
}

/** Checks what a page, the site or the options say. `fail` is given the key and what is wrong with it. */
export function hintsIn(given: unknown, fail: (key: string, problem: string) => never): Hints {
  if (!isRecord(given)) return {};
  const [changefreq, priority, lastmod] = [given.changefreq, given.priority, given.lastmod].map((each) =>
    (each ?? '') === '' ? undefined : each,
  );
  if (changefreq !== undefined && !FREQUENCIES.includes(changefreq))
    fail('changefreq', `must be one of ${FREQUENCIES.join(', ')}.`);
  if (priority !== undefined && !(priority >= 0 && priority <= 1)) fail('priority', 'must be a number from 0 to 1.');
  try {
    return { changefreq, priority, lastmod: lastmod === undefined ? undefined : toDate(lastmod) };
  } catch (error) {
    return fail('lastmod', `must be a date. ${(error as Error).message}`);
  }
}

const isWanted = (page: Page): boolean =>
  switchOf(page.sitemap) !== false && !isPrivate(page) && !page.sitemap?.private;

const headAt = (path: string, ctx: Context): Head | undefined =>
  isPage(path) && ctx.isText(path) ? readHead(ctx.files[path] as string) : undefined;

/** Whether a search engine should index the page, by its front matter and by its own tags. */
function isListed(page: Page, ctx: Context): boolean {
  if (!isWanted(page)) return false;
  const head = headAt(page.file.path, ctx);
  return !head?.redirects && !isHidden(page, head) && !defersToAnother(page, head, ctx.data.site?.url);
}

/** The link to a translation, or nothing if that is not listed. All pages of a group share it. */
const alternateLink = (code: string, url: string, ctx: Context, matches: (path: string) => boolean): string =>
  ctx.memo(`alternate ${code} ${url}`, () => {
    const target = resolveReference(url, '');
    const [other] = (target ? filesAt(target.path) : []).flatMap((path) => ctx.page(path) ?? []);
    if (other && !(matches(other.file.path) && isListed(other, ctx))) return '';
    return empty('xhtml:link', { rel: 'alternate', hreflang: code, href: absoluteUrl(url, ctx.data.site?.url) });
  });

function alternatesOf(page: Page, ctx: Context, matches: (path: string) => boolean): string[] {
  const all = translationsOf(page);
  if (all.length < 2) return [];
  const links = all.map(({ code, url }) => alternateLink(code, String(url), ctx, matches)).filter(Boolean);
  return links.length > 1 ? links : [];
}

function entryFor(page: Page, ctx: Context, given: Hints, matches: (path: string) => boolean): string {
  const own = hintsIn(page.sitemap, (key, problem) => {
    throw new BuildError(`"sitemap.${key}" ${problem}`, { path: page.file.path, key: `sitemap.${key}` });
  });
  const site = ctx.memo('hints', () =>
    hintsIn(ctx.data.site?.sitemap, (key, problem) => {
      throw new BuildError(`"site.sitemap.${key}" ${problem}`);
    }),
  );
  const lastmod = own.lastmod ?? updatedAt(page) ?? given.lastmod ?? site.lastmod;
  return parent('url', [
    leaf('loc', absoluteUrl(page.file.url, ctx.data.site?.url)),
    leaf('lastmod', lastmod && dayOrMoment(lastmod, timeZoneOf(ctx))),
    leaf('changefreq', own.changefreq ?? given.changefreq ?? site.changefreq),
    leaf('priority', textOf(own.priority ?? given.priority ?? site.priority)),
    ...alternatesOf(page, ctx, matches),
  ]);
}

/** Emits the page's entry under `entries`, or marks it `lost` if only a doubtful canonical link keeps it out. */
export function listing(path: string, ctx: Context, hints: Hints, matches: (path: string) => boolean): FileResult {
  const page = ctx.page(path) as Page;
  if (isListed(page, ctx)) return { emit: { entries: `${entryFor(page, ctx, hints, matches)}\n` } };
  const head = headAt(path, ctx);
  const isLost =
    !isCopy(page) &&
    isWanted(page) &&
    !isHidden(page, head) &&
    !head?.redirects &&
    defersToHome(head, ctx.data.site?.url);
  return isLost ? { emit: { lost: '' } } : undefined;
}
