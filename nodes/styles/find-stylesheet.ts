import { join, resolve } from 'node:path';
import { BuildError, type Data } from 'brocsmith';
import { packageFolder, splitPackage } from '../shared/bundling/packages.js';
import type { Sources } from '../shared/bundling/sources.js';
import { lazily } from '../shared/libraries/lazily.js';

const resolver = lazily<typeof import('resolve.exports')>('resolve.exports');

/** What a package's `exports` gives for the path `rest` in it, under each of `conditions` in turn. */
function exported(manifest: Data, rest: string, conditions: readonly string[]): string[] {
  return [...conditions, 'default'].flatMap((condition) => {
    try {
      return resolver().exports(manifest, rest ? `./${rest}` : '.', { conditions: [condition], unsafe: true }) ?? [];
    } catch {
      // The path is not exported under this condition. Stylesheets are often imported by their place all the same.
      return [];
    }
  });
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
  const named = [
    ...(manifest.exports ? exported(manifest, rest, fields) : []),
    ...(rest ? [rest] : [...fields.map((field) => manifest[field]), manifest.main, 'index']),
  ];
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
