/** The part of `ctx` that reads what is no part of any tree. */
import { showValue } from '../errors/show-value.js';
import type { Context } from '../graph/context.js';
import { readText } from '../tree/text.js';
import type { Scope } from './scope.js';
import type { Setting } from './setting.js';

/** `scopeNow` gives the scope that a read goes to. */
export function outsideReader(
  { disk, modules }: Setting,
  scopeNow: () => Scope,
): Pick<Context, 'readFile' | 'dependOn' | 'env' | 'hasPassed' | 'import'> {
  const dependOn = (path: string, scope: Scope): void => {
    const { name, value } = disk.observeAfterUse(path);
    scope.fact(0, 'disk', name, value);
  };
  return {
    dependOn: (path) => dependOn(path, scopeNow()),
    readFile(path) {
      const scope = scopeNow();
      const { name, bytes, value } = disk.read(path);
      scope.fact(0, 'disk', name, value);
      return bytes && readText(bytes, name);
    },
    env(name) {
      scopeNow().fact(0, 'env', String(name));
      return process.env[name];
    },
    hasPassed(date) {
      const time = date instanceof Date ? date.getTime() : Number.NaN;
      if (Number.isNaN(time)) throw new Error(`ctx.hasPassed takes a valid Date, not ${showValue(date)}.`);
      scopeNow().fact(0, 'clock', String(disk.clock.momentFor(time)));
      return disk.clock.hasPassed(time);
    },
    async import(specifier) {
      const scope = scopeNow();
      const resolved = await modules.resolve(specifier);
      for (const path of resolved.modules) dependOn(path, scope);
      for (const name of resolved.variables ?? []) scope.fact(0, 'env', name);
      return import(resolved.url);
    },
  };
}
