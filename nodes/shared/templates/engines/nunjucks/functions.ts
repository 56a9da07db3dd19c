import { types } from 'node:util';
import type { Data } from 'brocsmith';
import { type EngineSettings, Html, type UserHelper } from '../../engine.js';
import { memberByOtherName } from '../../other-names.js';
import { random } from '../../random.js';
import type { Rendering } from '../../rendering.js';
import { type Environment, library } from './library.js';
import { join, listMember } from './lists.js';
import type { Scope } from './scope.js';

export const NOT_AWAITED = 'An extension of Nunjucks cannot be asynchronous. Make it a helper, which is awaited.';

const isKeywords = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !types.isProxy(value) && Object.hasOwn(value, '__keywords');

/** Helpers know nothing of safe strings, or of the mark on keyword arguments. */
export function unmarked(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (value instanceof library().runtime.SafeString) return String(value);
  if (!isKeywords(value)) return value;
  const { __keywords, ...named } = value;
  return named;
}

/** A user's function may have made its safe string with another copy of Nunjucks than ours. */
export function adopted(value: unknown): unknown {
  if (!(value instanceof String) || typeof (value as Data).val !== 'string') return value;
  const { SafeString } = library().runtime;
  return value instanceof SafeString ? value : new SafeString(String(value));
}

/** Gives `env` all helpers, filters, globals and extensions, and returns what compiled code needs to call them. */
export function addFunctions(env: Environment, settings: EngineSettings, current: () => Rendering): object {
  const { builtIn, helpers, filters, options } = settings;
  const plain = library().runtime;
  const functions = new Map<string, UserHelper>();
  for (const [name, helper] of Object.entries(builtIn)) {
    functions.set(name, (...args) => {
      const value = helper(current(), ...args.map(unmarked));
      return value instanceof Html ? new plain.SafeString(value.text) : value;
    });
  }
  const joinByKey = env.filters.join as UserHelper;
  env.filters.join = (list, separator = '', key) => (key ? joinByKey(list, separator, key) : join(list, separator));
  // Its own `dump` would let a text close the <script> that it is printed in.
  delete env.filters.dump;
  env.filters.random = (list) => random(current(), list);
  Object.assign(env.filters, { ...Object.fromEntries(functions), ...env.filters }, helpers, options.filters, filters);
  for (const [name, helper] of Object.entries(helpers)) functions.set(name, helper);
  Object.assign(env.globals, options.globals);
  for (const [name, extension] of Object.entries(options.extensions ?? {})) env.addExtension(name, extension);

  return {
    ...plain,
    suppressValue(value: unknown, escapes: boolean): unknown {
      if (typeof value === 'object' && types.isPromise(value)) throw new Error(NOT_AWAITED);
      return plain.suppressValue(adopted(value), escapes);
    },
    memberLookup(object: Data | null | undefined, name: string): unknown {
      const value = object?.[name];
      if (value === undefined) return memberByOtherName(object, name);
      if (typeof value !== 'function') return value;
      if (Array.isArray(object)) return listMember(object, name);
      return (...args: unknown[]) => value.apply(object, args);
    },
    // Helpers are no variables, so `{{ slug }}` is the page's key alone, and `slug(title)` works beside it.
    callWrap: (callee: unknown, name: string, scope: Scope, args: unknown[]) =>
      plain.callWrap(typeof callee === 'function' ? callee : (functions.get(name) ?? callee), name, scope, args),
  };
}
