import { BuildError, type Context, type Data } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';
import { STORED_HTML } from '../shared/templates/stored-html.js';
import { compareLevels, levelOf } from './levels.js';
import type { Settings } from './options.js';

/** The metadata key in which a page hands over what it stored. */
export const STORED = 'substitute:stored';

/** The index of the rule, the value, and its key if the rule has one. */
export type Stored = [rule: number, value: string, key?: string];

class Variable {
  readonly list: string[] = [];
  readonly seen = new Set<string>();
  readonly keyed = new Map<string, { value: string; path: string }>();
  isList = false;

  /** Rules with and without a key may share a variable, which is then a list that has those keys too. */
  get value(): unknown {
    const keyed = Object.fromEntries([...this.keyed].map(([key, { value }]) => [key, value]));
    return this.isList ? Object.defineProperties(this.list, Object.getOwnPropertyDescriptors(keyed)) : keyed;
  }
}

/** Moves what the pages stored into `book`, in reading order. */
export function gather(ctx: Context, { rules, pattern, variables: given }: Settings, places: Data): void {
  const variables = new Map<string, Variable>();
  for (const { store } of rules) {
    if (!store) continue;
    const variable = variables.get(store.variable_name) ?? new Variable();
    variable.isList ||= store.key === undefined;
    variables.set(store.variable_name, variable);
  }
  const pages = (variables.size > 0 ? ctx.list(pattern) : []).flatMap((path) => {
    const meta = ctx.meta[path] as Data;
    const stored: Stored[] | undefined = meta[STORED];
    if (!stored) return [];
    delete meta[STORED];
    return [{ path, stored, level: levelOf(path, meta, places) }];
  });
  for (const { path, stored } of pages.sort((a, b) => compareLevels(a.level, b.level))) {
    for (const [rule, value, key] of stored) {
      const { variable_name: name = '', unique } = rules[rule]?.store ?? {};
      const { list, seen, keyed, isList } = variables.get(name) as Variable;
      if (key === undefined) {
        if (!unique || !seen.has(value)) list.push(value);
        seen.add(value);
        continue;
      }
      if (isList && (key in [] || /^\d+$/.test(key)))
        throw new BuildError(
          `book.${name} is a list too, so "${key}" cannot be a key in it. Give the map a variable_name of its own.`,
          { path, near: key },
        );
      const earlier = keyed.get(key);
      if (earlier && unique) continue;
      if (earlier && earlier.value !== value)
        ctx.warn(`The key "${key}" of book.${name} was set in ${earlier.path} already. This value replaces that.`, {
          path,
          near: key,
        });
      keyed.set(key, { value, path });
    }
  }
  const values = [...Object.entries(given), ...[...variables].map(([name, { value }]) => [name, value] as const)];
  if (values.length === 0) return;
  ctx.data.book ??= {};
  if (!isRecord(ctx.data.book))
    throw new BuildError('Stored values go in the data key "book", which holds something other than an object.');
  ctx.data.book = { ...ctx.data.book, ...Object.fromEntries(values) };
  ctx.data[STORED_HTML] = {
    ...ctx.data[STORED_HTML],
    ...Object.fromEntries([...variables.keys()].map((name) => [name, true])),
  };
}
