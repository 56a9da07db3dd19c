/**
 * The project's CommonJS modules are loaded by Node itself, as Broccoli and Metalsmith load them: a bundle would put
 * them in strict mode and could not follow a computed `require`.
 */
import { existsSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { compileFunction } from 'node:vm';
import { readJson } from '../disk/atomic.js';
import { encodingOf } from '../tree/text.js';
import { Snapshot } from './snapshot.js';
import { candidatesFor, isLocal, isPath, OWN_ENTRIES } from './specifiers.js';

/** The parts of Node's loader that have no public counterpart before Node 22.15. */
const loader = Module as unknown as {
  _resolveFilename(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
  _pathCache: Record<string, string>;
};

const { cache } = createRequire(import.meta.url);
const RELATIVE_REQUIRE = /\brequire\s*\(\s*['"](\.[^'"\n]*)['"]\s*\)/g;

function inModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return (readJson(manifest) as { type?: string } | undefined)?.type === 'module';
  return dirname(folder) !== folder && inModulePackage(dirname(folder));
}

/** Whether `file` and the local modules that it names are all CommonJS. */
export function isCommonJs(file: string, snapshot: Snapshot, seen = new Set<string>()): boolean {
  const extension = extname(file);
  if (seen.has(file) || extension === '.node') return true;
  seen.add(file);
  if (!/^\.(cjs|json)$/.test(extension) && (extension !== '.js' || inModulePackage(dirname(file)))) return false;
  const bytes = snapshot.read(file);
  // Node takes every module for UTF-8. A bundle reads UTF-16 too, and refuses any other encoding.
  if (!encodingOf(bytes).startsWith('utf-8')) return false;
  if (extension === '.json') return true;
  const code = bytes.toString().replace(/^\ufeff?#!/, '//');
  try {
    compileFunction(code);
  } catch {
    return false;
  }
  return [...code.matchAll(RELATIVE_REQUIRE)].every(([, specifier = '']) => {
    const found = candidatesFor(resolve(dirname(file), specifier))
      .map((path) => snapshot.findFile(path))
      .find((path) => path && /\.[cm]?[jt]s(on|x)?$/.test(path));
    return found === undefined || !isLocal(found) || isCommonJs(found, snapshot, seen);
  });
}

/** The local modules that were required, and the places where they were looked for. */
export interface Requires {
  files: Set<string>;
  places: Snapshot;
}

let required: Requires | undefined;

/** Node remembers for good where a link led, so it is given the file that the link leads to now. */
function pastLinks(path: string, places: Snapshot): string | undefined {
  const found = candidatesFor(path).filter((candidate) => places.findFile(candidate));
  const first = ['', '.js', '.json', `${sep}index.js`].map((end) => path + end).find((file) => found.includes(file));
  const real = first && places.findFile(first);
  return real === first || existsSync(join(path, 'package.json')) ? undefined : real;
}

function hook(): void {
  const original = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest) {
    if (!required || !parent?.filename || !isLocal(parent.filename))
      return original.call(this, request, parent, ...rest);
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths !== undefined;
    const path = isPath(request) && !hasOwnPaths && resolve(dirname(parent.filename), request);
    const real = path ? pastLinks(path, required.places) : undefined;
    const file = OWN_ENTRIES.get(request) ?? original.call(this, real ?? request, parent, ...rest);
    if (isLocal(file)) required.files.add(file);
    return file;
  };
}

/**
 * Forgets what the project has required so far, so that it is loaded anew. What it returns collects all that is
 * required or looked for from now on, and `require('brocsmith')` gives the running copy.
 */
export function trackRequires(): Requires {
  if (!required) hook();
  for (const file of required?.files ?? []) delete cache[file];
  for (const key of Object.keys(loader._pathCache)) delete loader._pathCache[key];
  required = { files: new Set(), places: new Snapshot() };
  return required;
}

/** Runs `action`, then forgets the local modules that it was the first to require, so that an edit to them counts. */
export async function withFreshRequires<Value>(action: () => Promise<Value>): Promise<Value> {
  const before = new Set(Object.keys(cache));
  try {
    return await action();
  } finally {
    for (const file of Object.keys(cache)) if (!before.has(file) && isLocal(file)) delete cache[file];
  }
}
