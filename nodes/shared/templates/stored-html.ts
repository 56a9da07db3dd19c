import type { Data } from 'brocsmith';
import type { Engine } from './rendering.js';

/** The key in tree-wide data that names the variables of `book` that hold HTML, each with `true`. */
export const STORED_HTML = 'substitute:html';

/** A view of `object` whose values pass through `convert` as they are read, so that only those reads are recorded. */
function converted(object: Data, convert: (value: unknown, key: string) => unknown): Data {
  const get = (key: string | symbol): unknown => (typeof key === 'string' ? convert(object[key], key) : undefined);
  return new Proxy(
    {},
    {
      get: (_, key) => get(key),
      has: (_, key) => key in object,
      ownKeys: () => Reflect.ownKeys(object),
      getOwnPropertyDescriptor: (_, key) =>
        Object.hasOwn(object, key) ? { enumerable: true, configurable: true, get: () => get(key) } : undefined,
    },
  );
}

function asMarkup(value: unknown, engine: Engine): unknown {
  // Text that escaping leaves alone stays a string, which compares and sorts as one.
  if (typeof value === 'string') return /[&<>"'`=/\\]/.test(value) ? (engine.markup?.(value) ?? value) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value)) return converted(value, (item) => asMarkup(item, engine));
  const entries = Object.entries(value).map(([key, item]) => [key, asMarkup(item, engine)]);
  return Object.assign([], Object.fromEntries(entries));
}

/** A layer over tree-wide data in which what `substitute` stored is markup, so that `engine` prints it unescaped. */
export class StoredHtmlLayer {
  readonly #data: Data;
  readonly #engine: Engine;

  constructor(data: Data, engine: Engine) {
    this.#data = data;
    this.#engine = engine;
  }

  get book(): Data | undefined {
    const [book, stored] = [this.#data.book, this.#data[STORED_HTML]];
    if (!book || !stored) return undefined;
    return converted(book, (value, name) => (stored[name] === true ? asMarkup(value, this.#engine) : value));
  }
}
