/** Plain objects whose keys come from users, in which `__proto__` and `constructor` are just names. */

export type Fields = Record<string, unknown>;

export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Sets an own property, even one named `__proto__`. */
export function setField(object: object, key: string, value: unknown): void {
  if (key !== '__proto__') (object as Fields)[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gets an own property, never an inherited one such as `constructor`. */
export function getField(object: unknown, key: string): unknown {
  return isPlainObject(object) && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** `later` over `earlier`, merging plain objects at every depth. Both are kept values, and so is the result. */
export function mergeDeep(earlier: unknown, later: unknown): unknown {
  if (earlier === later || !isPlainObject(earlier) || !isPlainObject(later)) return later;
  const merged = { ...earlier };
  for (const key of Object.keys(later)) setField(merged, key, mergeDeep(getField(earlier, key), later[key]));
  return Object.freeze(merged);
}
