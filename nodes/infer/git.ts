import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { type Context, metal, type Node, type TreeReader } from 'brocsmith';

/** No path holds this, so it tells a commit from the names of its files. */
const COMMIT = '//';
/** Settings of the user's would otherwise add lines or leave files out. */
const LOG = [
  ...['-c', 'log.showRoot=true', '-c', 'diff.relative=false', 'log', '-z', '--name-only', '--no-renames'],
  ...['--no-show-signature', '--no-color', `--format=${COMMIT}%at %D`],
];
/** While watching, a save does not wait for git. */
const POLL_INTERVAL = 60_000;

const repositoryOf = (folder: string): string | undefined =>
  existsSync(join(folder, '.git')) ? folder : dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));

const fromFolder = (folder: string, path: string): string => relative(folder, path).split(sep).join('/');

/** Hands on each field of the log as it comes, since a long history is too much to hold. Resolves to the fault, if any. */
async function readLog(cwd: string, signal: AbortSignal, take: (field: string) => void): Promise<string | undefined> {
  const { spawn } = await import('node:child_process');
  return new Promise((done) => {
    const git = spawn('git', LOG, { cwd, signal, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
    let [rest, complaint] = ['', ''];
    git.stdout.setEncoding('utf8').on('data', (chunk: string) => {
      const fields = (rest + chunk).split('\0');
      rest = fields.pop() as string;
      for (const field of fields) take(field.replace(/^\n/, ''));
    });
    git.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      complaint += chunk;
    });
    git.on('error', (error: NodeJS.ErrnoException) =>
      done(error.code === 'ENOENT' ? 'git is not installed' : error.message),
    );
    git.on('close', (code) => done(code === 0 ? undefined : `git says "${complaint.trim().split('\n')[0]}"`));
  });
}

async function readHistory(ctx: Context): Promise<void> {
  const cwd = realpathSync(ctx.cwd);
  const root = repositoryOf(cwd);
  const times = new Map<string, number | undefined>();
  let time: number | undefined;
  let isShallow = false;
  const take = (field: string): void => {
    if (field.startsWith(COMMIT)) {
      // The oldest commit of a shallow clone seems to add every file, so its date is not theirs.
      const isCutOff = /[ ,]grafted(,|$)/.test(field);
      isShallow ||= isCutOff;
      time = isCutOff ? undefined : Number.parseInt(field.slice(COMMIT.length), 10) * 1000;
    } else if (!times.has(field)) times.set(field, time);
  };
  const fault = root === undefined ? 'the project is not in a git repository' : await readLog(root, ctx.signal, take);
  if (fault !== undefined) ctx.warn(`No page gets "updated" from git, since ${fault}.`);
  else if (isShallow) {
    const wayOut = 'Run "git fetch --unshallow", or set "fetch-depth: 0" in GitHub Actions.';
    ctx.warn(`This clone is shallow, so pages that last changed before its history get no "updated". ${wayOut}`);
  }
  const known = fault === undefined ? [...times].filter(([, each]) => each !== undefined) : [];
  ctx.data.times = Object.fromEntries(
    known.map(([path, each]) => [fromFolder(cwd, join(root as string, path)).normalize(), each]),
  );
}

/** For `uses`: when each file of the repository was last committed. A page depends only on its own entry. */
export const gitHistory = (): Node =>
  metal([], (_files, ctx) => readHistory(ctx), { name: 'git history', volatile: true, pollInterval: POLL_INTERVAL });

/** The date of the last commit of the file at `origin`, by the tree of {@link gitHistory}. */
export function committedAt(history: TreeReader, cwd: string, origin: string): Date | undefined {
  const timeAt = (path: string): unknown => history.data.times[path.normalize()];
  const file = resolve(cwd, origin);
  // Git knows a file in a linked folder by its real place.
  const time = timeAt(origin) ?? (existsSync(file) && timeAt(fromFolder(realpathSync(cwd), realpathSync(file))));
  return typeof time === 'number' ? new Date(time) : undefined;
}
