import { BuildError, type Context, checkOptions, type Input, type OptionTypes, refuse } from 'brocsmith';
import { readDataInput } from '../reading/data-file.js';

const INPUT = 'configuration';

/** The settings of a node, whether they were given in the Brocfile or lie in a file. */
export interface Configuration<Settings> {
  uses: Record<string, Input>;
  /** The settings, unless they lie in a file. */
  known?: Settings;
  read(ctx: Context): Settings;
}

/** `prepare` checks the options and makes settings of them. Its errors are laid at the Brocfile's line, or in the file. */
export function configuration<Settings>(
  node: string,
  given: unknown,
  prepare: (options: never) => Settings,
): Configuration<Settings> {
  if (typeof given !== 'string') {
    const settings = prepared(node, () => prepare(given as never));
    return { uses: {}, known: settings, read: () => settings };
  }
  return {
    uses: { [INPUT]: given },
    read(ctx) {
      const options = readDataInput(ctx, INPUT);
      try {
        return prepare(options as never);
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        const [path = '', text = ''] = Object.entries(ctx.inputs[INPUT]?.files ?? {})[0] ?? [];
        const { near = /option "(.*?)"/.exec(error.reason)?.[1] ?? '' } = error.place;
        // JSON doubles the backslashes of an expression.
        const typed = text.includes(near) ? near : JSON.stringify(near).slice(1, -1);
        throw new BuildError(error.reason, { input: INPUT, path, near: typed, cause: error.cause });
      }
    },
  };
}

/** Calls `prepare`, and lays what it refuses at the line that made the node. */
export function prepared<Settings>(node: string, prepare: () => Settings): Settings {
  try {
    return prepare();
  } catch (error) {
    if (error instanceof BuildError) refuse(node, error.reason);
    throw error;
  }
}

/** As `checkOptions`, for the part of the options called `name`, which must have the keys in `required`. */
export function checkPart<Part extends object>(
  name: string,
  part: Part,
  types: OptionTypes<Part>,
  required: readonly (keyof Part & string)[] = [],
): void {
  const within = name ? `In ${name}: ` : '';
  try {
    checkOptions(name, part, types);
  } catch (error) {
    throw new BuildError(within + (error as BuildError).reason);
  }
  const missing = required.find((key) => part[key] === undefined);
  if (missing) throw new BuildError(`${within}The option "${missing}" is missing.`);
}
