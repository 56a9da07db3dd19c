import { join, resolve } from 'node:path';
import { BuildError, type Data } from 'brocsmith';
import { packageFolder, splitPackage } from '../shared/bundling/packages.js';
import type { Sources } from '../shared/bundling/sources.js';
import { isRecord } from '../shared/reading/key-path.js';

/** What a package's `exports` gives a stylesheet for one of its paths. */
function exported(target: unknown, conditions: readonly string[]): unknown {
  if (!isRecord(target)) return target;
  return exported(target[[...conditions, 'default'].find((name) => name in target) ?? ''], conditions);
}

/** The same for the path `rest` in the package, which a key with a star may stand for. */
function exportedPath(exports: unknown, rest: string, conditions: readonly string[]): unknown {
  if (!isRecord(exports)) return undefined;
  if (Object.hasOwn(exports, `./${rest}`)) return exported(exports[`./${rest}`], conditions);
  for (const key of Object.keys(exports).sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)) {
    const [before = '', after] = key.slice(2).split('*');
    if (after === undefined || !rest.startsWith(before) || !rest.endsWith(after)) continue;
    const target = exported(exports[key], conditions);
    if (typeof target === 'string')
      return target.split('*').join(rest.slice(before.length, rest.length - after.length));
  }
  return undefined;
}

function manifestOf(sources: Sources, root: string): Data {
  const file = join(root, 'package.json');
  try {
    return JSON.parse(sources.text(file) ?? '{}') ?? {};
  } catch (cause) {
    throw new BuildError(`This file cannot be read: ${(cause as Error).message}.`, { ...sources.place(file), cause });
  }
}

function inPackage(sources: Sources, specifier: string, folder: string, fields: readonly string[]): string[] {
  const [name, rest] = splitPackage(specifier.replace(/^(~|pkg:)/, ''));
  const root = packageFolder(sources, name, folder);
  if (root === undefined) return [];
  const manifest = manifestOf(sources, root);
  const { exports } = manifest;
  const named = rest
    ? [exportedPath(exports, rest, fields), rest]
    : [exported(exports?.['.'] ?? exports, fields), ...fields.map((field) => manifest[field]), manifest.main, 'index'];
  return named.filter((path) => typeof path === 'string' && !/\.[cm]?js$/.test(path)).map((path) => join(root, path));
}

/**
 * The file that a stylesheet in `folder` imports as `specifier`: beside it, or else in a package. `variants` gives the
 * files that a path can stand for, and `fields` are the keys of package.json that name a package's stylesheet.
 */
export function findStylesheet(
  sources: Sources,
  specifier: string,
  folder: string,
  variants: (path: string) => string[],
  fields: readonly string[],
): string | undefined {
  const beside = sources.first(variants(resolve(folder, specifier)));
  if (beside !== undefined || /^[./]/.test(specifier)) return beside;
  return sources.first(inPackage(sources, specifier, folder, fields).flatMap(variants));
}
