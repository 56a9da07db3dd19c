/**
 * A feature states its options once, in a table from each name to the kinds of value that it accepts. `checkOptions` reads
 * the table when the feature is called, and `OptionsOf` makes a type of it, which keeps the comment above each name.
 */
import type { Pattern } from '../tree/glob.js';
import type { Data, UserFunction } from './context.js';
import type { Input } from './node.js';
import type { OptionType } from './options.js';

export type OptionTable = Readonly<Record<string, OptionType | readonly OptionType[]>>;

declare const VALUE: unique symbol;

/** What {@link option} gives. Only the compiler sees `Value`. */
export type Option<Value> = readonly OptionType[] & { readonly [VALUE]: Value };

/** For an option whose type says more than its kinds, as in `option<(path: string) => string>('function')`. */
export const option = <Value>(...kinds: OptionType[]): Option<Value> => kinds as unknown as Option<Value>;

interface Values {
  any: unknown;
  array: readonly unknown[];
  boolean: boolean;
  count: number;
  function: UserFunction;
  glob: Pattern;
  input: Input;
  null: null;
  number: number;
  object: Data;
  regexp: RegExp;
  string: string;
  strings: readonly string[];
}

type ValueOf<Kind> = Kind extends { readonly [VALUE]: infer Value }
  ? Value
  : Kind extends readonly (infer Each)[]
    ? ValueOf<Each>
    : Kind extends { oneOf: readonly (infer Value)[] }
      ? Value
      : Values[Kind & keyof Values];

type Given<Table> = { -readonly [Name in keyof Table]: ValueOf<Table[Name]> };

/** The type of the options in a table. All may be left out, but for those named in `Needed`. */
export type OptionsOf<Table, Needed extends keyof Table = never> = [Needed] extends [never]
  ? Partial<Given<Table>>
  : Partial<Given<Table>> & Pick<Given<Table>, Needed>;
