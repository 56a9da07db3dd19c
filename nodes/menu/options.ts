import { type OptionsOf, option, type Page, refuse } from 'brocsmith';

type Exclusion = string | RegExp | ((path: string, page: Page) => unknown);

export const OPTIONS = {
  /** The pages in the menu. By default all HTML but members of collections, pages of terms, translations and `404.html`. */
  pattern: 'glob',
  /** How many levels the menu has at most. By default all. */
  depth: 'count',
  /** The key in tree-wide data. By default `mainMenu`. */
  key: 'string',
  /**
   * Give each language a menu of its own pages. Their `url` has the prefix, so a template must not add `localePrefix`. By
   * default the menu has the default language's pages, for templates that write `{{localizeUrl url}}`.
   */
  perLanguage: 'boolean',
  /** The same as `key`. */
  metadataKey: 'string',
  /** The pages to leave out, of the menu and of breadcrumbs: by their path, an expression for it, or a function. */
  navExcludePatterns: option<readonly Exclusion[]>('array'),
  /** Keep only the items below the one with this URL. */
  rootPath: 'string',
  /** Accepted, and has no effect: an item's URL is always its page's. */
  usePermalinks: 'boolean',
} as const;

/** The options of `menu`. `metadataKey`, `navExcludePatterns` and `rootPath` each bring the choice of pages of metalsmith-menu-plus. */
export interface MenuOptions extends OptionsOf<typeof OPTIONS> {}

export function checkMenuOptions(options: MenuOptions): void {
  const isExclusion = (each: unknown): boolean =>
    each instanceof RegExp || ['string', 'function'].includes(typeof each);
  if (options.navExcludePatterns?.every(isExclusion) === false)
    refuse('menu', 'The option "navExcludePatterns" must be a list of paths, regular expressions and functions.');
}

/** For the plugin, every page is in the menu unless it is excluded. */
export const isPluginStyle = ({ metadataKey, navExcludePatterns, rootPath }: MenuOptions): boolean =>
  (metadataKey ?? navExcludePatterns ?? rootPath) !== undefined;

export function isExcludedBy({ navExcludePatterns = [] }: MenuOptions, page: Page): boolean {
  const { path } = page.file;
  return navExcludePatterns.some((each) =>
    typeof each === 'function' ? each(path, page) : each instanceof RegExp ? path.search(each) >= 0 : each === path,
  );
}
