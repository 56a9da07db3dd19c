import { parseArgs } from 'node:util';
import { didYouMean } from '../errors/suggest.js';

export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string;
  /** The value may be left out. It is a number, and so can be told from what else may follow the flag. */
  optional?: boolean;
  short?: string;
  help: string;
}

export interface Arguments {
  positionals: string[];
  /** The value of a flag, if it was given. */
  text(name: string): string | undefined;
  /** Every value of a flag that may be repeated. */
  texts(name: string): string[];
  /** Whether a switch was given. */
  has(name: string): boolean;
}

export interface Command {
  /** What follows the command's name, such as `[target]` or `<path>`. */
  takes: string;
  help: string;
  flags: Record<string, Flag>;
  /** Loads the command's code and runs it. Resolves to the exit code. */
  run(args: Arguments): Promise<number>;
}

/** The command line was wrong: exit code 2. */
export class UsageError extends Error {}

/** Flags may come before or after the command's name, which is the first positional. */
export function parseArguments(argv: string[], flags: Record<string, Flag>): Arguments {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value, optional, short }]) => [
      name,
      { type: value && !optional ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const takesNext = (at: number): boolean =>
    argv[at]?.startsWith('--') === true &&
    flags[argv[at].slice(2)]?.optional === true &&
    /^-?\d/.test(argv[at + 1] ?? '');
  const args = argv.flatMap((arg, at) => (takesNext(at - 1) ? [] : takesNext(at) ? `${arg}=${argv[at + 1]}` : arg));
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    if (!flag)
      throw new UsageError(
        `There is no flag ${rawName}.${didYouMean(
          rawName,
          Object.keys(flags).map((known) => `--${known}`),
        )}`,
      );
    if (flag.value && !flag.optional && (!value || (!inlineValue && value.startsWith('-'))))
      throw new UsageError(`${rawName} needs a value: ${rawName} <${flag.value}>.`);
    if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
  }
  const texts = (name: string): string[] =>
    tokens.flatMap((token) => (token.kind === 'option' && token.name === name ? (token.value ?? []) : []));
  return { positionals, texts, text: (name) => texts(name).at(-1), has: (name) => values[name] !== undefined };
}
