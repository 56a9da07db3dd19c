import { setImmediate as nextTurn } from 'node:timers/promises';
import { Room } from '../tree/slab.js';
import type { Service, Thread, ThreadPool } from './pool.js';

/** How to have a worker thread do an item. */
export interface Elsewhere<Item, Result> {
  pool: ThreadPool;
  service: Service;
  shared: unknown;
  /** How many items go in one message at most. */
  batch: number;
  /** The bytes that sending the item would copy. */
  weigh(item: Item): number;
  /** What it puts into `room` lasts until the answer has come. */
  send(item: Item, room: Room): unknown;
  accept(item: Item, result: Result): void;
}

export interface Spreading<Item, Result> {
  here(item: Item): void | Promise<void>;
  elsewhere?: Elsewhere<Item, Result>;
  /** Work that only this thread can do. While others help, it takes no item until that is done. */
  busy?: Promise<unknown>;
  /** The error to report for an item. */
  fail(error: unknown, item: Item): unknown;
  progress(done: number, total: number): void;
  signal: AbortSignal;
}

/** Threads pay for their start from this many items, or from this many milliseconds of work ahead. */
export const MANY_ITEMS = 500;
const LONG_WORK = 600;
/** Asynchronous items that are at work on this thread at once. */
const AT_ONCE = 16;
/** A thread holds this many batches, so that it is not idle while this one is busy. */
const LANES = 3;
const BATCH_BYTES = 4 << 20;
/** Milliseconds of work between turns of the event loop, which feed the threads and show progress. */
const SLICE = 4;

/** Does every item, on this thread and, when there is much to do, on others. Of several errors, the first item's wins. */
export async function spread<Item, Result = never>(
  items: readonly Item[],
  how: Spreading<Item, Result>,
): Promise<void> {
  const { elsewhere, signal } = how;
  const unfinished = new Set<Promise<void>>();
  const lanes: Promise<void>[] = [];
  let failure: { index: number; error: unknown } | undefined;
  let [next, done] = [0, 0];
  let helped = false;
  const goesOn = (): boolean => next < items.length && !failure && !signal.aborted;
  const fail = (index: number, error: unknown): void => {
    if (!failure || index < failure.index) failure = { index, error };
  };

  async function lane(thread: Thread, ready: Promise<unknown>, remote: Elsewhere<Item, Result>): Promise<void> {
    // A thread that cannot start leaves its share to this one.
    if (!(await ready)) return;
    const room = new Room();
    while (goesOn()) {
      const share = Math.min(remote.batch, Math.ceil((items.length - next) / (lanes.length * 4)));
      const first = next;
      let bytes = 0;
      while (next < first + share && bytes < BATCH_BYTES) bytes += remote.weigh(items[next++] as Item);
      const batch = items.slice(first, next);
      let offset = 0;
      try {
        room.clear(Math.min(bytes, BATCH_BYTES));
        const sent = batch.map((item) => remote.send(item, room));
        const results = await thread.ask(remote.service, remote.shared, sent);
        for (; offset < batch.length; offset++, done++) remote.accept(batch[offset] as Item, results[offset] as Result);
        how.progress(done, items.length);
      } catch (error) {
        fail(first + offset, error);
      }
    }
  }

  let finish = (): void => {};
  const finished = new Promise<false>((resolve) => {
    finish = () => resolve(false);
  });
  function callForHelp(remote: Elsewhere<Item, Result>): void {
    helped = true;
    for (const thread of remote.pool.threads()) {
      const ready = Promise.race([thread.ask(remote.service, remote.shared, []).catch(() => false), finished]);
      for (let i = 0; i < LANES; i++) lanes.push(lane(thread, ready, remote));
    }
  }

  if (elsewhere && items.length >= MANY_ITEMS) callForHelp(elsewhere);
  if (how.busy && lanes.length > 0) await Promise.race([how.busy, Promise.all(lanes)]);
  let sliceStart = performance.now();
  let pace: { since: number; done: number } | undefined;
  while (goesOn()) {
    const index = next++;
    try {
      const work = how.here(items[index] as Item)?.catch((error) => fail(index, error));
      if (!work) done++;
      else {
        const tracked: Promise<void> = work.then(() => {
          done++;
          unfinished.delete(tracked);
          if (next === items.length) how.progress(done, items.length);
        });
        unfinished.add(tracked);
        if (unfinished.size >= AT_ONCE) await Promise.race(unfinished);
      }
    } catch (error) {
      fail(index, error);
    }
    const now = performance.now();
    if (now - sliceStart < SLICE || next === items.length) continue;
    // The first items pay for loading libraries, so the pace is taken from those after them.
    if (done > 0) pace ??= { since: now, done };
    if (elsewhere && !helped && pace && now - pace.since > LONG_WORK / 4) {
      const ahead = ((now - pace.since) / Math.max(1, done - pace.done)) * (items.length - next);
      if (ahead > LONG_WORK) callForHelp(elsewhere);
    }
    how.progress(done, items.length);
    await nextTurn();
    sliceStart = performance.now();
  }
  finish();
  await Promise.all([...unfinished, ...lanes]);
  signal.throwIfAborted();
  if (failure) throw how.fail(failure.error, items[failure.index] as Item);
}
