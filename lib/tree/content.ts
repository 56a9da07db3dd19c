import { hash } from './hash.js';
import { utf8Of } from './slab.js';
import { asBuffer, decodeText, type Encoding, encodingOf, looksLikeText } from './text.js';

/** A place outside memory that holds contents: a source file, or a part of the cache. */
export interface Backing {
  /** The source file, if this is one. */
  readonly file?: string;
  /** The open file and the place in it, if this is a part of the cache. Any thread can read there. */
  readonly slice?: { descriptor: number; offset: number };
  /** Gives the bytes, or throws `Unreliable` if they no longer have this hash. */
  read(hash: string): Buffer;
}

/** A page is read a few times on its way, and a layout for every page. Only text that is read this often is kept. */
const OFTEN = 16;

/** The immutable contents of a file. They are in memory, or loaded from their backing when asked for. */
export class Content {
  #bytes: Buffer | undefined;
  #hash: string | undefined;
  #encoding: Encoding | undefined;
  #text: string | undefined;
  #reads = 0;

  private constructor(
    readonly size: number,
    readonly isText: boolean,
    bytes: Buffer | undefined,
    knownHash: string | undefined,
    public backing: Backing | undefined,
  ) {
    this.#bytes = bytes;
    this.#hash = knownHash;
  }

  static fromText(text: string): Content {
    return Content.fromBytes(utf8Of(text));
  }

  /** Takes `bytes` over; the caller must not change them afterwards. */
  static fromBytes(bytes: Uint8Array, knownHash?: string, isText = looksLikeText(bytes)): Content {
    return new Content(bytes.length, isText, asBuffer(bytes), knownHash, undefined);
  }

  static fromBacking(backing: Backing, knownHash: string, size: number, isText: boolean): Content {
    return new Content(size, isText, undefined, knownHash, backing);
  }

  get hash(): string {
    this.#hash ??= hash(this.bytes);
    return this.#hash;
  }

  get inMemory(): boolean {
    return this.#bytes !== undefined;
  }

  /** Known once `text` has been read. */
  get encoding(): Encoding | undefined {
    return this.#encoding;
  }

  /** May be shared, so it must not be changed or handed to a callback. */
  get bytes(): Buffer {
    return this.#bytes ?? (this.backing as Backing).read(this.#hash as string);
  }

  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const { bytes } = this;
    this.#encoding ??= encodingOf(bytes, this.isText);
    const text = decodeText(bytes, this.#encoding);
    if (this.isText && ++this.#reads >= OFTEN) this.#text = text;
    return text;
  }

  /** Loads the contents, so that they outlive their backing. */
  retain(): void {
    this.#bytes ??= this.bytes;
  }
}
