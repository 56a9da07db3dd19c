/**
 * Kept values: metadata and data as a tree holds them, frozen and with links for pages. `snapshot` makes one of what a
 * callback gave, and `revive` makes of it what the next callback gets.
 */
import { type Fields, isPlainObject, setField } from './fields.js';

/** A page as metadata and data hold it: by identity, so that it is found again wherever the file has moved. */
export class Link {
  /** With `fields`, it stands for those and the page's `url`, not for the whole page. */
  constructor(
    readonly id: string,
    readonly fields?: Fields,
  ) {
    Object.freeze(this);
  }
}

/** The property under which a page gives its `Link`. */
export const LINK = Symbol('link');

/** Turns a link into a page, or into nothing if the file is gone. */
export type Follow = (link: Link) => unknown;

const MAX_DEPTH = 1000;

/** The named properties of a list, such as a collection's `metadata`. */
export function namedKeys(list: readonly unknown[]): string[] {
  const keys = Object.keys(list);
  let first = keys.length;
  while (first > 0 && !/^\d+$/.test(keys[first - 1] as string)) first--;
  return keys.slice(first);
}

/** A new container like `value`, with `convert` applied to what it holds. Functions and instances are not copied. */
function copy(value: object, convert: (item: unknown) => unknown, keeps?: (item: unknown) => boolean): object {
  if (Array.isArray(value)) {
    const list = Array.from(keeps ? Array.from(value).filter(keeps) : value, (item) => convert(item));
    for (const key of namedKeys(value)) setField(list, key, convert((value as unknown as Fields)[key]));
    return list;
  }
  if (isPlainObject(value)) {
    const fields: Fields = {};
    for (const key of Object.keys(value)) setField(fields, key, convert(value[key]));
    return fields;
  }
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (value instanceof RegExp) return new RegExp(value.source, value.flags);
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof Set) return new Set([...value].map((item) => convert(item)));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [convert(key), convert(item)]));
  return value;
}

const freezes = (value: object): boolean => Array.isArray(value) || isPlainObject(value);

/** A deep, frozen copy for a tree to keep, with pages replaced by links. */
export function snapshot(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const link = (value as { [LINK]?: Link })[LINK];
  if (link instanceof Link) return link;
  if (depth > MAX_DEPTH) {
    throw new Error(
      `A value holds itself, or is nested over ${MAX_DEPTH} deep. Store ctx.page(path) to refer to a page.`,
    );
  }
  const kept = copy(value, (item) => snapshot(item, depth + 1));
  return freezes(kept) ? Object.freeze(kept) : kept;
}

/** The URL is a getter, so that each reader records its read. */
function withUrl(fields: Fields, page: Fields, link: Link): Fields {
  const url = { enumerable: true, get: () => page.url };
  // Menu templates written for Metalsmith read the URL as `path`.
  const path = Object.hasOwn(fields, 'path') ? undefined : { path: { get: url.get } };
  return Object.freeze(Object.defineProperties({ ...fields }, { url, ...path, [LINK]: { value: link } }));
}

/** `{ ...fields, url }` for a page. Stored in metadata or data, its `url` follows the page, and it goes when that does. */
export function linkTo<Own extends object>(
  page: { readonly url: string },
  fields: Own,
): Own & { readonly url: string } {
  const link = (page as { [LINK]?: Link })[LINK];
  if (!link) throw new Error('linkTo takes a page, as ctx.page(path) gives it.');
  const kept = snapshot(fields) as Fields;
  return withUrl(kept, page, new Link(link.id, kept)) as Own & { url: string };
}

/** A date in a template would otherwise print in the machine's time zone. */
const PRINTS_IN_UTC: PropertyDescriptor = {
  value(this: Date): string {
    return this.toJSON()?.replace(/(T00:00:00)?\.000Z$/, (_, midnight) => (midnight ? '' : 'Z')) ?? 'Invalid Date';
  },
};

/** A deep copy of a kept value for a callback, with links followed. Pages that are gone drop out of lists. */
export function revive(value: unknown, follow: Follow, frozen: boolean): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Link) {
    const page = follow(value) as Fields | undefined;
    return page && value.fields ? withUrl(revive(value.fields, follow, true) as Fields, page, value) : page;
  }
  if (value instanceof Date) return Object.defineProperty(new Date(value.getTime()), 'toString', PRINTS_IN_UTC);
  const exists = (item: unknown): boolean => !(item instanceof Link) || follow(item) !== undefined;
  const given = copy(value, (item) => revive(item, follow, frozen), exists);
  return frozen && freezes(given) ? Object.freeze(given) : given;
}

/** What a kept value holds besides frozen plain data. */
export interface Survey {
  links: Link[];
  /** Whether it holds something that freezing does not protect, such as a date. */
  mutable: boolean;
}

const surveys = new WeakMap<object, Survey>();
const NOTHING: Survey = { links: [], mutable: false };

export function survey(value: unknown): Survey {
  if (typeof value !== 'object' || value === null) return NOTHING;
  const known = surveys.get(value);
  if (known) return known;
  const found: Survey = { links: [], mutable: false };
  const visit = (item: unknown): void => {
    if (typeof item !== 'object' || item === null) return;
    if (item instanceof Link) found.links.push(item);
    else if (freezes(item)) Object.values(item).forEach(visit);
    else {
      found.mutable = true;
      if (item instanceof Map || item instanceof Set) [...item].forEach(visit);
    }
  };
  visit(value);
  surveys.set(value, found);
  return found;
}
