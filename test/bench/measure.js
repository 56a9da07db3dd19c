import { spawnSync } from 'node:child_process';

export function isInstalled(command, ...args) {
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}

const HAS_GNU_TIME = isInstalled('time', '-f', '%M', 'true');

/** Runs a command to its end. Gives what it printed, and throws if it fails. */
export function run([command, ...args], cwd) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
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

/** Runs the contenders in turn, `runs` times over, so that a slow spell of the machine hits them alike. Gives medians. */
export function inTurn(runs, contenders) {
  const samples = new Map(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < runs; round++) {
    for (const [name, contender] of Object.entries(contenders)) samples.get(name).push(contender(round));
  }
  const medians = [...samples].map(([name, all]) => {
    const taken = all.filter(Boolean);
    return [
      name,
      taken.length > 0 ? { ms: median(taken.map(({ ms }) => ms)), mb: median(taken.map(({ mb }) => mb)) } : undefined,
    ];
  });
  return Object.fromEntries(medians);
}
