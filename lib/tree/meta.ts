import { type Deferred, Unmade } from '../errors/unreliable.js';
import { decode, encode, isPortable } from './encoding.js';
import { type Fields, setField } from './fields.js';
import { shorten } from './hash.js';
import { Keys } from './keys.js';

/** The key that stands for a file's executable bit. Views do not list it, as it is no part of what an author has written. */
export const EXECUTABLE = 'file:executable';

/** In encoded metadata it stands before each value. JSON never holds it. */
const SEPARATOR = '\u0001';
const REMOVED = encode(undefined);
const UNDECODED = Symbol('undecoded');

/** Work that gives a change to metadata. */
export interface DeferredMeta extends Deferred {
  /** The change, if it is known. */
  findMeta(): Meta | undefined;
}

/**
 * A file's immutable metadata, or a change to it in which `undefined` removes a key. Metadata is a chain of changes, one
 * for each node that set something, so that a change still applies when those before it are others. A change is encoded
 * as its keys and then each value apart. So a value is decoded only when it is asked for, and compared without that.
 */
export class Meta {
  static readonly empty: Meta = this.of({});

  /** For a chain: its last change, and all before that. */
  #change: Meta = this;
  #base: Meta | undefined;
  /** The keys that its last change has or may have, and those of all its changes. */
  #keys: Keys | undefined;
  #allKeys: Keys | undefined;
  #values: unknown[] | undefined;
  #encoded: string | undefined;
  #fields: Fields | undefined;
  #work: DeferredMeta | undefined;

  /** The values of `fields` must be kept ones. */
  static of(fields: Fields): Meta {
    const meta = new this();
    meta.#keys = Keys.of(Object.keys(fields));
    meta.#values = Object.values(fields);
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
    meta.#keys = Keys.of(keys);
    meta.#work = work;
    return meta;
  }

  get keys(): readonly string[] {
    return this.#base ? Object.keys(this.fields) : this.#resolved().#lastKeys().list;
  }

  /** A change also has the keys that it removes. */
  has(key: string): boolean {
    const change = this.#changeWith(key);
    if (!change || !this.#base) return change !== undefined;
    const place = change.#lastKeys().placeOf(key) as number;
    const value = change.#values ? change.#values[place] : UNDECODED;
    return value === UNDECODED ? change.#encodedAt(place) !== REMOVED : value !== undefined;
  }

  get(key: string): unknown {
    const change = this.#changeWith(key);
    return change ? change.#valueAt(change.#lastKeys().placeOf(key) as number) : undefined;
  }

  get isExecutable(): boolean {
    return this.get(EXECUTABLE) === true;
  }

  /** A short text that differs when the value does, and is empty if there is none. */
  fingerprintAt(key: string): string {
    const change = this.#changeWith(key);
    const encoded = change ? change.#encodedAt(change.#lastKeys().placeOf(key) as number) : REMOVED;
    return encoded === REMOVED ? '' : shorten(encoded);
  }

  get fields(): Readonly<Fields> {
    if (this.#fields) return this.#fields;
    const fields: Fields = {};
    for (const change of this.#changes()) {
      change.#lastKeys().list.forEach((key, place) => {
        const value = change.#valueAt(place);
        if (value === undefined && this.#base) delete fields[key];
        else setField(fields, key, value);
      });
    }
    this.#fields = fields;
    return fields;
  }

  get encoded(): string {
    if (this.#encoded !== undefined) return this.#encoded;
    if (this.#work) return this.#resolved().encoded;
    this.#encoded = this.#base ? this.#flattened().encoded : this.#encode();
    return this.#encoded;
  }

  /** The encoded changes that it is made of, oldest first. Equal layers mean equal metadata, and none is decoded for them. */
  get layers(): string[] {
    return this.#changes()
      .map((change) => change.encoded)
      .filter((encoded) => encoded !== Keys.none.name);
  }

  /** Whether another process or thread can get it back, as it cannot a function or an instance. */
  get isPortable(): boolean {
    return isPortable(this.encoded);
  }

  with(change: Meta): Meta {
    const meta = new Meta();
    meta.#base = this;
    meta.#change = change.#base ? change.#flattened() : change;
    return meta;
  }

  equals(other: Meta): boolean {
    return this === other || this.encoded === other.encoded;
  }

  /** Joined, not added up: a string made with `+` is a tree of its parts, and keeps each of them alive. */
  #encode(): string {
    const parts = [(this.#keys as Keys).name];
    for (const value of this.#values as unknown[]) parts.push(encode(value));
    return parts.join(SEPARATOR);
  }

  /** A chain as one change. */
  #flattened(): Meta {
    const change = this.#change;
    const isSingle = this.#base === Meta.empty && !change.#work && !change.encoded.includes(SEPARATOR + REMOVED);
    return isSingle ? change : Meta.of(this.fields);
  }

  #lastKeys(): Keys {
    if (this.#keys) return this.#keys;
    this.#keys = this.#base ? this.#change.#lastKeys() : Keys.named(this.encoded.split(SEPARATOR, 1)[0] as string);
    return this.#keys;
  }

  #everyKey(): Keys {
    this.#allKeys ??= this.#base ? this.#base.#everyKey().and(this.#lastKeys()) : this.#lastKeys();
    return this.#allKeys;
  }

  /** The last change that sets or removes `key`. Most keys that are asked for are in none, which takes one look-up. */
  #changeWith(key: string): Meta | undefined {
    if (this.#everyKey().placeOf(key) === undefined) return undefined;
    for (let meta: Meta | undefined = this; meta; meta = meta.#base) {
      if (meta.#lastKeys().placeOf(key) === undefined) continue;
      const change = meta.#change.#resolved();
      if (change === meta.#change || change.#lastKeys().placeOf(key) !== undefined) return change;
    }
    return undefined;
  }

  #valueAt(place: number): unknown {
    this.#values ??= this.#lastKeys().list.map(() => UNDECODED);
    if (this.#values[place] === UNDECODED) this.#values[place] = decode(this.#encodedAt(place));
    return this.#values[place];
  }

  #encodedAt(place: number): string {
    const { encoded } = this;
    let start = 0;
    for (let skipped = 0; skipped <= place; skipped++) start = encoded.indexOf(SEPARATOR, start) + 1;
    const end = encoded.indexOf(SEPARATOR, start);
    return encoded.slice(start, end < 0 ? undefined : end);
  }

  #resolved(): Meta {
    const found = this.#work ? this.#work.findMeta() : this;
    if (!found) throw new Unmade(this.#work);
    return found;
  }

  #changes(): Meta[] {
    const changes: Meta[] = [];
    for (let meta: Meta | undefined = this; meta && meta !== Meta.empty; meta = meta.#base)
      changes.push(meta.#change.#resolved());
    return changes.reverse();
  }
}
