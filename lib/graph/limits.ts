/** What a node can promise about its effect, so that the engine knows a tree's paths and metadata without running it. */
import type { Pattern } from '../tree/glob.js';
import type { Data } from './context.js';
import { checkOptions, refuse } from './options.js';

/** The option `lazy` of `metal`. */
export interface LazyWork {
  /** The files that it works on. Its `ctx.each` is given the same. */
  pattern: Pattern;
  /** It may replace the text of text files. */
  text?: boolean;
  /** The keys of metadata that it may set. */
  meta?: readonly string[];
  /** With `false` the text is not kept in the cache, and is made again when needed. That suits quick work. */
  store?: boolean;
}

/** The option `writes` of `metal`. With neither pattern, the node only checks. */
export interface Writes {
  /** The paths at which it may add a file. */
  adds?: Pattern;
  /** The files that it may change or remove. */
  changes?: Pattern;
}

/** Paths that depend on the site are given by a function of tree-wide data. It gives nothing if it can promise nothing. */
export type WritesOption = Writes | ((data: Readonly<Data>) => Writes | undefined);

/** Checks the options `lazy` and `writes`, and returns copies of them. */
export function checkLimits(
  name: string,
  lazy: LazyWork | undefined,
  writes: WritesOption | undefined,
  isVolatile: boolean,
): { lazy: LazyWork | undefined; writes: WritesOption | undefined } {
  if (typeof writes === 'object') checkOptions(name, writes, { adds: 'glob', changes: 'glob' });
  if (lazy) {
    checkOptions(name, lazy, { pattern: 'glob', text: 'boolean', meta: 'strings', store: 'boolean' });
    if (lazy.pattern === undefined) refuse(name, 'The option "lazy" needs a "pattern".');
    if (writes || isVolatile) refuse(name, 'A lazy node cannot be volatile, or have the option "writes".');
  }
  return { lazy: lazy && structuredClone(lazy), writes: typeof writes === 'object' ? structuredClone(writes) : writes };
}

/** The patterns of `writes` for this input, as text. When it changes, stored results have to be checked against the new ones. */
export const promiseOf = (option: WritesOption | undefined, input: { data: Readonly<Data> }): string =>
  JSON.stringify(typeof option === 'function' ? option(input.data) : option) ?? '';

export function writesIn(option: WritesOption, data: Readonly<Data>): Required<Writes> | undefined {
  const writes = typeof option === 'function' ? option(data) : option;
  return writes && { adds: writes.adds ?? [], changes: writes.changes ?? [] };
}
