import {
  BuildError,
  type Context,
  checkOptions,
  type Input,
  metal,
  type Node,
  type Page,
  type Pattern,
} from 'brocsmith';
import { HTML } from '../html/index.js';
import { overlayOf, requireLanguages } from '../site/languages.js';
import { asStem, NOT_FOUND, pageAt, pagesIn, stemOf } from '../site/pages.js';
import { compareText } from '../text/order.js';
import { homeOf, type Item, itemFor, navigationOf, stemsAbove } from './item.js';

/** The options of {@link menu}. */
export interface MenuOptions {
  /** The pages in the menu. By default all HTML but members of collections, pages of terms and `404.html`. */
  pattern?: Pattern;
  /** How many levels the menu has at most. By default all. */
  depth?: number;
  /** The key in tree-wide data. By default `mainMenu`. */
  key?: string;
  /** Give each language a menu of its own pages. */
  perLanguage?: boolean;
}

interface Row {
  stem: string;
  order: number;
  page: Page;
  children: Row[];
}

function belongs(page: Page, chosen: boolean): boolean {
  if (page.copyOf || page.redirectTo) return false;
  const { navExclude, navLabel, navIndex } = navigationOf(page);
  if (navExclude === true) return false;
  if (chosen || (navExclude ?? navLabel ?? navIndex) !== undefined) return true;
  const isTerm = page.tag !== undefined && page.pageNumber !== undefined;
  return !page.collection?.length && !isTerm && !NOT_FOUND.test(page.file.path);
}

function rowFor(page: Page): Row {
  const order: unknown = navigationOf(page).navIndex ?? Number.MAX_VALUE;
  if (order === '' || Number.isNaN(Number(order)))
    throw new BuildError('"navigation.navIndex" must be a number.', {
      path: page.file.path,
      key: 'navigation.navIndex',
    });
  return { stem: stemOf(page.file.path), order: Number(order), page, children: [] };
}

/** Each page hangs under the nearest one above it. The home page is above all, so it stands beside them instead. */
function menuOf(ctx: Context, pages: readonly Page[], home: string, depth: number): Item[] {
  const rows = pages.map(rowFor);
  const rank = ({ stem, order }: Row): number => (stem === home && order === Number.MAX_VALUE ? -order : order);
  rows.sort((a, b) => Math.sign(rank(a) - rank(b)) || compareText(a.stem, b.stem));
  const byStem = new Map(rows.map((row) => [row.stem, row]));
  const isExcluded = (stem: string): boolean => {
    const page = pageAt(ctx, stem);
    return page !== undefined && navigationOf(page).navExclude === true;
  };
  const top: Row[] = [];
  for (const row of rows) {
    const stems = stemsAbove(row.stem, home);
    const above = stems.flatMap((each) => byStem.get(each) ?? []);
    if (above.length < depth && !stems.some(isExcluded)) (above[0]?.children ?? top).push(row);
  }
  const itemsOf = (level: Row[]): Item[] => level.map(({ page, children }) => itemFor(page, itemsOf(children)));
  return itemsOf(top);
}

function addMenus(ctx: Context, { pattern, depth = Infinity, key = 'mainMenu', perLanguage }: MenuOptions): void {
  const pages = pagesIn(ctx, pattern ?? HTML).filter((page) => belongs(page, pattern !== undefined));
  if (!perLanguage) ctx.data[key] = menuOf(ctx, pages, '', depth);
  for (const { lang, localePrefix } of perLanguage ? requireLanguages(ctx) : []) {
    const own = pages.filter((page) => (page.lang ? page.lang === lang : localePrefix === ''));
    const items = menuOf(ctx, own, asStem(localePrefix), depth);
    overlayOf(ctx, lang)[key] = items;
    if (localePrefix === '') ctx.data[key] = items;
  }
}

function breadcrumbsOf(page: Page, ctx: Context): Item[] {
  const home = homeOf(page);
  const own: Page = (page.pageNumber > 1 && page.copyOf) || page;
  const stem = stemOf(own.file.path);
  const above = stem === home ? [] : [home, ...stemsAbove(stem, home).reverse()];
  const pages = above.flatMap((each) => pageAt(ctx, each) ?? []).filter(({ redirectTo }) => !redirectTo);
  return [...pages, own].map((each) => itemFor(each));
}

/** Makes `mainMenu` and each page's `navigation.breadcrumbs`. It follows the tree as it is at this point. */
export function menu(input: Input, options: MenuOptions = {}): Node {
  checkOptions('menu', options, { pattern: 'glob', depth: 'count', key: 'string', perLanguage: 'boolean' });
  return metal(
    metal(input, (_files, ctx) => addMenus(ctx, options), { name: 'menu', cacheKey: options }),
    (_files, ctx) =>
      ctx.each(HTML, ({ path }) => {
        const page = ctx.page(path) as Page;
        return { meta: { navigation: { ...navigationOf(page), breadcrumbs: breadcrumbsOf(page, ctx) } } };
      }),
    { name: 'menu breadcrumbs', cacheKey: {} },
  );
}
