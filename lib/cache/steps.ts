import type { Read } from '../run/read.js';
import type { Change, DataEdit, Step } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import type { Body } from './cache.js';

/** The step that can be amended: the `each` of a callback that has only one. */
export const EACH_STEP = 1;

/** A step without its files. */
export interface Outline {
  context: string | undefined;
  /** Whether the stretch of the callback read anything. */
  reads: boolean;
  /** Whether it has changed or made any file. */
  writes: boolean;
}

/** Who read something that no longer holds. */
export interface Readers {
  callback: boolean;
  /** The files of the `each`, by identity, with such a read. */
  files: Map<string, Read>;
}

/** What a node did in its last run, to be used as a whole or file by file. */
export interface Steps {
  all(): readonly Step[];
  readonly outline: readonly Outline[];
  readonly data: readonly DataEdit[];
  /** What a step made of a file. Its reads may be left out. */
  change(step: number, id: string): Change | undefined;
  created(step: number, id: string): Entry | undefined;
  /** Looks only at the reads of the files `ids`, and may stop once it has found more than `most` files. */
  readers(ids: ReadonlySet<string>, holds: (read: Read) => boolean, most: number): Readers;
  /** Replaces the changes of some files in `EACH_STEP`. */
  amend(changes: ReadonlyMap<string, Change>): void;
  /** For the cache: the steps as last saved whole, then maybe a patch. Nothing if they cannot be stored. */
  bodies(): Body[] | undefined;
}
