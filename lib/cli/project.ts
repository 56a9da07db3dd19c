import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { BuildError } from '../errors/build-error.js';
import { isWithin } from '../tree/path.js';
import { type Arguments, UsageError } from './command.js';
import { isFolder, likelySource, type ThemeChoice, themeOf } from './themes.js';

/** In order of preference. Broccoli accepts `brocfile` in lower case too. */
const BROCFILES = [
  ...['Brocfile', 'brocfile'].flatMap((name) => ['ts', 'mts', 'js', 'mjs', 'cjs'].map((ending) => `${name}.${ending}`)),
  'metalsmith.json',
];

/** What the flags of every command say. Paths are absolute. */
export interface Project {
  /** The Brocfile, or the metalsmith.json that stands for one. There is none with a `theme`. */
  brocfile: string | undefined;
  /** What `--theme` and the flags beside it say. */
  theme?: ThemeChoice;
  cwd: string;
  env: string;
  cacheDir: string | undefined;
  verbose: boolean;
}

function findBrocfile(start: string): string {
  for (let folder = start; ; folder = dirname(folder)) {
    const found = BROCFILES.map((name) => join(folder, name)).find((file) => existsSync(file));
    if (found) return found;
    if (dirname(folder) === folder) {
      throw new BuildError(
        `There is no Brocfile.ts (or .mts, .js, .mjs, .cjs) and no metalsmith.json in ${start} or a folder above it.\n` +
          `To show a folder of Markdown as it is, run: brocsmith serve --theme docs --source ${likelySource(start)}\n` +
          'Start a site with brocsmith init, or name a module, such as your Metalsmith script, with --brocfile-path.',
      );
    }
  }
}

function environmentOf(args: Arguments, usual: string): string {
  const given = [args.text('environment'), args.has('prod') && 'production', args.has('dev') && 'development'];
  const [env = usual, other] = new Set(given.filter((name) => typeof name === 'string'));
  if (other !== undefined) throw new UsageError(`The environment cannot be both ${env} and ${other}.`);
  return env;
}

/** `usualEnv` holds unless a flag names another. What is built to be published must not hold drafts by default. */
export function projectOf(args: Arguments, usualEnv = 'production'): Project {
  const env = environmentOf(args, usualEnv);
  const [folder, path] = [args.text('cwd'), args.text('brocfile-path')];
  if (folder !== undefined && !isFolder(folder)) {
    throw new UsageError(`--cwd names "${folder}", which is not a folder.`);
  }
  const start = resolve(folder ?? '.');
  const verbose = args.has('verbose');
  const cacheIn = (cwd: string): string | undefined =>
    args.has('no-cache') ? undefined : join(cwd, STATE_FOLDER, 'cache');
  const theme = themeOf(args, start);
  if (theme) {
    // Nothing is written among the pages, so there is no cache where it would lie among them.
    const isAmongPages = isWithin(resolve(start, theme.options.source), join(start, STATE_FOLDER));
    return {
      brocfile: undefined,
      theme,
      cwd: start,
      env,
      cacheDir: isAmongPages ? undefined : cacheIn(start),
      verbose,
    };
  }
  const brocfile =
    path === undefined ? findBrocfile(start) : [resolve(path), resolve(start, path)].find((file) => existsSync(file));
  if (brocfile === undefined) throw new UsageError(`--brocfile-path names "${path}", which does not exist.`);
  const cwd = folder !== undefined && path !== undefined ? start : dirname(brocfile);
  return { brocfile, cwd, env, cacheDir: cacheIn(cwd), verbose };
}
