/** Writes files where nobody sees them yet. Any thread can do this. */
import { closeSync, fstatSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { CHUNK_SIZE, hashFile } from '../disk/source-file.js';
import { type Stamp, stampOf } from '../disk/stamp.js';
import { causeOf, isMissing } from '../errors/system.js';
import type { Content } from '../tree/content.js';
import type { Entry } from '../tree/entry.js';
import { hashAll } from '../tree/hash.js';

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
  isExecutable: boolean;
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

/** Makes the file, and has `fill` write it. That gives whether it could. */
function create(
  { file, folder, isExecutable }: Omit<StagedFile, 'from'>,
  fill: (descriptor: number) => boolean,
): Stamp | null {
  if (folder !== undefined) mkdirSync(folder, { recursive: true });
  const descriptor = openSync(file, 'w', isExecutable ? 0o777 : 0o666);
  try {
    return fill(descriptor) ? stampOf(fstatSync(descriptor)) : null;
  } finally {
    closeSync(descriptor);
  }
}

export function stageFile(staged: StagedFile): Staged {
  const { from } = staged;
  try {
    return create(staged, (descriptor) => {
      if (!(from instanceof Uint8Array)) return copy(from, descriptor);
      write(descriptor, from);
      return true;
    });
  } catch (error) {
    return plainCauseOf(error);
  }
}

/** Whether the contents are large and made of parts, so that their bytes and their hash are both dear. */
export function isLargeJoin(content: Content): boolean {
  return content.size > CHUNK_SIZE && !content.inMemory && !content.backing;
}

/** Small pieces run together, so that each write is worth its system call. */
function* chunksOf(content: Content): Generator<Buffer> {
  let [pieces, size]: [Buffer[], number] = [[], 0];
  for (const piece of content.pieces()) {
    pieces.push(piece);
    size += piece.length;
    if (size < CHUNK_SIZE) continue;
    yield Buffer.concat(pieces);
    [pieces, size] = [[], 0];
  }
  yield Buffer.concat(pieces);
}

/** Writes and hashes such contents in one pass, without ever holding them whole. Only the main thread has their parts. */
export function stageJoined(file: string, { content, meta }: Entry): { hash: string; stamp: Stamp } {
  function* written(descriptor: number): Generator<Buffer> {
    for (const chunk of chunksOf(content)) {
      write(descriptor, chunk);
      yield chunk;
    }
  }
  let hash = '';
  const stamp = create({ file, folder: dirname(file), isExecutable: meta.isExecutable }, (descriptor) => {
    hash = hashAll(written(descriptor));
    return true;
  });
  return { hash, stamp: stamp as Stamp };
}
