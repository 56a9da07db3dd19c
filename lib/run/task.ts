/** A module's export in place of a callback. Any thread can load it, also in a program that has no Brocfile. */
import { resolve } from 'node:path';
import { showValue } from '../errors/show-value.js';
import { didYouMean } from '../errors/suggest.js';
import type { Context, FileTask, TaskFunction } from '../graph/context.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import type { Setting } from './setting.js';

export interface Task {
  /** The method of `ctx` that it was given to. */
  method: 'each' | 'gather';
  url: string;
  name: string;
  /** Encoded. */
  options: string;
  /** The URL of each module that the task may import, by the name that it was given. */
  imports: Record<string, string>;
  /** Differs when the task does, apart from the text of `modules`. */
  key: string;
  /** The paths on disk that its code depends on. */
  modules: readonly string[];
  /** The variables of the environment that its code read as it loaded. */
  variables: readonly string[];
}

export function dependOnTask({ modules, variables }: Task, ctx: Context): void {
  for (const path of modules) ctx.dependOn(path);
  for (const name of variables) ctx.env(name);
}

export async function prepareTask(given: FileTask, method: Task['method'], { cwd, modules }: Setting): Promise<Task> {
  const { module, export: name = 'default', imports: names = [] } = given ?? {};
  if (typeof module !== 'string' && !(module instanceof URL))
    throw new Error(`ctx.${method} takes a function or { module, export, options }, not ${showValue(given)}.`);
  const options = encode(snapshot(given.options));
  if (!isPortable(options)) throw new Error(`The options for a module in ctx.${method} must be plain data.`);
  const path = String(module);
  const own = await modules.resolve(path.startsWith('file:') ? path : resolve(cwd, path));
  const [all, imports] = [[own], {} as Task['imports']];
  for (const specifier of names) {
    const code = await modules.resolve(specifier);
    all.push(code);
    imports[specifier] = code.url;
  }
  const key = `${all.map(({ version }) => version)} ${name} ${options}`;
  const [paths, variables] = [all.flatMap((code) => code.modules), all.flatMap((code) => code.variables ?? [])];
  return { method, url: own.url, name, options, imports, key, modules: paths, variables };
}

/** Loads a task, and gives it the form of a callback. */
export async function loadTask<Callback>(
  { method, url, name, options, imports }: Task,
  ctx: Context,
): Promise<Callback> {
  const module = await import(url);
  const exported = module[name] ?? module.default?.[name];
  if (typeof exported !== 'function') {
    const hint = didYouMean(name, Object.keys(module));
    throw new Error(`The module given to ctx.${method} exports no function "${name}".${hint}`);
  }
  const given = decode(options);
  const context: Parameters<TaskFunction>[2] = {
    warn: ctx.warn,
    async import(specifier) {
      if (!Object.hasOwn(imports, specifier)) throw new Error(`"${specifier}" is not among the "imports" of the task.`);
      return import(imports[specifier] as string);
    },
  };
  return ((...args: unknown[]) => exported(...args, given, context)) as Callback;
}
