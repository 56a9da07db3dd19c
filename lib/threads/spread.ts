/**
 * Does a list of items on this thread and, when there is much to do, on others. Help is only ever a short cut: an item that
 * fails on another thread, or cannot be done there, is done here, so results and errors never depend on threads.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Unreliable } from '../errors/unreliable.js';
import { type Answer, type Request, SHARES_ALL, type ThreadPool } from './pool.js';

/** How to have worker threads do items. */
export interface Help extends Pick<Request, 'service' | 'work'> {
  pool: ThreadPool;
  /** Takes the results for a run of items, and gives the indexes of those that are done. */
  accept(results: never): Iterable<number>;
}

export interface Spreading<Item> {
  here(item: Item): void | Promise<void>;
  /**
   * Asked at the start and then now and then, until it gives a promise. `ahead` is how many milliseconds of work seem to
   * be left, going by the `spent` milliseconds so far. It may add to the items.
   */
  help?(ahead: number, spent: number): Promise<Help | undefined> | undefined;
  /** While other threads help, this one takes no item until that has settled. */
  busy?: Promise<unknown> | undefined;
  progress(done: number, total: number): void;
  signal: AbortSignal;
}

/** Threads pay for their start from this many items. */
export const MANY_ITEMS = SHARES_ALL ? 1 : 500;
/** It goes on until more than this many items have failed. */
export const MOST_FAILURES = 10;
/** Items that are waiting for something at once. */
const AT_ONCE = 16;
/** Milliseconds of work between turns of the event loop, which take answers and requests, and show progress. */
const SLICE = 4;
/** The first items pay for loading libraries, so the pace is taken over this many milliseconds after them. */
const SAMPLE = 60;

/**
 * Calls `work` with each index that `next` gives. A further item is begun only while all others wait, so quick ones are
 * done one after another, each while its text is still at hand.
 */
export async function inLanes(
  next: () => number | undefined,
  work: (index: number) => void | Promise<void>,
  rest?: () => void | Promise<void>,
): Promise<void> {
  const lanes: Promise<void>[] = [];
  let [open, waiting, isLooking] = [0, 0, false];
  let sliceStart = performance.now();
  const look = (): void => {
    isLooking = false;
    if (waiting > 0 && waiting === open && open < AT_ONCE) lanes.push(lane());
  };
  async function lane(): Promise<void> {
    open++;
    for (let index = next(); index !== undefined; index = next()) {
      const working = work(index);
      if (working) {
        if (!isLooking) setImmediate(look);
        isLooking = true;
        waiting++;
        await working;
        waiting--;
      }
      if (!rest || performance.now() - sliceStart < SLICE) continue;
      await rest();
      sliceStart = performance.now();
    }
    open--;
  }
  lanes.push(lane());
  for (const each of lanes) await each;
}

/** Resolves to the first items that failed, in their order. */
export async function spread<Item>(items: readonly Item[], how: Spreading<Item>): Promise<[Item, unknown][]> {
  const { signal } = how;
  const failures: [index: number, error: unknown][] = [];
  const finished: boolean[] = [];
  let cursor: Int32Array = new Int32Array(1);
  /** How many items were taken by any thread and have come back, and how many of them are done. */
  let [returned, done] = [0, 0];
  let fatal: unknown;
  let [asks, helping] = [how.help, 0];
  let wake = (): void => {};
  const unsubscribes: (() => void)[] = [];
  const finish = (index: number): void => {
    finished[index] = true;
    done++;
  };
  const work = (index: number): void | Promise<void> => {
    const fail = (error: unknown): void => {
      if (error instanceof Unreliable) fatal ??= error;
      failures.push([index, error]);
      finish(index);
    };
    try {
      return how.here(items[index] as Item)?.then(() => finish(index), fail) ?? finish(index);
    } catch (error) {
      return fail(error);
    }
  };
  const isStopped = (): boolean => signal.aborted || fatal !== undefined;

  function receive(help: Help, { taken, results }: Answer): void {
    if (taken === undefined) helping--;
    returned += taken ?? 0;
    try {
      if (results !== undefined && !isStopped()) for (const index of help.accept(results as never)) finish(index);
    } catch (error) {
      fatal ??= error;
    }
    how.progress(done, items.length);
    wake();
  }
  let preparing: Promise<void> | undefined;
  function callForHelp(ahead = 0, spent = 0): Promise<void> | undefined {
    const offer = asks?.(ahead, spent);
    if (!offer) return preparing;
    asks = undefined;
    const begin = (help: Help | undefined): void => {
      if (!help || isStopped()) return;
      cursor = new Int32Array(new SharedArrayBuffer(4)).fill(cursor[0] as number);
      for (const thread of help.pool.threads()) {
        helping++;
        const { service, work } = help;
        unsubscribes.push(
          thread.ask({ service, work, count: items.length, cursor }, (answer) => receive(help, answer)),
        );
      }
    };
    preparing = offer.then(begin, (error) => {
      fatal ??= error;
    });
    return preparing;
  }
  let pace: { since: number; done: number } | undefined;
  async function rest(): Promise<void> {
    const now = performance.now();
    pace ??= { since: now, done };
    const spent = now - pace.since;
    await callForHelp(spent > SAMPLE ? (spent / Math.max(1, done - pace.done)) * (items.length - done) : 0, spent);
    how.progress(done, items.length);
    await nextTurn();
  }
  const waitWhile = async (test: () => boolean): Promise<void> => {
    while (helping > 0 && !isStopped() && test()) await new Promise<void>((resume) => (wake = resume));
  };

  const onAbort = (): void => wake();
  signal.addEventListener('abort', onAbort);
  // Help may also come when this thread has begun.
  if (SHARES_ALL && items.length % 3 === 2) {
    [cursor[0], returned] = [1, 1];
    await work(0);
  }
  if (items.length >= MANY_ITEMS) await callForHelp();
  let isBusy = how.busy !== undefined;
  void how.busy?.finally(() => {
    isBusy = false;
    wake();
  });
  await waitWhile(() => isBusy || (SHARES_ALL && done < items.length / 2));
  await inLanes(
    () => {
      if (isStopped() || failures.length > MOST_FAILURES || (cursor[0] as number) >= items.length) return undefined;
      const index = Atomics.add(cursor, 0, 1);
      if (index >= items.length) return undefined;
      returned++;
      return index;
    },
    work,
    rest,
  );
  const taken = Math.min(Atomics.exchange(cursor, 0, items.length), items.length);
  await waitWhile(() => returned < taken);
  signal.removeEventListener('abort', onAbort);
  for (const unsubscribe of unsubscribes) unsubscribe();
  asks = undefined;

  // What other threads have left undone.
  let at = -1;
  const nextLeft = (): number | undefined => {
    do at++;
    while (finished[at]);
    const isEnough = failures.filter(([index]) => index < at).length > MOST_FAILURES;
    return at < taken && !isEnough && !isStopped() ? at : undefined;
  };
  if (done < taken) await inLanes(nextLeft, work, rest);
  signal.throwIfAborted();
  if (fatal !== undefined) throw fatal;
  const first = failures.sort(([a], [b]) => a - b).slice(0, MOST_FAILURES + 1);
  return first.map(([index, error]) => [items[index] as Item, error]);
}
