import { BuildError, type Data, didYouMean, type Place } from 'brocsmith';
import type { HelperDelegate, HelperOptions } from 'handlebars';
import { type EngineSettings, Html } from '../../engine.js';
import type { Rendering } from '../../rendering.js';
import type { Block, Environment } from './library.js';

type Call = Omit<HelperOptions, 'fn'> & { fn?: HelperOptions['fn']; name: string; loc: hbs.AST.SourceLocation };

function placeOf({ loc }: Call): Place {
  return { ...JSON.parse(loc.source), line: loc.start.line, column: loc.start.column + 1 };
}

function isEmpty(hash: Data): boolean {
  for (const _ in hash) return false;
  return true;
}

/** Registers the user's helpers, and gives the built-in ones, which need nothing of what Handlebars wraps a helper in. */
export function addHelpers(
  env: Environment,
  { builtIn, helpers, locals }: EngineSettings,
  current: () => Rendering,
  resumable: (block: Block) => Block,
): Record<string, HelperDelegate> {
  function asHelper(
    name: string,
    needsArguments: boolean,
    call: (self: Data, args: unknown[], options: Call) => unknown,
  ): HelperDelegate {
    return function (this: Data, ...args: unknown[]) {
      const options = args.pop() as Call;
      try {
        const bare = args.length === 0 && isEmpty(options.hash);
        const own = bare && typeof this === 'object' && this !== null && Object.hasOwn(this, name);
        if (!own && !(bare && needsArguments)) return call(this, args, options);
        // `{{slug}}` means the page's key, not the helper of that name.
        const value = own ? this[name] : undefined;
        return options.fn ? env.helpers.blockHelperMissing?.call(this, value, options) : value;
      } catch (error) {
        if (error instanceof BuildError && error.path !== undefined) throw error;
        throw new BuildError(`${name}: ${(error as Error).message}`, { ...placeOf(options), cause: error });
      }
    };
  }

  const offered: Record<string, HelperDelegate> = {};
  for (const [name, helper] of Object.entries(builtIn)) {
    if (Object.hasOwn(helpers, name) || (name === 'readingTime' && typeof locals[name] === 'function')) continue;
    offered[name] = asHelper(name, helper.length > 1, (self, args, { hash, fn, inverse }) => {
      if (!isEmpty(hash)) args.push(hash);
      const value = helper(current(), ...args);
      if (fn) return value ? fn(self) : inverse(self);
      return value instanceof Html ? new env.SafeString(value.text) : value;
    });
  }
  for (const [name, helper] of Object.entries(helpers)) {
    const call = (self: Data, args: unknown[], options: Call): unknown => {
      const blocks = options.fn && { fn: resumable(options.fn), inverse: resumable(options.inverse) };
      return helper.call(self, ...args, Object.assign(options, blocks));
    };
    env.registerHelper(name, asHelper(name, false, call));
  }
  env.registerHelper('helperMissing', (...args: unknown[]) => {
    const options = args.pop() as Call;
    if (args.length === 0) return undefined;
    throw new BuildError(
      `There is no helper "${options.name}".${didYouMean(options.name, Object.keys({ ...env.helpers, ...offered }))}`,
      placeOf(options),
    );
  });
  return offered;
}
