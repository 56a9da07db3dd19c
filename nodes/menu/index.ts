import { BuildError, type Context, feature, metal, type Page, type Pattern } from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { overlayOf, requireLanguages } from '../shared/site/languages.js';
import { COPY_OF, isCopy, isList, REDIRECT_TO } from '../shared/site/marks.js';
import { homeOf, type Item, itemFor, navigationOf, stemsAbove } from '../shared/site/menu-item.js';
import { asStem, NOT_FOUND, pageAt, pagesIn, stemOf } from '../shared/site/pages.js';
import { compareText } from '../shared/text/order.js';
import { folderOf } from '../shared/text/paths.js';
import { checkMenuOptions, isExcludedBy, isPluginStyle, type MenuOptions, OPTIONS } from './options.js';

export type { MenuOptions } from './options.js';

interface Row {
  stem: string;
  order: number;
  page: Page;
  children: Row[];
  /** The name of a folder that has no page. Its item leads to the first page in it. */
  folder?: string;
}

function asksForItem(page: Page): boolean {
  const { navExclude, navLabel, navIndex } = navigationOf(page);
  return (navExclude ?? navLabel ?? navIndex) !== undefined;
}

function belongs(page: Page, options: MenuOptions): boolean {
  if (page[REDIRECT_TO] || navigationOf(page).navExclude === true) return false;
  if (isPluginStyle(options)) return !isExcludedBy(options, page);
  if (isCopy(page)) return false;
  if (options.pattern !== undefined || asksForItem(page)) return true;
  const isTerm = page.tag !== undefined && isList(page);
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

/** The folder that holds all of `rows`, with its slash. */
function sharedFolder(rows: readonly Row[]): string {
  const first = rows[0]?.stem ?? '';
  let folder = folderOf(first);
  for (const { stem } of rows)
    while (!stem.startsWith(folder)) folder = folder.slice(0, folder.lastIndexOf('/', folder.length - 2) + 1);
  return folder;
}

/**
 * Puts the items of the top level that lie in one folder without a page under an item for that folder. A page that asks
 * for its item, or that the pattern names, keeps it.
 */
function byFolder(ctx: Context, top: readonly Row[], home: string, pattern: Pattern | undefined): Row[] {
  const root = pattern === undefined ? home && `${home}/` : sharedFolder(top);
  const named = new Set([pattern].flat());
  const folders = new Map<string, Row>();
  const rows: Row[] = [];
  for (const row of top) {
    const end = row.stem.startsWith(root) ? row.stem.indexOf('/', root.length) : -1;
    const stem = row.stem.slice(0, end);
    if (end < 0 || asksForItem(row.page) || named.has(row.page.file.path) || pageAt(ctx, stem)) rows.push(row);
    else if (folders.has(stem)) folders.get(stem)?.children.push(row);
    else {
      const folder = { ...row, stem, folder: stem.slice(root.length), children: [row] };
      folders.set(stem, folder);
      rows.push(folder);
    }
  }
  return rows.flatMap((row) => (row.folder !== undefined && row.children.length === 1 ? row.children : row));
}

/** Each page hangs under the nearest one above it. The home page is above all, so it stands beside them instead. */
function menuOf(
  ctx: Context,
  pages: readonly Page[],
  home: string,
  { depth = Infinity, pattern, rootPath = '/' }: MenuOptions,
): Item[] {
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
    const [above] = stems.flatMap((each) => byStem.get(each) ?? []);
    if (!stems.some(isExcluded)) (above?.children ?? top).push(row);
  }
  const itemsOf = (level: Row[], left: number): Item[] =>
    left === 0 ? [] : level.map(({ page, children, folder }) => itemFor(page, itemsOf(children, left - 1), folder));
  const all = byFolder(ctx, top, home, pattern);
  const root = asStem(rootPath) && asStem(`${home}/${rootPath}`);
  const section = byStem.get(root) ?? all.find(({ stem }) => stem === root);
  return itemsOf(root === '' ? all : (section?.children ?? []), depth);
}

/** The folders of the languages besides the default one, by `i18n` or else by the data file that it would read. */
function languageFolders({ data }: Context): string[] {
  const { available, defaultLang } = data.languages ?? data.data?.languages ?? {};
  const codes = Array.isArray(available) ? available.map((language) => language?.code ?? language) : [];
  return codes.filter((code) => code !== (defaultLang ?? codes[0])).map((code) => `${code}/`);
}

function addMenus(ctx: Context, options: MenuOptions): void {
  const { pattern, metadataKey = 'mainMenu', key = metadataKey, perLanguage } = options;
  // One menu serves all languages by `localePrefix`, so it must not have their pages as well.
  const others = pattern === undefined && !perLanguage ? languageFolders(ctx) : [];
  const pages = pagesIn(ctx, pattern ?? HTML).filter(
    (page) => belongs(page, options) && !others.some((folder) => page.file.path.startsWith(folder)),
  );
  if (!perLanguage) ctx.data[key] = menuOf(ctx, pages, '', options);
  for (const { lang, localePrefix } of perLanguage ? requireLanguages(ctx) : []) {
    const own = pages.filter((page) => (page.lang ? page.lang === lang : localePrefix === ''));
    const items = menuOf(ctx, own, asStem(localePrefix), options);
    overlayOf(ctx, lang)[key] = items;
    if (localePrefix === '') ctx.data[key] = items;
  }
}

function breadcrumbsOf(page: Page, ctx: Context, options: MenuOptions): Item[] {
  const home = homeOf(page);
  const followsMenu = isPluginStyle(options);
  const own: Page = (!followsMenu && page.pageNumber > 1 && isList(page) && page[COPY_OF]) || page;
  const stem = stemOf(own.file.path);
  const itemsFor = (pages: Page[]): Item[] =>
    pages.filter((each) => !followsMenu || belongs(each, options)).map((each) => itemFor(each));
  if (stem === home) return itemsFor([own]);
  // The pages of one folder share the way to it.
  const above = ctx.memo(`${home}\0${folderOf(stem)}`, () => {
    const pages = [home, ...stemsAbove(stem, home).reverse()].flatMap((each) => pageAt(ctx, each) ?? []);
    return itemsFor(pages.filter((each) => !each[REDIRECT_TO]));
  });
  return [...above, ...itemsFor([own])];
}

/**
 * Makes `mainMenu` and each page's `navigation.breadcrumbs`. It follows the tree as it is at this point.
 *
 * Items repeat `title` as `label`. If there are `guides/a.md` and `guides/b.md` but no page for `guides/`, they hang under one
 * item with the folder's name, which leads to the first. A page stays on its own if it has `navigation` keys, or if `pattern`
 * spells out its whole path.
 */
export const menu = feature('menu', OPTIONS, (input, options: MenuOptions) => {
  checkMenuOptions(options);
  return metal(
    metal(input, (_files, ctx) => addMenus(ctx, options), { name: 'menu' }),
    (_files, ctx) =>
      ctx.each(HTML, ({ path }) => {
        const page = ctx.page(path) as Page;
        const own = isPluginStyle(options) && { path: page.file.url };
        return {
          meta: { navigation: { ...navigationOf(page), ...own, breadcrumbs: breadcrumbsOf(page, ctx, options) } },
        };
      }),
    { name: 'menu breadcrumbs' },
  );
});
