/** Wraps the functions in a node's options, so that each call is a read of the page that makes it. */
import { types } from 'node:util';
import { type Context, isSelfContained } from 'brocsmith';
import type { UserHelper } from '../engine.js';
import { Variables } from '../variables.js';
import { copyIfDate, labelOf, type Path, recordText } from './checks.js';
import { PageCalls } from './page-calls.js';
import { arityOf, mayUseThis, onlyReads } from './reach.js';

/** The object behind each proxy that `expose` has made. */
const reals = new WeakMap<object, object>();

/** Whether a later build can pass the same value, and the function cannot change it. The tree's objects are frozen, or proxies. */
function isPlainArgument(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function' && typeof value !== 'symbol';
  if (types.isProxy(value)) return !reals.has(value) && !Variables.behind(value);
  return value instanceof Date || Object.isFrozen(value);
}

export class Caller {
  readonly calls: PageCalls;

  constructor(private readonly ctx: Context) {
    this.calls = new PageCalls(ctx);
  }

  /** `fn` for templates. A method of an instance or of a function is given its `holder`. */
  wrap(fn: UserHelper, path: Path, holder?: object): UserHelper {
    const [label, arity, needsThis] = [labelOf(fn, path), arityOf(fn), !holder && mayUseThis(fn)];
    const isHarmless = onlyReads(fn);
    const call = (self: unknown, given: unknown[]): unknown => {
      const action = (): unknown =>
        fn.apply(
          holder ?? self,
          given.map((arg) => this.#unwrapped(copyIfDate(arg))),
        );
      if (!holder && isSelfContained(fn)) {
        recordText(this.ctx, label, path);
        return this.calls.call(action, 'code');
      }
      const args = given.length > arity ? given.slice(0, arity) : given;
      return this.calls.call(
        action,
        !needsThis && args.every(isPlainArgument) ? { label, args, onlyReads: isHarmless } : 'render',
      );
    };
    return function (this: unknown, ...args) {
      return call(this, args);
    };
  }

  /** A function of a module, whose code is a dependency of all pages. */
  wrapImported(fn: UserHelper): UserHelper {
    const { calls } = this;
    return function (this: unknown, ...args) {
      return calls.call(() => fn.apply(this, args.map(copyIfDate)), 'code');
    };
  }

  /** A library wants its own objects back, and what it then reads of them cannot be seen. */
  #unwrapped(value: unknown): unknown {
    const real = reals.get(value as object);
    if (real) this.calls.giveUp();
    return real ?? value;
  }

  /** A function or an instance among the locals. Calls such as `money.format(price)` are checked, and any other use is not. */
  expose(real: object, path: Path, holder?: object): object {
    const call = typeof real === 'function' ? this.wrap(real as UserHelper, path, holder) : undefined;
    const unchecked = <Value>(value: Value): Value => {
      this.calls.giveUp();
      return value;
    };
    const member = (name: string | symbol): unknown => {
      if (call && !Object.hasOwn(real, name) && name in Function.prototype) return Reflect.get(call, name);
      const value: unknown = Reflect.get(real, name);
      if (typeof name === 'symbol') return value && unchecked(typeof value === 'function' ? value.bind(real) : value);
      return typeof value === 'function' ? this.expose(value, [...path, name], real) : unchecked(value);
    };
    // A bound function can be called and constructed, and has no property that a proxy would have to show.
    const proxy: object = new Proxy(call?.bind(undefined) ?? {}, {
      apply: (_, self, args) => call?.apply(self, args),
      construct: (_, args) => unchecked(Reflect.construct(real as UserHelper, args)),
      get: (_, name) => member(name),
      has: (_, name) => unchecked(name in real),
      ownKeys: () => unchecked(Object.keys(real)),
      // A plain object is here only if it holds itself, and must not be taken for data and copied.
      getPrototypeOf: () => Object.create(Object.getPrototypeOf(real)),
      getOwnPropertyDescriptor: (_, name) =>
        Object.hasOwn(real, name)
          ? { enumerable: true, configurable: true, get: () => member(name) }
          : unchecked(undefined),
      set(_, name) {
        throw new Error(`Locals are read-only, so "${String(name)}" of ${path.join('.')} cannot be set.`);
      },
    });
    reals.set(proxy, real);
    return proxy;
  }
}
