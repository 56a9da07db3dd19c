/** Notices a build that will never end, because a callback waits for something that will not happen. */

const DEFAULT_PATIENCE = 300;
const TICKS = 20;

const watches = new Set<StallWatch>();

/** Node has nothing left to wait for, and would exit without a word. */
function onDrained(): void {
  // The newest watch is the one closest to the fault. Another turn of the loop lets the next have its say.
  [...watches].at(-1)?.stop('Its callback never finished: it waits for a promise that nothing will settle.');
  setImmediate(() => {});
}

export class StallWatch {
  #idleTicks = 0;
  #timer: NodeJS.Timeout;

  constructor(readonly stop: (reason: string) => void) {
    if (watches.size === 0) process.on('beforeExit', onDrained);
    watches.add(this);
    // A server keeps the process alive, so there only time tells. Counting ticks leaves out time that the thread was at work.
    const seconds = Number(process.env.BROCSMITH_TIMEOUT) || DEFAULT_PATIENCE;
    const tick = (): void => {
      if (++this.#idleTicks < TICKS) return;
      stop(
        `Its callback has made no progress for ${seconds} s. If it needs longer, set BROCSMITH_TIMEOUT to more seconds.`,
      );
    };
    this.#timer = setInterval(tick, Math.min((seconds * 1000) / TICKS, 2 ** 30)).unref();
  }

  progressed(): void {
    this.#idleTicks = 0;
  }

  end(): void {
    clearInterval(this.#timer);
    watches.delete(this);
    if (watches.size === 0) process.off('beforeExit', onDrained);
  }
}
