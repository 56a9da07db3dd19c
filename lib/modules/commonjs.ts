/**
 * The project's CommonJS modules are loaded by Node itself, as Broccoli and Metalsmith load them: a bundle would put
 * them in strict mode and could not follow a computed `require`.
 */
import { existsSync, readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { readJson } from '../disk/atomic.js';
import { isWithin } from '../tree/path.js';
import { encodingOf } from '../tree/text.js';
import { CODE_FOLDER } from './own-package.js';
import { candidatesFor, OWN_ENTRIES } from './specifiers.js';

/** The parts of Node's loader that have no public counterpart before Node 22.15. */
const loader = Module as unknown as {
  _resolveFilename(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
  _pathCache: Record<string, string>;
};

const { cache } = createRequire(import.meta.url);
const RELATIVE_REQUIRE = /\brequire\s*\(\s*['"](\.[^'"\n]*)['"]\s*\)/g;

function isLocal(file: string): boolean {
  return isAbsolute(file) && !/[\\/]node_modules[\\/]|\.node$/.test(file) && !isWithin(CODE_FOLDER, file);
}

function inModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return (readJson(manifest) as { type?: string } | undefined)?.type === 'module';
  return dirname(folder) !== folder && inModulePackage(dirname(folder));
}

/** Whether `file` and the local modules that it names are all CommonJS. Those that were looked at go into `seen`. */
export function isCommonJs(file: string, seen: Set<string>): boolean {
  const extension = extname(file);
  if (seen.has(file) || extension === '.json' || extension === '.node') return true;
  seen.add(file);
  if (extension !== '.cjs' && (extension !== '.js' || inModulePackage(dirname(file)))) return false;
  const bytes = readFileSync(file);
  if (encodingOf(bytes)?.startsWith('utf-16')) return false;
  const code = bytes.toString().replace(/^\ufeff?#!/, '//');
  try {
    compileFunction(code);
  } catch {
    return false;
  }
  return [...code.matchAll(RELATIVE_REQUIRE)].every(([, specifier = '']) => {
    const found = candidatesFor(resolve(dirname(file), specifier)).find(
      (path) => /\.[cm]?[jt]s(on)?$/.test(path) && existsSync(path),
    );
    return found === undefined || !isLocal(found) || isCommonJs(found, seen);
  });
}

let required: Set<string> | undefined;

function hook(): void {
  const original = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest) {
    if (!parent?.filename || !isLocal(parent.filename)) return original.call(this, request, parent, ...rest);
    try {
      const file = OWN_ENTRIES.get(request) ?? original.call(this, request, parent, ...rest);
      if (isLocal(file)) required?.add(file);
      return file;
    } catch (error) {
      if (request.startsWith('.') || isAbsolute(request))
        for (const path of candidatesFor(resolve(dirname(parent.filename), request))) required?.add(path);
      throw error;
    }
  };
}

/**
 * Forgets what the project has required so far, so that it is loaded anew. The set that it returns collects the local
 * modules that are required or looked for from now on, and `require('brocsmith')` gives them the running copy.
 */
export function trackRequires(): ReadonlySet<string> {
  if (!required) hook();
  for (const file of required ?? []) delete cache[file];
  for (const key of Object.keys(loader._pathCache)) delete loader._pathCache[key];
  required = new Set();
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
