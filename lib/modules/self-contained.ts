import { seesGlobals } from './closure.js';
import { globalsNamedBy } from './function-text.js';

const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);
const isNative = (fn: unknown): boolean => /\{ \[native code\] \}$/.test(textOf(fn));
const isBuiltIn = (value: unknown): boolean => typeof value !== 'function' || isNative(value);

/** Sass, as all that is compiled from Dart, keeps a table of its own on `Object`. */
const DART_TABLE = '___dart_isolate_tags_';

/** After `String.prototype.shout = …`, the text `(s) => s.shout()` no longer says what the function does. */
function hasPatchedBuiltIns(): boolean {
  const classes = [Object, Array, String, Number, Boolean, BigInt, Date, RegExp, Map, Set];
  return [Math, JSON, ...classes, ...classes.map(({ prototype }) => prototype)].some((holder) =>
    Object.entries(Object.getOwnPropertyDescriptors(holder)).some(
      ([key, { enumerable, value, get }]) => key !== DART_TABLE && (enumerable || !isBuiltIn(value) || !isBuiltIn(get)),
    ),
  );
}

function judge(fn: object): boolean {
  // A function from another context is no instance, and has globals of its own.
  if (!(fn instanceof Function) || isNative(fn)) return false;
  const names = globalsNamedBy(textOf(fn));
  if (!names || hasPatchedBuiltIns() || !names.every((name) => isBuiltIn(Reflect.get(globalThis, name)))) return false;
  return names.length === 0 || seesGlobals(fn, names);
}

const verdicts = new WeakMap<object, boolean>();

/**
 * Whether the answer of `fn` can depend on nothing but its text, its arguments and the `this` that it is called with.
 * In doubt it is `false`.
 * What an argument does is the argument's affair: a date that is turned into a string shows the time zone.
 */
export function isSelfContained(fn: CallableFunction): boolean {
  if (typeof fn !== 'function') return false;
  if (!verdicts.has(fn)) verdicts.set(fn, judge(fn));
  return verdicts.get(fn) as boolean;
}
