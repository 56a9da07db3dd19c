/**
 * Memory for contents. It lies outside the JavaScript heap, where the garbage collector would copy every page twice, and
 * it is shared, so that it reaches a worker thread without being copied. Small contents are cut from larger blocks.
 */

const BLOCK_SIZE = 1 << 20;
const LARGEST_PIECE = 256 << 10;

let block: Buffer = Buffer.alloc(0);
let used = 0;

function makeRoom(size: number): void {
  if (used + size <= block.length) return;
  // A small build does not pay for a large block.
  block = Buffer.from(new SharedArrayBuffer(Math.max(size, Math.min(BLOCK_SIZE, block.length * 2 + 8192))));
  used = 0;
}

function allocate(size: number): Buffer {
  if (size > LARGEST_PIECE) return Buffer.from(new SharedArrayBuffer(size));
  makeRoom(size);
  used += size;
  return block.subarray(used - size, used);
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
  if (most > LARGEST_PIECE) return copyOf(Buffer.from(text));
  makeRoom(most);
  return allocate(block.write(text, used));
}
