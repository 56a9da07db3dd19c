import { type Deferred, Unmade } from '../errors/unreliable.js';
import { Content } from './content.js';
import { decode, encode, isPortable, isSameValue } from './encoding.js';
import { type Fields, setField } from './fields.js';
import { shorten } from './hash.js';
import { Keys, Shape } from './keys.js';
import { utf8Of } from './shared-memory.js';
import { decodeUtf8 } from './text.js';
import { everyLeaf, isData } from './value.js';

/** The key that stands for a file's executable bit. Views do not list it, as it is no part of what an author has written. */
export const EXECUTABLE = 'file:executable';

/** In encoded metadata it stands before each value. JSON never holds it. */
const SEPARATOR = '\u0001';
const REMOVED = encode(undefined);
/** Metadata that is sent to a thread is never compared as contents, so hashing it would be in vain. */
const NO_HASH = '';
const UNDECODED = Symbol('undecoded');

/** How a text that starts with a slash shows in encoded metadata or data. */
export const ROOTED = '"/';

const isNotRooted = (leaf: unknown): boolean => typeof leaf !== 'string' || !(leaf[0] === '/' || leaf.includes(ROOTED));
const yes = (): boolean => true;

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
  /** For a change: the keys that it has or may have. */
  #keys: Keys | undefined;
  #shape: Shape | undefined;
  #values: unknown[] | undefined;
  #encoded: string | undefined;
  #shared: Content | undefined;
  #fields: Fields | undefined;
  #work: DeferredMeta | undefined;

  /** The values of `fields` must be kept ones. */
  static of(fields: Fields): Meta {
    const meta = new this();
    meta.#keys = Keys.of(Object.keys(fields));
    meta.#values = Object.values(fields);
    return meta;
  }

  static fromEncoded(encoded: string | Content): Meta {
    const meta = new Meta();
    if (typeof encoded === 'string') meta.#encoded = encoded;
    else meta.#shared = encoded;
    return meta;
  }

  /** A change to some of `keys` that is not worked out until one of them is asked for. Until then that throws `Unmade`. */
  static lazy(keys: readonly string[], work: DeferredMeta): Meta {
    const meta = new Meta();
    meta.#keys = Keys.of(keys);
    meta.#work = work;
    return meta;
  }

  get keys(): readonly string[] {
    if (!this.#base) return this.#resolved().#ownKeys().list;
    for (let meta: Meta | undefined = this; meta; meta = meta.#base)
      if (meta.#change.#work || meta.#change.#removes()) return Object.keys(this.fields);
    return this.#shapeOfAll().list;
  }

  /** A change also has the keys that it removes. */
  has(key: string): boolean {
    return this.#lookUp(key, this.#base ? Meta.#isSet : yes) ?? false;
  }

  get(key: string): unknown {
    return this.#lookUp(key, Meta.#valueAt);
  }

  get isExecutable(): boolean {
    return this.get(EXECUTABLE) === true;
  }

  /** A short text that differs when the value does, and is empty if there is none. */
  fingerprintAt(key: string): string {
    const encoded = this.#lookUp(key, Meta.#encodedAt) ?? REMOVED;
    return encoded === REMOVED ? '' : shorten(encoded);
  }

  get fields(): Readonly<Fields> {
    if (this.#fields) return this.#fields;
    const fields: Fields = {};
    for (const change of this.#changes()) {
      change.#ownKeys().list.forEach((key, place) => {
        const value = Meta.#valueAt(change, place);
        if (value === undefined && this.#base) delete fields[key];
        else setField(fields, key, value);
      });
    }
    this.#fields = fields;
    return fields;
  }

  /** That of a chain is put together anew each time, and no value is decoded for it. */
  get encoded(): string {
    if (this.#encoded !== undefined) return this.#encoded;
    if (this.#work) return this.#resolved().encoded;
    if (this.#base) {
      const { keys } = this;
      return [Keys.of(keys).name, ...keys.map((key) => this.#lookUp(key, Meta.#encodedAt))].join(SEPARATOR);
    }
    this.#encoded = this.#shared ? decodeUtf8(this.#shared.bytes) : this.#encode();
    return this.#encoded;
  }

  /** Encoded in memory that other threads can read. It is made once, however often a file is sent. Nothing unless it is portable. */
  get shared(): Content | undefined {
    const encoded = this.#shared ? undefined : this.encoded;
    if (encoded !== undefined && isPortable(encoded)) this.#shared = Content.fromBytes(utf8Of(encoded), NO_HASH, true);
    return this.#shared;
  }

  /** Whether another process or thread can get it back, as it cannot a function or an instance. */
  get isPortable(): boolean {
    const values = this.#single().#madeValues;
    return values ? everyLeaf(values, isData) : isPortable(this.encoded);
  }

  /** Whether a text or a key in it starts with a slash, or has one after a quote. */
  get holdsRooted(): boolean {
    const values = this.#madeValues;
    if (!values) return this.encoded.includes(ROOTED);
    return this.#ownKeys().name.includes(ROOTED) || !everyLeaf(values, isNotRooted);
  }

  /** The values of a change that was made in this thread. It need not be encoded until it is saved. */
  get #madeValues(): unknown[] | undefined {
    return this.#encoded === undefined ? this.#values : undefined;
  }

  with(change: Meta): Meta {
    const meta = new Meta();
    meta.#base = this;
    meta.#change = change.#single();
    return meta;
  }

  equals(other: Meta): boolean {
    if (this === other) return true;
    const [a, b] = [this.#single(), other.#single()];
    if (!a.#values || !b.#values || a.#values.includes(UNDECODED) || b.#values.includes(UNDECODED))
      return a.encoded === b.encoded;
    const values = b.#values;
    return a.#keys?.name === b.#keys?.name && a.#values.every((value, place) => isSameValue(value, values[place]));
  }

  /** Joined, not added up: a string made with `+` is a tree of its parts, and keeps each of them alive. */
  #encode(): string {
    const parts = [(this.#keys as Keys).name];
    for (const value of this.#values as unknown[]) parts.push(encode(value));
    return parts.join(SEPARATOR);
  }

  /** As one change. */
  #single(): Meta {
    if (!this.#base) return this;
    const change = this.#change;
    return this.#base === Meta.empty && !change.#work && !change.#removes() ? change : Meta.of(this.fields);
  }

  #removes(): boolean {
    if (this.#values?.includes(undefined)) return true;
    return (this.#values?.includes(UNDECODED) ?? true) && this.encoded.includes(SEPARATOR + REMOVED);
  }

  #ownKeys(): Keys {
    this.#keys ??= Keys.named(this.encoded.split(SEPARATOR, 1)[0] as string);
    return this.#keys;
  }

  #shapeOfAll(): Shape {
    this.#shape ??= (this.#base ? this.#base.#shapeOfAll() : Shape.none).with(this.#change.#ownKeys());
    return this.#shape;
  }

  /** Calls `take` with the last change that sets or removes `key`. Most keys that are asked for are in none. */
  #lookUp<Value>(key: string, take: (change: Meta, place: number) => Value): Value | undefined {
    const slot = (this.#shape ?? this.#shapeOfAll()).slots.get(key);
    if (!slot) return undefined;
    let meta: Meta = this;
    for (let depth = slot.depth; depth > 0; depth--) meta = meta.#base as Meta;
    if (!meta.#change.#work) return take(meta.#change, slot.place);
    const change = meta.#change.#resolved();
    const place = change.#ownKeys().list.indexOf(key);
    return place >= 0 ? take(change, place) : (meta.#base ?? Meta.empty).#lookUp(key, take);
  }

  static #isSet(change: Meta, place: number): boolean {
    const value = change.#values ? change.#values[place] : UNDECODED;
    return value === UNDECODED ? Meta.#encodedAt(change, place) !== REMOVED : value !== undefined;
  }

  static #valueAt(change: Meta, place: number): unknown {
    change.#values ??= change.#ownKeys().list.map(() => UNDECODED);
    if (change.#values[place] === UNDECODED) change.#values[place] = decode(Meta.#encodedAt(change, place));
    return change.#values[place];
  }

  static #encodedAt({ encoded }: Meta, place: number): string {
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
