import { closeSync, fstatSync, openSync, readFileSync, readSync, type Stats } from 'node:fs';
import { isMissing } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import { type Backing, Content } from '../tree/content.js';
import { hash, hashAll } from '../tree/hash.js';
import { copyOf } from '../tree/shared-memory.js';
import { looksLikeText } from '../tree/text.js';

/** Files are read in pieces of this size, and only one that fits in a piece is ever kept in memory unasked. */
export const CHUNK_SIZE = 1 << 20;
let chunk: Buffer | undefined;

function withChunk<Value>(file: string, action: (read: () => Buffer, descriptor: number) => Value): Value {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK_SIZE);
  const buffer = chunk;
  const descriptor = openSync(file, 'r');
  try {
    return action(() => buffer.subarray(0, readSync(descriptor, buffer, 0, CHUNK_SIZE, null)), descriptor);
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

/** The contents of a source file, and its times and mode from before it was read. Text of up to `room` bytes stays in memory. */
export function readSource(file: string, room: number): { content: Content; stats: Stats } {
  const [stats, whole] = withChunk(file, (read, descriptor) => {
    const stats = fstatSync(descriptor);
    return [stats, stats.size < CHUNK_SIZE ? read() : undefined] as const;
  });
  return { stats, content: whole?.length === stats.size ? smallSource(file, whole, room) : largeSource(file) };
}

function smallSource(file: string, bytes: Buffer, room: number): Content {
  const isText = looksLikeText(bytes);
  if (isText && bytes.length <= room) return Content.fromBytes(copyOf(bytes), undefined, true);
  return Content.fromBacking(new SourceFile(file), hash(bytes), bytes.length, isText);
}

function largeSource(file: string): Content {
  let [length, isText] = [0, true];
  const known = hashFile(file, (piece) => {
    if (length === 0) isText = looksLikeText(piece);
    length += piece.length;
  });
  return Content.fromBacking(new SourceFile(file), known, length, isText);
}
