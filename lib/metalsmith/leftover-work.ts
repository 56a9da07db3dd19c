/**
 * Some plugins call `done` and go on copying files. Under Metalsmith that works, since the process lives until they are
 * through. Here the destination is read once, so the build has to wait for them.
 */
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

/** The async resources that end with one callback: a call to the file system or to DNS, or the work of an addon such as sharp. */
const REQUEST = /^(FSREQ\w+|FILEHANDLECLOSEREQ|GETADDRINFOREQWRAP|generic)$/;
/** The async resources that keep a process alive for as long as they have a ref. */
const HANDLE = /^(Timeout|Immediate|PROCESSWRAP|TCPWRAP|WORKER)$/;
const LONGEST_TIMER = 5000;
const LONGEST_WAIT = 60_000;
/** Milliseconds between checks. Work that passes through a resource we do not track, such as zlib, shows again by then. */
const QUIET = 50;

interface Handle {
  hasRef?(): boolean | undefined;
  _destroyed?: boolean;
  _idleTimeout?: number;
  _repeat?: number | null;
}

interface Work {
  plugin: string;
  handle?: Handle;
}

const isAlive = ({ handle }: Work): boolean => !handle || (!handle._destroyed && handle.hasRef?.() === true);
const endsSoon = ({ handle }: Work): boolean => !handle?._repeat && (handle?._idleTimeout ?? 0) <= LONGEST_TIMER;

export class LeftoverWork {
  readonly #running = new AsyncLocalStorage<string>();
  readonly #open = new Map<number, Work>();
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      const isHandle = type !== 'PROMISE' && HANDLE.test(type);
      const plugin = isHandle || REQUEST.test(type) ? this.#running.getStore() : undefined;
      if (plugin !== undefined) this.#open.set(id, { plugin, handle: isHandle ? resource : undefined });
    },
    after: (id) => {
      if (!this.#open.get(id)?.handle) this.#open.delete(id);
    },
  }).enable();

  /** Calls `start`, and takes note of all that it sets going. */
  watch<Result>(plugin: string, start: () => Result): Result {
    return this.#running.run(plugin, start);
  }

  #alive(): Work[] {
    return [...this.#open.values()].filter(isAlive);
  }

  /** Waits for the work to end. Gives the plugins whose work does not, such as a timer that repeats. */
  async end(signal: AbortSignal): Promise<string[]> {
    const deadline = performance.now() + LONGEST_WAIT;
    while (this.#alive().some(endsSoon) && performance.now() < deadline) await sleep(QUIET, undefined, { signal });
    return [...new Set(this.#alive().map(({ plugin }) => plugin))];
  }

  close(): void {
    this.#hook.disable();
    this.#running.disable();
  }
}
