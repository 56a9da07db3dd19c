/**
 * Memory for contents. It lies outside the JavaScript heap, where the garbage collector would copy every page twice,
 * and small pieces are cut from shared slabs, which reach a worker thread without being copied.
 */

const SLAB_SIZE = 256 << 10;
const LARGEST_PIECE = 32 << 10;

class Slabs {
  slab: Buffer = Buffer.alloc(0);
  used = 0;

  makeRoom(size: number): void {
    if (this.used + size <= this.slab.length) return;
    this.slab = Buffer.from(new SharedArrayBuffer(SLAB_SIZE));
    this.used = 0;
  }

  take(size: number): Buffer {
    this.used += size;
    return this.slab.subarray(this.used - size, this.used);
  }
}

/** One piece that is kept keeps its whole slab, so those that are soon let go have slabs of their own. */
const [lasting, passing] = [new Slabs(), new Slabs()];

/** Room for `size` bytes, all of which the caller must fill. */
export function allocate(size: number, isPassing = false): Buffer {
  if (size > LARGEST_PIECE) return Buffer.allocUnsafeSlow(size);
  const slabs = isPassing ? passing : lasting;
  slabs.makeRoom(size);
  return slabs.take(size);
}

/** Shared memory for one batch after another. Fresh memory for each would wait for the collectors of both threads. */
export class Room {
  #bytes: Buffer = Buffer.alloc(0);
  #used = 0;
  #wanted = 0;

  /** Takes back all that was given out. About `size` bytes are asked for next. */
  clear(size: number): void {
    [this.#used, this.#wanted] = [0, size];
  }

  /** Nothing if the batch has no such room left. */
  take(size: number): Buffer | undefined {
    if (this.#used === 0 && this.#bytes.length < this.#wanted)
      this.#bytes = Buffer.from(new SharedArrayBuffer(Math.ceil(this.#wanted * 1.25)));
    if (this.#used + size > this.#bytes.length) return undefined;
    this.#used += size;
    return this.#bytes.subarray(this.#used - size, this.#used);
  }
}

/** Where memory is shared, `set` and `copy` go word by word, and `fill` is four times as fast. */
export function copyInto(target: Buffer, offset: number, bytes: Uint8Array): void {
  if (bytes.length > 0) target.fill(bytes, offset, offset + bytes.length);
}

export function copyOf(bytes: Uint8Array): Buffer {
  const copy = allocate(bytes.length);
  copyInto(copy, 0, bytes);
  return copy;
}

export function utf8Of(text: string): Buffer {
  // Making room for the worst case saves a pass to measure the text.
  const most = text.length * 3;
  if (most > LARGEST_PIECE) return Buffer.from(text);
  lasting.makeRoom(most);
  return lasting.take(lasting.slab.write(text, lasting.used));
}

const scratches: Partial<Record<'text' | 'contents', Buffer>> = {};

/** Room for `size` bytes that the next call for the same purpose uses again; nothing if that is too many. */
export function scratch(purpose: keyof typeof scratches, size: number): Buffer | undefined {
  scratches[purpose] ??= Buffer.allocUnsafeSlow(SLAB_SIZE);
  return size > SLAB_SIZE ? undefined : scratches[purpose].subarray(0, size);
}

/** The bytes of `text` for a look, which the next call overwrites. */
export function peekUtf8(text: string): Buffer {
  const room = scratch('text', text.length * 3);
  return room ? room.subarray(0, room.write(text)) : Buffer.from(text);
}
