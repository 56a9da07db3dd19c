import { type Deferred, Unmade } from '../errors/unreliable.js';
import { hash, hashAll } from './hash.js';
import { copyOf, utf8Of } from './shared-memory.js';
import { asBuffer, decodeText, type Encoding, encodingOf, looksLikeText } from './text.js';

/** Where contents that are not in memory come from: a source file, or a part of the cache. */
export interface Backing {
  /** The source file, if this is one. */
  readonly file?: string;
  /** Gives the bytes, or throws `Unreliable` if they are no longer those that had this hash. */
  read(hash: string): Buffer;
}

/** A page is read a few times on its way, and a layout for every page. Only text that is read this often is kept. */
const OFTEN = 16;

/** Such a page is read by those nodes one after another, so the text that was decoded last is kept too. */
let last: { bytes: Buffer; text: string } | undefined;
const LARGEST_LAST = 1 << 20;

/** Begins the key of contents that are known by their parts, or by how they are made. No hash begins so. */
const DERIVED = '+';

/**
 * The immutable contents of a file. They are held as a string or as bytes, or come from their backing or their parts when
 * asked for. Transient contents may have none of these: only their hash is known, until they are made again.
 */
export class Content {
  /** They are quicker to make again than to store, so the cache keeps only their hash. */
  isTransient = false;
  /** They were emitted, and may be one of thousands that a file is joined of. */
  isPart = false;
  #backing: Backing | undefined;
  #text: string | undefined;
  #bytes: Buffer | undefined;
  #parts: readonly Content[] | (() => readonly Content[]) | undefined;
  #hash: string | undefined;
  #key: string | undefined;
  #size: number | undefined;
  #encoding: Encoding | undefined;
  #reads = 0;
  #isRetained = false;

  protected constructor(
    readonly isText: boolean,
    key?: string,
    size?: number,
  ) {
    this.#key = key;
    this.#hash = key?.[0] === DERIVED ? undefined : key;
    this.#size = size;
  }

  /** A string is text whatever characters it holds. Only bytes are judged by their look. */
  static fromText(text: string): Content {
    // Such strings read otherwise once they are bytes, as they are after the cache.
    if (text[0] === '\ufeff' || !text.isWellFormed()) return Content.fromBytes(utf8Of(text), undefined, true);
    const content = new Content(true);
    content.#text = text;
    content.#encoding = 'utf-8';
    return content;
  }

  /** Takes `bytes` over; the caller must not change them afterwards. */
  static fromBytes(bytes: Uint8Array, knownHash?: string, isText = looksLikeText(bytes)): Content {
    const content = new Content(isText, knownHash, bytes.length);
    content.#bytes = asBuffer(bytes);
    return content;
  }

  /** Without `backing`, they are transient. */
  static fromBacking(backing: Backing | undefined, knownHash: string, size: number, isText: boolean): Content {
    const content = new Content(isText, knownHash, size);
    content.#backing = backing;
    content.isTransient = !backing;
    return content;
  }

  static fromParts(parts: () => readonly Content[], key: string, size: number, isText: boolean): Content {
    const content = new Content(isText, key, size);
    content.#parts = parts;
    return content;
  }

  /** `parts` end to end. None of them is loaded for this. */
  static join(parts: readonly Content[]): Content {
    const key = DERIVED + hash(parts.map((part) => part.key).join());
    const size = parts.reduce((sum, part) => sum + part.size, 0);
    const isText = parts.every((part) => part.isText);
    return Content.fromParts(() => parts, key, size, isText);
  }

  get backing(): Backing | undefined {
    return this.#backing;
  }

  set backing(backing: Backing | undefined) {
    this.#backing = backing;
  }

  /** For contents that a maker makes: the key that they are remembered by. */
  get laterKey(): string | undefined {
    return undefined;
  }

  /** Whether the bytes can be had without running a node's code. */
  isAtHand(): boolean {
    return this.inMemory || (this.#backing ?? this.#parts) !== undefined;
  }

  /** Afterwards they are at hand. */
  make(): void | Promise<void> {}

  get size(): number {
    this.#size ??= this.#bytes?.length ?? Buffer.byteLength(this.#text as string);
    return this.#size;
  }

  /** Equal keys mean equal bytes. It is the hash, unless that would take joining or making a large file. */
  get key(): string {
    return this.#key ?? this.hash;
  }

  get hash(): string {
    this.#hash ??= this.#parts ? hashAll(this.pieces()) : hash(this.#bytes ?? (this.#text as string));
    return this.#hash;
  }

  get parts(): readonly Content[] | undefined {
    if (typeof this.#parts === 'function') this.#parts = this.#parts();
    return this.#parts;
  }

  get inMemory(): boolean {
    return this.#bytes !== undefined || this.#text !== undefined;
  }

  /** Known once `text` has been read. */
  get encoding(): Encoding | undefined {
    return this.#encoding;
  }

  /** May be shared, so it must not be changed or handed to a callback. */
  get bytes(): Buffer {
    if (this.#bytes) return this.#bytes;
    if (this.#backing && this.#text === undefined) return this.#backing.read(this.#hash as string);
    if (this.#parts) return Buffer.concat([...this.pieces()]);
    if (this.#text === undefined) throw new Unmade();
    this.#bytes = utf8Of(this.#text);
    return this.#bytes;
  }

  /** Bytes that the caller may keep and change. */
  copy(): Buffer {
    return this.#bytes || this.#text === undefined ? Buffer.from(this.bytes) : Buffer.from(this.#text);
  }

  /** The bytes, without joining them. */
  *pieces(): Generator<Buffer> {
    if (!this.#parts) yield this.bytes;
    else for (const part of this.parts as readonly Content[]) yield* part.pieces();
  }

  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const { bytes } = this;
    this.#encoding ??= encodingOf(bytes, this.isText);
    const text = this.isText && last?.bytes === bytes ? last.text : decodeText(bytes, this.#encoding);
    if (this.isText && bytes.length < LARGEST_LAST) last = { bytes, text };
    if (this.isText && ++this.#reads >= OFTEN) this.#text = text;
    return text;
  }

  /** Loads the contents, so that they outlive their backing. */
  retain(): void {
    this.#isRetained = true;
    if (this.#parts) for (const part of this.parts as readonly Content[]) part.retain();
    else if (!this.inMemory) this.#bytes = copyOf(this.bytes);
  }

  /** Moves a string out of the JavaScript heap, once the nodes that are to read it soon have done so. */
  pack(): void {
    if (this.#text === undefined) return;
    this.#bytes = this.bytes;
    this.#text = undefined;
  }

  /** Lets go of transient contents, unless they are retained, as those of a server's last good build are. */
  release(): void {
    if (this.#isRetained) return;
    void [this.hash, this.size];
    this.#text = undefined;
    this.#bytes = undefined;
  }

  /** Takes back what `release` let go of, from contents with the same hash. */
  refill(same: Content): void {
    this.#text ??= same.#text;
    this.#bytes ??= same.#bytes;
    this.#encoding ??= same.#encoding;
  }
}

/** Work that gives contents. */
export interface DeferredContent extends Deferred {
  /** The contents, if they are known. They need not be at hand. */
  find(): Content | undefined;
}

/** Stands for contents that are not made until somebody needs them. Until then a read throws `Unmade`. */
export class LazyContent extends Content {
  /** With `madeOf`, a hash of all that they are made of, they can be compared without being made. */
  constructor(
    isText: boolean,
    readonly work: DeferredContent | undefined,
    private readonly madeOf?: string,
  ) {
    super(isText);
  }

  get #known(): Content {
    const found = this.work?.find();
    if (!found) throw new Unmade(this.work);
    return found;
  }

  get #made(): Content {
    const found = this.work?.find();
    if (!found?.isAtHand()) throw new Unmade(this.work);
    return found;
  }

  override get laterKey(): string | undefined {
    return this.madeOf;
  }

  override isAtHand(): boolean {
    return this.work?.find()?.isAtHand() === true;
  }

  override make(): void | Promise<void> {
    if (!this.work) throw new Unmade();
    return this.isAtHand() ? undefined : this.work.make();
  }

  override get key(): string {
    return this.madeOf === undefined ? this.#known.key : DERIVED + this.madeOf;
  }

  override get hash(): string {
    return this.#known.hash;
  }

  override get size(): number {
    return this.#known.size;
  }

  override get backing(): Backing | undefined {
    return this.work?.find()?.backing;
  }

  override get inMemory(): boolean {
    return this.work?.find()?.inMemory === true;
  }

  override get encoding(): Encoding | undefined {
    return this.work?.find()?.encoding;
  }

  override get bytes(): Buffer {
    return this.#made.bytes;
  }

  override copy(): Buffer {
    return this.#made.copy();
  }

  override pieces(): Generator<Buffer> {
    return this.#made.pieces();
  }

  override get text(): string {
    return this.#made.text;
  }

  override pack(): void {
    this.work?.find()?.pack();
  }

  override retain(): void {
    this.#made.retain();
  }
}
