/** Optional peers: packages that only some projects need, and so install themselves. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { BuildError, type Context } from 'brocsmith';
import { requireLibrary } from './require.js';

interface Installed {
  manifest: string;
  entry: string;
}

const HERE = dirname(fileURLToPath(import.meta.url));

/** A context lasts for one run of a node, and so does what was found for it. */
const found = new WeakMap<Context, Map<string, Installed | undefined>>();
/** The version of each package when this process first met it. */
const versions = new Map<string, unknown>();

/** The file that `exports` gives to `import`, for a package that `require` cannot resolve. */
function importTarget(exports: unknown): string | undefined {
  if (typeof exports !== 'object' || exports === null) return exports as string | undefined;
  const map = exports as Record<string, unknown>;
  return importTarget(map['.'] ?? map.node ?? map.import ?? map.default);
}

interface PlugAndPlay {
  resolveToUnqualified(name: string, from: string): string | null;
}

/** Yarn's Plug'n'Play has no node_modules, but a table of who may import what. */
export function folderFromYarn(name: string, from: string): string | undefined {
  try {
    const table = (Module as { findPnpApi?(from: string): PlugAndPlay | null }).findPnpApi?.(from + sep);
    return table?.resolveToUnqualified(name, from + sep) ?? undefined;
  } catch {
    return undefined;
  }
}

function manifestAbove(folder: string, name: string): string | undefined {
  const manifest = join(folder, 'node_modules', name, 'package.json');
  if (existsSync(manifest)) return manifest;
  return dirname(folder) === folder ? undefined : manifestAbove(dirname(folder), name);
}

function installedFrom(folder: string, name: string): Installed | undefined {
  const listed = folderFromYarn(name, folder);
  const manifest = listed === undefined ? manifestAbove(folder, name) : join(listed, 'package.json');
  if (manifest === undefined) return undefined;
  const { version, exports } = JSON.parse(readFileSync(manifest, 'utf8'));
  // Node keeps a module for good, so results of the old code would be remembered under the new version.
  if (versions.has(manifest) && versions.get(manifest) !== version)
    throw new BuildError(`The package "${name}" was changed while brocsmith was running. Start brocsmith again.`);
  versions.set(manifest, version);
  try {
    return { manifest, entry: createRequire(join(folder, 'index.js')).resolve(name) };
  } catch (error) {
    const target = importTarget(exports);
    if (target === undefined) throw error;
    return { manifest, entry: realpathSync(join(dirname(manifest), target)) };
  }
}

/**
 * The main file of the package `name`, if the project or brocsmith has it. Its version becomes a dependency of the
 * caller, so ask for each file that needs it, or once before `ctx.each`.
 */
export function findPeer(ctx: Context, name: string): string | undefined {
  const known = found.get(ctx) ?? new Map<string, Installed | undefined>();
  found.set(ctx, known);
  const own = join(ctx.cwd, 'node_modules', name, 'package.json');
  ctx.dependOn(own);
  if (!known.has(name)) known.set(name, installedFrom(ctx.cwd, name) ?? installedFrom(HERE, name));
  const installed = known.get(name);
  if (installed && installed.manifest !== own) ctx.dependOn(installed.manifest);
  return installed?.entry;
}

/** In the words of the package manager that started this process. */
function installCommand(): string {
  const manager = /^(pnpm|yarn|bun)\//.exec(process.env.npm_config_user_agent ?? '')?.[1];
  return manager ? `${manager} add` : 'npm install';
}

/** As `findPeer`, but absence is an error. `purpose` ends the sentence "The package … is needed for", as in `Pug templates`. */
export function peerPath(ctx: Context, name: string, purpose: string): string {
  const entry = findPeer(ctx, name);
  if (entry !== undefined) return entry;
  throw new BuildError(`The package "${name}" is needed for ${purpose}. Install it with: ${installCommand()} ${name}`);
}

/** Loads a peer as `require` does. */
export function requirePeer<Library>(ctx: Context, name: string, purpose: string): Library {
  return requireLibrary(peerPath(ctx, name, purpose)) as Library;
}

/** Loads a peer as `import` does: a CommonJS package is under `default`. */
export async function importPeer<Library>(ctx: Context, name: string, purpose: string): Promise<Library> {
  return import(pathToFileURL(peerPath(ctx, name, purpose)).href);
}
