import { decode, encode, isPortable } from './encoding.js';
import { type Fields, isPlainObject, setField } from './fields.js';
import { Shape } from './meta-shape.js';
import { Link } from './value.js';

/** V8 copies a shorter piece of a string. */
const SHORTEST_CUT = 13;
/** Among more values than this, finding one by counting lines is slower than keeping them apart. */
const MANY_LINES = 32;

function mayHoldCutText(kept: unknown): boolean {
  if (typeof kept !== 'object' || kept === null) return typeof kept === 'string' && kept.length >= SHORTEST_CUT;
  if (kept instanceof Link) return mayHoldCutText(kept.fields);
  if (Array.isArray(kept) || isPlainObject(kept)) return Object.values(kept).some(mayHoldCutText);
  return !(kept instanceof Date);
}

/**
 * A file's immutable metadata, or a change to it in which `undefined` removes a key. It is encoded as a line for its
 * keys and one for each value, so that a value can be compared without being decoded, and decoded without the others.
 */
export class Meta {
  static readonly empty: Meta = Meta.of({});

  #encoded: string | undefined;
  #shape: Shape | undefined;
  /** Those that are decoded. */
  #values: unknown[] | undefined;
  #lines: string[] | undefined;
  #fields: Fields | undefined;
  #base: Meta | undefined;
  #change: Meta | undefined;

  /** The values of `fields` must be kept ones. Strings that were cut from a page would keep all its text alive, so such are let go. */
  static of(fields: Fields): Meta {
    const meta = new Meta();
    const [keys, values] = [Object.keys(fields), Object.values(fields)];
    meta.#shape = Shape.of(keys, values.includes(undefined) ? keys.filter((_, at) => values[at] === undefined) : []);
    const lines = [meta.#shape.line];
    for (let at = 0; at < values.length; at++) {
      const line = encode(values[at]);
      lines.push(line);
      if (mayHoldCutText(values[at]) && isPortable(line)) values[at] = undefined;
    }
    meta.#encoded = lines.join('\n');
    meta.#values = values;
    return meta;
  }

  static fromEncoded(encoded: string): Meta {
    const meta = new Meta();
    meta.#encoded = encoded;
    return meta;
  }

  static fromLayers(layers: readonly string[]): Meta {
    return layers.map(Meta.fromEncoded).reduce((base, change) => base.with(change));
  }

  get keys(): readonly string[] {
    return this.#shapeOf().keys;
  }

  has(key: string): boolean {
    return this.#shapeOf().places.has(key);
  }

  get(key: string): unknown {
    const place = this.#shapeOf().places.get(key);
    if (!place) return undefined;
    const layer = this.#layerAt(place[0]);
    const index = place[1];
    layer.#values ??= new Array(layer.keys.length);
    if (layer.#values[index] === undefined) layer.#values[index] = decode(layer.#lineAt(index));
    return layer.#values[index];
  }

  /** The value as encoded text, which is empty if there is none. */
  encodedAt(key: string): string {
    const place = this.#shapeOf().places.get(key);
    return place ? this.#layerAt(place[0]).#lineAt(place[1]) : '';
  }

  /** All of it, decoded. */
  get fields(): Readonly<Fields> {
    if (!this.#fields) {
      const fields: Fields = {};
      for (const key of this.keys) setField(fields, key, this.get(key));
      this.#fields = Object.freeze(fields);
    }
    return this.#fields;
  }

  get encoded(): string {
    return this.#encoded ?? [this.#shapeOf().line, ...this.keys.map((key) => this.encodedAt(key))].join('\n');
  }

  /** The encoded changes that it is made of, oldest first. Equal layers mean equal metadata, and nothing is merged for them. */
  get layers(): string[] {
    if (!this.#base || !this.#change) return [this.encoded];
    const { layers } = this.#base;
    layers.push(this.#change.encoded);
    return layers;
  }

  with(change: Meta): Meta {
    if (this === Meta.empty && change.#shapeOf().removed.length === 0) return change;
    const meta = new Meta();
    meta.#base = this;
    meta.#change = change.#change ? Meta.of(change.fields) : change;
    return meta;
  }

  equals(other: Meta): boolean {
    return this === other || this.encoded === other.encoded;
  }

  #shapeOf(): Shape {
    if (this.#shape) return this.#shape;
    if (this.#base && this.#change) this.#shape = this.#base.#shapeOf().with(this.#change.#shapeOf());
    else this.#shape = Shape.fromLine(lineFrom(this.encoded, 0));
    return this.#shape;
  }

  #layerAt(back: number): Meta {
    let meta: Meta = this;
    for (let left = back; left > 0; left--) meta = meta.#base as Meta;
    return meta.#change ?? meta;
  }

  #lineAt(index: number): string {
    const { encoded } = this;
    if (index >= MANY_LINES) this.#lines ??= encoded.split('\n');
    if (this.#lines) return this.#lines[index + 1] as string;
    let start = 0;
    for (let left = index; left >= 0; left--) start = encoded.indexOf('\n', start) + 1;
    return lineFrom(encoded, start);
  }
}

function lineFrom(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return end < 0 ? text.slice(start) : text.slice(start, end);
}
