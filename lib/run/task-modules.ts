import { resolve } from 'node:path';
import { showValue } from '../errors/show-value.js';
import type { FileTask } from '../graph/context.js';
import { type Code, NamedCode } from '../modules/by-name.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import { loadTask, type PreparedTask, type TaskAddress } from './task.js';

/** Gets the modules that callbacks name ready to run, on any thread. */
export class TaskModules {
  readonly #code: NamedCode;

  constructor(
    private readonly cwd: string,
    cacheDir: string | undefined,
  ) {
    this.#code = new NamedCode(cwd, cacheDir);
  }

  async prepare(task: FileTask, method: TaskAddress['method']): Promise<PreparedTask> {
    const { module, export: name = 'default', imports: names = [] } = task ?? {};
    if (typeof module !== 'string' && !(module instanceof URL)) {
      throw new Error(`ctx.${method} takes a function or { module, export, options }, not ${showValue(task)}.`);
    }
    const options = encode(snapshot(task.options));
    if (!isPortable(options)) throw new Error(`The options for a module in ctx.${method} must be plain data.`);
    const path = String(module);
    const own = await this.resolve(path.startsWith('file:') ? path : resolve(this.cwd, path));
    const imported: Code[] = [];
    for (const specifier of names) imported.push(await this.resolve(specifier));
    const imports = Object.fromEntries(names.map((specifier, at) => [specifier, (imported[at] as Code).url]));
    const address = { method, url: own.url, name, options, imports };
    let loading: Promise<unknown> | undefined;
    const load = <Task>(): Promise<Task> => {
      loading ??= loadTask(address);
      return loading as Promise<Task>;
    };
    const all = [own, ...imported];
    const key = `${all.map(({ version }) => version)} ${name} ${options}`;
    return { address, load, key, modules: all.flatMap(({ modules }) => modules), options: decode(options) };
  }

  /** A package as the project would import it, or a path from `cwd`. */
  resolve(specifier: string): Promise<Code> {
    return this.#code.resolve(specifier);
  }

  close(): void {
    this.#code.close();
  }
}
