/** The parts of JavaScript and of Node that only compute. Whatever is not listed may look at the world. */
import { createRequire } from 'node:module';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Each counts with all its members, but for those in `EXCEPTIONS`. */
const GLOBALS = words(`
  Object Array String Number Boolean BigInt Symbol RegExp Map Set WeakMap WeakSet Promise Math JSON Reflect Date Intl
  Error TypeError RangeError SyntaxError AggregateError ArrayBuffer DataView Int8Array Uint8Array Uint8ClampedArray
  Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array Buffer URL URLSearchParams TextEncoder
  TextDecoder parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent atob btoa
  structuredClone`);
const EXCEPTIONS =
  /^(Math|Math\.random|Date|Date\.now|Intl|Intl\.DateTimeFormat|Buffer\.allocUnsafe.*|URL\..*ObjectURL)$/;

/** The members of Node's modules that only compute. `path.resolve` and `path.relative` start from the current folder. */
export const NODE_MODULES: ReadonlyMap<string, RegExp> = new Map([
  ['path', /^(basename|dirname|extname|format|isAbsolute|join|normalize|parse)$/],
  ['url', /^(fileURLToPath|format|parse|resolve|domainTo.*)$/],
  ['crypto', /^(createHash|createHmac|hash)$/],
  ['util', /^(format|inspect|isDeepStrictEqual|promisify|stripVTControlCharacters)$/],
  ['zlib', /^(brotli|deflate|inflate|gzip|gunzip|unzip|crc32)/],
  ['querystring', /./],
  ['assert', /^(ok|strict|fail|match|.*[eE]qual)$/],
]);

function namesIn(holder: object, prefix: string): [unknown, string][] {
  const members = Object.entries(Object.getOwnPropertyDescriptors(holder));
  return members.flatMap(([key, { value }]) => (typeof value === 'function' ? [[value, `${prefix}.${key}`]] : []));
}

let globals: Map<unknown, string> | undefined;
let modules: Map<unknown, string> | undefined;

/** The name of a global, or of a member of one, that only computes. */
export function pureGlobal(value: unknown): string | undefined {
  globals ??= new Map(
    GLOBALS.flatMap((name): [unknown, string][] => {
      const holder = Reflect.get(globalThis, name) ?? {};
      return [[holder, name], ...namesIn(holder, name), ...namesIn(holder.prototype ?? {}, `${name}#`)];
    }).filter(([, name]) => !EXCEPTIONS.test(name) && !name.endsWith('.constructor')),
  );
  return globals.get(value);
}

/** The name of a function of Node's modules that only computes. */
export function pureExport(value: unknown): string | undefined {
  modules ??= new Map(
    [...NODE_MODULES, ['path/posix', NODE_MODULES.get('path') as RegExp] as const].flatMap(([name, allowed]) =>
      namesIn(createRequire(import.meta.url)(`node:${name}`), name).filter(([, member]) =>
        allowed.test(member.slice(name.length + 1)),
      ),
    ),
  );
  return modules.get(value);
}

export const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);
export const isNative = (fn: unknown): boolean => textOf(fn).endsWith('{ [native code] }');

const isBuiltIn = (value: unknown): boolean => typeof value !== 'function' || isNative(value);

/** Sass, as all that is compiled from Dart, keeps a table of its own on `Object`. */
const DART_TABLE = '___dart_isolate_tags_';

/** After `String.prototype.shout = …`, the text `(s) => s.shout()` no longer says what the function does. */
export function patchedBuiltIn(): string | undefined {
  const classes = [Object, Array, String, Number, Boolean, BigInt, Date, RegExp, Map, Set];
  for (const holder of [Math, JSON, ...classes, ...classes.map(({ prototype }) => prototype)])
    for (const [key, { enumerable, value, get }] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (key !== DART_TABLE && (enumerable || !isBuiltIn(value) || !isBuiltIn(get))) return key;
  return undefined;
}
