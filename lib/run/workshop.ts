import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { makeScratch, removeScratch } from '../disk/scratch.js';
import { showValue } from '../errors/show-value.js';
import type { FileTask, TaskFunction } from '../graph/context.js';
import { moduleVersion } from '../modules/code-version.js';
import { compileModule } from '../modules/compile.js';
import { CODE_FOLDER } from '../modules/own-package.js';
import { ThreadPool } from '../threads/pool.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { snapshot } from '../tree/value.js';
import { loadTask, type TaskAddress } from './task.js';

export interface PreparedTask {
  address: TaskAddress;
  options: unknown;
  /** Differs when the task does, apart from the text of `modules`. */
  key: string;
  /** The user's modules that the task is made of. */
  modules: readonly string[];
  load(): Promise<TaskFunction>;
}

/** Gets the modules given to `ctx.each` ready to run, and holds the threads that run them. */
export class Workshop {
  readonly pool = new ThreadPool();
  #scratch: string | undefined;

  constructor(
    private readonly cwd: string,
    private readonly cacheDir: string | undefined,
  ) {}

  async prepare(task: FileTask): Promise<PreparedTask> {
    const { module, export: name = 'default' } = task ?? {};
    if (typeof module !== 'string' && !(module instanceof URL)) {
      throw new Error(`ctx.each takes a function or { module, export, options }, not ${showValue(task)}.`);
    }
    const options = encode(snapshot(task.options));
    if (!isPortable(options)) throw new Error('The options for a module in ctx.each must be plain data.');
    const file = String(module).startsWith('file:') ? fileURLToPath(module) : resolve(this.cwd, String(module));
    if (!existsSync(file)) throw new Error(`The module ${relativeTo(this.cwd, file)} does not exist.`);
    const { file: code, modules, version } = await this.#compile(file);
    const address = { url: pathToFileURL(code).href, name, options };
    let loading: Promise<TaskFunction> | undefined;
    const load = (): Promise<TaskFunction> => {
      loading ??= loadTask(address);
      return loading;
    };
    return { address, modules, load, options: decode(options), key: `${version} ${name} ${options}` };
  }

  async #compile(file: string): Promise<{ file: string; modules: readonly string[]; version: string }> {
    if (isWithin(CODE_FOLDER, file)) return { file, modules: [], version: relativeTo(CODE_FOLDER, file) };
    const version = moduleVersion(file);
    if (/[\\/]node_modules[\\/].*js$/.test(file)) return { file, modules: [], version };
    if (!this.cacheDir) this.#scratch ??= makeScratch();
    const compiled = await compileModule(file, join((this.cacheDir ?? this.#scratch) as string, 'modules'), this.cwd);
    return { file: compiled.file, modules: compiled.modules, version };
  }

  async close(): Promise<void> {
    await this.pool.close();
    if (this.#scratch) removeScratch(this.#scratch);
  }
}
