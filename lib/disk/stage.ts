import { closeSync, fstatSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { isMissing } from '../errors/system.js';
import { hashFile } from './source-file.js';
import { type Stamp, stampOf } from './stamp.js';

/** A file to write where nobody sees it yet. Any thread can do this. */
export interface StagedFile {
  file: string;
  /** Its folder, unless that is known to exist. */
  folder: string | undefined;
  /** Its contents, or the source file to copy and the hash that this must have. */
  from: Uint8Array | { source: string; hash: string };
}

function copy(source: string, descriptor: number): string | undefined {
  try {
    return hashFile(source, (piece) => writeFileSync(descriptor, piece));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Gives the stamp of the new file, or `null` if the source file is no longer what the build saw. */
export function stageFile({ file, folder, from }: StagedFile): Stamp | null {
  if (folder !== undefined) mkdirSync(folder, { recursive: true });
  const descriptor = openSync(file, 'w');
  try {
    if (from instanceof Uint8Array) writeFileSync(descriptor, from);
    else if (copy(from.source, descriptor) !== from.hash) return null;
    return stampOf(fstatSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}
