import { inspect } from 'node:util';
import { type Fields, setField } from '../../tree/fields.js';
import { LINK, type Link } from '../../tree/value.js';

/** What stands behind an object whose every use has to be recorded. */
export interface Keyed {
  /** Set if the object is a page, which is stored by identity. */
  readonly link?: Link;
  /** `undefined` if there is no such key. */
  get(key: string): unknown;
  has(key: string): boolean;
  keys(): string[];
  set(key: string, value: unknown): void;
  remove(key: string): void;
}

/** `structuredClone` refuses every proxy, and its error gives nothing but this name. */
class ViewThatNeedsPlainCopy {
  constructor(readonly keyed: Keyed) {}

  /** A debugger looks past the proxy, and shows this under its target. */
  get contents(): Fields {
    return shown(this.keyed);
  }

  /** `console.log` looks past the proxy to find this too. It calls it on the proxy, and the REPL on the target. */
  [inspect.custom](): Fields {
    return shown((this as { [KEYED]?: Keyed })[KEYED] ?? this.keyed);
  }
}

const KEYED = Symbol('keyed');
const lastShown = new WeakMap<Keyed, Fields>();

/** What a view holds now. It is the same object each time, so that pages which refer to each other show as a circle. */
function shown(keyed: Keyed): Fields {
  const fields = lastShown.get(keyed) ?? {};
  lastShown.set(keyed, fields);
  for (const key of Object.keys(fields)) delete fields[key];
  for (const key of keyed.keys()) setField(fields, key, keyed.get(key));
  return fields;
}

/** The methods that every plain object has. `constructor` and `__proto__` are left out: here they are just names. */
const INHERITED = new Set(['hasOwnProperty', 'propertyIsEnumerable', 'toString', 'toLocaleString', 'valueOf']);

const handler: ProxyHandler<ViewThatNeedsPlainCopy> = {
  get({ keyed }, key) {
    if (typeof key !== 'string') return key === LINK ? keyed.link : key === KEYED ? keyed : undefined;
    const value = keyed.get(key);
    return value === undefined && INHERITED.has(key) ? (Object.prototype as Fields)[key] : value;
  },
  has: ({ keyed }, key) => typeof key === 'string' && keyed.has(key),
  ownKeys: ({ keyed }) => keyed.keys(),
  getPrototypeOf: () => Object.prototype,
  // An accessor, so that listing the keys reads no value.
  getOwnPropertyDescriptor: ({ keyed }, key) =>
    typeof key === 'string' && keyed.has(key)
      ? { enumerable: true, configurable: true, get: () => keyed.get(key), set: (value) => keyed.set(key, value) }
      : undefined,
  set({ keyed }, key, value) {
    if (typeof key === 'string') keyed.set(key, value);
    return typeof key === 'string';
  },
  defineProperty({ keyed }, key, descriptor) {
    const plain = typeof key === 'string' && 'value' in descriptor;
    if (plain) keyed.set(key, descriptor.value);
    return plain;
  },
  deleteProperty({ keyed }, key) {
    if (typeof key === 'string') keyed.remove(key);
    return true;
  },
  preventExtensions: () => false,
};

/** An object that behaves as a plain one and asks `keyed` for everything. */
export function objectView<Shape extends object>(keyed: Keyed): Shape {
  return new Proxy(new ViewThatNeedsPlainCopy(keyed), handler) as unknown as Shape;
}
