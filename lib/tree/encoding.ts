/**
 * Kept values as JSON text, for comparing and for the cache. Whatever JSON lacks, and so every list too, is written as
 * an array that begins with a tag.
 */
import { randomUUID } from 'node:crypto';
import { type Fields, isPlainObject, setField } from './fields.js';
import { shorten } from './hash.js';
import { Link, namedKeys } from './value.js';
import { isZoneless, zoneless } from './zoneless.js';

const tokens = new WeakMap<object, string>();
const fingerprints = new WeakMap<object, string>();

/** Encodes a function or an instance. */
type Other = (value: object) => string;

/** It equals only itself, and nothing in another process. */
export function byToken(value: object): string {
  const token = tokens.get(value) ?? randomUUID();
  tokens.set(value, token);
  return `["?","${token}"]`;
}

const labels = new Map<string, string>();

/** Files have the same few keys. */
function labelOf(key: string): string {
  let label = labels.get(key);
  if (label === undefined) {
    label = `${JSON.stringify(key)}:`;
    if (labels.size < 1000) labels.set(key, label);
  }
  return label;
}

/** Joined, not added up: a string made with `+` is a tree of its parts, and keeps each of them alive. */
function encodeFields(fields: Fields, keys: readonly string[], other: Other): string {
  const parts = ['{'];
  for (const key of keys) parts.push(parts.length > 1 ? ',' : '', labelOf(key), encode(fields[key], other));
  parts.push('}');
  return parts.join('');
}

function tagged(tag: string, items: Iterable<unknown>, other?: Other): string {
  const parts = [`["${tag}"`];
  for (const item of items) parts.push(encode(item, other));
  return `${parts.join()}]`;
}

export function encode(value: unknown, other: Other = byToken): string {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return JSON.stringify(value);
    case 'number':
      if (Object.is(value, -0)) return '-0';
      return Number.isFinite(value) ? String(value) : `["n","${value}"]`;
    case 'undefined':
      return '["u"]';
    case 'bigint':
      return `["b","${value}"]`;
    case 'symbol':
      return `["?","${randomUUID()}"]`;
  }
  if (value === null) return 'null';
  if (value instanceof Link) {
    if (value.fields) return `["p",${JSON.stringify(value.id)},${encode(value.fields, other)}]`;
    value.encoded ??= JSON.stringify(['p', value.id]);
    return value.encoded;
  }
  if (Array.isArray(value)) {
    const named = namedKeys(value);
    const list = tagged('a', value, other);
    return named.length === 0 ? list : `["x",${list},${encodeFields(value as unknown as Fields, named, other)}]`;
  }
  if (isPlainObject(value)) return encodeFields(value, Object.keys(value), other);
  if (value instanceof Date) return `["${isZoneless(value) ? 'z' : 'd'}","${value.getTime()}"]`;
  if (value instanceof Uint8Array) return `["y","${Buffer.from(value).toString('base64')}"]`;
  if (value instanceof RegExp) return tagged('r', [value.source, value.flags]);
  if (value instanceof URL) return tagged('l', [value.href]);
  if (value instanceof Set) return tagged('s', value, other);
  if (value instanceof Map) return tagged('m', value, other);
  return other(value as object);
}

/** Whether encoded text means the same in another process. */
export function isPortable(encoded: string): boolean {
  return !encoded.includes('["?",');
}

function restore(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (!Array.isArray(json)) {
    const fields = json as Fields;
    for (const key of Object.keys(fields)) {
      if (typeof fields[key] === 'object') setField(fields, key, restore(fields[key]));
    }
    return Object.freeze(fields);
  }
  const [tag, first, second] = json;
  switch (tag) {
    case 'a':
      return Object.freeze(json.slice(1).map(restore));
    case 'x': {
      const list = first.slice(1).map(restore);
      for (const key of Object.keys(second)) setField(list, key, restore(second[key]));
      return Object.freeze(list);
    }
    case 'p':
      return new Link(first, restore(second) as Fields | undefined);
    case 'd':
      return new Date(Number(first));
    case 'z':
      return zoneless(new Date(Number(first)));
    case 'n':
      return Number(first);
    case 'b':
      return BigInt(first);
    case 'y':
      return Buffer.from(first, 'base64');
    case 'r':
      return new RegExp(first, second);
    case 'l':
      return new URL(first);
    case 's':
      return new Set(json.slice(1).map(restore));
    case 'm':
      return new Map(json.slice(1).map(restore) as [unknown, unknown][]);
    default:
      return undefined;
  }
}

/** The kept value for encoded text. Functions and instances come back as `undefined`. */
export function decode(encoded: string): unknown {
  return restore(JSON.parse(encoded));
}

/** A short text that differs when the kept value does. */
export function fingerprint(value: unknown): string {
  const isSmall = typeof value !== 'object' || value === null || value instanceof Date || value instanceof Link;
  if (isSmall) return shorten(encode(value));
  const known = fingerprints.get(value) ?? shorten(encode(value));
  fingerprints.set(value, known);
  return known;
}

function areSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!isSameValue(a[at], b[at])) return false;
  return true;
}

const haveSame = (a: object, b: object, keys: readonly string[]): boolean =>
  keys.every((key) => isSameValue((a as Fields)[key], (b as Fields)[key]));

/** Whether two kept values would be encoded alike, without encoding the usual kinds. */
export function isSameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof Link) return b instanceof Link && a.id === b.id && isSameValue(a.fields, b.fields);
  const areLists = Array.isArray(a) && Array.isArray(b);
  if (areLists ? !areSame(a, b) : !isPlainObject(a) || !isPlainObject(b)) return !areLists && encode(a) === encode(b);
  const keys = areLists ? namedKeys(a) : Object.keys(a);
  return areSame(keys, areLists ? namedKeys(b) : Object.keys(b)) && haveSame(a, b, keys);
}
