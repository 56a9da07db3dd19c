/** What the engine calls to check a call that is more than plain data in and plain data out. */
import { type Context, type Data, isSelfContained } from 'brocsmith';
import type { UserHelper } from '../engine.js';
import { arityOf, mayUseThis, textOf } from './reach.js';
import { NO_TERM, SPELLED_OUT, type Term, termOf } from './terms.js';
import { type Recording, Replay } from './transcript.js';

/** The keys that lead from the options to a function or an instance. */
export type Path = readonly string[];

export const nameOf = (path: Path): string => path.map((key) => key.replace(/[.\\]/g, '\\$&')).join('.');

const pathOf = (name: string): Path =>
  [...`${name}.`.matchAll(/((?:\\.|[^.\\])*)\./gs)].map(([, key = '']) => key.replace(/\\(.)/gs, '$1'));

/** A call is recorded without what the function cannot get at, so it says nothing of a function that can get at more. */
export const labelOf = (fn: UserHelper, path: Path): string => `${arityOf(fn)} ${mayUseThis(fn)} ${nameOf(path)}`;

const [SIMPLE, REPLAY, MEMBER, TEXT] = ['simple call', 'replayed call', 'member', 'text'];

/** What the last simple call returned, of which the engine sees only the term. */
let lastResult: unknown;
/** What the call that is being recorded has said. It has been made already, and is not to be made twice. */
let justSaid: Term[] | undefined;

/** The entries of `calls` for the functions in `options`. */
export function checksFor(options: Data): Record<string, UserHelper> {
  const at = (path: Path): Data => path.reduce((holder, key) => holder?.[key], options);
  const paths = new Map<string, Path>();
  function pathFor(label: string): Path {
    const known = paths.get(label);
    if (known) return known;
    const path = pathOf(label.replace(/^\w+ \w+ /, ''));
    if (labelOf(at(path) as UserHelper, path) !== label) throw new Error('The function takes other arguments now.');
    paths.set(label, path);
    return path;
  }
  return {
    [SIMPLE](label: string, ...args: unknown[]) {
      const result = (at(pathFor(label)) as UserHelper)(...args);
      // An argument that is handed back may be a list of all pages. A date is a copy, which may have been changed.
      const known = (value: object): Term =>
        args.includes(value) && !(value instanceof Date) ? ['attached', args.indexOf(value)] : undefined;
      const term = termOf(result, { known, whole: SPELLED_OUT.whole });
      lastResult = result;
      // The engine cannot record a function.
      return term === NO_TERM ? at : term;
    },
    [REPLAY](label: string, onHolder: boolean, heard: Term[], ...attachments: unknown[]) {
      if (justSaid) return justSaid;
      const path = pathFor(label);
      return new Replay(heard, attachments).run(at(path) as UserHelper, onHolder ? at(path.slice(0, -1)) : undefined);
    },
    [TEXT](name: string) {
      const fn = at(pathOf(name)) as UserHelper;
      return isSelfContained(fn) && textOf(fn);
    },
    [MEMBER](name: string) {
      const path = pathOf(name);
      const [holder, key] = [at(path.slice(0, -1)), path.at(-1) as string];
      const value: unknown = holder[key];
      return [key in holder, Object.hasOwn(holder, key), typeof value, Object(value) === value ? null : value];
    },
  };
}

/** Calls a function without `this`, and with arguments that it cannot change. It may return markup. */
export function callSimply(ctx: Context, label: string, args: readonly unknown[]): unknown {
  ctx.call(SIMPLE, label, ...args);
  return lastResult;
}

/** Makes a call that has been made a read of the page. */
export function recordCall(ctx: Context, label: string, onHolder: boolean, call: Recording): void {
  justSaid = call.said;
  try {
    ctx.call(REPLAY, label, onHolder, call.heard, ...call.attachments);
  } finally {
    justSaid = undefined;
  }
}

/** Makes the value at `path` a read of the page; of an object or a function, only that it is one. */
export function recordMember(ctx: Context, path: Path): void {
  ctx.call(MEMBER, nameOf(path));
}

/** Makes the text of a self-contained function a read of the page, for a call with `this`, which `ctx.call` cannot make. */
export function recordText(ctx: Context, name: string): void {
  ctx.memo(`text of ${name}`, () => ctx.call(TEXT, name));
}
