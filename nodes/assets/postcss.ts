import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError, type Data } from 'brocsmith';
import type { AcceptedPlugin, ChildNode, CssSyntaxError, Postcss, Result, Root } from 'postcss';
import { importPeer, requirePeer } from '../reading/peer.js';
import { cssUrls } from './css-urls.js';
import type { PostcssOptions, PostcssPlugin } from './options.js';
import type { Sheet } from './sheets.js';
import { type Compiled, type RawMap, withPaths } from './source-map.js';
import { foldersUp, type Sources } from './sources.js';
import { dependOnFolder } from './watch-folder.js';

const CONDITIONS =
  /^(layer(?:\(([^)]*)\))?(?![\w-]))?\s*(?:supports(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)))?\s*(.*)$/is;

/** One tree of rules for `file` and what it imports, so that a plugin sees what another file defines. */
function inlined(postcss: Postcss, sheets: ReadonlyMap<string, Sheet>, file: string, open: string[] = []): Root {
  const { css, map, imports } = sheets.get(file) as Sheet;
  const prev = map && JSON.stringify({ ...map, sources: map.sources.map((source) => pathToFileURL(source).href) });
  const root = postcss.parse(css, { from: file, map: { prev: prev ?? false } });
  for (const node of [...root.nodes]) {
    const [link] = node.type === 'atrule' && /^import$/i.test(node.name) ? cssUrls(String(node)) : [];
    const imported = link && imports.get(link.url);
    if (imported === undefined) continue;
    const [, layered, layer = '', supports, media] = CONDITIONS.exec(link?.rule?.conditions ?? '') ?? [];
    const around = { layer: layered && layer, supports, media: media || undefined };
    const chain = [...open, file];
    let nodes: ChildNode[] = chain.includes(imported) ? [] : [...inlined(postcss, sheets, imported, chain).nodes];
    for (const [name, params] of Object.entries(around)) {
      if (params !== undefined)
        nodes = [postcss.atRule({ name, params, source: node.source, nodes: [] }).append(nodes)];
    }
    node.replaceWith(nodes);
  }
  return root;
}

async function pluginFor(sources: Sources, plugin: PostcssPlugin): Promise<AcceptedPlugin> {
  if (typeof plugin !== 'string' && !Array.isArray(plugin)) return plugin as AcceptedPlugin;
  const [name, options] = typeof plugin === 'string' ? [plugin] : plugin;
  const loaded = await importPeer<Data>(sources.ctx, name, 'the PostCSS plugin of that name');
  const make = loaded.default ?? loaded;
  return typeof make === 'function' ? make(options) : make;
}

function takeMessages(sources: Sources, { messages }: Result, entry: string): void {
  for (const { type, file, dir, glob, text, plugin, node, line } of messages) {
    if (type === 'dependency' || type === 'missing-dependency') sources.dependOn(file);
    else if (type === 'dir-dependency' || type === 'context-dependency') dependOnFolder(sources, dir ?? file, glob);
    else if (type === 'warning')
      sources.warn(plugin ? `${plugin}: ${text}` : text, sources.place(node?.source?.input.file ?? entry, line));
  }
}

/** Runs plugins over the whole bundle that starts at `entry`. */
export async function runPostcss(
  sources: Sources,
  sheets: ReadonlyMap<string, Sheet>,
  entry: string,
  { plugins = [], options = {} }: PostcssOptions,
): Promise<Compiled> {
  const postcss = requirePeer<Postcss>(sources.ctx, 'postcss', 'PostCSS plugins');
  const loaded: AcceptedPlugin[] = [];
  for (const plugin of plugins) loaded.push(await pluginFor(sources, plugin));
  // Many plugins ask Browserslist, and none reports the files that it reads.
  for (const folder of foldersUp(dirname(entry))) {
    for (const name of ['.browserslistrc', 'browserslist', 'package.json']) sources.dependOn(`${folder}/${name}`);
    if (folder === sources.ctx.cwd) break;
  }
  try {
    const map = { inline: false, annotation: false, absolute: true };
    const result = await postcss(loaded).process(inlined(postcss, sheets, entry), { ...options, from: entry, map });
    takeMessages(sources, result, entry);
    return { css: result.css, map: withPaths(result.map.toJSON() as unknown as RawMap) };
  } catch (cause) {
    const { name, reason, plugin, file = entry, line, column } = cause as CssSyntaxError;
    if (name !== 'CssSyntaxError') throw cause;
    throw new BuildError(plugin ? `${plugin}: ${reason}` : reason, { ...sources.place(file, line, column), cause });
  }
}
