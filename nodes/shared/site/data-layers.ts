import type { Data } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

class Layers {
  readonly found = new Map<string, unknown>();

  constructor(readonly layers: readonly Data[]) {}

  get(key: string | symbol): unknown {
    if (typeof key !== 'string') return undefined;
    let value = this.found.get(key);
    if (value !== undefined || this.found.has(key)) return value;
    // A layer that is an ordinary object inherits these, and they are no data.
    const inherited = key in Object.prototype;
    for (const layer of this.layers) {
      value = inherited && !Object.hasOwn(layer, key) ? undefined : layer[key];
      if (value !== undefined) break;
    }
    this.found.set(key, value);
    return value;
  }
}

const handler: ProxyHandler<Layers> = {
  get: (layers, key) => layers.get(key) ?? (key === 'toString' ? Object.prototype.toString : layers.get(key)),
  has: (layers, key) => layers.get(key) !== undefined,
  ownKeys: ({ layers, found }) => [...new Set([...layers.flatMap((layer) => Object.keys(layer)), ...found.keys()])],
  getPrototypeOf: () => Object.prototype,
  getOwnPropertyDescriptor(layers, key) {
    const value = layers.get(key);
    return value === undefined ? undefined : { value, enumerable: true, configurable: true, writable: true };
  },
  set({ found }, key, value) {
    found.set(String(key), value);
    return true;
  },
};

/**
 * One object over several, in which the first that has a key gives its value. Nothing is copied, so a page depends
 * only on the keys that its template asks for. It is for one page, and what a template sets on it goes no further.
 */
export function layered(layers: readonly Data[]): Data {
  return new Proxy(new Layers(layers), handler);
}

/**
 * Tree-wide data as a page sees it, uppermost first. What `byLanguage` has for the page's language lies over the
 * rest, and its `site` does so key by key, so that a translated title does not hide `site.url`.
 */
export function dataLayers(data: Data, page: Data): Data[] {
  const { byLanguage } = data;
  // Templates written for Metalsmith reach the whole as `metadata` too.
  const shared = [data, { metadata: data }];
  const own = byLanguage && typeof page.lang === 'string' ? byLanguage[page.lang] : undefined;
  if (!own) return shared;
  const merged = {
    get site() {
      const sites = [own.site, data.site];
      return sites.every(isRecord) ? layered(sites) : undefined;
    },
  };
  return [merged, own, ...shared];
}
