import { checkOptions, type Page, type Pattern, refuse } from 'brocsmith';

type Exclusion = string | RegExp | ((path: string, page: Page) => unknown);

/** The options of `menu`. The last four are those of metalsmith-menu-plus, and any of them brings its choice of pages. */
export interface MenuOptions {
  /** The pages in the menu. By default all HTML but members of collections, pages of terms, translations and `404.html`. */
  pattern?: Pattern;
  /** How many levels the menu has at most. By default all. */
  depth?: number;
  /** The key in tree-wide data. By default `mainMenu`. */
  key?: string;
  /** Give each language a menu of its own pages. */
  perLanguage?: boolean;
  /** The same as `key`. */
  metadataKey?: string;
  /** The pages to leave out, of the menu and of breadcrumbs: by their path, an expression for it, or a function. */
  navExcludePatterns?: readonly Exclusion[];
  /** Keep only the items below the one with this URL. */
  rootPath?: string;
  /** Accepted, and has no effect: an item's URL is always its page's. */
  usePermalinks?: boolean;
}

export function checkMenuOptions(options: MenuOptions): void {
  checkOptions('menu', options, {
    pattern: 'glob',
    depth: 'count',
    key: 'string',
    perLanguage: 'boolean',
    metadataKey: 'string',
    navExcludePatterns: 'array',
    rootPath: 'string',
    usePermalinks: 'boolean',
  });
  const isExclusion = (each: unknown): boolean =>
    each instanceof RegExp || ['string', 'function'].includes(typeof each);
  if (options.navExcludePatterns?.every(isExclusion) === false)
    refuse('menu', 'The option "navExcludePatterns" must be a list of paths, regular expressions and functions.');
}

/** For the plugin, every page is in the menu unless it is excluded. */
export const isPluginStyle = ({ metadataKey, navExcludePatterns, rootPath, usePermalinks }: MenuOptions): boolean =>
  (metadataKey ?? navExcludePatterns ?? rootPath ?? usePermalinks) !== undefined;

export function isExcludedBy({ navExcludePatterns = [] }: MenuOptions, page: Page): boolean {
  const { path } = page.file;
  return navExcludePatterns.some((each) =>
    typeof each === 'function' ? each(path, page) : each instanceof RegExp ? path.search(each) >= 0 : each === path,
  );
}
