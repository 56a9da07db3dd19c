import { BuildError, type Context, type Data, type Page } from 'brocsmith';

export interface Neighbours {
  previous?: Page;
  next?: Page;
  /** Whether `collection.NAME` has each in a list. */
  asLists: boolean;
}

function shown({ previous, next, asLists }: Neighbours): Data {
  return asLists ? { previous: previous ? [previous] : [], next: next ? [next] : [] } : { previous, next };
}

/** The names in a page's `collection` key. */
export function namesIn(page: Page): string[] {
  const names: unknown[] = [page.collection ?? []].flat();
  if (names.every((name) => typeof name === 'string' || typeof name === 'number'))
    return names.map(String).filter(Boolean);
  throw new BuildError('"collection" must be a name or a list of names.', { path: page.file.path, key: 'collection' });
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
  if (earlier.length > 0) return;
  if (first?.previous && page.previous === undefined) meta.previous = first.previous;
  if (first?.next && page.next === undefined) meta.next = first.next;
}
