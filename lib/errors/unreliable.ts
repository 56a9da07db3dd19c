/** The errors by which the engine interrupts a callback in order to call it again. They do not mean that the node failed. */

import { AsyncLocalStorage } from 'node:async_hooks';

/** One call of a callback. The errors below are recorded in it, so that a callback cannot hide one by catching it. */
export interface Attempt {
  interrupted?: Unreliable | undefined;
  /** Called with each path that the user's code looks at through `node:fs`. */
  onRead?: ((path: string) => void) | undefined;
}

export const attempts = new AsyncLocalStorage<Attempt>();

/** Stored or scanned contents turned out not to be what their hash says. The builder starts the build again. */
export class Unreliable extends Error {
  /** The source file that changed under us; none if the cache is damaged. */
  readonly file: string | undefined;

  constructor(file?: string) {
    super(file === undefined ? 'The cache is damaged.' : `${file} changed after the build had looked at it.`);
    this.file = file;
    const attempt = attempts.getStore();
    if (attempt) attempt.interrupted ??= this;
  }
}

/** Work that is put off until somebody needs its result. */
export interface Deferred {
  make(): void | Promise<void>;
}

/**
 * Something that is made on demand was read. Reads cannot wait, so the engine catches this, does the work and calls the
 * reader again. Without `work`, it cannot be made on this thread or at this time.
 */
export class Unmade extends Unreliable {
  readonly work: Deferred | undefined;

  constructor(work?: Deferred) {
    // This is thrown for every page and never shown, so a stack trace would only cost time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super();
    Error.stackTraceLimit = stackTraceLimit;
    this.work = work;
    this.message = 'Contents that are made on demand were read before they were made.';
  }
}
