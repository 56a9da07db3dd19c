import { decode, encode, isPortable } from './encoding.js';
import { type Fields, getField, isPlainObject, setField } from './fields.js';
import { Link } from './value.js';

const REMOVAL = encode(undefined);
const MOST_UNMERGED = 3;
/** V8 copies a shorter piece of a string. */
const SHORTEST_CUT = 13;

function mayHoldCutText(kept: unknown): boolean {
  if (typeof kept !== 'object' || kept === null) return typeof kept === 'string' && kept.length >= SHORTEST_CUT;
  if (kept instanceof Link) return mayHoldCutText(kept.fields);
  if (Array.isArray(kept) || isPlainObject(kept)) return Object.values(kept).some(mayHoldCutText);
  return !(kept instanceof Date);
}

/**
 * A file's immutable metadata, or a change to it in which `undefined` removes a key. It is decoded and merged only when
 * read, since a rebuild reads little of it.
 */
export class Meta {
  static readonly empty: Meta = Meta.fromFields(Object.freeze({}));

  #fields: Fields | undefined;
  #encoded: string | undefined;
  #base: Meta | undefined;
  #change: Meta | undefined;

  /** `fields` must be a kept value. */
  static fromFields(fields: Fields): Meta {
    const meta = new Meta();
    meta.#fields = fields;
    return meta;
  }

  /** Strings that were cut from a page would keep all its text alive, so plain data with such is kept as encoded text. */
  static detached(fields: Fields): Meta {
    const meta = Meta.fromEncoded(encode(fields));
    if (!mayHoldCutText(fields) || !isPortable(meta.encoded)) meta.#fields = fields;
    return meta;
  }

  static fromEncoded(encoded: string): Meta {
    const meta = new Meta();
    meta.#encoded = encoded;
    return meta;
  }

  get fields(): Readonly<Fields> {
    this.#fields ??= this.#change ? this.#merged() : (decode(this.encoded) as Fields);
    return this.#fields;
  }

  /** A new object. Those of the layers between are not kept. */
  #merged(): Fields {
    if (this.#fields || !this.#base || !this.#change) return { ...this.fields };
    const [fields, changed] = [this.#base.#merged(), this.#change.fields];
    for (const key of Object.keys(changed)) {
      if (changed[key] === undefined) delete fields[key];
      else setField(fields, key, changed[key]);
    }
    return fields;
  }

  /** One value. The last few changes are looked through, since a merged copy for each node would be most of a site's memory. */
  get(key: string): unknown {
    let meta: Meta = this;
    for (let depth = 0; !meta.#fields && meta.#base && meta.#change; depth++) {
      if (depth === MOST_UNMERGED) return getField(this.fields, key);
      const { fields } = meta.#change;
      if (Object.hasOwn(fields, key)) return fields[key];
      meta = meta.#base;
    }
    return getField(meta.fields, key);
  }

  get encoded(): string {
    this.#encoded ??= encode(this.fields);
    return this.#encoded;
  }

  /** The encoded changes that it is made of, oldest first. Equal layers mean equal metadata, and nothing is merged for them. */
  get layers(): string[] {
    return this.#base && this.#change ? [...this.#base.layers, this.#change.encoded] : [this.encoded];
  }

  static fromLayers(layers: readonly string[]): Meta {
    return layers.map(Meta.fromEncoded).reduce((base, change) => base.with(change));
  }

  with(change: Meta): Meta {
    if (this === Meta.empty && !change.encoded.includes(REMOVAL)) return change;
    const meta = new Meta();
    meta.#base = this;
    meta.#change = change;
    return meta;
  }

  equals(other: Meta): boolean {
    return this === other || this.encoded === other.encoded;
  }
}
