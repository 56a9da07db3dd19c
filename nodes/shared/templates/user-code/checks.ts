/** The functions that the engine calls in a later build, to learn whether a page's calls of users' functions still hold. */
import { types } from 'node:util';
import { type Context, type Data, isSelfContained, plainCopy, type UserFunction } from 'brocsmith';
import { arityOf, mayUseThis, textOf } from './reach.js';

/** The keys that lead from the options to a function or an instance. */
export type Path = readonly string[];

/** A call with plain arguments, and what came of it. */
export interface Call {
  label: string;
  args: readonly unknown[];
  answer: unknown;
  /** Whether the function plainly changes nothing. */
  onlyReads: boolean;
}

/** A call is recorded without what the function cannot get at, so it says nothing of a function that can get at more. */
export const labelOf = (fn: UserFunction, path: Path): string => JSON.stringify([arityOf(fn), mayUseThis(fn), ...path]);

export const pathIn = (label: string): Path => JSON.parse(label).slice(2);

/** A function may change the date that it is given, as many that add days do, so it gets a copy. */
export const copyIfDate = (value: unknown): unknown => (value instanceof Date ? plainCopy(value) : value);

/** A result in the form that is compared with a later one. The template may go on to change the result itself. */
export function answerOf(result: unknown, args: readonly unknown[]): unknown {
  if (typeof result !== 'object' || result === null) return result;
  // An argument that is handed back may be a list of all pages.
  if (args.includes(result)) return { argument: args.indexOf(result) };
  if (types.isProxy(result) || Object.isFrozen(result)) return { value: result };
  // A helper may have loaded an engine's library for itself, so safe strings are told by their form.
  const { toHTML, val } = result as Data;
  if (typeof toHTML === 'function' || (result instanceof String && typeof val === 'string'))
    return { markup: String(result) };
  return { value: plainCopy(result) };
}

export const answerOfError = (error: unknown): unknown => ({ threw: String(error) });

const [CALLS, TEXT] = ['a helper or filter', 'the code of a helper or filter'];

/** The answers of the calls that are being recorded. They have been made already, and are not to be made twice. */
let knownAnswers: unknown[] | undefined;

/** The entries of `calls` for the functions in `options`. */
export function checksFor(options: Data): Record<string, UserFunction> {
  const at = (path: Path): Data => path.reduce((holder, key) => holder?.[key], options);
  const functions = new Map<string, UserFunction>();
  function functionFor(label: string): UserFunction {
    let fn = functions.get(label);
    if (!fn) {
      const path = pathIn(label);
      if (labelOf(at(path) as UserFunction, path) !== label) throw new Error('The function takes other arguments now.');
      fn = (at(path) as UserFunction).bind(at(path.slice(0, -1)));
      functions.set(label, fn);
    }
    return fn;
  }
  return {
    /** `list` has each call's label, the number of its arguments, and those. */
    [CALLS](...list: unknown[]) {
      if (knownAnswers) return knownAnswers;
      const calls: [UserFunction, unknown[]][] = [];
      while (list.length > 0) calls.push([functionFor(list.shift() as string), list.splice(0, list.shift() as number)]);
      return calls.map(([fn, args]) => {
        try {
          const result = fn(...args.map(copyIfDate));
          // Nobody waits for it, and it must not end the process.
          if (result instanceof Promise) result.catch(() => {});
          return answerOf(result, args);
        } catch (error) {
          return answerOfError(error);
        }
      });
    },
    [TEXT](...path: string[]) {
      const fn = at(path) as UserFunction;
      return isSelfContained(fn) && textOf(fn);
    },
  };
}

/** More arguments than this may not fit on the stack. */
const MAX_RECORDED = 30_000;

/**
 * Makes all calls of one page a single read. They are repeated together and in their order, so that functions which put
 * something aside for later in the page are left as rendering the page leaves them.
 */
export function recordCalls(ctx: Context, calls: readonly Call[]): void {
  // Where order cannot matter, each call is a read of its own, which pages share and a build checks once.
  if (calls.length > 1 && calls.every(({ onlyReads }) => onlyReads)) {
    for (const call of calls) recordCalls(ctx, [call]);
    return;
  }
  const list: unknown[] = [];
  for (const { label, args } of calls) list.push(label, args.length, ...args);
  knownAnswers = calls.map(({ answer }) => answer);
  try {
    if (list.length > MAX_RECORDED) recordUncheckable(ctx);
    else ctx.call(CALLS, ...list);
  } finally {
    knownAnswers = undefined;
  }
}

/** Has the page rendered again in each new process. */
export function recordUncheckable(ctx: Context): void {
  ctx.call(() => {});
}

/** Makes the text of a self-contained function a read of the page. */
export function recordText(ctx: Context, label: string, path: Path): void {
  ctx.memo(label, () => ctx.call(TEXT, ...path));
}
