import { resolve } from 'node:path';
import { showValue } from '../errors/show-value.js';
import type { FileTask, TaskFunction } from '../graph/context.js';
import { type Code, NamedCode } from '../modules/by-name.js';
import { ThreadPool } from '../threads/pool.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import { loadTask, type TaskAddress } from './task.js';

export interface PreparedTask {
  address: TaskAddress;
  options: unknown;
  /** Differs when the task does. */
  key: string;
  /** The paths, present or missing, that decide what the task is made of. */
  modules: readonly string[];
  load(): Promise<TaskFunction>;
}

/** Gets the modules given to `ctx.each` ready to run, and holds the threads that run them. */
export class Workshop {
  readonly pool = new ThreadPool();
  readonly #code: NamedCode;

  constructor(
    private readonly cwd: string,
    cacheDir: string | undefined,
  ) {
    this.#code = new NamedCode(cwd, cacheDir);
  }

  async prepare(task: FileTask): Promise<PreparedTask> {
    const { module, export: name = 'default' } = task ?? {};
    if (typeof module !== 'string' && !(module instanceof URL)) {
      throw new Error(`ctx.each takes a function or { module, export, options }, not ${showValue(task)}.`);
    }
    const options = encode(snapshot(task.options));
    if (!isPortable(options)) throw new Error('The options for a module in ctx.each must be plain data.');
    const path = String(module);
    const { url, modules, version } = await this.resolve(path.startsWith('file:') ? path : resolve(this.cwd, path));
    const address = { url, name, options };
    let loading: Promise<TaskFunction> | undefined;
    const load = (): Promise<TaskFunction> => {
      loading ??= loadTask(address);
      return loading;
    };
    return { address, modules, load, options: decode(options), key: `${version} ${name} ${options}` };
  }

  /** Code by name: a package as the project would import it, or a path from `cwd`. */
  resolve(specifier: string): Promise<Code> {
    return this.#code.resolve(specifier);
  }

  async close(): Promise<void> {
    await this.pool.close();
    this.#code.close();
  }
}
