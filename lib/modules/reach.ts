/**
 * Everything that a function can reach: its text, the value of each variable that it names, and so on through the
 * functions and objects among those. Anything that is not known to be plain data or a pure function is reported as
 * `unseen`: the function may then depend on something that the digest does not cover.
 */
import { types } from 'node:util';
import { encode } from '../tree/encoding.js';
import { isPlainObject } from '../tree/fields.js';
import { hash } from '../tree/hash.js';
import { isNative, patchedBuiltIn, pureExport, pureGlobal, textOf } from './built-ins.js';
import { type Closure, closureOf, variableIn } from './closure.js';
import { readFunction, type Use } from './function-text.js';
import { fileOfScript } from './inspector.js';
import { CODE_FOLDER, isNodeLike } from './own-package.js';
import { isInstalled } from './specifiers.js';

export interface ReachOptions {
  /** The names of variables to leave out. */
  without?: ReadonlySet<string>;
  /** Does not look into libraries, when only `state` is wanted. */
  isShallow?: boolean;
  /** Stops at the first variable that is not JavaScript's own, when only `isClosed` is wanted. */
  whileClosed?: boolean;
}

/** A value that is yet to be looked into, and how the code spells it. */
type Pending = [value: object, name: string];

/** A library is searched this far for settings that it has been given, as by `marked.use(…)`. */
const LIBRARY_FUNCTIONS = 60;
const LIBRARY_OBJECTS = 3000;

/** The exports of brocsmith that build. All others only compute. */
const BUILDERS = /^(buildTree|createBuilder|serve|watch|middleware|toMetalsmith)\d*$/;
const SETTINGS_OF_PROCESS = /^(env|platform|arch|versions?)$/;
const GLOBAL_CONSTANT = /^(undefined|NaN|Infinity|Math|Number)$/;

const isClass = (fn: unknown): boolean => /^class\b/.test(textOf(fn));
const isStandard = (key: string | symbol): boolean => /^(length|name|arguments|caller|prototype)$/.test(String(key));

/** Whether a method may use the rest of the object that it was taken from. */
const needsHolder = (method: object, holder: unknown): boolean =>
  !types.isModuleNamespaceObject(holder) &&
  /\b(this|super)\b/.test(textOf(method)) &&
  (pureGlobal(method) ?? pureExport(method)) === undefined;

/** Whether JSON says all about a value. Large data is mostly of this kind, and is then hashed in one go. */
function isJson(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object')
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  if (value === null) return true;
  if (depth > 20 || types.isProxy(value)) return false;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Array.prototype && Array.isArray(value))
    return Object.keys(value).length === value.length && value.every((item) => isJson(item, depth + 1));
  if (prototype !== Object.prototype || Object.hasOwn(value, 'module')) return false;
  return (
    Object.getOwnPropertyNames(value).every((key) => {
      const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      return property.enumerable && isJson(property.value, depth + 1);
    }) && Object.getOwnPropertySymbols(value).length === 0
  );
}

/** The sizes of a library object's own fields. They show state, such as a count of headings, but not a cache deep inside. */
function outlineOf(instance: object): string {
  const sizeOf = (value: unknown): unknown => {
    if (types.isMap(value) || types.isSet(value)) return value.size;
    if (Array.isArray(value) || isPlainObject(value)) return Object.keys(value).length;
    return Object(value) === value ? '' : String(value);
  };
  return String(Object.values(Object.getOwnPropertyDescriptors(instance)).map(({ value }) => sizeOf(value)));
}

export class Reach {
  /** Why the digest may stay the same while the answers change, as a clause such as "it uses `Date.now`". */
  unseen: string | undefined;
  /** A hash of all that was seen. It is the same in every process and thread. */
  readonly digest: string;
  /** The same without what libraries hold, which may be caches of their own. */
  readonly state: string;
  /** The numbers in the variables of libraries, which change if one of them counts its calls. */
  counters = '';
  /** The installed modules whose functions are reached, each with the name that led there. */
  readonly libraries = new Map<string, string>();
  /** The names of the variables that are read, and of those that are plainly written. */
  readonly read = new Set<string>();
  readonly written = new Set<string>();
  /** Whether no variable is reached but JavaScript's own. */
  isClosed = true;
  readonly #options: ReachOptions;
  readonly #lines: string[] = [];
  readonly #numbers = new Map<object, number>();
  #queue: Pending[] = [];
  readonly #inLibraries: Pending[] = [];
  #isInLibrary = false;
  #functionsLeft = LIBRARY_FUNCTIONS;
  /** The script of the first function. It is followed function by function, wherever it lies. */
  #home: string | undefined;

  constructor(values: readonly unknown[], options: ReachOptions = {}) {
    this.#options = options;
    for (const value of values) this.#add(value, (typeof value === 'function' && value.name) || 'a value');
    for (const [value, name] of this.#queue) if (this.isClosed || !options.whileClosed) this.#open(value, name);
    this.state = hash(this.#lines.join('\0'));
    [this.#queue, this.#isInLibrary] = [options.isShallow ? [] : this.#inLibraries, true];
    for (let at = 0; at < Math.min(this.#queue.length, LIBRARY_OBJECTS); at++)
      this.#open(...(this.#queue[at] as Pending));
    this.digest = this.#queue.length === 0 ? this.state : hash(this.#lines.join('\0'));
    const isSettled = options.isShallow || (options.whileClosed && !this.isClosed);
    const patched = this.#home === undefined || isSettled ? undefined : patchedBuiltIn();
    if (patched) this.unseen ??= `a built-in class was given the method \`${patched}\``;
  }

  /** Reports `name` as unseen. Values inside a library are exempt, as `library.ts` judges those by the library's text. */
  #refuse(name: string): undefined {
    if (!this.#isInLibrary) this.unseen ??= `it uses \`${name}\``;
  }

  #add(value: unknown, name: string): void {
    if (typeof value === 'symbol') this.#lines.push(String(value));
    else if (Object(value) !== value) this.#lines.push(encode(value));
    else {
      const object = value as object;
      if (!this.#numbers.has(object)) {
        this.#numbers.set(object, this.#numbers.size);
        this.#queue.push([object, name]);
      }
      this.#lines.push(pureGlobal(object) ?? `#${this.#numbers.get(object)}`);
    }
  }

  #open(value: object, name: string): void {
    if (pureGlobal(value)) return;
    this.#lines.push('{');
    try {
      this.#openByKind(value, name);
    } catch {
      // Some objects throw when they are looked at, such as a module that has not run yet.
      this.#refuse(name);
    }
  }

  #openByKind(value: object, name: string): void {
    if (types.isProxy(value) || [process, process.env, globalThis].includes(value as never)) this.#refuse(name);
    else if (typeof value === 'function') this.#openFunction(value, name);
    else if (value instanceof Date || value instanceof RegExp || value instanceof URL) this.#lines.push(encode(value));
    else if (ArrayBuffer.isView(value))
      this.#lines.push(hash(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)));
    else if (isJson(value)) this.#lines.push(hash(JSON.stringify(value)));
    else if (!isNodeLike(value)) this.#openObject(value, name);
  }

  #openObject(value: object, name: string): undefined {
    const prototype = Object.getPrototypeOf(value);
    if (types.isMap(value) || types.isSet(value)) {
      for (const entry of value.entries()) for (const item of entry) this.#add(item, name);
      if (prototype === Map.prototype || prototype === Set.prototype) return;
    }
    if (isPlainObject(value) && Object.hasOwn(value, 'module')) this.#refuse(`${name}.module`);
    if (prototype !== null && prototype !== Object.prototype && prototype !== Array.prototype) {
      const maker = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
      const isFunction = typeof maker === 'function';
      const file = isFunction && !isNative(maker) ? this.#fileOf(closureOf(maker)) : '';
      // Private fields cannot be read, and neither can what a native object holds.
      if (isFunction && (isNative(maker) || /\.#\w/.test(textOf(maker)))) this.#refuse(name);
      if (file.startsWith('node:') || file.startsWith(CODE_FOLDER)) return this.#refuse(name);
      this.#add(maker ?? prototype, name);
      if (isInstalled(file) && !this.#isInLibrary) {
        this.#lines.push(outlineOf(value));
        return void this.#inLibraries.push([value, name]);
      }
    }
    this.#addProperties(value, name);
  }

  #addProperties(holder: object, name: string, isKnown?: (key: string | symbol, value: unknown) => boolean): void {
    for (const key of Reflect.ownKeys(holder)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
      if (isKnown?.(key, get ?? set ?? value)) continue;
      this.#lines.push(JSON.stringify(String(key)));
      for (const part of get || set ? [get, set] : [value])
        this.#add(part, Array.isArray(holder) ? name : `${name}.${String(key)}`);
    }
  }

  /** The file that a function is in. It is empty for the first function's script, which spares most builds the listing of all scripts. */
  #fileOf(closure: Closure | undefined): string {
    return !closure || closure.script === this.#home ? '' : fileOfScript(closure.script);
  }

  #openFunction(fn: object, name: string): undefined {
    const text = textOf(fn);
    if (this.#isInLibrary && this.#functionsLeft-- <= 0) return void this.#lines.push(text);
    // A function from another context is no instance, and has globals of its own.
    const closure = fn instanceof Function && !isNative(fn) ? closureOf(fn) : undefined;
    this.#home ??= closure?.script;
    const file = this.#fileOf(closure);
    if (!closure || file.startsWith('node:')) {
      const promisified = closure && file === 'node:internal/util' && variableIn(closure, 'original');
      if (promisified) this.#add(promisified.value, name);
      else this.#lines.push(pureExport(fn) ?? this.#refuse(name) ?? '');
    } else if (file.startsWith(CODE_FOLDER)) {
      const isExport = isClass(fn) || closure.scopes[0]?.description === 'Module';
      if (isExport && !BUILDERS.test((fn as CallableFunction).name)) this.#lines.push(text);
      else this.#refuse(name);
    } else if (isInstalled(file)) {
      if (!this.libraries.has(file)) this.libraries.set(file, name);
      if (this.#isInLibrary) this.#searchLibrary(fn, closure, name);
      else this.#inLibraries.push([fn, name]);
    } else {
      // A function that the project gave to a library is held to the same rules as any other.
      const wasInLibrary = this.#isInLibrary;
      this.#isInLibrary = false;
      this.#follow(fn, closure, name);
      this.#isInLibrary = wasInLibrary;
    }
  }

  /** Any word of its text may be a variable. That is quicker to try than to parse. */
  #searchLibrary(fn: object, closure: Closure, name: string): void {
    const around = { ...closure, scopes: closure.scopes.slice(0, -1) };
    this.#lines.push(textOf(fn));
    this.#addProperties(fn, name, isStandard);
    for (const word of new Set(textOf(fn).match(/(?<![.\w$])[A-Za-z_$][\w$]*/g))) {
      const value = /^(module|require|__dirname|__filename)$/.test(word) ? undefined : variableIn(around, word)?.value;
      if (typeof value === 'number') this.counters += `${value} `;
      this.#add(value, name);
    }
  }

  #follow(fn: object, closure: Closure, name: string): void {
    const text = textOf(fn);
    const { uses, unseen, usesThis } = readFunction(text);
    const ownName = /^(?:async\s+)?function\b[\s*]*([\w$]*)/.exec(text)?.[1];
    this.#lines.push(text);
    if (unseen) this.#refuse(unseen);
    // Outside a module, a missing `this` may be the global object.
    const isInModule = closure.scopes.some(({ description }) => description === 'Module');
    if (usesThis && ownName !== undefined && !isInModule) this.#refuse('this');
    for (const use of uses) {
      if (this.#options.without?.has(use.name)) continue;
      const found = variableIn(closure, use.name) ?? (use.name === ownName ? { value: fn } : undefined);
      if (found) this.#use(use, found.value);
      else this.#refuse(use.name);
    }
    this.#addProperties(fn, name, isStandard);
    const { prototype } = fn as { prototype?: object };
    const isInText = (key: string | symbol, value: unknown): boolean =>
      key === 'constructor' || (typeof value === 'function' && text.includes(textOf(value)));
    if (prototype) this.#addProperties(prototype, name, isInText);
    if (isClass(fn) && Object.getPrototypeOf(fn) !== Function.prototype) this.#add(Object.getPrototypeOf(fn), name);
  }

  /** Of `site.author.name` only that name counts, and of `path.join` only that function. */
  #use(use: Use, variable: unknown): undefined {
    let [value, name] = [variable, use.name];
    for (const key of use.path) {
      if (value !== process.env && (Object(value) !== value || types.isProxy(value))) break;
      if (value === process && !SETTINGS_OF_PROCESS.test(key)) return this.#refuse(`${name}.${key}`);
      const property = Object.getOwnPropertyDescriptor(value, key);
      if (!property && key in (value as object)) break;
      const member = property?.get ?? property?.value;
      if (typeof member === 'function' && needsHolder(member, value)) break;
      [value, name] = [member, `${name}.${key}`];
      if (property?.get) break;
    }
    if (use.write === 'assignment' || (use.write && typeof value !== 'function')) {
      this.written.add(use.name);
      this.unseen ??= `it changes \`${use.name}\``;
    }
    if (use.isRead) this.read.add(use.name);
    const isGlobal = Object.is(variable, Reflect.get(globalThis, use.name));
    this.isClosed &&=
      isGlobal && use.name !== 'Intl' && (pureGlobal(value) !== undefined || GLOBAL_CONSTANT.test(use.name));
    if (value !== Date || !use.isClass) this.#add(value, name);
  }
}

const verdicts = new WeakMap<object, boolean>();

/**
 * Whether the answer of `fn` can depend on nothing but its text, its arguments and the `this` that it is called with.
 * In doubt it is `false`.
 * Arguments are not examined: a date that is turned into a string still shows the time zone.
 */
export function isSelfContained(fn: CallableFunction): boolean {
  if (typeof fn !== 'function') return false;
  if (!verdicts.has(fn)) {
    const reach =
      isNative(fn) || isClass(fn) || readFunction(textOf(fn)).mayBeImpure
        ? undefined
        : new Reach([fn], { whileClosed: true });
    verdicts.set(fn, reach?.isClosed === true && reach.unseen === undefined);
  }
  return verdicts.get(fn) as boolean;
}
