/** Calls the functions in a node's options so that each call is a read of the page that makes it. */
import { type Context, type Data, isSelfContained, plainCopy } from 'brocsmith';
import type { UserHelper } from '../engine.js';
import { isSteady, LIVE, Variables } from '../variables.js';
import { callSimply, labelOf, nameOf, type Path, recordCall, recordMember, recordText } from './checks.js';
import { arityOf, isPure, mayUseThis } from './reach.js';
import { isPlain } from './terms.js';
import { Recording } from './transcript.js';

/** A function may change the date that it is given, as many that add days do. */
export const lent = (value: unknown): unknown => (value instanceof Date ? plainCopy(value) : value);

/** `ctx.call` passes a copy of a date. */
const isSafeToPass = (value: unknown): boolean => value instanceof Date || isSteady(value);

const reals = new WeakMap<object, object>();

export class Caller {
  constructor(
    private readonly ctx: Context,
    private readonly spoil: () => void,
  ) {}

  /** Has the page rendered again in each new process. */
  #giveUp(): void {
    this.spoil();
    this.ctx.call(() => {});
  }

  /** `fn` for templates. `isListed` tells that `calls` has it under its name, and `holderOf` its own object as `this`. */
  wrap(fn: UserHelper, path: Path, isListed: boolean, holderOf?: (self: unknown) => object | undefined): UserHelper {
    const [name, label] = [nameOf(path), labelOf(fn, path)];
    const [usesThis, arity] = [mayUseThis(fn), arityOf(fn)];
    let kind: { byText: boolean; pure: boolean } | undefined;
    const call = (self: unknown, given: unknown[]): unknown => {
      kind ??= { byText: isListed && isSelfContained(fn), pure: isListed && isPure(fn) };
      if (!kind.pure) this.spoil();
      if (kind.byText && !usesThis) return this.ctx.call(name, ...given);
      if (kind.byText) {
        recordText(this.ctx, name);
        return fn.apply(self, given.map(lent));
      }
      const seen = given.length > arity ? given.slice(0, arity) : given;
      if (!usesThis && seen.every(isSafeToPass)) return callSimply(this.ctx, label, seen);
      const args = seen.map((arg) => lent(this.#unwrapped(arg)));
      const holder = usesThis ? holderOf?.(self) : undefined;
      const recording = new Recording();
      try {
        return recording.run(fn, usesThis && !holder ? self : undefined, args, holder);
      } finally {
        if (recording.isWhole) recordCall(this.ctx, label, holder !== undefined, recording);
        else this.#giveUp();
      }
    };
    return function (this: unknown, ...args) {
      return call(this, args);
    };
  }

  /** A library wants its own objects back, and what it then reads of them cannot be seen. */
  #unwrapped(value: unknown): unknown {
    const real = reals.get(value as object);
    if (real) this.#giveUp();
    return real ?? value;
  }

  /** A function or an instance among the locals, with its members: `moment.utc(date)`, `money.format(price)`. */
  expose(real: object, path: Path, isListed = true): object {
    const key = path.at(-1) as string;
    const holderOf = (self: unknown): object | undefined => {
      const isHolder = path.length > 2 && Object(self) === self && !Variables.behind(self);
      if (reals.has(self as object)) return reals.get(self as object);
      return isHolder && (self as Data)[key] === proxy ? (self as object) : undefined;
    };
    const call = typeof real === 'function' ? this.wrap(real as UserHelper, path, isListed, holderOf) : undefined;
    const unseen = <Value>(value: Value): Value => {
      this.#giveUp();
      return value;
    };
    const note = (name: string | symbol): string | symbol => {
      if (typeof name !== 'string') return unseen(name);
      this.spoil();
      recordMember(this.ctx, [...path, name]);
      return name;
    };
    const members = new Map<string, object>();
    const member = (name: string): unknown => {
      if (call && !Object.hasOwn(real, name) && name in Function.prototype) return Reflect.get(call, name);
      const value: unknown = Reflect.get(real, name);
      note(name);
      if (typeof value !== 'function') return Object(value) === value ? unseen(value) : value;
      if (reals.get(members.get(name) as object) !== value)
        members.set(name, this.expose(value, [...path, name], false));
      return members.get(name);
    };
    const special = (symbol: symbol): unknown => {
      const value: unknown = Reflect.get(real, symbol);
      return value === undefined ? value : unseen(typeof value === 'function' ? value.bind(real) : value);
    };
    // A bound function can be called and constructed, and has no property that a proxy would have to show.
    const proxy: object = new Proxy(call?.bind(undefined) ?? {}, {
      apply: (_, self, args) => call?.apply(self, args),
      construct: (_, args) => unseen(Reflect.construct(real as UserHelper, args)),
      get: (_, name) => (typeof name === 'string' ? member(name) : name === LIVE || special(name)),
      has: (_, name) => note(name) in real,
      ownKeys: () => unseen(Object.keys(real)),
      // A plain object is here only if it holds itself, and must not be taken for data and copied.
      getPrototypeOf: () => (isPlain(real) ? Object.create(Object.prototype) : Object.getPrototypeOf(real)),
      getOwnPropertyDescriptor: (_, name) =>
        Object.hasOwn(real, note(name))
          ? { enumerable: true, configurable: true, get: () => Reflect.get(proxy, name) }
          : undefined,
      set(_, name) {
        throw new Error(`Locals are read-only, so "${String(name)}" of ${nameOf(path)} cannot be set.`);
      },
    });
    reals.set(proxy, real);
    return proxy;
  }
}
