/**
 * Kept values: metadata and data as a tree holds them, frozen and with links for pages. `snapshot` makes one of what a
 * callback gave, and `revive` makes of it what the next callback gets.
 */
import { type Fields, isPlainObject, setField } from './fields.js';
import { lock, READ_ONLY_HINT } from './read-only.js';
import { copyDate } from './zoneless.js';

/** A page as metadata and data hold it: by identity, so that it is found again wherever the file has moved. */
export class Link {
  /** Kept by `encode`, since a page is in many lists. */
  encoded: string | undefined;

  /** With `fields`, it stands for those and the page's `url`, not for the whole page. */
  constructor(
    readonly id: string,
    readonly fields?: Fields,
  ) {}
}

/** The property under which a page gives its `Link`. */
export const LINK = Symbol('link');

/** Turns a link into a page, or into nothing if the file is gone. */
export type Follow = (link: Link) => unknown;

const MAX_DEPTH = 1000;
const TOO_DEEP = `A value holds itself, or is nested over ${MAX_DEPTH} deep. Store ctx.page(path) to refer to a page.`;

const NO_KEYS: readonly string[] = [];

/** The named properties of a list, such as a collection's `metadata`. */
export function namedKeys(list: readonly unknown[]): readonly string[] {
  // Listing the keys makes a string of each index, and few lists have any other.
  if (Object.values(list).length === list.length && !list.includes(undefined)) return NO_KEYS;
  const keys = Object.keys(list);
  let first = keys.length;
  if (first === 0 || keys[first - 1] === String(list.length - 1)) return NO_KEYS;
  while (first > 0 && !/^\d+$/.test(keys[first - 1] as string)) first--;
  return keys.slice(first);
}

/** A new container like `value`, with `convert` applied to what it holds. Functions and instances are not copied. */
function copy(value: object, convert: (item: unknown) => unknown): object {
  if (Array.isArray(value)) {
    const list: unknown[] = [];
    for (let at = 0; at < value.length; at++) {
      const item: unknown = value[at];
      const converted = typeof item === 'object' ? convert(item) : item;
      // Only a link to a page that is gone becomes nothing.
      if (converted !== undefined || item === undefined) list.push(converted);
    }
    for (const key of namedKeys(value)) setField(list, key, convert((value as unknown as Fields)[key]));
    return list;
  }
  if (isPlainObject(value)) {
    const fields: Fields = {};
    for (const key of Object.keys(value)) setField(fields, key, convert(value[key]));
    return fields;
  }
  if (value instanceof Date) return copyDate(value);
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (value instanceof RegExp) return new RegExp(value.source, value.flags);
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof Set) return new Set([...value].map((item) => convert(item)));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [convert(key), convert(item)]));
  return value;
}

const freezes = (value: object): boolean => Array.isArray(value) || isPlainObject(value);

/** V8 makes a longer piece of a string a view of the whole, so a title that was cut from a page would keep the page alive. */
export const detach = (text: string): string => (text.length < 13 ? text : ` ${text}`.slice(1));

/** A deep, frozen copy for a tree to keep, with pages replaced by links. */
export function snapshot(value: unknown, depth = 0): unknown {
  if (typeof value === 'string') return detach(value);
  if (typeof value !== 'object' || value === null) return value;
  const link = (value as { [LINK]?: Link })[LINK];
  if (link instanceof Link) return link;
  if (depth > MAX_DEPTH) throw new Error(TOO_DEEP);
  const kept = copy(value, (item) => snapshot(item, depth + 1));
  return freezes(kept) ? Object.freeze(kept) : kept;
}

/** A list that also has the keys of a page, as templates for Metalsmith expect of a collection's `next`. */
function listWithPage(items: readonly unknown[], page: Fields, link: Link): Fields {
  const isOfPage = (key: string | symbol): key is string =>
    typeof key === 'string' && !(key in items) && !/^\d+$/.test(key);
  const refuse = (): never => {
    throw new Error(READ_ONLY_HINT);
  };
  // A proxy of a frozen list could not show further keys.
  return new Proxy([...items], {
    get: (list, key) => (key === LINK ? link : isOfPage(key) ? page[key] : Reflect.get(list, key)),
    has: (list, key) => (isOfPage(key) ? key in page : key in list),
    getOwnPropertyDescriptor: (list, key) =>
      isOfPage(key) && key in page
        ? { configurable: true, get: () => page[key] }
        : Reflect.getOwnPropertyDescriptor(list, key),
    set: refuse,
    deleteProperty: refuse,
  }) as unknown as Fields;
}

const PAGE = Symbol('page');

/** One getter for all, so that such objects share their shape. */
function urlOfPage(this: { [PAGE]: Fields }): unknown {
  return this[PAGE].url;
}

const [AS_URL, AS_PATH] = [{ enumerable: true, get: urlOfPage }, { get: urlOfPage }];

/** The URL is a getter, so that each reader records its read. */
function withUrl(fields: Fields, page: Fields, link: Link): Fields {
  if (Array.isArray(fields)) return listWithPage(fields, page, link);
  const linked: Fields = {};
  for (const key of Object.keys(fields)) {
    if (key === 'url') Object.defineProperty(linked, key, AS_URL);
    else setField(linked, key, fields[key]);
  }
  if (!Object.hasOwn(linked, 'url')) Object.defineProperty(linked, 'url', AS_URL);
  // Menu templates written for Metalsmith read the URL as `path`.
  if (!Object.hasOwn(linked, 'path')) Object.defineProperty(linked, 'path', AS_PATH);
  Object.defineProperty(linked, PAGE, { value: page });
  return Object.freeze(Object.defineProperty(linked, LINK, { value: link }));
}

/** `{ ...fields, url }` for a page. Stored in metadata or data, its `url` follows the page, and it goes when that does. */
export function linkTo<Own extends object>(
  page: { readonly url: string },
  fields: Own,
): Own & { readonly url: string } {
  const link = (page as { [LINK]?: Link })[LINK];
  if (!link) throw new Error('linkTo takes a page, as ctx.page(path) gives it.');
  const kept = snapshot(fields) as Fields;
  return withUrl(readOnly(fields) as Fields, page, new Link(link.id, kept)) as Own & { url: string };
}

/** A date in a template would otherwise print in the machine's time zone. */
const PRINTS_IN_UTC: PropertyDescriptor = {
  value(this: Date): string {
    return this.toJSON()?.replace(/(T00:00:00)?\.000Z$/, (_, midnight) => (midnight ? '' : 'Z')) ?? 'Invalid Date';
  },
};

export function dateForCallback(date: Date, frozen = false): Date {
  const given = Object.defineProperty(copyDate(date), 'toString', PRINTS_IN_UTC);
  return frozen ? lock(given) : given;
}

const protect = (value: object): object => (freezes(value) ? Object.freeze(value) : lock(value));

/** A deep copy of a kept value for a callback, with links followed. Pages that are gone drop out of lists. */
export function revive(value: unknown, follow: Follow, frozen: boolean): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Link) {
    const page = follow(value) as Fields | undefined;
    return page && value.fields ? withUrl(revive(value.fields, follow, true) as Fields, page, value) : page;
  }
  if (value instanceof Date) return dateForCallback(value, frozen);
  const given = copy(value, (item) => revive(item, follow, frozen));
  return frozen && given !== value ? protect(given) : given;
}

function copyLive(value: unknown, frozen: boolean, depth: number): unknown {
  if (typeof value !== 'object' || value === null || (value as { [LINK]?: Link })[LINK] instanceof Link) return value;
  if (depth > MAX_DEPTH) throw new Error(TOO_DEEP);
  if (value instanceof Date) return dateForCallback(value, frozen);
  const given = copy(value, (item) => copyLive(item, frozen, depth + 1));
  return frozen && given !== value ? protect(given) : given;
}

/** A deep copy that can be changed, of `files`, metadata or data. Pages, functions and instances are not copied. */
export function plainCopy<Value>(value: Value): Value {
  return copyLive(value, false, 0) as Value;
}

/** A deep copy that is read-only, dates included, as data is inside `ctx.each`. Functions and instances are not copied. */
export function readOnly<Value>(value: Value): Value {
  return copyLive(value, true, 0) as Value;
}

/** What a kept value holds besides plain data. */
export interface Survey {
  /** The pages that it refers to, at any depth. */
  ids: Set<string>;
  /** Whether it holds something that cannot be made read-only, such as bytes. */
  mutable: boolean;
}

const surveys = new WeakMap<object, Survey>();
const NOTHING: Survey = { ids: new Set(), mutable: false };

export function survey(value: unknown): Survey {
  if (typeof value !== 'object' || value === null || value instanceof Date) return NOTHING;
  if (value instanceof Link && !value.fields) return { ids: new Set([value.id]), mutable: false };
  const known = surveys.get(value);
  if (known) return known;
  const found: Survey = { ids: new Set(), mutable: false };
  everyLeaf(value, (leaf) => {
    if (leaf instanceof Link) found.ids.add(leaf.id);
    else found.mutable ||= leaf instanceof Uint8Array || leaf instanceof RegExp || leaf instanceof URL;
    return true;
  });
  surveys.set(value, found);
  return found;
}

/** Whether `test` passes every value and key within a kept value, but for the lists and plain objects that hold them. */
export function everyLeaf(value: unknown, test: (leaf: unknown) => boolean): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Date) return test(value);
  if (value instanceof Link) return test(value) && (!value.fields || everyLeaf(value.fields, test));
  if (value instanceof Map || value instanceof Set) return test(value) && everyLeaf([...value], test);
  if (!freezes(value)) return test(value);
  for (const item of Object.values(value)) if (!everyLeaf(item, test)) return false;
  return Array.isArray(value) || Object.keys(value).every(test);
}

const DATA_CLASSES = [Link, Date, Map, Set, Uint8Array, RegExp, URL];

/** Whether another process can get it back, as it cannot a function or an instance. */
export function isData(leaf: unknown): boolean {
  if (typeof leaf !== 'object') return typeof leaf !== 'function' && typeof leaf !== 'symbol';
  return leaf === null || leaf instanceof Link || DATA_CLASSES.some((type) => leaf instanceof type);
}

let leaves = 0;

function isMadeInert(leaf: unknown): boolean {
  leaves++;
  if (!(leaf instanceof Date)) return typeof leaf !== 'object' || leaf === null;
  if (!Object.hasOwn(leaf, 'toString')) lock(Object.defineProperty(leaf, 'toString', PRINTS_IN_UTC));
  return true;
}

/** It is quicker to look through a value with fewer leaves than to remember it. */
const MANY_LEAVES = 20;
const inert = new WeakSet<object>();

/** Whether callbacks can be given a kept value itself, as it holds no page and is read-only. Its dates are locked for that. */
export function isShareable(kept: object): boolean {
  if (inert.has(kept)) return true;
  leaves = 0;
  if (!everyLeaf(kept, isMadeInert)) return false;
  if (leaves > MANY_LEAVES) inert.add(kept);
  return true;
}
