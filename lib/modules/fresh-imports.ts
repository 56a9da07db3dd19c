/**
 * Node never forgets an ES module, so on a later load each local one is asked for under a new URL. This file is also
 * the hooks that do it. They run on a thread of their own and slow every import, so they are used only when needed.
 */
import { realpathSync } from 'node:fs';
import { type InitializeHook, type ResolveHook, register } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isLocal } from './specifiers.js';

let loads: Int32Array | undefined;

/** Makes the next import of each local module load it anew. */
export function forgetImports(): void {
  if (!loads) {
    loads = new Int32Array(new SharedArrayBuffer(4));
    register(import.meta.url, { data: loads });
  }
  Atomics.add(loads, 0, 1);
}

export const initialize: InitializeHook<Int32Array> = (shared) => {
  loads = shared;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await next(specifier, context);
  if (!found.url.startsWith('file:') || !isLocal(fileURLToPath(found.url))) return found;
  // Node also remembers where a link led.
  const named = /^(\.\.?\/|\/|file:)/.test(specifier) ? new URL(specifier, context.parentURL) : new URL(found.url);
  const url = pathToFileURL(realpathSync(named));
  url.search = `${named.search}${named.search ? '&' : ''}brocsmith=${Atomics.load(loads as Int32Array, 0)}`;
  return { ...found, url: url.href };
};
