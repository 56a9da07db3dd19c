import { spawnSync } from 'node:child_process';

export function isInstalled(command, ...args) {
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}

const HAS_GNU_TIME = isInstalled('time', '-f', '%M', 'true');

/** Runs a command to its end. Gives what it printed, and throws if it fails. */
export function run([command, ...args], cwd, env) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr.slice(-2000)}`);
  return { stdout, stderr };
}

/** The wall time of a command in `ms`, and its peak memory in `mb` where GNU time is installed. */
export function measure(command, cwd) {
  // What the command before has left for the disk to do is not this one's cost.
  spawnSync('sync');
  const start = performance.now();
  const { stdout, stderr } = run(HAS_GNU_TIME ? ['time', '-f', '%M', ...command] : command, cwd);
  const ms = performance.now() - start;
  return { ms, mb: HAS_GNU_TIME ? Number(stderr.trim().split('\n').at(-1)) / 1024 : undefined, stdout };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
