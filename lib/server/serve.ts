import { resolve } from 'node:path';
import type { GraphNode } from '../graph/node.js';
import { refuse } from '../graph/options.js';
import { Reporter } from '../terminal/reporter.js';
import type { Ending } from '../watch/rebuilder.js';
import { faultInHosts } from './hosts.js';
import type { ServedBuild, ServeOptions, Server } from './options.js';
import { startServer } from './server.js';

function servedBuild(ending: Ending): ServedBuild {
  if (ending.build) return { warnings: ending.build.warnings, changes: ending.changes, nodes: ending.build.nodes };
  return { error: ending.error, warnings: [], changes: { added: [], changed: [], removed: [] }, nodes: [] };
}

/** The part of `serve()` that is loaded on demand. */
export function serveNode(root: GraphNode, { onBuild, watch = true, ...options }: ServeOptions): Promise<Server> {
  const fault = faultInHosts(options.allowedHosts ?? []);
  if (fault) refuse('serve', `The option "allowedHosts" ${fault}`);
  const cwd = resolve(options.cwd ?? '.');
  const reporter = new Reporter({ cwd, verbose: false });
  const ended = (ending: Ending): void => {
    try {
      if (onBuild) onBuild(servedBuild(ending));
      else reporter.problems(ending);
    } catch (error) {
      reporter.problems({ error, asked: true, ms: 0 });
    }
  };
  return startServer(async () => ({ root, modules: [], outputPath: options.outputPath }), {
    ...options,
    cwd,
    watch,
    ended,
    warn: (warning) => reporter.warn(warning),
  });
}
