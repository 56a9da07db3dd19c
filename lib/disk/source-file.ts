import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { isMissing } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import { type Backing, Content } from '../tree/content.js';
import { hash, hashAll } from '../tree/hash.js';
import { copyOf } from '../tree/shared-memory.js';
import { looksLikeText } from '../tree/text.js';

/** Files are read in pieces of this size, and only one that fits in a piece is ever kept in memory unasked. */
export const CHUNK_SIZE = 1 << 20;
let chunk: Buffer | undefined;

function withChunk<Value>(file: string, action: (read: () => Buffer) => Value): Value {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK_SIZE);
  const buffer = chunk;
  const descriptor = openSync(file, 'r');
  try {
    return action(() => buffer.subarray(0, readSync(descriptor, buffer, 0, CHUNK_SIZE, null)));
  } finally {
    closeSync(descriptor);
  }
}

/** The hash of a file of any size. `visit` sees each piece, which the next one overwrites. */
export function hashFile(file: string, visit?: (piece: Buffer) => void): string {
  function* pieces(read: () => Buffer): Generator<Buffer> {
    for (let piece = read(); piece.length > 0; piece = read()) {
      visit?.(piece);
      yield piece;
    }
  }
  return withChunk(file, (read) => hashAll(pieces(read)));
}

/** Contents that are left in their source file until something needs them. */
export class SourceFile implements Backing {
  constructor(readonly file: string) {}

  read(expected: string): Buffer {
    try {
      const bytes = readFileSync(this.file);
      if (hash(bytes) === expected) return bytes;
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
    throw new Unreliable(this.file);
  }
}

/** The contents of a source file that should have `size` bytes. With `keep`, small text stays in memory. */
export function readSource(file: string, size: number, keep: boolean): Content {
  const whole = size < CHUNK_SIZE ? withChunk(file, (read) => read()) : undefined;
  if (whole?.length === size) {
    const isText = looksLikeText(whole);
    if (isText && keep) return Content.fromBytes(copyOf(whole), hash(whole), true);
    return Content.fromBacking(new SourceFile(file), hash(whole), size, isText);
  }
  let [length, isText] = [0, true];
  const known = hashFile(file, (piece) => {
    if (length === 0) isText = looksLikeText(piece);
    length += piece.length;
  });
  return Content.fromBacking(new SourceFile(file), known, length, isText);
}
