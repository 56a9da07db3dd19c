import { BuildError, type Context, type Data, linkTo, type Page, type Pattern } from 'brocsmith';
import { SHORT_LIST } from '../shared/site/collection-ends.js';
import { folderOf } from '../shared/text/paths.js';

/** A page's place in a collection. */
export interface Neighbours {
  list: readonly Page[];
  index: number;
  /** What `previous` and `next` are under `collection.NAME`. */
  form: 'pages' | 'lists' | 'all';
}

function shown({ list, index, form }: Neighbours): Data {
  const [previous, next] = [list[index - 1], list[index + 1]];
  const ends = list.length <= SHORT_LIST && { first: list[0], last: list.at(-1) };
  if (form === 'pages') return { previous, next, ...ends };
  const reach = form === 'all' ? list.length : 1;
  // Each list also reads as the nearest page in it.
  return {
    previous: previous ? linkTo(previous, list.slice(Math.max(0, index - reach), index)) : [],
    next: next ? linkTo(next, list.slice(index + 1, index + 1 + reach)) : [],
    ...ends,
  };
}

/** The names in a page's `collection` key. */
export function namesIn(page: Page): string[] {
  const names: unknown[] = [page.collection ?? []].flat();
  if (names.every((name) => typeof name === 'string' || typeof name === 'number'))
    return names.map(String).filter(Boolean);
  throw new BuildError('"collection" must be a name or a list of names.', { path: page.file.path, key: 'collection' });
}

/**
 * Hugo's `_index.md` is the page of a section, and none of its posts. A pattern that asks for `index` pages gets it, as
 * for a list of sections, unless it also takes in what lies below.
 */
export function withoutSectionPages(pages: readonly Page[], pattern: Pattern): Page[] {
  const asksForIndex = [pattern].flat().some((glob) => /^(?!!)(.*\/)?_?index\.[^/]*$/.test(glob));
  return pages.filter(({ file: { path, source } }) => {
    if (!/(^|\/)_index\.[^./]+$/.test(source)) return true;
    const folder = folderOf(source);
    return asksForIndex && !pages.some(({ file }) => file.path !== path && file.source.startsWith(folder));
  });
}

/** A list cannot have a property of such a name beside its items. */
export const isListKey = (name: string): boolean => /^(\d+|length|__proto__)$/.test(name);

/**
 * Makes the page's `collection` the list of its collections' names, with its neighbours in each under that name. Plain
 * `previous` and `next` come from the first that has neighbours, unless the page sets them itself.
 */
export function join(ctx: Context, page: Page, memberships: ReadonlyMap<string, Neighbours | undefined>): void {
  const meta = ctx.meta[page.file.path] as Data;
  const before: Data = Array.isArray(page.collection) ? page.collection : {};
  const names = namesIn(page);
  const collection: Data = [...new Set([...names, ...memberships.keys()])];
  // An earlier `collections` node may have given neighbours already.
  const earlier = names.filter((name) => !isListKey(name) && Object.hasOwn(before, name));
  for (const name of earlier) collection[name] = before[name];
  let first: Neighbours | undefined;
  for (const [name, neighbours] of memberships) {
    first ??= neighbours;
    if (neighbours && !isListKey(name)) collection[name] = shown(neighbours);
  }
  meta.collection = collection;
  if (earlier.length > 0 || !first) return;
  const [previous, next] = [first.list[first.index - 1], first.list[first.index + 1]];
  if (previous && page.previous === undefined) meta.previous = previous;
  if (next && page.next === undefined) meta.next = next;
}
