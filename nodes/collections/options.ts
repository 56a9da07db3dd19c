import { checkOptions, type Data, type Node, type OptionTypes, type Page, type Pattern, refuse } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';
import { checkSortBy, type SortBy } from '../shared/site/order.js';

/** One collection of `collections`. */
export interface CollectionOptions {
  /** The files that belong, besides those that name the collection in their `collection` key. */
  pattern?: Pattern | null;
  /** A key such as `title` or `display.order`, or a function that compares two pages. By default `date`. */
  sortBy?: SortBy;
  /** Turn the order round, as for newest first. */
  reverse?: boolean;
  /** Keep only the pages for which this gives true. */
  filterBy?: (page: Page) => unknown;
  /** The order as @metalsmith/collections has it: `date:desc`, `title:asc`, a key alone for descending, or a function. */
  sort?: SortBy;
  /** As `filterBy`, for @metalsmith/collections. Without another order, it brings that plugin's, which is by path. */
  filter?: (page: Page) => unknown;
  /** Keep at most this many, after sorting and filtering. */
  limit?: number;
  /** Keys for the list itself, also under its `metadata`: an object, or a JSON or YAML file as a path or a node. */
  metadata?: Data | string | Node | null;
  /**
   * Give each member its neighbours. On by default. Under `collection.NAME`, `previous` and `next` are then pages; with
   * `lists`, lists of one page or none; and with `all`, which `sort` and `filter` bring, lists of all on that side.
   */
  refer?: boolean | 'lists' | 'all';
  /** One list for each language, after `i18n`. `pattern` then also matches inside each language's folder. */
  perLanguage?: boolean;
}

/** Each collection by name: its options, or just its pattern. */
export type CollectionsOptions = Record<string, CollectionOptions | Pattern>;

/** Whether the options are those of @metalsmith/collections, and so its templates too. */
export const isPluginStyle = ({ sort, filter }: CollectionOptions): boolean => (sort ?? filter) !== undefined;

const TYPES: OptionTypes<CollectionOptions> = {
  pattern: ['glob', 'null'],
  sortBy: ['string', 'function'],
  reverse: 'boolean',
  filterBy: 'function',
  sort: ['string', 'function'],
  filter: 'function',
  limit: 'count',
  metadata: ['object', 'input', 'null'],
  refer: ['boolean', { oneOf: ['lists', 'all'] }],
  perLanguage: 'boolean',
};

function check(name: string, settings: CollectionOptions): void {
  checkOptions(name, settings, TYPES);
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
    if (Object.hasOwn(TYPES, name) && !isRecord(settings))
      refuse(
        'collections',
        `"${name}" is an option of one collection. Put it under that one's name: { posts: { pattern: 'posts/*.html', ${name}: … } }.`,
      );
    check(`collections (${name})`, settings);
    all.set(name, settings);
  }
  return all;
}
