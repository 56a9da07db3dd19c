/**
 * Follows the calls that a page makes of users' functions, to record them and to wait for those that return a promise.
 *
 * Template engines cannot wait. So a promise stops the rendering, which starts again when the promise has settled. The
 * call is then known by its place among the page's calls, and gets the value without being made a second time.
 */
import { types } from 'node:util';
import type { Context } from 'brocsmith';
import { answerOf, answerOfError, type Call, pathIn, recordCalls, recordUncheckable } from './checks.js';

type Text = string | Promise<string>;

/** How a later build checks a call: by making it again, by rendering the page again, or by the function's code. */
export type Check = Omit<Call, 'answer'> | 'render' | 'code';

/** What lasts over all attempts to render a page. */
interface Promises {
  /** The calls that have returned a promise, by their place. */
  awaited: Map<string, Frame>;
  pending: Promise<void>[];
}

/** The calls that are recorded together. There are none to repeat once one of them cannot be repeated. */
interface Log {
  calls: Call[] | undefined;
}

/** A rendering, or a call within it, as the maker of further calls: a block helper renders its block. */
interface Frame {
  readonly promises: Promises;
  readonly log: Log;
  readonly parent?: Frame;
  readonly place: string;
  count: number;
  /** A call within it has stopped it, so its own result is worth nothing. */
  isStopped?: boolean;
  /** How the promise that it returned has settled. */
  outcome?: PromiseSettledResult<unknown>;
}

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && !types.isProxy(value) && typeof (value as PromiseLike<unknown>)?.then === 'function';

export class PageCalls {
  #frame: Frame | undefined;
  /** The calls of the page before. */
  #last: readonly Call[] = [];
  #refuse: (() => never) | undefined;

  constructor(private readonly ctx: Context) {}

  /** Renders one page, or a template of the page that is being rendered. It makes no promise unless it must wait. */
  render(action: () => Text): Text {
    return this.#frame ? action() : this.#attempt(action, { awaited: new Map(), pending: [] });
  }

  #attempt(action: () => Text, promises: Promises): Text {
    const again = async (): Promise<string> => {
      while (promises.pending.length > 0) await promises.pending.shift();
      return this.#attempt(action, promises);
    };
    try {
      const text = this.#recorded(promises, '', action);
      if (promises.pending.length === 0) return text;
      return Promise.resolve(text).then(again, again);
    } catch (error) {
      if (promises.pending.length === 0) throw error;
      return again();
    }
  }

  /** For work in `ctx.memo`, whose calls count for every page that asks, though only one page makes them. */
  apart<Value>(name: string, action: () => Value): Value {
    return this.#frame ? this.#recorded(this.#frame.promises, name, action) : action();
  }

  /** Runs `action`, in which `refuse` is called in place of any code of the user's. */
  without<Value>(refuse: () => never, action: () => Value): Value {
    this.#refuse = refuse;
    try {
      return action();
    } finally {
      this.#refuse = undefined;
    }
  }

  /** Gives the way back into the call that is made next, for a block that an asynchronous helper renders later. */
  resumer(): <Value>(action: () => Value) => Value {
    const parent = this.#frame;
    const place = `${parent?.place}/${parent?.count}`;
    return (action) => this.#within(this.#frame ?? parent?.promises.awaited.get(place), action);
  }

  /** Has the page rendered again in each new process, and so none of its calls repeated. */
  giveUp(): void {
    this.#refuse?.();
    if (this.#frame) this.#frame.log.calls = undefined;
    recordUncheckable(this.ctx);
  }

  /** Makes a call. */
  call(action: () => unknown, check: Check): unknown {
    this.#refuse?.();
    const parent = this.#frame;
    if (check === 'render' || (!parent && check !== 'code')) this.giveUp();
    // An asynchronous engine calls when it likes, and waits by itself.
    if (!parent) return action();
    const { promises, log } = parent;
    const frame: Frame = { promises, log, parent, place: `${parent.place}/${parent.count++}`, count: 0 };
    const earlier = promises.awaited.size > 0 ? promises.awaited.get(frame.place) : undefined;
    if (earlier?.outcome) {
      // The calls in its block were made in another attempt, and are not in this log.
      if (check !== 'code' || earlier.count > 0) this.giveUp();
      if (earlier.outcome.status === 'rejected') throw earlier.outcome.reason;
      return earlier.outcome.value;
    }
    let result: unknown;
    try {
      result = this.#within(frame, action);
    } catch (error) {
      if (typeof check === 'object') log.calls?.push({ ...check, answer: answerOfError(error) });
      throw error;
    }
    if (isPromise(result)) this.#stopFor(result, frame);
    if (typeof check === 'object') log.calls?.push({ ...check, answer: answerOf(result, check.args) });
    return result;
  }

  #stopFor(promise: PromiseLike<unknown>, frame: Frame): never {
    for (let outer = frame.parent; outer; outer = outer.parent) outer.isStopped = true;
    const { awaited, pending } = frame.promises;
    awaited.set(frame.place, frame);
    pending.push(
      Promise.allSettled([promise]).then(([outcome]) => {
        if (!frame.isStopped) frame.outcome = outcome;
      }),
    );
    throw new Error('The page waits for an asynchronous function.');
  }

  #recorded<Value>(promises: Promises, place: string, action: () => Value): Value {
    const log: Log = { calls: [] };
    const value = this.#within({ promises, log, place, count: 0 }, action);
    if (!log.calls?.length || promises.pending.length > 0) return value;
    recordCalls(this.ctx, log.calls);
    if (place === '') this.#compareWithLast(log.calls);
    return value;
  }

  /** As far as two pages make the same calls they must get the same answers, or their order would matter. */
  #compareWithLast(calls: readonly Call[]): void {
    for (const [index, { label, args, answer }] of calls.entries()) {
      const last = this.#last[index];
      const isSame = last?.label === label && last.args.length === args.length;
      if (!isSame || args.some((arg, at) => arg !== last.args[at])) break;
      if (typeof answer === 'object' || Object.is(answer, last.answer)) continue;
      this.ctx.warn(
        `The function "${pathIn(label).at(-1)}" gives pages different answers to the same call, as a counter or a clock does. ` +
          'Pages are rendered in any order, so give it what it depends on as an argument.',
      );
      break;
    }
    this.#last = calls;
  }

  #within<Value>(frame: Frame | undefined, action: () => Value): Value {
    const outer = this.#frame;
    this.#frame = frame;
    try {
      return action();
    } finally {
      this.#frame = outer;
    }
  }
}
