/**
 * The `brocsmith` command. It adds to the library what a project on disk needs: it finds and loads the Brocfile, keeps the cache
 * beside it, and turns results into text and exit codes. Every build is a new process, so the time to start counts: `commands.ts`
 * only describes each command and its flags, and the command's own file is imported when it runs. `scaffold/` has the commands
 * that write files into a project.
 */

import '../broccoli/bridge.js';
import '../metalsmith/bridge.js';
import { didYouMean } from '../errors/suggest.js';
import { ownManifest } from '../modules/own-package.js';
import { printError, table } from '../terminal/print.js';
import { type Command, type Flag, parseArguments, UsageError } from './command.js';
import { COMMANDS, COMMON_FLAGS } from './commands.js';

function flagRows(flags: Record<string, Flag>): string[][] {
  return Object.entries(flags).map(([name, { value, optional, short, help }]) => [
    `  --${name}${short ? `, -${short}` : ''}${optional ? ` [${value}]` : value ? ` <${value}>` : ''}`,
    help,
  ]);
}

function help(commands: [string, Command][]): string {
  const rows = commands.flatMap(([name, { takes, help, flags }]) => [
    [`brocsmith ${name} ${takes}`, help],
    ...flagRows(flags),
    [],
  ]);
  return table([...rows, ['For every command:'], ...flagRows(COMMON_FLAGS)]);
}

async function run(argv: string[]): Promise<number> {
  const everyFlag = Object.assign({}, COMMON_FLAGS, ...Object.values(COMMANDS).map(({ flags }) => flags));
  const general = parseArguments(argv, everyFlag);
  const [name] = general.positionals;
  if (general.has('version')) {
    console.log(ownManifest().version);
    return 0;
  }
  if (name === undefined || name === 'help') {
    const asked = name === 'help' || general.has('help');
    (asked ? console.log : console.error)(help(Object.entries(COMMANDS)));
    return asked ? 0 : 2;
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) throw new UsageError(`There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))}`);
  if (general.has('help')) {
    console.log(help([[name, command]]));
    return 0;
  }
  const args = parseArguments(argv, { ...COMMON_FLAGS, ...command.flags });
  const positionals = args.positionals.slice(1);
  const [least, most] = [command.takes.match(/</g)?.length ?? 0, command.takes.match(/[<[]/g)?.length ?? 0];
  if (positionals.length < least || positionals.length > most)
    throw new UsageError(`Write: brocsmith ${name} ${command.takes}`.trim());
  return command.run({ ...args, positionals });
}

/** Runs the command line and gives the exit code: 0 done, 1 failed, 2 wrong use. */
export async function main(argv: string[]): Promise<number> {
  try {
    return await run(argv);
  } catch (error) {
    printError(error, argv.includes('--verbose'));
    if (!(error instanceof UsageError)) return 1;
    console.error('  See brocsmith --help.');
    return 2;
  }
}
