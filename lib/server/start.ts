/** The parts of `watch()`, `middleware()` and `serve()` that are loaded on demand. */
import { resolve } from 'node:path';
import { plainWarnings, resultOf, retainAll } from '../engine/result.js';
import type { GraphNode } from '../graph/node.js';
import { Reporter } from '../terminal/reporter.js';
import { type Ending, type LoadGraph, Rebuilder, type RebuilderOptions } from '../watch/rebuilder.js';
import { after, controlsOf, type Watching } from '../watch/watching.js';
import { Guard } from './hosts.js';
import type { MiddlewareOptions, ServedBuild, ServeOptions, Server, WatchedBuild, WatchOptions } from './options.js';
import { startServer } from './server.js';
import { Site } from './site.js';

function servedBuild(ending: Ending): ServedBuild {
  if (ending.build)
    return { warnings: plainWarnings(ending.build.warnings), changes: ending.changes, nodes: ending.build.nodes };
  return { error: ending.error, warnings: [], changes: { added: [], changed: [], removed: [] }, nodes: [] };
}

function watchedBuild(ending: Ending): WatchedBuild {
  return { ...servedBuild(ending), result: ending.build && resultOf(ending.build, ending.changes) };
}

/** The arguments for a rebuilder of `root`. Each build goes through `toReport` to `onBuild`, or else is printed. */
function following<Report>(
  root: GraphNode,
  options: Omit<MiddlewareOptions, 'onBuild'> & { onBuild?(build: Report): void },
  toReport: (ending: Ending) => Report,
): [LoadGraph, RebuilderOptions] {
  const { outputPath, cacheDir, poll, watch = true, onBuild } = options;
  const cwd = resolve(options.cwd ?? '.');
  const reporter = new Reporter({ cwd, verbose: false });
  const ended = (ending: Ending): void => {
    try {
      if (onBuild) onBuild(toReport(ending));
      else reporter.problems(ending);
    } catch (error) {
      reporter.problems({ error, asked: true, ms: 0 });
    }
  };
  return [
    async () => ({ root, modules: [], outputPath }),
    { cwd, cacheDir, poll, watch, ended, warn: (warning) => reporter.warn(warning) },
  ];
}

export function startWatching(root: GraphNode, options: WatchOptions): Promise<Watching> {
  const { signal, onBuild } = options;
  signal?.throwIfAborted();
  const [graph, settings] = following(root, options, watchedBuild);
  // Only `onBuild` can read a result.
  const rebuilder = new Rebuilder(graph, { ...settings, ...(onBuild && { storesAll: true, prepare: retainAll }) });
  return after(rebuilder.settled(), controlsOf(rebuilder, signal), signal);
}

export function startSite(root: GraphNode, options: MiddlewareOptions): Watching & { site: Site } {
  const [graph, settings] = following(root, options, servedBuild);
  // Where the other server listens is unknown, so all of this machine's own names are answered.
  const guard = new Guard('0.0.0.0', options.allowedHosts ?? [], settings.warn, () => 'it to "allowedHosts".');
  const site = new Site(graph, { ...settings, guard, hasSockets: false });
  return { ...controlsOf(site.rebuilder, options.signal), site };
}

export function startServing(root: GraphNode, options: ServeOptions): Promise<Server> {
  const [graph, settings] = following(root, options, servedBuild);
  return startServer(graph, { ...options, ...settings });
}
