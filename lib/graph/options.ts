import { BuildError } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import { didYouMean } from '../errors/suggest.js';
import { CallSite } from '../modules/call-site.js';
import { isNodeLike } from '../modules/own-package.js';
import { bridges } from './foreign.js';
import { looksLikeFiles } from './given-files.js';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isString = (value: unknown): boolean => typeof value === 'string';

const TYPES = {
  any: ['anything', () => true],
  array: ['a list', Array.isArray],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  count: ['a whole number from 0 up', (value) => value === Infinity || (Number.isInteger(value) && Number(value) >= 0)],
  function: ['a function', (value) => typeof value === 'function'],
  glob: ['a glob or a list of globs', (value) => isString(value) || (Array.isArray(value) && value.every(isString))],
  input: ['a path, a node or an object of files', isInput],
  null: ['null', (value) => value === null],
  number: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
  object: ['an object', isObject],
  regexp: ['a regular expression', (value) => value instanceof RegExp],
  string: ['a string', isString],
  strings: ['a list of strings', (value) => Array.isArray(value) && value.every(isString)],
} satisfies Record<string, [string, (value: unknown) => boolean]>;

/** A kind of value that an option accepts, or the exact values that it accepts. */
export type OptionType = keyof typeof TYPES | { oneOf: readonly (string | number | boolean)[] };

/** For every option, the kind or kinds of value that it accepts. `undefined` is always accepted. */
export type OptionTypes<Options> = { [Name in keyof Options]-?: OptionType | readonly OptionType[] };

function accepts(type: OptionType, value: unknown): boolean {
  return typeof type === 'string' ? TYPES[type][1](value) : type.oneOf.includes(value as string);
}

function nameOf(type: OptionType): string {
  return typeof type === 'string' ? TYPES[type][0] : type.oneOf.map((value) => JSON.stringify(value)).join(' or ');
}

/** Throws the error for a wrong call of `node`, naming the line of the user's code that made the call. */
export function refuse(node: string, reason: string): never {
  throw new BuildError(reason, { node, createdAt: new CallSite().show(process.cwd()) });
}

/** Throws if `options` holds an unknown name or a wrong type, and suggests the nearest right name. */
export function checkOptions<Options extends object>(
  node: string,
  options: Options,
  types: OptionTypes<Options>,
): void {
  if (!isObject(options)) refuse(node, `The options must be an object, not ${showValue(options)}.`);
  const known = types as Record<string, OptionType | readonly OptionType[]>;
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(known, name)) {
      const names = Object.keys(known);
      const hint = didYouMean(name, names) || (names.length > 0 ? ` The options are ${names.join(', ')}.` : '');
      refuse(node, `There is no option "${name}".${hint}`);
    }
    const allowed = [known[name]].flat() as OptionType[];
    if (value === undefined || allowed.some((type) => accepts(type, value))) continue;
    refuse(node, `The option "${name}" must be ${allowed.map(nameOf).join(' or ')}, not ${showValue(value)}.`);
  }
}

/** Whether `toNode` takes the value, and it cannot be settings that were put in the wrong place. */
export function isInput(value: unknown): boolean {
  return Array.isArray(value)
    ? value.every(isInput)
    : isNodeLike(value) ||
        looksLikeFiles(value) ||
        bridges.some(({ takes }) => takes(value)) ||
        (typeof value === 'string' && value !== '');
}
