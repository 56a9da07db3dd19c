/** Finds packages as the project's package manager lays them out. */
import { existsSync } from 'node:fs';
import Module from 'node:module';
import { join, resolve, sep } from 'node:path';
import { foldersUp, isInPackage, realPath, type Sources } from './sources.js';

interface PlugAndPlay {
  resolveToUnqualified(name: string, issuer: string): string | null;
}

/** `['@scope/name', 'a/b.css']` for `@scope/name/a/b.css`. */
export function splitPackage(specifier: string): [name: string, rest: string] {
  const [, name = specifier, rest = ''] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
  return [name, rest];
}

/** Yarn's Plug'n'Play has no node_modules, but a table of who may import what. */
function fromYarn(sources: Sources, name: string, folder: string): string | undefined {
  const table = (Module as { findPnpApi?(from: string): PlugAndPlay | null }).findPnpApi?.(folder + sep);
  if (!table) return undefined;
  sources.first(foldersUp(sources.ctx.cwd).map((above) => join(above, '.pnp.cjs')));
  try {
    const found = table.resolveToUnqualified(name, folder + sep);
    return found === null ? undefined : resolve(found);
  } catch {
    return undefined;
  }
}

/** The folder of the package `name` as Node would find it from `folder`, or else from the project or in `fallback`. */
export function packageFolder(
  sources: Sources,
  name: string,
  folder: string,
  fallback: readonly string[] = [],
): string | undefined {
  const { cwd } = sources.ctx;
  const listed = fromYarn(sources, name, folder) ?? fromYarn(sources, name, cwd);
  if (listed !== undefined) return listed;
  // A package that is linked in has its own dependencies beside its real folder.
  const starts = isInPackage(folder) ? [realPath(folder), folder] : [folder];
  const places = [...starts.flatMap(foldersUp), cwd].map((above) => join(above, 'node_modules'));
  const found = [...new Set([...places, ...fallback])]
    .map((modules) => join(modules, name))
    .find((candidate) => {
      sources.dependOn(candidate);
      return sources.has(join(candidate, 'package.json')) || existsSync(candidate);
    });
  if (found === undefined) return undefined;
  // pnpm links one package into many places, and it must be one to the bundler: Sass configures a module once.
  const real = realPath(found);
  return isInPackage(real) && !sources.inTree(join(found, 'package.json')) ? real : found;
}
