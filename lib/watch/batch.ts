import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { statsOf } from './stats.js';

/** How long the disk must be quiet, in milliseconds: after one save, in the middle of one, and during a burst. */
const QUIET = 3;
const QUIET_IN_SAVE = 40;
const QUIET_IN_BURST = 100;
/** One save touches up to this many paths: the file, and an editor's scratch files. */
const ONE_SAVE = 4;
/** A disk that never comes to rest is built from anyway. */
const LONGEST_WAIT = 2000;

/** The reasons for the next build, gathered until the disk is quiet. */
export class Batch {
  readonly paths = new Set<string>();
  /** Look at everything and run every volatile node. */
  forced = false;
  /** Whether it resumes an overtaken build that the user or a change on disk had started. */
  continues = false;
  /** Resolves when a build has dealt with these reasons. */
  readonly built: Promise<void>;
  /** Resolves when that build has a preview, or has ended without one. */
  readonly previewed: Promise<void>;
  finish: () => void = () => {};
  preview: () => void = () => {};
  readonly #first = performance.now();
  #last = this.#first;

  constructor() {
    this.built = new Promise((resolve) => {
      this.finish = resolve;
    });
    const previewed = new Promise<void>((resolve) => {
      this.preview = resolve;
    });
    this.previewed = Promise.race([previewed, this.built]);
  }

  add(path: string): void {
    this.paths.add(path);
    this.#last = performance.now();
  }

  /** Resolves when the disk has been quiet for long enough. */
  async quiet(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      // Events that came while the process was busy are delivered before it is judged how long ago the last one was.
      await nextTurn();
      const remaining = Math.min(this.#last + this.#quietNeeded(), this.#first + LONGEST_WAIT) - performance.now();
      if (remaining <= 0) return;
      await sleep(Math.min(remaining, QUIET));
    }
  }

  #quietNeeded(): number {
    if (this.paths.size === 0) return 0;
    if (this.paths.size > ONE_SAVE) return QUIET_IN_BURST;
    // Many editors empty a file, or move it away, before they write the new text.
    const isWritten = [...this.paths].map(statsOf).some((stats) => stats?.isFile() && stats.size > 0);
    return isWritten ? QUIET : QUIET_IN_SAVE;
  }
}
