/** Writes files where nobody sees them yet. Any thread can do this. */
import { closeSync, fstatSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { hashFile } from '../disk/source-file.js';
import { type Stamp, stampOf } from '../disk/stamp.js';
import { causeOf, isMissing } from '../errors/system.js';
import type { Content } from '../tree/content.js';

/** Inside the output folder, since a file can be moved in one step only within its file system. */
export const STAGING = '.brocsmith-staging';

/** A source file, and the hash that it must have. */
interface Original {
  source: string;
  hash: string;
}

export interface StagedFile {
  file: string;
  /** Its folder, unless that is known to exist. */
  folder: string | undefined;
  from: Uint8Array | Original;
}

/** The stamp of the new file, why it cannot be written, or `null` if its original is no longer what the build saw. */
export type Staged = Stamp | string | null;

/** As `causeOf`, but never with the system's own message, which names the staging file. */
export function plainCauseOf(error: unknown): string {
  const [cause, { errno = 0, message }] = [causeOf(error), error as NodeJS.ErrnoException];
  return (cause === message && getSystemErrorMap().get(errno)?.[1]) || cause;
}

/** A source file goes from the disk to the output without staying in memory. */
export function toStage(content: Content): StagedFile['from'] {
  const source = content.inMemory ? undefined : content.backing?.file;
  return source === undefined ? content.bytes : { source, hash: content.hash };
}

function write(target: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(target, bytes, done);
}

function copy({ source, hash }: Original, target: number): boolean {
  try {
    return hashFile(source, (piece) => write(target, piece)) === hash;
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

export function stageFile({ file, folder, from }: StagedFile): Staged {
  try {
    if (folder !== undefined) mkdirSync(folder, { recursive: true });
    const descriptor = openSync(file, 'w');
    try {
      if (from instanceof Uint8Array) write(descriptor, from);
      else if (!copy(from, descriptor)) return null;
      return stampOf(fstatSync(descriptor));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    return plainCauseOf(error);
  }
}
