import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { isMissing } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import type { Backing } from '../tree/content.js';
import { hash } from '../tree/hash.js';

const CHUNK_SIZE = 1 << 20;
let chunk: Buffer | undefined;

/** The bytes of a file, a piece at a time. Each piece is overwritten by the next. */
export function* chunksOf(file: string): Generator<Buffer> {
  chunk ??= Buffer.allocUnsafe(CHUNK_SIZE);
  const descriptor = openSync(file, 'r');
  try {
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk))
      yield chunk.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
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
