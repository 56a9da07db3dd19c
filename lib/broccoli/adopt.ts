/**
 * Broccoli plugins as nodes of our graph. Their files stay in their folders. What flows along the edges is a listing:
 * a tree that has, for each of those files, a short text that changes when the file does. Real files are made of it only
 * where our nodes need them.
 */

import { showValue } from '../errors/show-value.js';
import type { Callback } from '../graph/context.js';
import {
  GraphNode,
  isNode,
  keylessRecipe,
  type MetalRecipe,
  mergeNode,
  overseenNode,
  sourceNode,
  toNode,
} from '../graph/node.js';
import { refuse } from '../graph/options.js';
import { CallSite, userFrame } from '../modules/call-site.js';
import { relativeTo } from '../tree/path.js';
import type { Adopted, Feed, PluginHost } from './host.js';
import { type BroccoliNode, infoOf, isBroccoliNode, type TransformInfo } from './protocol.js';

/** The line that called the plugin's constructor. */
class ConstructorSite extends CallSite {
  constructor(private readonly info: TransformInfo) {
    super();
  }

  override show(cwd: string): string | undefined {
    // The first frames may be the constructors of the user's own plugin classes.
    const stack = this.info.instantiationStack?.replace(/^(\s+at new .*\n)+/, '');
    const frame = userFrame(stack);
    return frame ? `${relativeTo(cwd, frame.file)}:${frame.line}` : super.show(cwd);
  }
}

const adopted = new WeakMap<BroccoliNode, Adopted>();
const instances = new WeakMap<GraphNode, BroccoliNode>();
const listings = new WeakMap<GraphNode, GraphNode>();
const unfinished = new Set<BroccoliNode>();

/** No result lasts across processes, since a plugin's options are not known. */
function recipeOf(callback: Callback, uses: string[] = []): MetalRecipe {
  return { ...keylessRecipe(callback, uses), isPlugin: true };
}

let versions = 0;

/**
 * Makes a listing: a file gets a new text each time that it changes. Reading `laterKey` depends on its contents without loading
 * them.
 */
const list: Callback = (_files, ctx) => ctx.each('**', (file) => ({ text: `${file.laterKey} ${versions++}` }));

function listingOf(node: GraphNode): GraphNode {
  const listing = listings.get(node) ?? new GraphNode('to Broccoli', [node], recipeOf(list));
  listings.set(node, listing);
  return listing;
}

function feedOf(input: unknown, user: string): Feed {
  const info = isBroccoliNode(input) && !isNode(input) ? infoOf(input) : undefined;
  if (info?.nodeType === 'transform') {
    const plugin = adoptPlugin(input as BroccoliNode, info);
    return { plugin, listing: plugin.listing };
  }
  const folder = typeof input === 'string' ? input : info?.sourceDirectory;
  if (folder !== undefined) return { folder, listing: listingOf(overseenNode(folder)) };
  const tree = toNode(input, user);
  return { tree, listing: listingOf(tree) };
}

function adoptPlugin(instance: BroccoliNode, info: TransformInfo): Adopted {
  const known = adopted.get(instance);
  if (known) return known;
  const name = info.annotation ? `${info.name} (${info.annotation})` : String(info.name);
  if (unfinished.has(instance)) refuse(name, 'This Broccoli plugin is among its own inputs.');
  unfinished.add(instance);
  let feeds: Feed[];
  try {
    feeds = info.inputNodes.map((input) => feedOf(input, name));
  } finally {
    unfinished.delete(instance);
  }
  const uses = feeds.flatMap((feed, at): [string, GraphNode][] => [
    [`listing ${at}`, feed.listing],
    ...('tree' in feed ? [[`tree ${at}`, feed.tree] satisfies [string, GraphNode]] : []),
  ]);
  const run: Callback = async (_files, ctx) => (await import('./host.js')).hostOf(plugin, ctx.cwd).run(ctx);
  const read: Callback = (_files, ctx) =>
    ctx.each('**', (file) => ({ bytes: (plugin.host as PluginHost).read(file.path, file.text) }));
  const recipe = {
    ...recipeOf(
      run,
      uses.map(([key]) => key),
    ),
    get volatile(): boolean {
      return info.volatile || plugin.host?.isUnsure === true;
    },
  };
  const site = new ConstructorSite(info);
  // Starting from the inputs lets tree-wide data through, and the metadata of each file that keeps its path.
  const given = feeds.map((feed) => feed.listing);
  const start = given.length === 1 ? (given[0] as GraphNode) : mergeNode(given, true, name);
  const listing = new GraphNode(name, [start, ...uses.map(([, node]) => node)], recipe, site);
  const tree = new GraphNode('from Broccoli', [listing], recipeOf(read), site);
  const plugin: Adopted = { instance, info, feeds, listing, tree };
  adopted.set(instance, plugin);
  instances.set(tree, instance);
  return plugin;
}

/** The node for a Broccoli node, the same one each time. */
export function adopt(instance: BroccoliNode, user: string): GraphNode {
  const info = infoOf(instance);
  if (info.nodeType === 'source') return sourceNode(info.sourceDirectory);
  if (info.nodeType === 'transform') return adoptPlugin(instance, info).tree;
  return refuse(
    user,
    `A Broccoli node is a source or a transform, not ${showValue((info as TransformInfo).nodeType)}.`,
  );
}

/** The plugin that a node was made from, if any. */
export function pluginBehind(node: GraphNode): BroccoliNode | undefined {
  return instances.get(node);
}
