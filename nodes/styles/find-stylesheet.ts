import { join, resolve } from 'node:path';
import { type Sources, splitPackage } from '../bundling/sources.js';
import { isRecord } from '../reading/key-path.js';

/** What a package's `exports` gives a stylesheet for one of its paths. */
function exported(target: unknown, conditions: readonly string[]): unknown {
  if (!isRecord(target)) return target;
  return exported(target[[...conditions, 'default'].find((name) => name in target) ?? ''], conditions);
}

function inPackage(sources: Sources, specifier: string, folder: string, fields: readonly string[]): string[] {
  const [name, rest] = splitPackage(specifier.replace(/^(~|pkg:)/, ''));
  const root = sources.packageFolder(name, folder);
  if (root === undefined) return [];
  const manifest = JSON.parse(sources.text(join(root, 'package.json')) ?? '{}');
  const { exports } = manifest;
  const named = rest
    ? [exported(exports?.[`./${rest}`], fields), rest]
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
