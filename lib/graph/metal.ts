import { showValue } from '../errors/show-value.js';
import { CallSite } from '../modules/call-site.js';
import { byToken, encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import { pipedOptions } from './apply-feature.js';
import { argumentsKey } from './arguments.js';
import type { Callback, Loose, Maker, UserFunctions } from './context.js';
import { currentCall } from './feature-call.js';
import { checkLimits, type LazyWork, type WritesOption } from './limits.js';
import {
  featureName,
  type GivenKey,
  GraphNode,
  type Input,
  type Inputs,
  type MetalRecipe,
  type Node,
  toNode,
} from './node.js';
import { checkOptions, refuse } from './options.js';

/** The options of {@link metal}. */
export interface MetalOptions<Uses extends Inputs = Inputs, Calls extends UserFunctions = UserFunctions> {
  /** Shown in errors, timings and the graph. */
  name?: string;
  /** Further inputs by name, read through `ctx.inputs` and not merged into the result. */
  uses?: Uses;
  /**
   * Plain data that stands for whatever the callback uses and brocsmith cannot see, such as a program's version. With
   * it, results last across processes. A callback that only computes needs none.
   */
  cacheKey?: unknown;
  /** Functions that the callback calls through `ctx.call`. They need not be in `cacheKey`, whatever they capture. */
  calls?: Calls;
  /** Functions that make contents on demand, for results with `later`. What they made is kept by their code, bytes and options. */
  makers?: Record<string, Maker>;
  /** Keys of metadata or data that it looks for, or `path`, knowing that a later node may set them. They give no warning about order. */
  foresees?: readonly string[];
  /** It needs files `whole`, in their layouts, or `final`, as they are published. A later node that changes them gives a warning. */
  needs?: 'whole' | 'final';
  /** The callback is one `ctx.each` that only rewrites text or sets known keys, so each file can wait until it is needed. */
  lazy?: LazyWork;
  /** The node leaves data and all other files alone, so a server need not wait for it before it shows a page. */
  writes?: WritesOption;
  /** Run on every build: for the network and the clock. */
  volatile?: boolean;
  /** While watching, run a volatile node every so many milliseconds and on a forced rebuild, not on every save. */
  pollInterval?: number;
}

/** The options that `rewrite` has too. */
export const COMMON_OPTIONS = {
  name: 'string',
  uses: 'object',
  cacheKey: 'any',
  calls: 'object',
  foresees: 'strings',
  needs: { oneOf: ['whole', 'final'] },
} as const;

/** For a callback that brocsmith has put around a user's function, that function. The node's key is made of it. */
export const wrapped = new WeakMap<Callback, object>();

/** Gives `undefined` for a key that refers to itself in a circle, as a library's object may. */
function snapshotOf(cacheKey: unknown): unknown {
  try {
    return snapshot(cacheKey);
  } catch {
    return undefined;
  }
}

/** The key as it is now and as it is when the graph first runs, since the callback may have taken its values at either time. */
function keyOf(cacheKey: unknown): () => GivenKey | undefined {
  if (cacheKey === undefined) return () => undefined;
  const [early, options] = [snapshotOf(cacheKey), argumentsKey()?.hash];
  return () => {
    const [late, functions] = [snapshotOf(cacheKey), [] as object[]];
    const encodeOther = (value: object): string =>
      typeof value === 'function' ? `["f",${functions.push(value)}]` : byToken(value);
    const text = early === undefined || late === undefined ? undefined : encode([options, early, late], encodeOther);
    return { text: text !== undefined && isPortable(text) ? text : undefined, functions };
  };
}

/** A built-in node reads nothing behind the builder's back, so the arguments of its feature are all the key that it needs. */
function builtInKey(site: CallSite, calls: UserFunctions): () => GivenKey | undefined {
  const key = argumentsKey();
  if (!key) return () => undefined;
  // The answers of `calls` are checked one by one.
  const functions = key.functions.filter((each) => !Object.values<object>(calls).includes(each));
  return () => (site.caller === undefined ? { text: key.isComplete ? key.hash : undefined, functions } : undefined);
}

/** Makes a node from a pure function of its input's files. */
export function metal<
  Meta = Loose,
  TreeData = Loose,
  Uses extends Inputs = Inputs,
  Calls extends UserFunctions = UserFunctions,
>(
  input: Input<Meta, TreeData>,
  callback: Callback<Meta, TreeData, Uses, Calls>,
  options?: MetalOptions<Uses, Calls>,
): Node<Meta, TreeData>;
export function metal(input: Input, callback: Callback, options: MetalOptions = {}): Node {
  checkOptions('metal', options, {
    ...COMMON_OPTIONS,
    makers: 'object',
    lazy: 'object',
    writes: ['object', 'function'],
    volatile: 'boolean',
    pollInterval: 'count',
  });
  const {
    name = 'metal',
    uses = {},
    cacheKey,
    calls = {},
    pollInterval,
    volatile = pollInterval !== undefined,
  } = options;
  const inputs = [input, ...Object.values(uses)].map((each) =>
    toNode(each, featureName({ name, call: currentCall() })),
  );
  if (typeof callback !== 'function') refuse(name, `The callback must be a function, not ${showValue(callback)}.`);
  const site = new CallSite();
  const recipe: MetalRecipe = {
    kind: 'metal',
    callback,
    ...checkLimits(name, options.lazy, options.writes, volatile),
    uses: Object.keys(uses),
    cacheKey: volatile ? () => undefined : 'cacheKey' in options ? keyOf(cacheKey) : builtInKey(site, calls),
    piped: pipedOptions(calls),
    calls: { ...calls },
    makers: { ...options.makers },
    foresees: [...(options.foresees ?? [])],
    needs: options.needs,
    canLast: !volatile,
    volatile,
    pollInterval,
  };
  return new GraphNode(name, inputs, recipe, site);
}
