import { hash } from './hash.js';
import { asBuffer, decodeText, type Encoding, encodingOf, looksLikeText, survivesSaving } from './text.js';

/** A place outside memory that holds contents: a source file, or a part of the cache. */
export interface Backing {
  /** The source file, if this is one. */
  readonly file?: string;
  /** Gives the bytes, or throws `Unreliable` if they no longer have this hash. */
  read(hash: string): Buffer;
}

/** The immutable contents of a file. They are in memory, or loaded from their backing when asked for. */
export class Content {
  backing: Backing | undefined;
  #text: string | undefined;
  #bytes: Buffer | undefined;
  #hash: string | undefined;
  #size: number | undefined;
  #isText: boolean | undefined;
  #encoding: Encoding | undefined;

  static fromText(text: string, knownHash?: string): Content {
    if (!survivesSaving(text)) return Content.fromBytes(Buffer.from(text), knownHash);
    const content = new Content();
    content.#text = text;
    content.#hash = knownHash;
    content.#isText = true;
    content.#encoding = 'utf-8';
    return content;
  }

  /** Takes `bytes` over; the caller must not change them afterwards. */
  static fromBytes(bytes: Uint8Array, knownHash?: string): Content {
    const content = new Content();
    content.#bytes = asBuffer(bytes);
    content.#hash = knownHash;
    content.#size = bytes.length;
    content.#isText = looksLikeText(bytes);
    return content;
  }

  static fromBacking(backing: Backing, knownHash: string, size: number, isText: boolean): Content {
    const content = new Content();
    content.backing = backing;
    content.#hash = knownHash;
    content.#size = size;
    content.#isText = isText;
    return content;
  }

  get hash(): string {
    this.#hash ??= hash(this.raw);
    return this.#hash;
  }

  get size(): number {
    this.#size ??= Buffer.byteLength(this.raw);
    return this.#size;
  }

  get isText(): boolean {
    return this.#isText === true;
  }

  get inMemory(): boolean {
    return this.#bytes !== undefined || this.#text !== undefined;
  }

  /** Known once `text` has been read. */
  get encoding(): Encoding | undefined {
    return this.#encoding;
  }

  /** The cheapest form that is exact when written out: the bytes, or a string that stands for its UTF-8. */
  get raw(): string | Buffer {
    return this.#bytes ?? this.#text ?? (this.backing as Backing).read(this.#hash as string);
  }

  /** May be shared, so it must not be changed or handed to a callback. */
  get bytes(): Buffer {
    const { raw } = this;
    return typeof raw === 'string' ? Buffer.from(raw) : raw;
  }

  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const { bytes } = this;
    this.#encoding ??= encodingOf(bytes);
    const text = decodeText(bytes, this.#encoding);
    if (this.#encoding === 'binary') return text;
    this.#text = text;
    this.#bytes = this.#encoding === 'utf-8' ? undefined : bytes;
    return text;
  }

  /** Loads the contents, so that they outlive their backing. */
  retain(): void {
    if (!this.inMemory) this.#bytes = this.bytes;
  }
}
