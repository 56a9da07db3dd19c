/**
 * Node never forgets an ES module, so on a later load each local one is asked for under a new URL. This file is also
 * the hooks that do it. They slow every import, so they are used only when needed.
 */
import { realpathSync } from 'node:fs';
import Module, {
  type InitializeHook,
  type ResolveFnOutput,
  type ResolveHook,
  type ResolveHookContext,
} from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isLocal } from './specifiers.js';

type Resolve = (specifier: string, context: ResolveHookContext) => ResolveFnOutput;
/** The types of Node 20 do not have it. */
type WithHooks = {
  registerHooks(hooks: { resolve: (...args: [...Parameters<Resolve>, Resolve]) => ResolveFnOutput }): void;
};

/** Node 26 deprecates hooks on a thread of their own, which are all that Node 20 has. */
const HOOKS_IN_THREAD = Number.parseInt(process.versions.node, 10) >= 26;

let loads: Int32Array | undefined;

/** Makes the next import of each local module load it anew. */
export function forgetImports(): void {
  if (!loads) {
    loads = new Int32Array(new SharedArrayBuffer(4));
    if (!HOOKS_IN_THREAD) Module.register(import.meta.url, { data: loads });
    else
      (Module as unknown as WithHooks).registerHooks({
        resolve(specifier, context, next) {
          const found = next(specifier, context);
          // These hooks also see `require`, whose cache can be emptied.
          return context.conditions.includes('import') ? afresh(specifier, context, found) : found;
        },
      });
  }
  Atomics.add(loads, 0, 1);
}

export const initialize: InitializeHook<Int32Array> = (shared) => {
  loads = shared;
};

export const resolve: ResolveHook = async (specifier, context, next) =>
  afresh(specifier, context, await next(specifier, context));

function afresh(specifier: string, context: ResolveHookContext, found: ResolveFnOutput): ResolveFnOutput {
  if (!found.url.startsWith('file:') || !isLocal(fileURLToPath(found.url))) return found;
  // Node also remembers where a link led.
  const named = /^(\.\.?\/|\/|file:)/.test(specifier) ? new URL(specifier, context.parentURL) : new URL(found.url);
  const url = pathToFileURL(realpathSync(named));
  url.search = `${named.search}${named.search ? '&' : ''}brocsmith=${Atomics.load(loads as Int32Array, 0)}`;
  return { ...found, url: url.href };
}
