import { isPlainObject } from '../tree/fields.js';
import { copy, features, leadingOptions, withArguments } from './arguments.js';
import { inCall } from './feature-call.js';
import { looksLikeFiles } from './given-files.js';
import type { Input, Node } from './node.js';
import type { OptionsOf, OptionTable } from './option-table.js';
import { checkOptions, type OptionTypes } from './options.js';

type AnyFunction = (...args: never[]) => unknown;

/**
 * Makes `name(input, options)` of `make`. The options are checked against `table` and copied, so that changing them later
 * changes nothing. Their plain data joins the key of each node that `make` creates, so no `cacheKey` has to list them.
 */
export function feature<const Table extends OptionTable, Options = OptionsOf<Table>>(
  name: string,
  table: Table & NoInfer<OptionTypes<Options>>,
  make: (input: Input, options: Options) => Node,
): Record<never, never> extends Options
  ? (input: Input, options?: Options) => Node
  : (input: Input, options: Options) => Node;
/** The same for a function that takes other arguments, and checks them itself. */
export function feature<Make extends AnyFunction>(...definition: [name: string, make: Make] | [make: Make]): Make;
export function feature(...definition: unknown[]): AnyFunction {
  const make = definition.pop() as (...args: unknown[]) => unknown;
  const [name = make.name, table] = definition as [string?, OptionTable?];
  const wrapped = (...given: unknown[]): unknown => {
    const args = copy(given, new Map()) as unknown[];
    if (table) {
      if (args[1] === undefined) args[1] = {};
      checkOptions(name, args[1] as object, table);
    }
    const startsWithOptions = isPlainObject(args[0]) && !looksLikeFiles(args[0]);
    if (startsWithOptions) leadingOptions.add(args[0] as object);
    // The input is an edge of the graph: a folder may be anywhere, and an edit to one file must not redo the others.
    return withArguments(name, startsWithOptions ? args : args.slice(1), () =>
      inCall({ name, called: name }, () => make(...args)),
    );
  };
  features.add(wrapped);
  return Object.defineProperties(wrapped, { name: { value: name }, length: { value: table ? 1 : make.length } });
}
