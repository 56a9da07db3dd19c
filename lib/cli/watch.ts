/** What `serve` and `build --watch` share: a Brocfile that is loaded again, printing, keys and stopping. */
import { once } from 'node:events';
import { listenForKeys } from '../terminal/keys.js';
import { paint, printError } from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { Reporter } from '../terminal/reporter.js';
import { type LoadGraph, Rebuilder, type RebuilderOptions } from '../watch/rebuilder.js';
import { loadBrocfile } from './brocfile.js';
import type { Arguments } from './command.js';
import { pollOf } from './poll.js';
import type { Project } from './project.js';
import { refuseWarnings } from './strict.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Running {
  rebuild(): unknown;
  close(): Promise<void>;
}

/** Runs what `start` starts until the user stops it. `start` resolves after the first build, or when `signal` aborts. */
export async function runUntilStopped(
  project: Project,
  start: (options: RebuilderOptions & { signal: AbortSignal }) => Promise<Running>,
): Promise<number> {
  const { cwd, cacheDir, env, verbose } = project;
  const reporter = new Reporter({ cwd, env, verbose });
  const stop = new AbortController();
  const stopped = once(stop.signal, 'abort');
  // A second Ctrl-C does not wait for the cache to be saved.
  const quit = (): void => (stop.signal.aborted ? process.exit(130) : stop.abort());
  for (const signal of SIGNALS) process.on(signal, quit);
  // An unhandled rejection in the user's code must not stop the server or the watcher.
  process.on('unhandledRejection', (error) => printError(error, verbose));
  let progress: Progress | undefined;
  try {
    const running = await start({
      cwd,
      cacheDir,
      project,
      entry: project.brocfile,
      watch: true,
      signal: stop.signal,
      started() {
        progress?.end();
        progress = new Progress();
      },
      progress: (name, done, total) => progress?.update(name, done, total),
      ended(ending) {
        progress?.end();
        progress = undefined;
        reporter.all(ending);
      },
      warn: (warning) => reporter.warn(warning),
    });
    const endKeys = listenForKeys({ rebuild: running.rebuild, quit });
    if (process.stdin.isTTY) console.log(paint('dim', 'Press r to rebuild everything, q to quit.', process.stdout));
    await stopped;
    endKeys();
    await running.close();
  } catch (error) {
    if (error !== stop.signal.reason) throw error;
  } finally {
    progress?.end();
  }
  return 0;
}

/** `target` is the output folder, if one was typed. */
export function buildAndWatch(project: Project, target: string | undefined, args: Arguments): Promise<number> {
  const poll = pollOf(args);
  const approve: RebuilderOptions['approve'] = args.has('strict')
    ? (warnings) => refuseWarnings(warnings, project.verbose)
    : undefined;
  const loadGraph: LoadGraph = async () => {
    const { output, ...graph } = await loadBrocfile(project);
    return { ...graph, outputPath: target ?? output };
  };
  return runUntilStopped(project, async (options) => {
    const rebuilder = new Rebuilder(loadGraph, { ...options, approve, poll });
    await Promise.race([rebuilder.settled(), once(options.signal, 'abort')]);
    console.log(`${paint('cyan', 'watching', process.stdout)}  for changes`);
    return { rebuild: () => rebuilder.force(), close: () => rebuilder.close() };
  });
}
