/** The arguments of a feature: copied, so that they are a value, and made part of the key of each node that it makes. */
import { byToken, encode } from '../tree/encoding.js';
import { isPlainObject } from '../tree/fields.js';
import { hash } from '../tree/hash.js';
import { copyDate } from '../tree/zoneless.js';
import { isInput } from './options.js';

export interface ArgumentsKey {
  /** A hash of their plain data, and of that of the features around this one. */
  readonly hash: string;
  readonly functions: readonly object[];
  /** Whether `hash` and `functions` cover the arguments: these hold no instance, other than an input, and no circular object. */
  readonly isComplete: boolean;
}

let current: ArgumentsKey | undefined;

/** The key of the innermost feature that is making its nodes right now. */
export const argumentsKey = (): ArgumentsKey | undefined => current;

/** The functions that `feature` has made. */
export const features = new WeakSet<object>();

/** First arguments of features that look like options. As an input, one would give files with the options' names. */
export const leadingOptions = new WeakSet<object>();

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

function keyOf(name: string, args: readonly unknown[]): ArgumentsKey {
  const functions: object[] = [];
  let isComplete = true;
  const encodeOther = (value: object): string => {
    if (typeof value === 'function') functions.push(value);
    else if (!isInput(value)) {
      isComplete = false;
      // Options that are themselves an instance may hold anything, so their hash holds for this process only.
      if (args.includes(value)) return byToken(value);
    }
    return `"${typeof value}"`;
  };
  // Each option is encoded by itself, so that a circular one, such as a library's object, leaves the others to count.
  const encodeOption = (option: unknown): string => {
    try {
      return encode(option, encodeOther);
    } catch {
      isComplete = false;
      return '';
    }
  };
  const texts = args.map((arg) => (isPlainObject(arg) ? Object.entries(arg).map(encodeOption) : encodeOption(arg)));
  return { hash: hash(JSON.stringify([current?.hash, name, texts])), functions, isComplete };
}

export function withArguments<Value>(name: string, args: readonly unknown[], make: () => Value): Value {
  const outer = current;
  current = keyOf(name, args);
  try {
    return make();
  } finally {
    current = outer;
  }
}
