import { type Deferred, Unmade } from '../errors/unreliable.js';
import { decode, encode, fingerprint, isPortableValue, isSameValue } from './encoding.js';
import { type Fields, setField } from './fields.js';

const FEW_KEYS = 16;

/** The key that stands for a file's executable bit. Views do not list it, as it is no part of what an author has written. */
export const EXECUTABLE = 'file:executable';

/** Work that gives a change to metadata. */
export interface DeferredMeta extends Deferred {
  /** The change, if it is known. */
  findMeta(): Meta | undefined;
}

/**
 * A file's immutable metadata, or a change to it in which `undefined` removes a key. Metadata is a chain of changes, one
 * for each node that set something, so that a change still applies when those before it are others. A change is encoded
 * only for the cache or another thread, and decoded only when a key is asked for.
 */
export class Meta {
  static readonly empty: Meta = new this();

  #own: Fields | undefined;
  #encoded: string | undefined;
  /** Of a change. Looking through a few keys is quicker than asking objects of many shapes for one that they lack. */
  #keys: readonly string[] | undefined;
  #lazy: { keys: readonly string[]; work: DeferredMeta } | undefined;
  #base: Meta | undefined;
  #change: Meta = this;

  /** The values of `fields` must be kept ones. */
  static of(fields: Fields): Meta {
    const meta = new Meta();
    meta.#take(fields);
    return meta;
  }

  static fromEncoded(encoded: string): Meta {
    const meta = new Meta();
    meta.#encoded = encoded;
    return meta;
  }

  static fromLayers(layers: readonly string[]): Meta {
    return layers.reduce((base, change) => base.with(Meta.fromEncoded(change)), Meta.empty);
  }

  /** A change to some of `keys` that is not worked out until one of them is asked for. Until then that throws `Unmade`. */
  static lazy(keys: readonly string[], work: DeferredMeta): Meta {
    const meta = new Meta();
    meta.#lazy = { keys, work };
    return meta;
  }

  get keys(): readonly string[] {
    this.#keys ??= Object.keys(this.fields);
    return this.#keys;
  }

  /** A change also has the keys that it removes. */
  has(key: string): boolean {
    return this.#base ? this.get(key) !== undefined : Object.hasOwn(this.fields, key);
  }

  get(key: string): unknown {
    for (let meta: Meta | undefined = this; meta && meta !== Meta.empty; meta = meta.#base) {
      const change = meta.#change;
      if (change.#lazy && !change.#lazy.keys.includes(key)) continue;
      const keys = change.#keys ?? change.keys;
      if (keys.length > FEW_KEYS ? Object.hasOwn(change.fields, key) : keys.includes(key)) return change.fields[key];
    }
    return undefined;
  }

  /** Nearly no file is, which shows without decoding. */
  get isExecutable(): boolean {
    const mayBe = (change: Meta): boolean =>
      change.#own !== undefined || change.#encoded?.includes(EXECUTABLE) !== false;
    const change = this.#changes().findLast(
      (each) => (each.#lazy?.keys.includes(EXECUTABLE) ?? mayBe(each)) && each.has(EXECUTABLE),
    );
    return change?.fields[EXECUTABLE] === true;
  }

  /** A short text that differs when the value does, and is empty if there is none. */
  fingerprintAt(key: string): string {
    const value = this.get(key);
    return value === undefined ? '' : fingerprint(value);
  }

  get fields(): Readonly<Fields> {
    if (this.#own) return this.#own;
    if (this.#lazy) return this.#take(this.#resolved().fields);
    if (!this.#base) return this.#take(decode(this.#encoded ?? '{}') as Fields);
    const fields: Fields = {};
    for (const change of this.#changes()) {
      for (const [key, value] of Object.entries(change.fields)) {
        if (value === undefined) delete fields[key];
        else setField(fields, key, value);
      }
    }
    this.#own = fields;
    return fields;
  }

  get encoded(): string {
    this.#encoded ??= encode(this.fields);
    return this.#encoded;
  }

  /** The encoded changes that it is made of, oldest first. Equal layers mean equal metadata, and none is decoded for them. */
  get layers(): string[] {
    return this.#changes()
      .map((change) => change.#resolved().encoded)
      .filter((encoded) => encoded !== '{}');
  }

  /** Whether another process or thread can get it back, as it cannot a function or an instance. */
  get isPortable(): boolean {
    return isPortableValue(this.fields);
  }

  with(change: Meta): Meta {
    const meta = new Meta();
    meta.#base = this;
    meta.#change = change.#base ? Meta.of(change.fields) : change;
    return meta;
  }

  equals(other: Meta): boolean {
    if (this === other) return true;
    // One that came from the cache is quicker to compare as it is.
    const isEncoded = (!this.#own && !this.#base) || (!other.#own && !other.#base);
    return isEncoded ? this.encoded === other.encoded : isSameValue(this.fields, other.fields);
  }

  #take(fields: Fields): Fields {
    this.#own = fields;
    return fields;
  }

  #resolved(): Meta {
    const found = this.#lazy ? this.#lazy.work.findMeta() : this;
    if (!found) throw new Unmade(this.#lazy?.work);
    return found;
  }

  #changes(): Meta[] {
    const changes: Meta[] = [];
    for (let meta: Meta | undefined = this; meta && meta !== Meta.empty; meta = meta.#base) changes.push(meta.#change);
    return changes.reverse();
  }
}
