import { resolve } from 'node:path';
import { type Clue, describeLine } from '../disk/locate.js';
import { BuildError, type Place, reasonOf } from '../errors/build-error.js';
import type { Entry } from '../tree/entry.js';
import { relativeTo } from '../tree/path.js';
import { READ_ONLY_HINT } from '../tree/read-only.js';

/** An error from a callback, with the source file that it is about. */
export class Failure extends Error {
  /** A sentence that names the other files on which the callback failed. */
  others: string | undefined;

  constructor(
    reason: string,
    readonly clue: Clue,
    cause: unknown,
    /** The file that was being worked on. */
    readonly subject?: string,
  ) {
    super(reason, { cause });
  }
}

/** Finds the file that a place means, if it is in a tree. */
export type Finder = (place: Place) => Entry | undefined;

/** Turns a place in a tree into one in a source file. `entry` is the file at that place. */
export function pin({ path, line, column, key, near }: Place, entry: Entry | undefined, cwd: string): Clue {
  if (!entry) return path === undefined ? {} : { path: relativeTo(cwd, resolve(cwd, path)), line, column, key, near };
  if (entry.origin === undefined) return { path: entry.path, line, column };
  const seen = line === undefined ? undefined : describeLine(entry.content.text, line);
  return { path: entry.origin, line, column, key, near, seen };
}

/** JavaScript's own words for a write to what is frozen, or a clone of a view, do not say why. */
function hintFor(error: unknown): string {
  const { name, message } = (error ?? {}) as Partial<Error>;
  if (name === 'DataCloneError')
    return '\nfiles, metadata and data record what is read of them, so they cannot be cloned. Use plainCopy(value).';
  const isWrite =
    name === 'TypeError' && /not extensible|read only property|^Cannot delete property/.test(String(message));
  return isWrite ? `\n${READ_ONLY_HINT}` : '';
}

/** The failure for anything thrown while working on `file`, or outside any file. */
export function toFailure(error: unknown, file: Entry | undefined, find: Finder, cwd: string): Failure {
  if (error instanceof Failure) return error;
  const place = error instanceof BuildError ? error.place : {};
  const entry = place.path === undefined ? file : find(place);
  const elsewhere = file && entry?.id !== file.id ? `\nwhile building ${file.origin ?? file.path}` : '';
  const cause = error instanceof BuildError ? (error.cause ?? error) : error;
  return new Failure(
    reasonOf(error) + hintFor(cause) + elsewhere,
    pin(place, entry, cwd),
    cause,
    file?.origin ?? file?.path,
  );
}
