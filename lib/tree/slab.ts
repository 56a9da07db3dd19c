/**
 * Memory for contents. It lies outside the JavaScript heap, where the garbage collector would copy every page twice,
 * and small pieces are cut from shared slabs, which reach a worker thread without being copied.
 */

const SLAB_SIZE = 256 << 10;
const LARGEST_PIECE = 32 << 10;

let slab: Buffer = Buffer.alloc(0);
let used = 0;

function makeRoom(size: number): void {
  if (used + size <= slab.length) return;
  slab = Buffer.from(new SharedArrayBuffer(SLAB_SIZE));
  used = 0;
}

function take(size: number): Buffer {
  used += size;
  return slab.subarray(used - size, used);
}

/** Room for `size` bytes, all of which the caller must fill. */
export function allocate(size: number): Buffer {
  if (size > LARGEST_PIECE) return Buffer.allocUnsafeSlow(size);
  makeRoom(size);
  return take(size);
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
  makeRoom(most);
  return take(slab.write(text, used));
}

let scratch: Buffer | undefined;

/** The bytes of `text` for a look, which the next call overwrites. */
export function peekUtf8(text: string): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(SLAB_SIZE);
  return text.length * 3 > SLAB_SIZE ? Buffer.from(text) : scratch.subarray(0, scratch.write(text));
}
