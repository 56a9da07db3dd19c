/** Where in tree-wide data a file's value goes. */
import { BuildError, type Context, type Data, type TreeReader } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';

export const DATA_FILES = ['**/*.{json,yaml,yml,toml,csv,tsv}', '!**/.*', '!**/.*/**'];

/** The key of tree-wide data that says which file filled which key, for messages about an item. */
export const ORIGINS = 'data:files';

/** `['maps', 'v1.2']` for `maps/v1.2.json`. An accent gives one key however the file system spells it. */
function keysOf(path: string): string[] {
  return path
    .normalize()
    .replace(/\.[^.]+$/, '')
    .split('/');
}

/** Plain assignment would take the key `__proto__` for the prototype. */
function define(target: Data, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

const own = (target: Data, key: string): unknown => (Object.hasOwn(target, key) ? target[key] : undefined);
const nested = (keys: readonly string[], value: unknown): unknown =>
  keys.reduceRight((inner, name) => ({ [name]: inner }), value);

/** Sets the value at `keys`, keeping whatever lies beside it. */
function put(target: Data, [key = '', ...rest]: readonly string[], value: unknown): void {
  const present = own(target, key);
  if (isRecord(present) && rest.length > 0) put(present, rest, value);
  else define(target, key, nested(rest, value));
}

/** Objects merge at every depth and lists are joined, as in @metalsmith/metadata. */
function mergeInto(target: Data, added: Data): void {
  for (const [key, value] of Object.entries(added)) {
    const present = own(target, key);
    if (isRecord(value)) {
      // What an input holds is read-only, so an object that later files may add to is made anew.
      if (!isRecord(present)) define(target, key, {});
      mergeInto(target[key], value);
    } else define(target, key, Array.isArray(present) && Array.isArray(value) ? [...present, ...value] : value);
  }
}

/** Throws if two files, or a file and a folder, stand for one key. */
function checkKeys(paths: readonly string[]): void {
  const claims = new Map<string, { path: string; whole: boolean }>();
  for (const path of paths) {
    const keys = keysOf(path);
    for (let depth = 1; depth <= keys.length; depth++) {
      const [key, whole] = [keys.slice(0, depth), depth === keys.length];
      const rival = claims.get(key.join('/'));
      if (rival && (whole || rival.whole)) {
        const reason = `Both ${rival.path} and ${path} would fill data.${key.join('.')}. Rename one.`;
        throw new BuildError(reason, { path, input: 'data' });
      }
      claims.set(key.join('/'), { path, whole });
    }
  }
}

function noteOrigin(ctx: Context, key: string, tree: TreeReader, paths: readonly string[]): void {
  put(ctx.data, [ORIGINS, key], paths.map((path) => tree.origin(path) ?? path).join(' or '));
}

/** Puts each file of the input `data` under `data.*`. */
export function placeByName(ctx: Context): void {
  const tree = ctx.inputs.data as TreeReader;
  const paths = tree.list(DATA_FILES);
  checkKeys(paths);
  for (const path of paths) {
    const keys = ['data', ...keysOf(path)];
    put(ctx.data, keys, tree.meta[path]?.value);
    noteOrigin(ctx, keys.join('.'), tree, [path]);
  }
}

/** Merges the files of the tree that `uses` names `input` in at the key path `key`, or without one at the top. */
export function placeAt(ctx: Context, input: string, key?: string): void {
  const tree = ctx.inputs[input] as TreeReader;
  const paths = tree.list(DATA_FILES);
  if (paths.length === 0) {
    const option = key === undefined ? 'The option "spread"' : `"${key}" in the option "keys"`;
    ctx.warn(`${option} names no JSON, YAML, TOML, CSV or TSV file.`);
  } else if (key !== undefined) noteOrigin(ctx, key, tree, paths);
  for (const path of paths) {
    const value = tree.meta[path]?.value;
    if (key !== undefined) mergeInto(ctx.data, nested(key.split('.'), value) as Data);
    else if (isRecord(value)) {
      mergeInto(ctx.data, value);
      for (const name of Object.keys(value)) noteOrigin(ctx, name, tree, [path]);
    } else if (value !== null && value !== undefined) {
      const reason = 'This file holds no object, so it has no keys to spread. Give it a key with the option "keys".';
      throw new BuildError(reason, { path, input });
    }
  }
}
