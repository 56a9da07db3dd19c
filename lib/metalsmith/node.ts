import { showValue } from '../errors/show-value.js';
import type { Context, Data, TreeReader } from '../graph/context.js';
import { metal } from '../graph/metal.js';
import { type GraphNode, type Input, type Node, overseenNode, sourceNode, toNode } from '../graph/node.js';
import { checkOptions, refuse } from '../graph/options.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { isMetalsmith, type MetalsmithInstance, type MetalsmithPlugin, newSmith, type Smith } from './instance.js';
import { type NamedPlugin, named } from './plugins.js';
import type { Job } from './run.js';

/** Options for a whole Metalsmith instance, and for a list of plugins too. */
export interface MetalsmithNodeOptions {
  /** Shown in errors, timings and the graph. */
  name?: string;
  /**
   * Every file and folder that the plugins read besides their input. Without it, they may read anything. Set it also if a plugin
   * writes something different into the project on each run, such as a log, or a watcher never comes to rest.
   */
  reads?: readonly string[];
  /** All else that the plugins depend on, such as the environment. With `reads`, it makes results last across processes. */
  cacheKey?: unknown;
  /**
   * The keys of metadata and tree-wide data that come out. By default all. A result is not stored if its metadata holds functions
   * or cyclic objects, as that of `@metalsmith/collections` does, so leave those out.
   */
  keep?: readonly string[];
}

/** The options of {@link metalsmith} with a list of plugins. */
export interface MetalsmithOptions extends MetalsmithNodeOptions {
  /** What `metalsmith.source()` gives. By default the first folder behind the input, or else `src`. */
  source?: string;
  /** Put over the input's tree-wide data in `metalsmith.metadata()`. */
  metadata?: Data;
  /** What `metalsmith.env()` gives. */
  env?: Record<string, string | number | boolean | null | undefined>;
  /** Whether Metalsmith reads front matter, or gray-matter's options. Files that have metadata are not read again. */
  frontmatter?: boolean | object;
}

/** A list of plugins, or a function that makes them anew for each run. */
export type MetalsmithPlugins = PluginList | (() => PluginList);
type PluginList = readonly (MetalsmithPlugin | PluginList)[];

const NODE_OPTIONS = { name: 'string', reads: 'strings', cacheKey: 'any', keep: 'strings' } as const;

function dependOnTree(tree: TreeReader): void {
  for (const path of tree.list('**')) tree.bytes(path);
}

interface Bridge {
  input: Input;
  /** The whole project, which the plugins are taken to read unless the option `reads` says otherwise. */
  project: GraphNode;
  options: MetalsmithOptions;
  job(ctx: Context): Omit<Job, 'keep'>;
}

function bridge({ input, project, options, job }: Bridge): GraphNode {
  const { name = 'metalsmith', reads, cacheKey, keep } = options;
  if (cacheKey !== undefined && !reads)
    refuse(name, 'With "cacheKey", list what the plugins read in "reads", such as ["layouts"], or [] for nothing.');
  const outside = reads?.map((path) => sourceNode(path, undefined, true)) ?? [project];
  const node = metal(
    input,
    async (_files, ctx) => {
      for (const tree of [ctx, ...Object.values(ctx.inputs)]) dependOnTree(tree);
      await (await import('./run.js')).runMetalsmith({ ...job(ctx), keep }, ctx);
    },
    {
      name,
      uses: Object.fromEntries(outside.map((tree, at) => [`reads ${at}`, tree])),
      cacheKey: cacheKey === undefined ? undefined : options,
      // Plugins that may read anything run on every build. Under a watcher that is whenever a project file has changed.
      pollInterval: reads ? undefined : Infinity,
    },
  );
  return node as GraphNode;
}

const UNREAD = ['**/node_modules'];

/** The node for a whole Metalsmith build. `open` gives the instance for each run, set up as `smith` is. */
export function wholeBuild(
  smith: Smith,
  options: MetalsmithNodeOptions,
  open: () => { smith: Smith; plugins(): NamedPlugin[] },
): GraphNode {
  const [directory, destination] = [smith.directory(), smith.destination()];
  const ignore = isWithin(directory, destination) ? [...UNREAD, relativeTo(directory, destination)] : UNREAD;
  return bridge({
    input: overseenNode(smith.source()),
    project: overseenNode(directory, ignore),
    options,
    job: () => ({ ...open(), readsSource: true }),
  });
}

const adopted = new WeakMap<Smith, GraphNode>();

/** The node for a configured instance. Without options, it is the same one each time. */
export function adoptInstance(smith: Smith, options?: MetalsmithNodeOptions): GraphNode {
  const node =
    (!options && adopted.get(smith)) ||
    wholeBuild(smith, options ?? {}, () => ({ smith, plugins: () => named(smith.plugins) }));
  if (!options) adopted.set(smith, node);
  return node;
}

/** A configured Metalsmith instance as a node. Without options, the instance is an input as it is. */
export function metalsmith(instance: MetalsmithInstance, options?: MetalsmithNodeOptions): Node;
// Last, since `pipe` takes its types from the last signature.
/**
 * Runs a list of Metalsmith plugins as one node, on a real Metalsmith instance.
 *
 * A file that a plugin stores in metadata comes out as a page, which has `url` and follows later moves. A file within another
 * circular object, such as `collection.posts.next`, does not. Each run gets a new instance and new metadata, and loads local
 * modules again for `require`. While watching, a module from `import()`, or a deleted Handlebars partial that a plugin
 * registered, lasts until a restart.
 */
export function metalsmith(input: Input, plugins: MetalsmithPlugins, options?: MetalsmithOptions): Node;
export function metalsmith(input: Input, plugins?: unknown, options: MetalsmithOptions = {}): Node {
  if (isMetalsmith(input) && !Array.isArray(plugins) && typeof plugins !== 'function') {
    if (plugins !== undefined) checkOptions('metalsmith', plugins as MetalsmithNodeOptions, NODE_OPTIONS);
    return adoptInstance(input, plugins as MetalsmithNodeOptions | undefined);
  }
  const tree = toNode(input, 'metalsmith');
  if (typeof plugins === 'function' ? plugins.length > 0 : !Array.isArray(plugins))
    refuse('metalsmith', `The plugins must be a list, as in [markdown()], not ${showValue(plugins)}.`);
  checkOptions('metalsmith', options, {
    ...NODE_OPTIONS,
    source: 'string',
    metadata: 'object',
    env: 'object',
    frontmatter: ['boolean', 'object'],
  });
  const { source = folderBehind(tree) ?? 'src', metadata = {}, env = {}, frontmatter = true } = options;
  const job = (ctx: Context): Omit<Job, 'keep'> => {
    const smith = newSmith(ctx.cwd);
    smith.source(source);
    smith.metadata(metadata);
    smith.env(env);
    smith.frontmatter(frontmatter);
    return { smith, plugins: () => named([typeof plugins === 'function' ? plugins() : plugins]), readsSource: false };
  };
  return bridge({ input: tree, project: overseenNode('.', UNREAD), options, job });
}

/** The folder at the head of a chain of nodes. */
function folderBehind({ recipe, inputs: [first] }: GraphNode): string | undefined {
  return recipe.kind === 'source' ? recipe.path : first && folderBehind(first);
}
