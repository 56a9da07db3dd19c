/** Calls of users' functions as reads. What a function captures cannot be seen, so it is checked by being called again. */
import { randomUUID } from 'node:crypto';
import { reasonOf } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import { Unreliable } from '../errors/unreliable.js';
import type { UserFunction } from '../graph/context.js';
import { isSelfContained } from '../modules/reach.js';
import { Content } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import type { Fields } from '../tree/fields.js';
import { hash, shorten } from '../tree/hash.js';
import { dateForCallback, namedKeys, revive, snapshot, survey } from '../tree/value.js';
import type { Read, World } from './read.js';
import type { Scope } from './scope.js';
import { addressInData } from './views/data-place.js';
import { type TreeView, unrecordedView } from './views/tree-view.js';

/** An encoded value, the hash of a long text or of a long encoded value, or the slot and keys of a place in data. */
type Argument = string | [form: 'text' | 'encoded', hash: string] | [slot: number, keys: readonly string[]];

/** The subject of a call that cannot be checked. That of a self-contained function is its name alone, as JSON. */
const UNRECORDED = '?';
const LONG = 400;

/** A function may change the date that it is given, as many that add days do. */
const withDatesCopied = (args: readonly unknown[]): unknown[] =>
  args.map((arg) => (arg instanceof Date ? dateForCallback(arg) : arg));

const isSimple = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'number' || value instanceof Date;

/** Nothing for a value that no later build could get back. */
function encodeIfPortable(value: unknown, mayHoldPages: boolean): string | undefined {
  if (isSimple(value) || (Array.isArray(value) && value.every(isSimple) && namedKeys(value).length === 0))
    return encode(value);
  try {
    const kept = snapshot(value);
    const encoded = encode(kept);
    return isPortable(encoded) && (mayHoldPages || survey(kept).ids.size === 0) ? encoded : undefined;
  } catch (error) {
    if (error instanceof Unreliable) throw error;
    return undefined;
  }
}

function answerOf(result: unknown): string | undefined {
  const encoded = typeof result === 'object' ? encodeIfPortable(result, true) : encode(result);
  return encoded !== undefined && isPortable(encoded) ? shorten(encoded) : undefined;
}

/** The last time that a call was made again. One build may ask twice. */
interface Check {
  build: number;
  answer: string;
  /** Its name and arguments, if those are the same in every build. */
  plain?: [name: string, args: unknown[]];
}

const isPlain = (arg: unknown): boolean => typeof arg !== 'object' || arg === null || arg instanceof Date;

/** The functions of one node. */
export class Calls {
  #build = 0;
  readonly #checks = new WeakMap<Read, Check>();
  readonly #views = new WeakMap<World, TreeView[]>();

  /** `era` is what a call that cannot be checked is taken to answer. */
  constructor(
    private readonly functions: Readonly<Record<string, UserFunction>>,
    public era: string = randomUUID(),
  ) {}

  get hasAny(): boolean {
    return Object.keys(this.functions).length > 0;
  }

  /** With `everything`, as against a watcher's list of changes, the calls that cannot be checked count as changed. */
  startBuild(everything: boolean): void {
    if (everything) this.era = randomUUID();
    this.#build++;
  }

  /** `inTree` says that pages and data are as the step's input has them, which is where a check finds them. */
  call(scope: Scope, target: string | UserFunction, args: readonly unknown[], inTree: boolean): unknown {
    if (typeof target === 'function') {
      scope.fact(0, 'call', UNRECORDED, this.era);
      return target(...withDatesCopied(args));
    }
    const fn = this.#named(target);
    if (isSelfContained(fn)) {
      scope.fact(0, 'call', JSON.stringify(target), textOf(fn));
      return fn(...withDatesCopied(args));
    }
    const texts: Content[] = [];
    const recorded = args.map((arg) => record(arg, texts, inTree));
    let answer: string | undefined;
    try {
      const result = fn(...withDatesCopied(args));
      answer = answerOf(result);
      return result;
    } catch (error) {
      answer = hash(`threw ${reasonOf(error)}`);
      throw error;
    } finally {
      if (answer === undefined || recorded.includes(undefined)) scope.fact(0, 'call', UNRECORDED, this.era);
      else {
        const read = scope.pool.fact(0, 'call', JSON.stringify([target, ...recorded]), answer);
        if (texts.length > 0) read.texts ??= texts;
        scope.add(read);
      }
    }
  }

  /** What the call of `read` answers now. */
  observe(read: Read, world: World): string {
    if (read.subject === UNRECORDED) return this.era;
    let check = this.#checks.get(read);
    if (!check) {
      check = { build: -1, answer: '' };
      this.#checks.set(read, check);
    }
    if (check.build !== this.#build) check.answer = this.#callAgain(read, world, check);
    check.build = this.#build;
    return check.answer;
  }

  #named(name: string): UserFunction {
    const fn = Object.hasOwn(this.functions, name) ? this.functions[name] : undefined;
    if (fn) return fn;
    throw new Error(
      `There is no function "${name}" in the option "calls".${didYouMean(name, Object.keys(this.functions))}`,
    );
  }

  #callAgain({ subject, texts = [] }: Read, world: World, check: Check): string {
    try {
      let restored = check.plain;
      if (!restored) {
        const call = JSON.parse(subject) as string | [string, ...Argument[]];
        if (typeof call === 'string') return isSelfContained(this.#named(call)) ? textOf(this.#named(call)) : '';
        const views = this.#views.get(world) ?? world.trees.map(unrecordedView);
        this.#views.set(world, views);
        restored = [call[0], call.slice(1).map((arg) => restore(arg, texts, views))];
        // A page that is gone is restored as nothing.
        const isShort = call.every((arg) => typeof arg === 'string');
        if (isShort && restored[1].every((arg) => arg !== undefined && isPlain(arg))) check.plain = restored;
      }
      const result = this.#named(restored[0])(...withDatesCopied(restored[1]));
      // Nobody waits for it, and it must not end the process.
      if (result instanceof Promise) result.catch(() => {});
      return answerOf(result) ?? '';
    } catch (error) {
      if (error instanceof Unreliable) throw error;
      return hash(`threw ${reasonOf(error)}`);
    }
  }
}

const textHashes = new WeakMap<UserFunction, string>();

function textOf(fn: UserFunction): string {
  const known = textHashes.get(fn) ?? hash(Function.prototype.toString.call(fn));
  textHashes.set(fn, known);
  return known;
}

function record(arg: unknown, texts: Content[], inTree: boolean): Argument | undefined {
  const long = (form: 'text' | 'encoded', text: string): Argument => [
    form,
    (texts[texts.push(Content.fromText(text)) - 1] as Content).hash,
  ];
  if (typeof arg === 'string' && arg.length > LONG && arg.isWellFormed()) return long('text', arg);
  const address = inTree ? addressInData(arg) : undefined;
  if (address) return address;
  const encoded = encodeIfPortable(arg, inTree);
  return encoded !== undefined && encoded.length > LONG ? long('encoded', encoded) : encoded;
}

function restore(arg: Argument, texts: readonly Content[], views: readonly TreeView[]): unknown {
  if (typeof arg === 'string') {
    const kept = decode(arg);
    // The function gets a copy of a date anyway.
    return kept instanceof Date ? kept : revive(kept, (views[0] as TreeView).follow, true);
  }
  if (typeof arg[0] === 'number') {
    const { object } = (views[arg[0]] as TreeView).data;
    return (arg[1] as readonly string[]).reduce((place: unknown, key) => (place as Fields)[key], object);
  }
  const text = (texts.find((each) => each.hash === arg[1]) as Content).bytes.toString();
  return arg[0] === 'text' ? text : restore(text, texts, views);
}
