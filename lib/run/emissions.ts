/** What the results of one step hand to a following `ctx.gather`, by key. */
import { showValue } from '../errors/show-value.js';
import type { Emitted } from '../graph/context.js';
import { Content } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { isPlainObject } from '../tree/fields.js';
import { hash, shorten } from '../tree/hash.js';
import { copyOf, utf8Of } from '../tree/shared-memory.js';
import type { Codec, Opened, Writer } from '../tree/stored.js';
import { detach, type Follow, revive, snapshot } from '../tree/value.js';

/** One emitted value. A short one is kept as text, and a long one as contents, which are loaded only when read. */
export type Payload =
  | { readonly kind: 'text' | 'data'; readonly body: string | Content }
  | { readonly kind: 'bytes'; readonly body: Content }
  | { readonly kind: 'item' | 'items'; readonly body: readonly Emission[] };

export interface Emission {
  readonly from: string;
  readonly payload: Payload;
  /** Kept by `digestOf`, since a list of thousands is handed on again after each edit. */
  digest?: string;
}

export type Emits = readonly (readonly [key: string, payload: Payload])[];

const SHORT = 400;

type EmissionJson = [from: string, kind: Payload['kind'], body: string | number | EmissionJson[]];

function writeEmission({ from, payload: { kind, body } }: Emission, writer: Writer): EmissionJson {
  if (typeof body === 'string') return [from, kind, body];
  if (!(body instanceof Content)) return [from, kind, body.map((inner) => writeEmission(inner, writer))];
  body.isPart = true;
  return [from, kind, writer.ref(body)];
}

function readEmission([from, kind, json]: EmissionJson, opened: Opened): Emission {
  const inner = Array.isArray(json) && json.map((each) => readEmission(each, opened));
  return { from, payload: { kind, body: inner || (typeof json === 'number' ? opened.refs[json] : json) } as Payload };
}

export const EMISSION: Codec<Emission, EmissionJson> = { write: writeEmission, read: readEmission };

/** A short text that differs when the emission does. */
export function digestOf(emission: Emission): string {
  emission.digest ??= digestAnew(emission);
  return emission.digest;
}

function digestAnew({ from, payload: { kind, body } }: Emission): string {
  if (body instanceof Content) return hash(`${from}\0${kind}\0${body.key}`);
  return typeof body === 'string' ? shorten(`${from}\0${kind}${body}`) : hash(from + kind + body.map(digestOf).join());
}

/** What a callback of `gather` is given for an emission. */
export class Item implements Emitted {
  readonly from: string;
  readonly #emission: Emission;
  readonly #follow: Follow;
  #value: unknown;

  constructor(emission: Emission, follow: Follow) {
    this.from = emission.from;
    this.#emission = emission;
    this.#follow = follow;
  }

  static emissionOf(item: Item): Emission {
    return item.#emission;
  }

  get size(): number {
    const { body } = this.#emission.payload;
    return body instanceof Content ? body.size : typeof body === 'string' ? Buffer.byteLength(body) : 0;
  }

  get value(): unknown {
    this.#value ??= this.#load(this.#emission.payload);
    return this.#value;
  }

  #load({ kind, body }: Payload): unknown {
    if (typeof body !== 'string' && !(body instanceof Content)) {
      const items = body.map((emission) => new Item(emission, this.#follow));
      return kind === 'item' ? items[0] : items;
    }
    if (kind === 'bytes') return Buffer.from((body as Content).bytes);
    const text = typeof body === 'string' ? body : body.bytes.toString();
    return kind === 'text' ? text : revive(decode(text), this.#follow, false);
  }
}

const keep = (text: string): string | Content =>
  text.length > SHORT ? Content.fromBytes(utf8Of(text), undefined, true) : detach(text);

function payloadOf(key: string, value: unknown): Payload {
  if (typeof value === 'string' && value.isWellFormed()) return { kind: 'text', body: keep(value) };
  if (value instanceof Uint8Array) return { kind: 'bytes', body: Content.fromBytes(copyOf(value)) };
  if (value instanceof Item) return { kind: 'item', body: [Item.emissionOf(value)] };
  if (Array.isArray(value) && value.length > 0 && value.every((item) => item instanceof Item))
    return { kind: 'items', body: value.map(Item.emissionOf) };
  const encoded = encode(snapshot(value));
  if (!isPortable(encoded)) throw new Error(`What is emitted for "${key}" must be plain data, text or bytes.`);
  return { kind: 'data', body: keep(encoded) };
}

/** Checks the `emit` of a result. A key whose value is `undefined` is left out. */
export function toEmits(emit: unknown): Emits {
  if (!isPlainObject(emit))
    throw new Error(`"emit" must be a plain object of keys and values, not ${showValue(emit)}.`);
  return Object.entries(emit)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, payloadOf(key, value)]);
}
