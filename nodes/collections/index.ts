import {
  BuildError,
  type Context,
  feature,
  type Input,
  matcher,
  metal,
  type Node,
  type Page,
  type Pattern,
  source,
} from 'brocsmith';
import { parseDataFile, readDataInput } from '../shared/reading/data-file.js';
import { isRecord } from '../shared/reading/key-path.js';
import { SHORT_LIST } from '../shared/site/collection-ends.js';
import { languagesIn } from '../shared/site/languages.js';
import { inOrder } from '../shared/site/order.js';
import { asStem, PAGE_SOURCES, pagesIn } from '../shared/site/pages.js';
import { withoutExtension } from '../shared/text/paths.js';
import { isListKey, join, type Neighbours, namesIn, withoutSectionPages } from './membership.js';
import { type CollectionOptions, type CollectionsOptions, isPluginStyle, settingsOf } from './options.js';
import { inEveryLanguage, type Lists, publish, splitByLanguage } from './per-language.js';
import { inPluginOrder, withFilePath } from './plugin-order.js';

export type { CollectionOptions, CollectionsOptions } from './options.js';

const isPageSource = matcher(PAGE_SOURCES);

const metadataInput = (name: string): string => `metadata of ${name}`;

/** What a pattern that matches nothing was likely meant to match. A site may also have no such page yet. */
function whyEmpty(pattern: Pattern, pages: readonly Page[]): string | undefined {
  const globs = [pattern].flat();
  const matches = matcher(globs);
  // A picture never becomes HTML.
  const mayBeMeant = ({ source, path }: Page['file']): boolean =>
    matches(source) || ([source, path].some(isPageSource) && matches(`${withoutExtension(source)}.html`));
  const moved = pages.map(({ file }) => file).find(mayBeMeant);
  if (moved && moved.source !== moved.path) return `At this point ${moved.source} is called ${moved.path}.`;
  if (moved) return `There is ${moved.path}. Does markdown come before this node?`;
  const inner = globs.map((glob) => glob.replace(/^(!?)(?:\.?\/)?src\/|^(!?)\//, '$1$2'));
  const matchesInner = matcher(inner);
  const isMeant = String(inner) !== String(globs) && pages.some(({ file }) => matchesInner(file.path));
  return isMeant ? `Paths start inside the source folder, so write ${inner.join(', ')}.` : undefined;
}

/** The pages of each collection, unsorted: the declared collections first, then those that only pages name. */
function gather(ctx: Context, declared: ReadonlyMap<string, CollectionOptions>): Map<string, Set<Page>> {
  const members = new Map<string, Set<Page>>();
  for (const [name, { pattern: given, perLanguage }] of declared) {
    const languages = perLanguage && languagesIn(ctx.data, `perLanguage in the collection "${name}"`);
    const pattern = given && languages ? inEveryLanguage(given, languages) : (given ?? undefined);
    const paths = pattern === undefined ? [] : ctx.list(pattern);
    const matched = paths.map((path) => ctx.page(path) as Page);
    members.set(name, new Set(withoutSectionPages(matched, pattern ?? [])));
    const hint = pattern !== undefined && paths.length === 0 ? whyEmpty(pattern, pagesIn(ctx, '**')) : undefined;
    if (hint) ctx.warn(`The pattern of "${name}" matches no file. ${hint}`);
  }
  const existing = ctx.data.collections ?? {};
  for (const page of ctx.having('collection').map((path) => ctx.page(path) as Page)) {
    for (const name of namesIn(page)) {
      if (declared.has(name) || !Object.hasOwn(existing, name))
        members.set(name, (members.get(name) ?? new Set()).add(page));
    }
  }
  return members;
}

/** A collection's own keys. A file that is not in the project's folder is looked for in the tree, as Metalsmith has it. */
function aboutOf(ctx: Context, name: string, { metadata }: CollectionOptions): unknown {
  const input = ctx.inputs[metadataInput(name)];
  if (!input) return metadata;
  if (typeof metadata !== 'string' || input.list('**').length > 0) return readDataInput(ctx, metadataInput(name));
  const path = asStem(metadata);
  if (!(path in ctx.files)) throw new BuildError(`There is no file "${metadata}" for the metadata of "${name}".`);
  try {
    return parseDataFile(path, ctx.files[path] as string);
  } catch (error) {
    throw error instanceof BuildError
      ? new BuildError(error.reason, { ...error.place, path, cause: error.cause })
      : error;
  }
}

function withKeys(list: Page[], about: unknown): Page[] {
  if (!about) return list;
  const keys = Object.entries(isRecord(about) ? about : {}).filter(([key]) => !isListKey(key) && !(key in list));
  return Object.assign(list, Object.fromEntries(keys), { metadata: about });
}

function chosen(ctx: Context, members: Page[], settings: CollectionOptions): Page[] {
  const { sortBy, reverse = false, filterBy, filter, limit } = settings;
  const { sort = filter && sortBy === undefined ? 'path:asc' : undefined } = settings;
  const sorted = sort === undefined ? inOrder(ctx, members, sortBy ?? 'date', reverse) : inPluginOrder(members, sort);
  if (sort !== undefined && reverse) sorted.reverse();
  return sorted
    .filter((page) => (!filterBy || filterBy(page)) && (!filter || filter(withFilePath(page))))
    .slice(0, limit);
}

function referOf(ctx: Context, name: string, count: number, settings: CollectionOptions): Neighbours['form'] | false {
  const { refer = true } = settings;
  if (refer !== true) return refer;
  if (!isPluginStyle(settings)) return 'pages';
  // With every member listing all the others, the work grows with the square of their number.
  if (count <= SHORT_LIST) return 'all';
  ctx.warn(
    `"${name}" has over ${SHORT_LIST} members, so collection.${name}.previous and .next list only the nearest. Set refer: 'lists' if that is enough, or else refer: 'all', which is slow.`,
  );
  return 'lists';
}

function collect(ctx: Context, declared: ReadonlyMap<string, CollectionOptions>): void {
  const memberships = new Map<Page, Map<string, Neighbours | undefined>>();
  const lists = new Map<string, Lists>();
  for (const [name, pages] of gather(ctx, declared)) {
    const settings = declared.get(name) ?? {};
    const { refer = true, perLanguage } = settings;
    if (refer && isListKey(name)) ctx.warn(`A collection named "${name}" has no collection.NAME.previous and .next.`);
    const about = aboutOf(ctx, name, settings);
    const enrol = (page: Page, neighbours?: Neighbours): void => {
      memberships.set(page, (memberships.get(page) ?? new Map()).set(name, neighbours));
    };
    const listOf = (members: Page[]): Page[] => {
      const list = chosen(ctx, members, settings);
      const form = referOf(ctx, name, list.length, settings);
      // The plugin leaves the name on a page that `filter` or `limit` takes out, and a linkset may go by it.
      if (isPluginStyle(settings)) for (const page of members) enrol(page);
      for (const [index, page] of list.entries()) enrol(page, form ? { list, index, form } : undefined);
      return withKeys(list, about);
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

/**
 * Groups pages into ordered lists under `collections`, and links each member to its neighbours.
 *
 * If a function among the options uses a variable from outside, this node reruns in every `brocsmith build`, but those after it
 * stay cached.
 */
export const collections = feature('collections', (input: Input, options: CollectionsOptions = {}): Node => {
  const declared = settingsOf(options);
  const uses: Record<string, Input> = {};
  for (const [name, { metadata, ...settings }] of declared) {
    if (!metadata || isRecord(metadata)) continue;
    const isPath = typeof metadata === 'string';
    uses[metadataInput(name)] = isPath ? source(metadata, { optional: true }) : (metadata as Input);
    if (!isPath) declared.set(name, settings);
  }
  return metal(input, (_files, ctx) => collect(ctx, declared), { name: 'collections', uses });
});
