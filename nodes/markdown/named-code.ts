/** Extensions and transformers that are named in place of passed, which makes them data: cached, and sent to threads. */
import { BuildError, type Data, didYouMean, refuse } from 'brocsmith';

/** A package or a path, with `#name` for one of its exports, and perhaps the options to call that with. */
export type NamedCode = string | readonly [name: string, options?: unknown];

export type Load = (module: string) => Promise<Data>;

export const isNamed = (entry: unknown): entry is NamedCode => typeof entry === 'string' || Array.isArray(entry);

function partsOf(entry: NamedCode): { name: string; module: string; wanted?: string; options: unknown[] } {
  const [name, ...options] = typeof entry === 'string' ? [entry] : entry;
  const [, module = name, wanted] = /^(.+)#([\w$]+)$/.exec(name) ?? [];
  return { name, module, wanted, options };
}

/** The modules that the entries of the option `option` name. */
export function modulesIn(option: string, entries: readonly unknown[]): string[] {
  return entries.flatMap((entry) => {
    const name = Array.isArray(entry) && entry.length <= 2 ? entry[0] : entry;
    if (typeof name === 'string' && name !== '') return partsOf(entry as NamedCode).module;
    if (typeof entry === 'object' && entry !== null && !Array.isArray(entry)) return [];
    const hint = typeof entry === 'function' ? ` Call the function: ${entry.name || 'extension'}().` : '';
    return refuse('markdown', `Each item of "${option}" must be an object, a name, or [name, options].${hint}`);
  });
}

function exportOf(exports: Data, module: string, wanted: string | undefined): unknown {
  // A compiled CommonJS module has its own exports under `default`.
  const all: Data = exports.default?.__esModule ? exports.default : exports;
  const names = Object.keys(all).filter((name) => name !== '__esModule');
  const name = wanted ?? (names.length === 1 ? (names[0] as string) : 'default');
  const found = all[name] ?? all.default?.[name];
  if (found) return found;
  if (wanted) throw new BuildError(`"${module}" has no export "${wanted}".${didYouMean(wanted, names)}`);
  const hint = names.length > 0 ? ` Name one of the others, as in "${module}#${names[0]}".` : '';
  throw new BuildError(`"${module}" has no default export.${hint}`);
}

/** The objects that a list of entries stands for. */
export class CodeList<Item extends object> {
  /** By the index of its entry, what an asynchronous function gave. Such a one may be too slow to call for each page. */
  readonly #once = new Map<number, { make: unknown; made: Promise<unknown> }>();

  constructor(private readonly entries: readonly (Item | NamedCode)[]) {}

  /** Functions are called anew, so that no page depends on those that its thread did before. */
  async forPage(load: Load): Promise<Item[]> {
    const items: Item[] = [];
    for (const [index, entry] of this.entries.entries())
      items.push(...(isNamed(entry) ? await this.#named(entry, index, load) : [entry]));
    return items;
  }

  async #named(entry: NamedCode, index: number, load: Load): Promise<Item[]> {
    const { name, module, wanted, options } = partsOf(entry);
    const exported = exportOf(await load(module), module, wanted);
    if (typeof exported !== 'function' && options[0] !== undefined)
      throw new BuildError(`"${name}" exports no function, so it takes no options.`);
    let made = exported;
    try {
      if (typeof exported === 'function')
        made = await this.#call(exported as (options?: unknown) => unknown, options, index);
    } catch (cause) {
      const hint = options.length === 0 ? ` To give it options, write ['${name}', { … }].` : '';
      const reason = (cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, '');
      throw new BuildError(`"${name}" failed: ${reason}.${hint}`, { cause });
    }
    const items = [made].flat();
    if (items.every((item) => typeof item === 'object' && item !== null)) return items as Item[];
    throw new BuildError(`"${name}" must export an object, a list of them, or a function that gives either.`);
  }

  #call(make: (...options: unknown[]) => unknown, options: unknown[], index: number): unknown {
    const known = this.#once.get(index);
    if (known?.make === make) return known.made;
    const made = make(...options);
    if (made instanceof Promise) {
      this.#once.set(index, { make, made });
      made.catch(() => this.#once.delete(index));
    }
    return made;
  }
}
