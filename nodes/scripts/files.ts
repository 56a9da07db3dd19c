/** The esbuild plugin through which scripts are read from trees, and through which whatever is read is recorded. */
import { existsSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import type { BuildOptions, Loader, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild';
import { foldersUp, isInPackage, realPath, type Sources } from '../shared/bundling/sources.js';
import { dependOnFolder } from '../shared/bundling/watch-folder.js';
import type { Lookups } from './lookups.js';

const EXTENSIONS = ['.tsx', '.ts', '.jsx', '.js', '.css', '.json'];
const CODE = /^\.(?:[cm]?([jt]s)|([jt]sx|css|json))$/;

/** The files that an import of `path` can mean, in the order in which esbuild tries them. */
export function scriptVariants(path: string, extensions: readonly string[] = EXTENSIONS): string[] {
  const typed = /\.[cm]?jsx?$/.test(path) ? [path.replace(/j(sx?)$/, 't$1'), path.replace(/\.js$/, '.tsx')] : [];
  const ended = (stem: string): string[] => extensions.map((extension) => stem + extension);
  return [path, ...typed, ...ended(path), ...ended(join(path, 'index'))];
}

/** The files that could take the place of `file`, if a package.json named it without its extension. */
function rivalsOf(file: string, extensions: readonly string[] = EXTENSIONS): string[] {
  const stem = file.slice(0, file.length - extname(file).length);
  const stems = basename(stem) === 'index' ? [dirname(stem), stem] : [stem];
  const all = stems.flatMap((each) => extensions.map((extension) => each + extension));
  return all.slice(0, Math.max(0, all.indexOf(file)));
}

const isPath = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier);

/** The loader for a file of code, whatever the letter case of its extension. */
function codeLoader(file: string, { loader = {} }: BuildOptions): Loader | undefined {
  const extension = extname(file).toLowerCase();
  const usual = CODE.exec(extension)?.slice(1).find(Boolean);
  const chosen = loader[extension] ?? usual;
  return chosen && CODE.test(`.${chosen}`) ? (chosen as Loader) : undefined;
}

/** What a kind of bundle changes about reading. */
export interface Reading {
  /** The file that an import of `path` means, if it lies somewhere else. */
  relocate?(path: string): string | undefined;
  /** Rewrites a script before esbuild sees it. */
  rewrite?(text: string, file: string): Promise<string>;
  /** Plugins that come before the user's, and read nothing unseen. */
  plugins?: Plugin[];
}

export function sourcesPlugin(sources: Sources, lookups: Lookups, { relocate, rewrite }: Reading): Plugin {
  const ASKING = Symbol('asking esbuild');

  async function find(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path: specifier, importer, namespace, resolveDir, kind, pluginData } = args;
    if (pluginData === ASKING) return undefined;
    const { alias = {}, resolveExtensions } = build.initialOptions;
    const folder = namespace === 'file' && importer ? dirname(importer) : resolveDir;
    if (!isPath(specifier)) {
      lookups.bare(specifier, folder);
      for (const [name, target] of Object.entries(alias)) {
        if (specifier !== name && !specifier.startsWith(`${name}/`)) continue;
        const meant = target + specifier.slice(name.length);
        if (isPath(meant)) lookups.path(resolve(sources.ctx.cwd, meant));
        else lookups.bare(meant, sources.ctx.cwd);
      }
      if (!kind.match(/^(url-token|import-rule)$/)) return undefined;
    }
    const path = resolve(folder, specifier);
    const moved = relocate?.(path);
    if (moved !== undefined) return { path: moved };
    // A package may map its own files to others, which only esbuild knows how to follow.
    if (isInPackage(importer) && !sources.inTree(importer)) return void lookups.path(path);
    const found = sources.first(scriptVariants(path, resolveExtensions));
    if (found !== undefined) {
      sources.dependOn(join(path, 'package.json'));
      lookups.scope(dirname(found));
      const ask = () => build.resolve(specifier, { kind, importer, resolveDir, pluginData: ASKING });
      // Only for a file that it finds by itself does esbuild heed package.json and tsconfig.json.
      const isInReach = (isAbsolute(specifier) || folder === resolveDir) && sources.isOnDisk(found);
      if (isInReach && realPath(found) === found) return undefined;
      if (!isInReach && !build.initialOptions.external?.length) return { path: found };
      // Behind a link, esbuild would give a path that the tree does not know.
      const own = await ask();
      const isOther = isInReach && own.errors.length === 0 && (own.path !== realPath(found) || !sources.inTree(found));
      return (own.external && kind !== 'entry-point') || isOther ? undefined : { path: found };
    }
    lookups.path(path);
    if (existsSync(folder) || !isPath(specifier)) return undefined;
    return { errors: [{ text: `Could not resolve "${specifier}"` }] };
  }

  return {
    name: 'brocsmith',
    setup(build) {
      build.onResolve({ filter: /^/ }, (args) => find(build, args));
      build.onLoad({ filter: /^/, namespace: 'file' }, async ({ path, with: attributes }) => {
        const folder = dirname(path);
        lookups.scope(folder);
        if (isInPackage(path)) sources.dependOn(folder);
        else for (const rival of rivalsOf(path, build.initialOptions.resolveExtensions)) sources.has(rival);
        // esbuild finds no packages from a folder that is only in the tree.
        const resolveDir = foldersUp(folder).find((above) => existsSync(above));
        // esbuild asks for a file that `browser` turns off too, and leaves it empty only if it gets no answer.
        if (lookups.mayBeOff(path) && sources.isOnDisk(path)) return undefined;
        const loader = attributes.type ? undefined : codeLoader(path, build.initialOptions);
        if (!loader) {
          const asked = attributes.type === 'bytes' ? 'binary' : (attributes.type as Loader | undefined);
          const kind = asked ?? build.initialOptions.loader?.[extname(path)] ?? (path.endsWith('.txt') && 'text');
          // esbuild takes any bytes for UTF-8, so reading them as text here stops one that would be garbled.
          if (kind === 'text' || kind === 'json') sources.text(path);
          return { contents: sources.bytes(path), loader: asked ?? 'default', resolveDir };
        }
        const text = sources.text(path) ?? '';
        const contents = rewrite && /^[jt]sx?$/.test(loader) ? await rewrite(text, path) : text;
        return { contents, loader: /\.module\.css$/.test(path) ? 'default' : loader, resolveDir };
      });
    },
  };
}

/** A user's plugin, with what it says that it watches made a dependency. */
export function watched(sources: Sources, plugin: Plugin): Plugin {
  type Watching = { watchFiles?: string[]; watchDirs?: string[] } | null | undefined;
  const recording =
    <Args, Result extends Watching>(callback: (args: Args) => Result | Promise<Result>) =>
    async (args: Args): Promise<Result> => {
      const result = await callback(args);
      for (const file of result?.watchFiles ?? []) sources.dependOn(file);
      for (const folder of result?.watchDirs ?? []) dependOnFolder(sources, folder, '*');
      return result;
    };
  return {
    name: plugin.name,
    setup: (build) =>
      plugin.setup({
        ...build,
        onResolve: (options, callback) => build.onResolve(options, recording(callback)),
        onLoad: (options, callback) => build.onLoad(options, recording(callback)),
      }),
  };
}
