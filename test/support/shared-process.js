import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import V8_FLAGS from './v8-flags.cjs';

let shared;

class SharedProcess {
  #child = fork(new URL('command-process.js', import.meta.url), { execArgv: V8_FLAGS });
  #exited = once(this.#child, 'exit');
  #isBusy = false;

  /** Resolves to `{ code, stdout, stderr }`. */
  async run(args, cwd) {
    assert.ok(!this.#isBusy, 'The shared process runs one command at a time.');
    this.#isBusy = true;
    this.#child.send({ args, cwd });
    const [result] = await Promise.race([
      once(this.#child, 'message'),
      this.#exited.then(([code, signal]) => assert.fail(`The shared process ended with ${code ?? signal}.`)),
    ]);
    this.#isBusy = false;
    return result;
  }

  close() {
    this.#child.kill();
    return this.#exited;
  }
}

/**
 * Call it first in a `describe`. The suite's calls of `project.cli` then run in one process,
 * which saves loading brocsmith and its libraries for each: most of what a small build costs. Every command still starts
 * from the Brocfile and the cache on disk. A call with variables of its own gets its own process, as `project.spawn` does.
 * Use that for what is said once in a process, and for a build that never ends.
 */
export function shareProcess() {
  before(() => {
    shared = new SharedProcess();
  });
  after(async () => {
    await shared.close();
    shared = undefined;
  });
}

export const sharedProcess = () => shared;
