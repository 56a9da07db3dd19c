import { dirname } from 'node:path';
import { BuildError, type Data, type Place } from 'brocsmith';
import type { AcceptedPlugin, CssSyntaxError, Plugin, Postcss, Result } from 'postcss';
import { packageFolder } from '../shared/bundling/packages.js';
import type { Sources } from '../shared/bundling/sources.js';
import { dependOnFolder } from '../shared/bundling/watch-folder.js';
import { findPeer, importPeer, requirePeer } from '../shared/libraries/peer.js';
import { dependOnBrowserslist, findBrowserslist } from './browserslist.js';
import { type PostcssOptions, type PostcssPlugin, pluginNames } from './options.js';
import { type Compiled, placeThrough, type RawMap, traced, withPaths } from './source-map.js';
import { lawfulTailwind, TAILWIND_PLUGIN } from './tailwind-plugin.js';

function importPlugin(sources: Sources, name: string): Promise<Data> {
  const { ctx } = sources;
  const isPackage = /^(@[^/]+\/)?[^./][^/\\]*$/.test(name);
  // A plugin may also be installed beside brocsmith, where the project would not find it.
  const isBeside = isPackage && !packageFolder(sources, name, ctx.cwd) && findPeer(ctx, name);
  return isBeside ? importPeer(ctx, name, 'PostCSS') : ctx.import(name);
}

async function pluginFor(sources: Sources, plugin: PostcssPlugin): Promise<AcceptedPlugin> {
  if (typeof plugin !== 'string' && !Array.isArray(plugin)) return plugin as AcceptedPlugin;
  const [name, options] = typeof plugin === 'string' ? [plugin] : plugin;
  const loaded = await importPlugin(sources, name);
  const make = loaded.default ?? loaded;
  if (typeof make !== 'function') return make;
  // Its default is the current folder, which need not be the project's.
  return make(name === TAILWIND_PLUGIN ? { base: sources.ctx.cwd, ...options } : options);
}

type Locator = (file?: string, line?: number, column?: number) => Place;

function takeMessages(sources: Sources, { messages }: Result, placeOf: Locator): void {
  for (const { type, file, dir, glob, text, plugin, node, line, column } of messages) {
    if (type === 'dependency' || type === 'missing-dependency') sources.dependOn(file);
    else if (type === 'dir-dependency' || type === 'context-dependency') dependOnFolder(sources, dir ?? file, glob);
    else if (type === 'warning')
      sources.warn(plugin ? `${plugin}: ${text}` : text, placeOf(node?.source?.input.file, line, column));
  }
}

/** Runs plugins over `input`, the whole bundle that starts at `entry`, so that they see what any file defines. */
export async function runPostcss(
  sources: Sources,
  entry: string,
  input: Compiled,
  { plugins = [], options = {} }: PostcssOptions,
): Promise<Compiled> {
  const postcss = requirePeer<Postcss>(sources.ctx, 'postcss', 'PostCSS plugins');
  // Many plugins ask Browserslist, some as they are made.
  dependOnBrowserslist(sources, dirname(entry));
  findBrowserslist(sources, pluginNames({ plugins }));
  const loaded: AcceptedPlugin[] = [];
  for (const plugin of plugins) loaded.push(await pluginFor(sources, plugin));
  const processor = postcss(loaded);
  processor.plugins = processor.plugins.map((plugin) =>
    (plugin as Plugin).postcssPlugin === 'tailwindcss'
      ? lawfulTailwind(sources, entry, input.css, plugin as Plugin)
      : plugin,
  );
  const placeOf: Locator = (file = entry, line, column) =>
    line === undefined || file !== entry
      ? sources.place(file, line)
      : placeThrough(sources, entry, input.map, line, column);
  try {
    const map = { inline: false, annotation: false, absolute: true, prev: false };
    const result = await processor.process(input.css, { ...options, from: entry, map });
    takeMessages(sources, result, placeOf);
    const own = withPaths(result.map.toJSON() as unknown as RawMap);
    return { css: result.css, map: traced(own, (file) => (file === entry ? input.map : undefined)) };
  } catch (cause) {
    const { name, reason, plugin, file, line, column } = cause as CssSyntaxError;
    if (name !== 'CssSyntaxError') throw cause;
    throw new BuildError(plugin ? `${plugin}: ${reason}` : reason, { ...placeOf(file, line, column), cause });
  }
}
