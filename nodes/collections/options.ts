import { checkOptions, type Data, type Node, type OptionsOf, option, type Page, type Pattern, refuse } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';
import { checkSortBy, type SortBy } from '../shared/site/order.js';

const OPTIONS = {
  /** The files that belong, besides those that name the collection in their `collection` key. */
  pattern: ['glob', 'null'],
  /** A key such as `title` or `display.order`, or a function that compares two pages. By default `date`. */
  sortBy: option<SortBy>('string', 'function'),
  /** Turn the order round, as for newest first. */
  reverse: 'boolean',
  /** Keep only the pages for which this gives true. */
  filterBy: option<(page: Page) => unknown>('function'),
  /**
   * The order as @metalsmith/collections has it: `date:desc`, `title:asc`, a key alone for descending, or a function. Values
   * compare as with `<`, so `Z` comes before `a`. A missing, empty or zero value is the least, and ties stay in path order. To
   * `sort` and `filter`, `path` is the file's path in the tree. A page that `filter` or `limit` takes out keeps the collection's
   * name in its `collection`.
   */
  sort: option<SortBy>('string', 'function'),
  /** As `filterBy`, for @metalsmith/collections. Without another order, it brings that plugin's, which is by path. */
  filter: option<(page: Page) => unknown>('function'),
  /** Keep at most this many, after sorting and filtering. */
  limit: 'count',
  /**
   * Keys for the list itself, also under its `metadata`: an object, or a JSON or YAML file as a path or a node. A key that every
   * list has, such as `length`, is only under `metadata`. The path may be one in the project or in the tree.
   */
  metadata: option<Data | string | Node | null>('object', 'input', 'null'),
  /**
   * Give each member its neighbours. On by default. Under `collection.NAME`, `previous` and `next` are then pages; with `lists`,
   * lists of one page or none; and with `all`, which `sort` and `filter` bring, lists of all on that side. With over 500 members,
   * `first` and `last` work only on the page that is being rendered, not as `next.collection.NAME.first`. Read `collections.NAME`
   * there.
   */
  refer: ['boolean', { oneOf: ['lists', 'all'] }],
  /**
   * One list for each language, after `i18n`. `pattern` then also matches inside each language's folder. Other nodes find each
   * list in `byLanguage[lang].collections`, and the default language's in `collections`.
   */
  perLanguage: 'boolean',
} as const;

/** One collection of `collections`. */
export interface CollectionOptions extends OptionsOf<typeof OPTIONS> {}

/** Each collection by name: its options, or just its pattern. */
export type CollectionsOptions = Record<string, CollectionOptions | Pattern>;

/** Whether the options are those of @metalsmith/collections, and so its templates too. */
export const isPluginStyle = ({ sort, filter }: CollectionOptions): boolean => (sort ?? filter) !== undefined;

function check(name: string, settings: CollectionOptions): void {
  checkOptions(name, settings, OPTIONS);
  const { sort, sortBy } = settings;
  checkSortBy(name, sortBy);
  if (sort !== undefined && sortBy !== undefined) refuse(name, 'Give "sort" or "sortBy", not both.');
  if (typeof sort === 'string' && !/^[^:]+(:asc|:desc)?$/.test(sort))
    refuse(
      name,
      `The option "sort" must be a key and its direction, such as "date:desc" or "title:asc", not "${sort}".`,
    );
}

export function settingsOf(options: CollectionsOptions): Map<string, CollectionOptions> {
  if (!isRecord(options)) refuse('collections', "collections takes an object, such as { posts: 'posts/**/*.html' }.");
  const all = new Map<string, CollectionOptions>();
  for (const [name, given] of Object.entries(options)) {
    const settings = (
      typeof given === 'string' || Array.isArray(given) ? { pattern: given } : given
    ) as CollectionOptions;
    if (Object.hasOwn(OPTIONS, name) && !isRecord(settings))
      refuse(
        'collections',
        `"${name}" is an option of one collection. Put it under that one's name: { posts: { pattern: 'posts/*.html', ${name}: … } }.`,
      );
    check(`collections (${name})`, settings);
    all.set(name, settings);
  }
  return all;
}
