import {
  type Context,
  checkOptions,
  type Data,
  type Input,
  matcher,
  metal,
  type Node,
  type Page,
  type Pattern,
  refuse,
} from 'brocsmith';
import { readDataInput } from '../reading/data-file.js';
import { isRecord } from '../reading/key-path.js';
import { languagesIn } from '../site/languages.js';
import { checkSortBy, inOrder, type SortBy } from '../site/order.js';
import { pagesIn } from '../site/pages.js';
import { isListKey, join, type Neighbours, namesIn } from './membership.js';
import { inEveryLanguage, type Lists, publish, splitByLanguage } from './per-language.js';

/** One collection of {@link collections}. */
export interface CollectionOptions {
  /** The files that belong, besides those that name the collection in their `collection` key. */
  pattern?: Pattern;
  /** A key such as `title` or `display.order`, or a function that compares two pages. By default `date`. */
  sortBy?: SortBy;
  /** Turn the order round, as for newest first. */
  reverse?: boolean;
  /** Keep only the pages for which this gives true. */
  filterBy?: (page: Page) => unknown;
  /** Keep at most this many, after sorting and filtering. */
  limit?: number;
  /** Becomes `collections.NAME.metadata`: an object, or a JSON or YAML file as a path or a node. */
  metadata?: Data | string | Node | null;
  /**
   * Give each member `previous` and `next`. On by default. With `lists`, those under `collection.NAME` are lists of one
   * page or none, for templates that read `previous[0]`.
   */
  refer?: boolean | 'lists';
  /** One list for each language, after `i18n`. `pattern` then also matches inside each language's folder. */
  perLanguage?: boolean;
}

/** Each collection by name: its options, or just its pattern. */
export type CollectionsOptions = Record<string, CollectionOptions | Pattern>;

const metadataInput = (name: string): string => `metadata of ${name}`;

function settingsOf(options: CollectionsOptions): Map<string, CollectionOptions> {
  if (!isRecord(options)) refuse('collections', "collections takes an object, such as { posts: 'posts/**/*.html' }.");
  const all = new Map<string, CollectionOptions>();
  for (const [name, given] of Object.entries(options)) {
    const settings: CollectionOptions =
      typeof given === 'string' || Array.isArray(given) ? { pattern: given } : (given as CollectionOptions);
    checkOptions(`collections (${name})`, settings, {
      pattern: 'glob',
      sortBy: ['string', 'function'],
      reverse: 'boolean',
      filterBy: 'function',
      limit: 'count',
      metadata: ['object', 'input', 'null'],
      refer: ['boolean', { oneOf: ['lists'] }],
      perLanguage: 'boolean',
    });
    checkSortBy(`collections (${name})`, settings.sortBy);
    all.set(name, settings);
  }
  return all;
}

/** What a pattern that matches nothing was likely meant to match. A site may also have no such page yet. */
function whyEmpty(pattern: Pattern, pages: readonly Page[]): string | undefined {
  const globs = [pattern].flat();
  const matches = matcher(globs);
  const moved = pages.find(({ file }) => matches(file.source) || matches(file.source.replace(/\.\w+$/, '.html')))?.file;
  if (moved && moved.source !== moved.path) return `At this point ${moved.source} is called ${moved.path}.`;
  if (moved) return `There is ${moved.path}. Does markdown come before this node?`;
  const inner = globs.map((glob) => glob.replace(/^(!?)(?:\.?\/)?src\/|^(!?)\//, '$1$2'));
  const matchesInner = matcher(inner);
  const isMeant = String(inner) !== String(globs) && pages.some(({ file }) => matchesInner(file.path));
  return isMeant ? `Paths start inside the source folder, so write ${inner.join(', ')}.` : undefined;
}

/** The pages of each collection, unsorted: the declared collections first, then those that only pages name. */
function gather(ctx: Context, declared: ReadonlyMap<string, CollectionOptions>): Map<string, Set<Page>> {
  const pages = pagesIn(ctx, '**');
  const members = new Map<string, Set<Page>>();
  for (const [name, { pattern: given, perLanguage }] of declared) {
    const languages = perLanguage && languagesIn(ctx.data, `perLanguage in the collection "${name}"`);
    const pattern = given !== undefined && languages ? inEveryLanguage(given, languages) : given;
    const paths = pattern === undefined ? [] : ctx.list(pattern);
    members.set(name, new Set(paths.map((path) => ctx.page(path) as Page)));
    const hint = pattern !== undefined && paths.length === 0 ? whyEmpty(pattern, pages) : undefined;
    if (hint) ctx.warn(`The pattern of "${name}" matches no file. ${hint}`);
  }
  const existing = ctx.data.collections ?? {};
  for (const page of pages) {
    for (const name of namesIn(page)) {
      if (declared.has(name) || !Object.hasOwn(existing, name))
        members.set(name, (members.get(name) ?? new Set()).add(page));
    }
  }
  return members;
}

function collect(ctx: Context, declared: ReadonlyMap<string, CollectionOptions>): void {
  const memberships = new Map<Page, Map<string, Neighbours | undefined>>();
  const lists = new Map<string, Lists>();
  for (const [name, pages] of gather(ctx, declared)) {
    const settings = declared.get(name) ?? {};
    const { sortBy = 'date', reverse = false, filterBy, limit, metadata, refer = true, perLanguage } = settings;
    if (refer && isListKey(name)) ctx.warn(`A collection named "${name}" has no collection.NAME.previous and .next.`);
    const about = metadataInput(name) in ctx.inputs ? readDataInput(ctx, metadataInput(name)) : metadata;
    const listOf = (members: Page[]): Page[] => {
      const list = inOrder(members, sortBy, reverse)
        .filter((page) => !filterBy || filterBy(page))
        .slice(0, limit);
      list.forEach((page, index) => {
        const neighbours = refer
          ? { previous: list[index - 1], next: list[index + 1], asLists: refer === 'lists' }
          : undefined;
        memberships.set(page, (memberships.get(page) ?? new Map()).set(name, neighbours));
      });
      return about ? Object.assign(list, { metadata: about }) : list;
    };
    if (perLanguage) {
      const languages = languagesIn(ctx.data, 'perLanguage');
      const byLanguage = new Map([...splitByLanguage(pages, languages)].map(([lang, own]) => [lang, listOf(own)]));
      lists.set(name, { shared: byLanguage.get(languages.defaultLang) ?? [], byLanguage });
    } else lists.set(name, { shared: listOf([...pages]) });
  }
  for (const [page, names] of memberships) join(ctx, page, names);
  publish(ctx, lists);
}

/** Groups pages into ordered lists under `collections`, and links each member to its neighbours. */
export function collections(input: Input, options: CollectionsOptions = {}): Node {
  const declared = settingsOf(options);
  const uses: Record<string, Input> = {};
  for (const [name, { metadata, ...settings }] of declared) {
    if (!metadata || isRecord(metadata)) continue;
    uses[metadataInput(name)] = metadata as Input;
    declared.set(name, settings);
  }
  return metal(input, (_files, ctx) => collect(ctx, declared), { name: 'collections', uses, cacheKey: declared });
}
