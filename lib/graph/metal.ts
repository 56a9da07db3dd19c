import { showValue } from '../errors/show-value.js';
import { encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import type { Callback } from './context.js';
import { GraphNode, type Input, type Node, toNode } from './node.js';
import { checkOptions, refuse } from './options.js';

/** The options of {@link metal}. */
export interface MetalOptions {
  /** Shown in errors, timings and the graph. */
  name?: string;
  /** Further inputs by name, read through `ctx.inputs` and not merged into the result. */
  uses?: Record<string, Input>;
  /**
   * Everything besides its inputs that the callback depends on. With plain data, results last across processes. With
   * no key, or one that holds a function, they last for this process only.
   */
  cacheKey?: unknown;
  /** Run on every build: for the network and the clock. */
  volatile?: boolean;
  /** While watching, run a volatile node every so many milliseconds and on a forced rebuild, not on every save. */
  pollInterval?: number;
}

function encodeKey(cacheKey: unknown): string | undefined {
  if (cacheKey === undefined) return undefined;
  try {
    const encoded = encode(snapshot(cacheKey));
    return isPortable(encoded) ? encoded : undefined;
  } catch {
    // A key that holds itself, as a library may, is no plain data.
    return undefined;
  }
}

/** Makes a node from a pure function of its input's files. */
export function metal(input: Input, callback: Callback, options: MetalOptions = {}): Node {
  checkOptions('metal', options, {
    name: 'string',
    uses: 'object',
    cacheKey: 'any',
    volatile: 'boolean',
    pollInterval: 'count',
  });
  const { name = 'metal', uses = {}, cacheKey, pollInterval, volatile = pollInterval !== undefined } = options;
  const inputs = [input, ...Object.values(uses)].map((each) => toNode(each, name));
  if (typeof callback !== 'function') refuse(name, `The callback must be a function, not ${showValue(callback)}.`);
  return new GraphNode(name, inputs, {
    kind: 'metal',
    callback,
    uses: Object.keys(uses),
    cacheKey: volatile ? undefined : encodeKey(cacheKey),
    volatile,
    pollInterval,
  });
}
