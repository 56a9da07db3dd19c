/**
 * A graph is made of nodes, and a node is only a description: a name, its inputs, and a recipe that says how to make its tree.
 * Nothing in this folder runs a callback or reads a source. That is why a node can be shared between graphs, sent through
 * `pipe`, drawn, and replaced by its stored result. `engine/` does the work that the recipes describe.
 */
import type { ScanOptions } from '../disk/scanner.js';
import { showValue } from '../errors/show-value.js';
import { CallSite } from '../modules/call-site.js';
import { isNodeLike, NODE } from '../modules/own-package.js';
import { isPlainObject } from '../tree/fields.js';
import type { Pattern } from '../tree/glob.js';
import { relativeTo } from '../tree/path.js';
import { applyFeature } from './apply-feature.js';
import { leadingOptions } from './arguments.js';
import type { Callback, Loose, Maker, UserFunction } from './context.js';
import { currentCall, type FeatureCall } from './feature-call.js';
import { bridges, type ForeignInputs } from './foreign.js';
import { copyOfFiles, type GivenFiles, isContents } from './given-files.js';
import type { LazyWork, WritesOption } from './limits.js';
import { refuse } from './options.js';

/** A node, the path of a folder, an object of files, a Broccoli plugin, a Metalsmith instance, or a list of inputs to merge. */
export type Input<Meta = Loose, TreeData = Loose> =
  | Node<Meta, TreeData>
  | string
  | GivenFiles // A node is a Broccoli plugin too, which must not let it pass with the wrong types.
  | (ForeignInputs[keyof ForeignInputs] & { readonly [TYPES]?: never })
  | readonly Input[];

export type Inputs = Record<string, Input>;

declare const TYPES: unique symbol;

/** What a feature gives, with the types of its input where it names none. */
type Carried<Result, Meta, TreeData> =
  Result extends Node<infer OwnMeta, infer OwnData>
    ? Node<unknown extends OwnMeta ? Meta : OwnMeta, unknown extends OwnData ? TreeData : OwnData>
    : Result;

/** A pure function from trees to a tree. It is a value: making one does no work, and one that is used twice runs once. */
export interface Node<Meta = Loose, TreeData = Loose> {
  /** The types of each file's metadata and of tree-wide data. Only the compiler sees this. */
  readonly [TYPES]?: { meta: Meta; data: TreeData };
  /** Shown in errors, timings and the graph. */
  readonly name: string;
  /** `node.pipe(feature, options)` is `feature(node, options)`. */
  pipe<Args extends unknown[], Result>(
    feature: (input: Node<Meta, TreeData>, ...args: Args) => Result,
    ...args: Args
  ): Carried<Result, Meta, TreeData>;
}

export interface SourceRecipe extends ScanOptions {
  kind: 'source';
}

/** A `cacheKey`, encoded with numbers for its functions. It has no text if it holds an instance. */
export interface GivenKey {
  text: string | undefined;
  functions: readonly object[];
}

export interface MetalRecipe {
  kind: 'metal';
  callback: Callback;
  /** The options `lazy` and `writes` of `metal`. */
  lazy?: LazyWork;
  writes?: WritesOption;
  /** Whether it runs another tool's plugin, whoever made the node. */
  isPlugin?: boolean;
  /** The names of the inputs after the first. */
  uses: string[];
  /** The option `cacheKey`, or for a built-in node the arguments of its feature. `undefined` if there is neither. */
  cacheKey(): GivenKey | undefined;
  /** The arguments of the calls of `pipe` that it was made in. */
  piped?: readonly unknown[];
  calls: Readonly<Record<string, UserFunction>>;
  makers: Readonly<Record<string, Maker>>;
  foresees: readonly string[];
  needs?: 'whole' | 'final';
  /** Whether its results may be stored at all. They may not if it is volatile, or if brocsmith made it for its own use. */
  canLast: boolean;
  /** Asked before each build, so it may be a getter. */
  volatile: boolean;
  pollInterval: number | undefined;
}

/** A merge, or one end of a branch. */
export type JoinRecipe =
  { kind: 'merge'; overwrite: boolean } | { kind: 'split'; pattern: Pattern } | { kind: 'rejoin' };

/** How a node makes its tree from those of its inputs. */
export type Recipe = SourceRecipe | MetalRecipe | JoinRecipe;

export class GraphNode implements Node {
  readonly [NODE] = true;
  readonly call: FeatureCall | undefined = currentCall();

  constructor(
    readonly name: string,
    readonly inputs: readonly GraphNode[],
    readonly recipe: Recipe,
    readonly site: CallSite = new CallSite(),
  ) {}

  pipe<Args extends unknown[], Result>(
    feature: (input: Node, ...args: Args) => Result,
    ...args: Args
  ): Carried<Result, Loose, Loose> {
    if (typeof feature !== 'function') {
      const hint = isNode(feature) ? ' Write .pipe(feature, options), not .pipe(feature(options)).' : '';
      refuse(
        'pipe',
        `pipe takes a function such as markdown, not ${isNode(feature) ? 'a node' : showValue(feature)}.${hint}`,
      );
    }
    return applyFeature(feature, this, args) as Carried<Result, Loose, Loose>;
  }
}

/** True also for a node from another copy of this package. */
export function isNode(value: unknown): value is GraphNode {
  return isNodeLike(value);
}

export function sourceNode(path: string, ignore?: Pattern, optional = false): GraphNode {
  return new GraphNode(`source ${path}`, [], { kind: 'source', path, ignore, optional });
}

/** A folder that other people's code reads by itself. The tree only tells when something in it has changed. */
export function overseenNode(path: string, ignore?: Pattern): GraphNode {
  // Their code has often made the path absolute.
  const name = `source ${relativeTo(process.cwd(), path) || '.'}`;
  return new GraphNode(name, [], { kind: 'source', path, ignore, optional: false, lenient: true });
}

export function mergeNode(inputs: readonly Input[], overwrite: boolean, user: string): GraphNode {
  const nodes = inputs.map((input) => toNode(input, user));
  return new GraphNode('merge', nodes, { kind: 'merge', overwrite });
}

/** The recipe of a node whose results last for this process only. */
export function keylessRecipe(callback: Callback, uses: string[] = []): MetalRecipe {
  return {
    kind: 'metal',
    callback,
    uses,
    cacheKey: () => undefined,
    calls: {},
    makers: {},
    foresees: [],
    canLast: false,
    volatile: false,
    pollInterval: undefined,
  };
}

/** It has no key, so each process stores the files anew, and the nodes after it redo those that differ. */
function filesNode(given: GivenFiles, user: string): GraphNode {
  const files = copyOfFiles(given, (reason) => refuse(user, reason));
  const write: Callback = (_files, ctx) => {
    for (const [path, contents] of files) ctx.write(path, contents);
  };
  return new GraphNode('files', [mergeNode([], false, user)], keylessRecipe(write));
}

/** The node for an input that was given to the function named `user`. */
export function toNode(input: unknown, user: string): GraphNode {
  if (isNode(input)) return input;
  if (typeof input === 'string' && input !== '') return sourceNode(input);
  if (Array.isArray(input)) return mergeNode(input, false, user);
  const bridge = bridges.find(({ takes }) => takes(input));
  if (bridge) return bridge.toNode(input, user) as GraphNode;
  const kinds = "An input is a node, a folder's path, an object from path to text or bytes, or a list of these";
  const hint = ` In a chain, write .pipe(${user}, options).`;
  if (!isPlainObject(input)) refuse(user, `${kinds}, not ${showValue(input)}.${input === undefined ? hint : ''}`);
  const [path, value] = Object.entries(input).find(([, each]) => !isContents(each)) ?? [];
  if (path !== undefined)
    refuse(user, `${kinds}. In this object, "${path}" is ${showValue(value)}.${/[./]/.test(path) ? '' : hint}`);
  const [first] = leadingOptions.has(input) ? Object.keys(input) : [];
  if (first !== undefined)
    refuse(user, `${kinds}, and "${first}" looks like an option.${hint} If it is a file, write "./${first}".`);
  return filesNode(input as GivenFiles, user);
}

/** The name to blame in an error or a warning. A part of a feature, such as `markdown scan`, goes by the feature's. */
export function featureName({ name, call }: Pick<GraphNode, 'name' | 'call'>): string {
  return call?.name && name.startsWith(`${call.name} `) ? call.name : name;
}
