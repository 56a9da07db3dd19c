import type { ScanOptions } from '../disk/scanner.js';
import { showValue } from '../errors/show-value.js';
import { CallSite } from '../modules/call-site.js';
import { isNodeLike, NODE } from '../modules/own-package.js';
import type { Pattern } from '../tree/glob.js';
import { relativeTo } from '../tree/path.js';
import { applyFeature } from './apply-feature.js';
import type { Callback, Maker, UserFunction } from './context.js';
import { bridges, type ForeignInputs } from './foreign.js';
import type { LazyWork, WritesOption } from './limits.js';
import { refuse } from './options.js';
import { currentStage, type Stage } from './stage.js';

/** A node, the path of a folder, a Broccoli plugin, a Metalsmith instance, or a list of inputs to merge. */
export type Input = Node | string | ForeignInputs[keyof ForeignInputs] | readonly Input[];

/** A step from trees to a tree. It is a value: making one does no work, and one that is used twice runs once. */
export interface Node {
  /** Shown in errors, timings and the graph. */
  readonly name: string;
  /** `node.pipe(feature, options)` is `feature(node, options)`. */
  pipe<Args extends unknown[], Result>(feature: (input: Node, ...args: Args) => Result, ...args: Args): Result;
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
  /** What the node limits itself to, if it says. */
  lazy?: LazyWork;
  writes?: WritesOption;
  /** Whether it runs another tool's plugin, whoever made the node. */
  isPlugin?: boolean;
  /** The names of the inputs after the first. */
  uses: string[];
  /** Nothing if it was given none. */
  cacheKey(): GivenKey | undefined;
  /** The arguments of the calls of `pipe` that it was made in. */
  piped?: readonly unknown[];
  calls: Readonly<Record<string, UserFunction>>;
  makers: Readonly<Record<string, Maker>>;
  foresees: readonly string[];
  needs?: 'whole' | 'final';
  /** Whether its author could make its results last, if they do not. */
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
  readonly stage: Stage | undefined = currentStage();

  constructor(
    readonly name: string,
    readonly inputs: readonly GraphNode[],
    readonly recipe: Recipe,
    readonly site: CallSite = new CallSite(),
  ) {}

  pipe<Args extends unknown[], Result>(feature: (input: Node, ...args: Args) => Result, ...args: Args): Result {
    if (typeof feature !== 'function') {
      const hint = isNode(feature) ? ' Write .pipe(feature, options), not .pipe(feature(options)).' : '';
      refuse(
        'pipe',
        `pipe takes a function such as markdown, not ${isNode(feature) ? 'a node' : showValue(feature)}.${hint}`,
      );
    }
    return applyFeature(feature, this, args);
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

/** The node for an input that was given to the function named `user`. */
export function toNode(input: unknown, user: string): GraphNode {
  if (isNode(input)) return input;
  if (typeof input === 'string' && input !== '') return sourceNode(input);
  if (Array.isArray(input)) return mergeNode(input, false, user);
  const bridge = bridges.find(({ takes }) => takes(input));
  if (bridge) return bridge.toNode(input, user) as GraphNode;
  const isOptions = input === undefined || input?.constructor === Object;
  const hint = isOptions ? ` In a chain, write .pipe(${user}, options).` : '';
  return refuse(user, `An input is a node, a folder's path or a list of these, not ${showValue(input)}.${hint}`);
}

/** The name to blame in an error or a warning. A part of a feature, such as `markdown scan`, goes by the feature's. */
export function featureName({ name, stage }: Pick<GraphNode, 'name' | 'stage'>): string {
  return stage?.name && name.startsWith(`${stage.name} `) ? stage.name : name;
}
