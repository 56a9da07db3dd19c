/**
 * One call of a user's function, written down so that it can be made again without the template.
 *
 * Engines hand a function more than data: `this`, Handlebars' options, a block to render. It gets stand-ins for those.
 * What it is given and what they answer is `heard`; what it asks of them, returns and changes is `said`. If it says the
 * same when it hears the same again, the page is the same.
 */
import type { UserHelper } from '../engine.js';
import { isLive, LIVE } from '../variables.js';
import { isPlain, type Names, NO_TERM, type Reference, SPELLED_OUT, type Term, termOf, valueFrom } from './terms.js';

/** A trap of a proxy, done to the real thing. */
type Operation = (real: never, ...operands: never[]) => unknown;

const OPERATIONS = {
  get: (real: object, key: string) => Reflect.get(real, key),
  has: (real: object, key: string) => key in real,
  hasOwn: (real: object, key: string) => Object.hasOwn(real, key),
  keys: (real: object) => Object.keys(real),
  set: (real: object, key: string, value: unknown) => Reflect.set(real, key, value),
  remove: (real: object, key: string) => Reflect.deleteProperty(real, key),
  call: (real: UserHelper, self: unknown, ...args: unknown[]) => real.apply(self, args),
} satisfies Record<string, Operation>;

type OperationName = keyof typeof OPERATIONS;

/** A list that a template made may hold thousands of pages. Those beyond this number are spelled out. */
const MAX_ATTACHED_ITEMS = 32;

abstract class Call implements Names {
  readonly said: Term[] = [];
  /** What was heard and is too large to spell out. As an argument of its own, the engine can record it by its place. */
  readonly attachments: unknown[] = [];
  /** False if something passed that cannot be written down. */
  isWhole = true;
  protected terms: Map<unknown, Term> | undefined;
  /** What the function was given and could change. */
  protected readonly lent: unknown[] = [];

  protected abstract ask(index: number, operation: OperationName, operands: unknown[]): unknown;

  known(value: object): Term {
    const index = this.attachments.indexOf(value);
    return index < 0 ? this.terms?.get(value) : ['attached', index];
  }

  whole(value: string | object): Term {
    return SPELLED_OUT.whole(value);
  }

  protected say(value: unknown): void {
    const term = termOf(value, this);
    if (term === NO_TERM) this.isWhole = false;
    else this.said.push(term);
  }

  protected lend(term: Term, value: unknown): unknown {
    if (Array.isArray(term) && (term[0] === 'list' || term[0] === 'record' || term[0] === 'date'))
      this.lent.push(value);
    return value;
  }

  protected standIn(index: number, isFunction: boolean): object {
    const ask = (operation: OperationName, ...operands: unknown[]): never =>
      this.ask(index, operation, operands) as never;
    const proxy = new Proxy(isFunction ? () => {} : {}, {
      get: (_, key) => (typeof key === 'string' ? ask('get', key) : key === LIVE || undefined),
      has: (_, key) => typeof key === 'string' && ask('has', key),
      ownKeys: () => ask('keys'),
      getOwnPropertyDescriptor: (_, key) =>
        typeof key === 'string' && ask('hasOwn', key)
          ? { enumerable: true, configurable: true, get: () => ask('get', key), set: (to) => ask('set', key, to) }
          : undefined,
      set: (_, key, value) => ask('set', key, value),
      defineProperty: (_, key, descriptor) => 'value' in descriptor && ask('set', key, descriptor.value),
      deleteProperty: (_, key) => ask('remove', key),
      apply: (_, self, args) => ask('call', self, ...args),
    });
    this.terms ??= new Map();
    this.terms.set(proxy, ['live', index, isFunction]);
    return proxy;
  }

  protected perform(fn: UserHelper, self: unknown, args: unknown[]): unknown {
    try {
      const result = fn.apply(self, args);
      this.say(result);
      return result;
    } catch (error) {
      this.said.push('threw', String(error));
      throw error;
    } finally {
      for (const value of this.lent) this.say(value);
    }
  }
}

/** A call that a template makes. */
export class Recording extends Call {
  readonly heard: Term[] = [];
  readonly #reals: object[] = [];
  readonly #standIns: object[] = [];
  /** A block may come upon a stand-in too, and so may the template after the call. That is not the function's doing. */
  #listens = true;

  /** `holder` is `this` if that is the user's own object, which is there for a replay too. */
  run(fn: UserHelper, self: unknown, args: unknown[], holder?: object): unknown {
    this.heard.push(args.length);
    const [heardSelf, given] = [this.#hear(self), args.map((arg) => this.#hear(arg))];
    try {
      return this.#real(this.perform(fn, holder ?? heardSelf, given));
    } finally {
      this.#listens = false;
    }
  }

  protected ask(index: number, operation: OperationName, operands: unknown[]): unknown {
    const act = (): unknown =>
      Reflect.apply(OPERATIONS[operation], undefined, [this.#reals[index], ...operands.map((one) => this.#real(one))]);
    if (!this.#listens) return act();
    this.say([index, operation, ...operands]);
    this.#listens = false;
    try {
      return this.#hear(act());
    } catch (error) {
      this.isWhole = false;
      throw error;
    } finally {
      this.#listens = true;
    }
  }

  #real(value: unknown): unknown {
    return this.terms?.has(value) ? this.#reals[this.#standIns.indexOf(value as object)] : value;
  }

  #hear(value: unknown): unknown {
    let room = MAX_ATTACHED_ITEMS;
    const attach = (item: string | object): Term => {
      const index = this.attachments.indexOf(item);
      if (index >= 0) return ['attached', index];
      return room-- > 0 ? ['attached', this.attachments.push(item) - 1] : this.whole(item);
    };
    const term = termOf(value, { known: SPELLED_OUT.known, whole: attach });
    if (term !== NO_TERM) {
      this.heard.push(term);
      return this.lend(term, value);
    }
    const real = value as object;
    if (typeof value === 'symbol' || !(typeof value === 'function' || isLive(real) || isPlain(real))) {
      this.isWhole = false;
      return value;
    }
    if (!this.#reals.includes(real))
      this.#standIns.push(this.standIn(this.#reals.push(real) - 1, typeof value === 'function'));
    const standIn = this.#standIns[this.#reals.indexOf(real)];
    this.heard.push(this.terms?.get(standIn));
    return standIn;
  }
}

/** The same call in a later build. */
export class Replay extends Call {
  readonly #standIns: object[] = [];
  #next = 0;

  constructor(
    private readonly heard: readonly Term[],
    private readonly attached: readonly unknown[],
  ) {
    super();
  }

  /** What the function says now, or nothing if it cannot be told. */
  run(fn: UserHelper, holder?: object): Term[] | undefined {
    try {
      const [length, self] = [this.#hear() as number, this.#hear()];
      this.perform(
        fn,
        holder ?? self,
        Array.from({ length }, () => this.#hear()),
      );
    } catch {
      // That it threw is among what it said.
    }
    return this.isWhole ? this.said : undefined;
  }

  protected ask(index: number, operation: OperationName, operands: unknown[]): unknown {
    this.say([index, operation, ...operands]);
    return this.#hear();
  }

  #hear(): unknown {
    if (this.#next >= this.heard.length) throw new Error('The function asks for more than it did.');
    const term = this.heard[this.#next++];
    const value = valueFrom(term, (reference) => this.#named(reference));
    return this.lend(term, value);
  }

  #named([kind, index, isFunction = false]: Reference): unknown {
    if (kind === 'attached') {
      this.attachments[index] = this.attached[index];
      return this.attached[index];
    }
    this.#standIns[index] ??= this.standIn(index, isFunction);
    return this.#standIns[index];
  }
}
