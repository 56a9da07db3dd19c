import { reasonOf } from '../errors/build-error.js';
import { copy, features } from './arguments.js';
import { inCall } from './feature-call.js';
import { refuse } from './options.js';

const PLUGIN_HINT = 'If it is a Metalsmith plugin, write .pipe(metalsmith, [plugin(options)]).';

/** The arguments of each call of `pipe` that is under way. */
const piped: unknown[][] = [];

/** Those arguments as they are now, for the key of a node that is being made. Its `calls` are checked in another way. */
export function pipedOptions(calls: object): unknown[] {
  const left = new Map(Object.values(calls).map((fn) => [fn, undefined]));
  return piped.map((args) => copy(args, left));
}

/** Calls what was given to `pipe`, and explains the ways in which a function that is no feature goes wrong. */
export function applyFeature<Input, Args extends unknown[], Result>(
  feature: (input: Input, ...args: Args) => Result,
  input: Input,
  args: Args,
): Result {
  const name = feature.name || 'The function';
  // A plugin's `metalsmith` and `done` are missing here, and so are a feature's forgotten options.
  const lacksArguments = feature.length > args.length + 1;
  let result: Result;
  // A feature puts its arguments into its nodes' keys itself.
  piped.push(features.has(feature) ? [] : args);
  try {
    result = inCall({ called: feature.name }, () => feature(input, ...args));
  } catch (error) {
    if (!(lacksArguments && error instanceof TypeError)) throw error;
    refuse('pipe', `${name} takes more arguments than it was given (${reasonOf(error)}).\n${PLUGIN_HINT}`);
  } finally {
    piped.pop();
  }
  if (lacksArguments && result instanceof Promise) {
    // The promise is likely to reject for the same mistake, and an unhandled rejection would end the process.
    result.catch(() => {});
    refuse('pipe', `${name} must return a node, not a promise.\n${PLUGIN_HINT}`);
  }
  if (result === undefined || typeof result === 'function')
    refuse('pipe', `${name} must return a node, such as metal(input, callback).\n${PLUGIN_HINT}`);
  return result;
}
