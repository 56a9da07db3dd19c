/**
 * Finds work that a user's callback starts and does not wait for, as with `forEach(async …)` or a forgotten `await`. The node
 * waits for it, since its changes would otherwise come after the tree had been handed on.
 */
import { createHook } from 'node:async_hooks';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promiseHooks } from 'node:v8';
import { BuildError } from '../errors/build-error.js';
import { attempts } from '../errors/unreliable.js';
import { userFrame } from '../modules/call-site.js';
import { CODE_FOLDER } from '../modules/own-package.js';
import { isThenable } from './setting.js';

/** How long such work may take, in milliseconds. */
const PATIENCE = 5000;
const CALLED_BACK = new Set(['Timeout', 'Immediate', 'FSREQCALLBACK']);

const OWN_CODE = pathToFileURL(CODE_FOLDER).href;

/** Where something was started. */
type Trace = { stack?: string };

function traceOf(hook: CallableFunction, depth: number): Trace {
  const [trace, limit] = [{}, Error.stackTraceLimit];
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(trace, hook);
  Error.stackTraceLimit = limit;
  return trace;
}

/** The innermost frames, without those of Node. */
const framesOf = ({ stack = '' }: Trace): string[] =>
  stack
    .split('\n')
    .slice(1)
    .filter((frame) => !/[( ]node:/.test(frame));

/** The first frame that has a file is the user's. A library answers for its own promises and timers. */
const isUsers = (frames: readonly string[]): boolean =>
  userFrame(frames.find((frame) => /:\d+\)?$/.test(frame))) !== undefined;

/** brocsmith may stand between the user and `node:fs`, to note what is read. */
const isOthers = (frame: string): boolean => !frame.includes(OWN_CODE);

/** Calls `callback`, and settles when the work that it has started has ended too. */
export async function withUnawaited<Value>(callback: () => Value | Promise<Value>): Promise<Value> {
  const context = attempts.getStore();
  const promises = new Map<Promise<unknown>, [Trace, parent: Promise<unknown> | undefined]>();
  const requests = new Map<number, Trace>();
  const onPromise = (promise: Promise<unknown>, parent?: Promise<unknown>): void => {
    if (attempts.getStore() === context) promises.set(promise, [traceOf(onPromise, 5), parent]);
  };
  const onRequest = (id: number, type: string): void => {
    if (CALLED_BACK.has(type) && attempts.getStore() === context) requests.set(id, traceOf(onRequest, 10));
  };
  const stop = promiseHooks.createHook({ init: onPromise, settled: (promise) => void promises.delete(promise) });
  const hook = createHook({ init: onRequest, destroy: (id) => void requests.delete(id) }).enable();
  const pending = (): Trace | undefined => {
    const calls = ([trace]: [Trace, unknown], name: RegExp): boolean =>
      framesOf(trace).some((frame) => name.test(frame));
    const all = [...promises.values()];
    // A time limit loses its race, and stays pending.
    for (const each of all) if (calls(each, /at \w+\.(race|any) /)) promises.delete(each[1] as Promise<unknown>);
    const isWork = (each: [Trace, unknown]): boolean =>
      !each[1] || (calls(each, /at Promise\.(then|catch|finally) /) && !calls(each, /at \w+\.(race|any) /));
    return [...promises.values()].find((each) => isWork(each) && isUsers(framesOf(each[0])))?.[0];
  };
  // A timer inside `new Promise` counts as that promise.
  const isWaiting = (): boolean =>
    [...requests.values()].some(
      (trace) => !trace.stack?.includes('at new Promise ') && isUsers(framesOf(trace).filter(isOthers)),
    );
  try {
    const returned = callback();
    if (!isThenable(returned) && promises.size + requests.size === 0) return returned;
    const value = await returned;
    const start = performance.now();
    for (let turn = 0; pending() || isWaiting(); turn++) {
      if (performance.now() - start > PATIENCE) break;
      await attempts.run({}, () => (turn < 10 ? nextTurn() : sleep(5)));
    }
    const left = pending();
    if (!left) return value;
    const reason = `The callback has started work that it does not wait for, and that still runs after ${PATIENCE / 1000} s.`;
    const { file: path, line } = userFrame(left.stack) ?? {};
    throw new BuildError(`${reason} Await it. For a loop, write "await Promise.all(list.map(async …))".`, {
      path,
      line,
    });
  } finally {
    stop();
    hook.disable();
    // Node goes on tracking the end of every promise in the process until the next hook is enabled.
    createHook({}).enable().disable();
  }
}
