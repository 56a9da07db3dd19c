import { Unmade } from '../errors/unreliable.js';
import { hash, hashAll } from './hash.js';
import { copyInto, type Room, scratch, utf8Of } from './slab.js';
import { asBuffer, decodeText, type Encoding, encodingOf, looksLikeText } from './text.js';

/** Where contents that are not in memory come from: a source file, a part of the cache, or other contents. */
export interface Backing {
  /** The source file, if this is one. */
  readonly file?: string;
  /** Gives the bytes, or throws `Unreliable` if they are no longer those that had this hash. */
  read(hash: string): Buffer;
  /** Copies some of the bytes, where that is cheaper than reading them all. */
  copyTo?(target: Buffer, at: number, start: number, end: number): void;
}

/** How to get contents that are made on demand. */
export interface Deferred {
  /** What an earlier build has made, if anything. */
  find(): Content | undefined;
  make(): Promise<Content>;
}

/** A page is read a few times on its way, and a layout for every page. Only text that is read this often is kept. */
const OFTEN = 16;

/** Begins the key of contents that are known by their parts, or by how they are made. No hash begins so. */
const JOINED = '+';

/** The immutable contents of a file. They are in memory, or made of their backing or their parts when asked for. */
export class Content {
  backing: Backing | undefined;
  #bytes: Buffer | undefined;
  #hash: string | undefined;
  #key: string | undefined;
  #parts: readonly Content[] | (() => readonly Content[]) | undefined;
  #encoding: Encoding | undefined;
  #text: string | undefined;
  #reads = 0;
  #size: number;
  #deferred: (Deferred & { making?: Promise<void> }) | undefined;

  private constructor(
    size: number,
    readonly isText: boolean,
    bytes: Buffer | undefined,
    key: string | undefined,
  ) {
    this.#size = size;
    this.#bytes = bytes;
    this.#key = key;
    this.#hash = key?.[0] === JOINED ? undefined : key;
  }

  /** A string is text whatever characters it holds. Only bytes are judged by their look. */
  static fromText(text: string): Content {
    return Content.fromBytes(utf8Of(text), undefined, true);
  }

  /** Takes `bytes` over; the caller must not change them afterwards. */
  static fromBytes(bytes: Uint8Array, knownHash?: string, isText = looksLikeText(bytes)): Content {
    return new Content(bytes.length, isText, asBuffer(bytes), knownHash);
  }

  static fromBacking(backing: Backing, knownHash: string, size: number, isText: boolean): Content {
    const content = new Content(size, isText, undefined, knownHash);
    content.backing = backing;
    return content;
  }

  static fromParts(parts: () => readonly Content[], key: string, size: number, isText: boolean): Content {
    const content = new Content(size, isText, undefined, key);
    content.#parts = parts;
    return content;
  }

  /** `parts` end to end. None of them is loaded for this. */
  static join(parts: readonly Content[]): Content {
    const key = JOINED + hash(parts.map((part) => part.key).join());
    const size = parts.reduce((sum, part) => sum + part.size, 0);
    const isText = parts.every((part) => part.isText);
    return Content.fromParts(() => parts, key, size, isText);
  }

  /** Binary contents that are not made until somebody needs them. All but `key` and `isText` throws `Unmade` till then. */
  static later(key: string, deferred: Deferred): Content {
    const content = new Content(0, false, undefined, JOINED + key);
    content.#deferred = deferred;
    return content;
  }

  /** For contents that are made on demand: the key that they are remembered by. */
  get laterKey(): string | undefined {
    return this.#key?.[0] === JOINED && !this.#parts ? this.#key.slice(1) : undefined;
  }

  /** False while they have yet to be made. */
  isAtHand(): boolean {
    const found = this.#deferred?.find();
    if (found) this.#become(found);
    return !this.#deferred;
  }

  async make(): Promise<void> {
    const deferred = this.isAtHand() ? undefined : this.#deferred;
    if (!deferred) return;
    deferred.making ??= deferred
      .make()
      .then((made) => this.#become(made))
      .finally(() => {
        deferred.making = undefined;
      });
    await deferred.making;
  }

  #become(made: Content): void {
    [this.#size, this.#hash, this.#bytes, this.backing] = [made.size, made.hash, made.#bytes, made.backing];
    this.#deferred = undefined;
  }

  #need(): void {
    if (this.#deferred && !this.isAtHand()) throw new Unmade();
  }

  get size(): number {
    this.#need();
    return this.#size;
  }

  /** Equal keys mean equal bytes. It is the hash, unless that would take joining a large file. */
  get key(): string {
    return this.#key ?? this.hash;
  }

  get hash(): string {
    this.#need();
    this.#hash ??= this.#bytes ? hash(this.#bytes) : hashAll(this.pieces());
    return this.#hash;
  }

  get parts(): readonly Content[] | undefined {
    if (typeof this.#parts === 'function') this.#parts = this.#parts();
    return this.#parts;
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
    this.#need();
    return this.#bytes ?? this.backing?.read(this.#hash as string) ?? Buffer.concat([...this.pieces()]);
  }

  /** Copies the bytes from `start` to `end` into `target`. */
  copyTo(target: Buffer, at: number, start: number, end: number): void {
    if (!this.#bytes && this.backing?.copyTo) this.backing.copyTo(target, at, start, end);
    else copyInto(target, at, this.bytes.subarray(start, end));
  }

  /**
   * The bytes for a look, which the next call may overwrite, or with `room` the next use of that. Fresh memory for each
   * look at a page costs more than the look.
   */
  peek(room?: Room): Buffer {
    const isCopied = !this.#bytes && this.backing?.copyTo;
    const bytes = isCopied && (room ? room.take(this.size) : scratch('contents', this.size));
    if (!bytes) return this.bytes;
    this.copyTo(bytes, 0, 0, bytes.length);
    return bytes;
  }

  /** The bytes, without joining them. */
  *pieces(): Generator<Buffer> {
    this.#need();
    if (this.#bytes || this.backing) yield this.bytes;
    else for (const part of this.parts as readonly Content[]) yield* part.pieces();
  }

  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const bytes = this.peek();
    this.#encoding ??= encodingOf(bytes, this.isText);
    const text = decodeText(bytes, this.#encoding);
    if (this.isText && ++this.#reads >= OFTEN) this.#text = text;
    return text;
  }

  /** Loads the contents, so that they outlive their backing. */
  retain(): void {
    this.#need();
    if (this.#bytes || this.backing) this.#bytes ??= this.bytes;
    else for (const part of this.parts as readonly Content[]) part.retain();
  }
}
