/** Bundles scripts with esbuild. */
import { dirname, join, relative, resolve } from 'node:path';
import { BuildError, type Place } from 'brocsmith';
import { type BuildFailure, type BuildOptions, build, type Message } from 'esbuild';
import type { Bundle } from '../shared/bundling/bundle.js';
import { isInPackage, pathWithin, type Sources, toPosix } from '../shared/bundling/sources.js';
import { type Reading, sourcesPlugin, watched } from './files.js';
import { Lookups } from './lookups.js';

/** esbuild puts the name of a plugin's namespace before a path. */
const IN_NAMESPACE = /^[^/\\]{2,}:/;

function placeOf(sources: Sources, { location }: Message): Place {
  if (!location || IN_NAMESPACE.test(location.file) || location.file.startsWith('<')) return {};
  return sources.place(resolve(sources.ctx.cwd, location.file), location.line, location.column + 1);
}

function failureOf(sources: Sources, cause: unknown): unknown {
  const [first] = (cause as BuildFailure).errors ?? [];
  if (!first) return cause;
  return first.detail instanceof BuildError
    ? first.detail
    : new BuildError(first.text, { ...placeOf(sources, first), cause });
}

/** esbuild names each module in a comment or a key by the way to it, which for a linked package differs by machine. */
function withStableNames(code: string, names: ReadonlyMap<string, string>): string {
  if (names.size === 0) return code;
  return code.replace(
    /^([ \t]*(?:\/\/ |\/\* |(?:async )?")(?:\(disabled\):)?)(.+?)(?=$| \*\/$|"\()/gm,
    (line, before, name) => (names.has(name) ? before + names.get(name) : line),
  );
}

function withStableSources(sources: Sources, text: string, folder: string): string {
  const map: { sources: string[] } = JSON.parse(text);
  const named = (source: string): string =>
    IN_NAMESPACE.test(source) ? source : sources.nameOf(resolve(folder, decodeURIComponent(source)));
  return JSON.stringify({ ...map, sources: map.sources.map(named) });
}

function withStableInlineMap(sources: Sources, code: string, folder: string): string {
  return code.replace(
    /(?<=^\/[/*]# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=( \*\/)?\n$(?!.))/ms,
    (map) => Buffer.from(withStableSources(sources, Buffer.from(map, 'base64').toString(), folder)).toString('base64'),
  );
}

/** Where esbuild is to take the settings of TypeScript from. Given nothing, it takes the file nearest to each script. */
function configFor(sources: Sources, lookups: Lookups, options: BuildOptions): BuildOptions {
  const { cwd } = sources.ctx;
  const { tsconfig, tsconfigRaw, entryPoints } = options;
  const own = resolve(cwd, tsconfig ?? 'tsconfig.json');
  if (tsconfigRaw !== undefined) {
    lookups.config(own, typeof tsconfigRaw === 'string' ? tsconfigRaw : JSON.stringify(tsconfigRaw));
    return {};
  }
  const [entry] = Array.isArray(entryPoints) ? entryPoints : [];
  if (tsconfig === undefined && typeof entry === 'object' && pathWithin(cwd, entry.in) && !isInPackage(entry.in)) {
    const nearest = lookups.nearestConfig(dirname(entry.in));
    // One above the project would make the output depend on where the project lies.
    return nearest === undefined || pathWithin(cwd, nearest) ? {} : { tsconfigRaw: {} };
  }
  if (tsconfig === undefined && !sources.isOnDisk(own)) return { tsconfigRaw: {} };
  lookups.config(own);
  return { tsconfig: own };
}

/** What esbuild makes of `options`, by path from the output's root. It writes nothing. */
export async function bundleScripts(sources: Sources, options: BuildOptions, reading: Reading = {}): Promise<Bundle> {
  const { cwd } = sources.ctx;
  const outdir = join(cwd, 'output');
  const nodePaths = (options.nodePaths ?? []).map((folder) => resolve(cwd, folder));
  const lookups = new Lookups(sources, nodePaths);
  const plugins = (options.plugins ?? []).map((plugin) => watched(sources, plugin));
  const { outputFiles, metafile, warnings } = await build({
    bundle: true,
    ...options,
    ...configFor(sources, lookups, options),
    plugins: [...(reading.plugins ?? []), ...plugins, sourcesPlugin(sources, lookups, reading)],
    absWorkingDir: cwd,
    nodePaths,
    outdir,
    write: false,
    metafile: true,
    logLevel: 'silent',
  }).catch((cause: unknown) => Promise.reject(failureOf(sources, cause)));
  for (const warning of warnings) sources.warn(warning.text, placeOf(sources, warning));

  const renamed = new Map<string, string>();
  for (const [name, { imports }] of Object.entries(metafile.inputs)) {
    const input = name.replace(/^\(disabled\):/, '');
    if (IN_NAMESPACE.test(input)) continue;
    const file = resolve(cwd, input);
    for (const { path, external } of imports) if (external && /^\.\.?\/.*\*/.test(path)) lookups.glob(path, file);
    // A plugin may have read it, unseen.
    if (plugins.length > 0 && sources.has(file)) sources.bytes(file);
    if (sources.nameOf(file) !== input) renamed.set(input, sources.nameOf(file));
  }
  const bundle: Bundle = new Map();
  for (const file of outputFiles) {
    const [path, folder] = [toPosix(relative(outdir, file.path)), dirname(file.path)];
    if (/\.([cm]?js|css)\.map$/.test(path)) bundle.set(path, withStableSources(sources, file.text, folder));
    else if (!/\.([cm]?js|css)$/.test(path)) bundle.set(path, file.contents);
    else bundle.set(path, withStableInlineMap(sources, withStableNames(file.text, renamed), folder));
  }
  return bundle;
}
