import type { Context, Data } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';
import { dataLayers } from '../site/data-layers.js';
import { Fields, type Source } from './variables.js';

function refuseWrite(_: object, key: string | symbol): never {
  throw new Error(`Tree-wide data is read-only, so "${String(key)}" cannot be set.`);
}

/** A read-only object that asks `source` whenever it is read. */
function viewOf(source: Source): Data {
  const get = (key: string | symbol): unknown => (typeof key === 'string' ? source.own(key) : undefined);
  return new Proxy(
    {},
    {
      get: (_, key) => (key === 'toString' ? (get(key) ?? Object.prototype.toString) : get(key)),
      has: (_, key) => get(key) !== undefined,
      ownKeys: () => source.ownNames(),
      getOwnPropertyDescriptor: (_, key) =>
        get(key) === undefined ? undefined : { enumerable: true, configurable: true, value: get(key) },
      set: refuseWrite,
    },
  );
}

/** Variables that many pages have in common. Each is looked up once, and its reads count for all who ask. */
class Remembered implements Source {
  readonly #lookUps = new Map<string, { key: string; find(): unknown }>();

  constructor(
    private readonly ctx: Context,
    readonly id: string,
    private readonly find: (name: string) => unknown,
    readonly ownNames: () => string[],
  ) {}

  own(name: string): unknown {
    let lookUp = this.#lookUps.get(name);
    if (!lookUp) {
      lookUp = { key: `${this.id} ${JSON.stringify(name)}`, find: () => this.find(name) };
      this.#lookUps.set(name, lookUp);
    }
    return this.ctx.memo(lookUp.key, lookUp.find);
  }
}

/** What pages in the language `lang` see beneath their own keys: `upper`, and then tree-wide data. */
export function sharedVariables(ctx: Context, id: string, upper: () => Data[], lang: string | undefined): Source {
  const layers = (): Data[] => [...upper(), ...dataLayers(ctx.data, { lang })];
  const first = (name: string): unknown => {
    for (const layer of layers()) {
      const value = new Fields(layer).own(name);
      if (value !== undefined) return value;
    }
    return undefined;
  };
  const site = (): Data => first('site') as Data;
  function find(name: string): unknown {
    const value = first(name);
    if (name !== 'site' || lang === undefined || !isRecord(value)) return value;
    // A language's `site` is merged for one reader, and remembers what that one has read.
    const keyOfSite = (key: string): unknown => new Fields(site()).own(key);
    return viewOf(new Remembered(ctx, `${id} site`, keyOfSite, () => Object.keys(site())));
  }
  return new Remembered(ctx, id, find, () => layers().flatMap((layer) => Object.keys(layer)));
}
