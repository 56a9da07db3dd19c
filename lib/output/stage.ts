import { closeSync, fstatSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { CHUNK_SIZE, hashFile, hashSlice } from '../disk/source-file.js';
import { type Stamp, stampOf } from '../disk/stamp.js';
import { isMissing } from '../errors/system.js';
import type { Content } from '../tree/content.js';

/** Contents on disk, and the hash that they must have: a source file, or a part of the cache. */
type Original = { hash: string } & ({ source: string } | { descriptor: number; offset: number; size: number });

/** A file to write where nobody sees it yet. Any thread can do this. */
export interface StagedFile {
  file: string;
  /** Its folder, unless that is known to exist. */
  folder: string | undefined;
  from: Uint8Array | Original;
}

/** What is on disk goes from there to the output without staying in memory. */
export function toStage(content: Content): StagedFile['from'] {
  const { hash, size, backing } = content;
  const { file, slice } = (!content.inMemory && backing) || {};
  if (file !== undefined) return { hash, source: file };
  return slice && size <= CHUNK_SIZE
    ? { hash, size, descriptor: slice.descriptor, offset: slice.offset }
    : content.bytes;
}

function copy(from: Original, target: number): string | undefined {
  const write = (piece: Buffer): void => writeFileSync(target, piece);
  try {
    return 'source' in from ? hashFile(from.source, write) : hashSlice(from.descriptor, from.offset, from.size, write);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Gives the stamp of the new file, or `null` if its original is no longer what the build saw. */
export function stageFile({ file, folder, from }: StagedFile): Stamp | null {
  if (folder !== undefined) mkdirSync(folder, { recursive: true });
  const descriptor = openSync(file, 'w');
  try {
    if (from instanceof Uint8Array) writeFileSync(descriptor, from);
    else if (copy(from, descriptor) !== from.hash) return null;
    return stampOf(fstatSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}
