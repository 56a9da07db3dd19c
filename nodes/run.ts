import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { BuildError, type Context, feature, metal, type OptionsOf, refuse } from 'brocsmith';
import type { LimitFunction } from 'p-limit';
import { lazily } from './shared/libraries/lazily.js';
import { withoutExtension } from './shared/text/paths.js';

const which = lazily<typeof import('which')>('which');
const pLimit = lazily<typeof import('p-limit')>('p-limit');

const OPTIONS = {
  /** The files to pass through the program. */
  pattern: 'glob',
  /** A program in `node_modules/.bin` or on the `PATH`, or its path. It reads standard input and writes standard output. */
  command: 'string',
  /** Its arguments, each as it is. No shell reads them. */
  args: 'strings',
  /** The new extension of the files, such as `.svg`. By default they keep theirs. */
  extension: 'string',
} as const;

/** The options of {@link run}. */
export interface RunOptions extends OptionsOf<typeof OPTIONS, 'pattern' | 'command'> {}

/** The end of what a program says is where the cause is. */
const LONGEST_MESSAGE = 4000;

function locate(command: string, cwd: string): string | undefined {
  const path = [join(cwd, 'node_modules', '.bin'), process.env.PATH].join(delimiter);
  return which().sync(/[\\/]/.test(command) ? resolve(cwd, command) : command, { path, nothrow: true }) ?? undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

async function filter(
  program: string,
  { command, args = [] }: RunOptions,
  bytes: Buffer,
  { cwd, signal }: Context,
): Promise<Buffer> {
  const child = spawn(program, args, { cwd, signal });
  // A program may end before it has read everything. Its status tells whether that is a fault.
  child.stdin.on('error', () => {}).end(bytes);
  const [output, errors, [status, killedBy]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (status === 0) return output;
  const words = (errors.trim() || output.toString().trim()).slice(-LONGEST_MESSAGE);
  throw new BuildError(`${command} ended with ${killedBy ?? `status ${status}`}${words ? `:\n${words}` : '.'}`);
}

/** Passes each file through a program, one for each core at a time. */
export const run = feature('run', OPTIONS, (input, options: RunOptions) => {
  for (const name of ['pattern', 'command'] as const)
    if (!options[name]) refuse('run', `It needs the option "${name}".`);
  const { pattern, command, args = [], extension } = options;
  const renamed = (path: string): string =>
    extension === undefined ? path : withoutExtension(path) + extension.replace(/^(?=[^.])/, '.');
  return metal(
    input,
    (_files, ctx) => {
      const limit = ctx.resource<LimitFunction>(() => pLimit().default(availableParallelism()));
      const findProgram = (): string => {
        const program = ctx.call('locate', command, ctx.cwd) as string | undefined;
        const hint = /\s/.test(command) ? ' Its arguments go in "args".' : '';
        if (program === undefined) throw new BuildError(`There is no program "${command}" that can be run.${hint}`);
        // An argument may name a script or a file of settings.
        const named = args.map((arg) => resolve(ctx.cwd, arg.replace(/^-[^=]*=/, ''))).filter(isFile);
        for (const path of [program, ...named]) ctx.dependOn(path);
        return program;
      };
      return ctx.each(pattern, async (file) => {
        const [program, { bytes }] = [ctx.memo('program', findProgram), file];
        return { path: renamed(file.path), bytes: await limit(() => filter(program, options, bytes, ctx)) };
      });
    },
    { name: 'run', calls: { locate } },
  );
});
