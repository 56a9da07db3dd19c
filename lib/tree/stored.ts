/** The form in which anything reaches the cache. The cache can copy it without knowing what it means. */
import type { Backing, Content } from './content.js';
import { decodeUtf8 } from './text.js';

export type Ref = Content | Stored;

/** JSON that refers by number to contents, to other such JSON, and to texts that it would else repeat. */
export interface Opened {
  readonly json: unknown;
  readonly refs: readonly Ref[];
  readonly words: readonly string[];
  /** Encoded values, which are kept beside the JSON, where they need no escaping. They hold no zero byte. */
  readonly texts: readonly string[];
}

export class Writer {
  readonly refs: Ref[] = [];
  readonly texts: string[] = [];
  readonly #words = new Map<string, number>();

  ref(item: Ref): number {
    return this.refs.push(item) - 1;
  }

  text(encoded: string): number {
    return this.texts.push(encoded) - 1;
  }

  word(text: string): number {
    const known = this.#words.get(text);
    if (known === undefined) this.#words.set(text, this.#words.size);
    return known ?? this.#words.size - 1;
  }

  get words(): string[] {
    return [...this.#words.keys()];
  }
}

/** How values of one kind are written as JSON, and read again. */
export interface Codec<Value, Json = never> {
  write(value: Value, writer: Writer): Json;
  read(json: Json, from: Opened, key: string): Value;
}

/** What a writer has written, as bytes that can go to the disk or to another thread as they are. */
export interface Flat {
  readonly bytes: Buffer;
  readonly refs: readonly Ref[];
}

export function flatten(write: (writer: Writer) => unknown): Flat {
  const writer = new Writer();
  const json = write(writer);
  const { texts, words, refs } = writer;
  return { bytes: Buffer.from([...texts, JSON.stringify([words, json])].join('\0')), refs };
}

export function unflatten({ bytes, refs }: Flat): Opened {
  const texts = decodeUtf8(bytes).split('\0');
  const [words, json] = JSON.parse(texts.pop() as string) as [string[], unknown];
  return { refs, words, texts, json };
}

/** An immutable piece of the cache, which is written or read only when it has to be. */
export class Stored {
  /** Where the cache has it. */
  backing: Backing | undefined;

  constructor(readonly flat: () => Flat) {}

  static of(write: (writer: Writer) => unknown): Stored {
    return new Stored(() => flatten(write));
  }

  /** Unlike one that is yet to be written, it keeps no row alive. */
  static sealed(flat: Flat): Stored {
    return new Stored(() => flat);
  }

  open(): Opened {
    return unflatten(this.flat());
  }
}
