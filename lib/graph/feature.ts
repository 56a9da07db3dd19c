/** Makes the arguments of a feature a value, and part of the key of every node that it makes. */
import { encode } from '../tree/encoding.js';
import { isPlainObject } from '../tree/fields.js';
import { hash } from '../tree/hash.js';
import { copyDate } from '../tree/zoneless.js';
import { looksLikeFiles } from './given-files.js';
import { inStage } from './stage.js';

let current: string | undefined;

const features = new WeakSet<object>();

export const isFeature = (make: object): boolean => features.has(make);

/** First arguments of features that look like options. As an input, one would give files with the options' names. */
export const leadingOptions = new WeakSet<object>();

/** A hash of the arguments of the features that are making their nodes right now. */
export const featureKey = (): string | undefined => current;

/** Nodes, functions and instances are not copied. Getters stay getters, as a library's object may need them. */
export function copy(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (copies.has(value)) return copies.get(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return copyDate(value);
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value);
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Map.prototype || prototype === Set.prototype) {
    const items = new prototype.constructor();
    copies.set(value, items);
    for (const [key, item] of (value as Map<unknown, unknown>).entries()) {
      if (items instanceof Map) items.set(key, copy(item, copies));
      else items.add(copy(item, copies));
    }
    return items;
  }
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const made = Array.isArray(value) ? [] : Object.create(prototype);
  copies.set(value, made);
  for (const key of Reflect.ownKeys(value)) {
    const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    if ('value' in property) property.value = copy(property.value, copies);
    Object.defineProperty(made, key, property);
  }
  return made;
}

/** What is no plain data counts as nothing here. The feature has to put it into `uses`, `calls` or `cacheKey`. */
function keyOf(args: readonly unknown[]): string {
  try {
    return encode(args, () => '0');
  } catch {
    // An object that holds itself, as a library may, leaves the options beside it to count.
    return args.map((arg) => (isPlainObject(arg) ? Object.entries(arg).map(shallowKeyOf) : '')).join();
  }
}

function shallowKeyOf([name, value]: [string, unknown]): string {
  try {
    return name + encode(value, () => '0');
  } catch {
    return name;
  }
}

/**
 * `make`, but it gets a copy of its arguments, so that changing them later changes nothing, and all their plain data
 * joins the `cacheKey` of each node that it makes, so that none can be forgotten.
 */
export function feature<Make extends (...args: never[]) => unknown>(make: Make): Make {
  const wrapped = (...given: unknown[]): unknown => {
    const args = copy(given, new Map()) as never[];
    const outer = current;
    const startsWithOptions = isPlainObject(args[0]) && !looksLikeFiles(args[0]);
    if (startsWithOptions) leadingOptions.add(args[0] as never);
    // The input is an edge of the graph: a folder may be anywhere, and an edit to one file must not redo the others.
    current = hash(`${outer}${keyOf(startsWithOptions ? args : args.slice(1))}`);
    try {
      return inStage({ name: make.name, called: make.name }, () => make(...args));
    } finally {
      current = outer;
    }
  };
  features.add(wrapped);
  return Object.defineProperties(wrapped, {
    name: { value: make.name },
    length: { value: make.length },
  }) as unknown as Make;
}
