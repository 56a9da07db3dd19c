import { resolve } from 'node:path';
import { showValue } from '../errors/show-value.js';
import type { FileTask, TaskFunction } from '../graph/context.js';
import { type Code, NamedCode } from '../modules/by-name.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { snapshot } from '../tree/value.js';
import { loadTask, type PreparedTask } from './task.js';

/** Gets the modules that callbacks name ready to run, on any thread. */
export class TaskModules {
  readonly #code: NamedCode;

  constructor(
    private readonly cwd: string,
    cacheDir: string | undefined,
  ) {
    this.#code = new NamedCode(cwd, cacheDir);
  }

  async prepare(task: FileTask): Promise<PreparedTask> {
    const { module, export: name = 'default', imports: names = [] } = task ?? {};
    if (typeof module !== 'string' && !(module instanceof URL)) {
      throw new Error(`ctx.each takes a function or { module, export, options }, not ${showValue(task)}.`);
    }
    const options = encode(snapshot(task.options));
    if (!isPortable(options)) throw new Error('The options for a module in ctx.each must be plain data.');
    const path = String(module);
    const own = await this.resolve(path.startsWith('file:') ? path : resolve(this.cwd, path));
    const imported: Code[] = [];
    for (const specifier of names) imported.push(await this.resolve(specifier));
    const imports = Object.fromEntries(names.map((specifier, at) => [specifier, (imported[at] as Code).url]));
    const address = { url: own.url, name, options, imports };
    let loading: Promise<TaskFunction> | undefined;
    const load = (): Promise<TaskFunction> => {
      loading ??= loadTask(address);
      return loading;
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
