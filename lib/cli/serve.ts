import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { causeOf, isMissing } from '../errors/system.js';
import { faultInHosts } from '../server/hosts.js';
import type { ServeOptions } from '../server/options.js';
import { startServer } from '../server/server.js';
import { paint } from '../terminal/print.js';
import { relativeTo } from '../tree/path.js';
import type { LoadGraph } from '../watch/rebuilder.js';
import { loadBrocfile } from './brocfile.js';
import { type Arguments, UsageError } from './command.js';
import { pollOf } from './poll.js';
import { type Project, projectOf } from './project.js';
import { runUntilStopped } from './watch.js';

function portOf(args: Arguments): number | undefined {
  const text = args.text('port');
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new UsageError(`--port takes a number from 0 to 65535, not "${text}".`);
}

/** A typed path starts where it was typed, or at `--cwd`; the defaults lie beside the Brocfile. */
function sslOf(args: Arguments, { cwd }: Project): ServeOptions['ssl'] {
  if (!['ssl', 'ssl-key', 'ssl-cert'].some((flag) => args.has(flag))) return undefined;
  const read = (flag: string, fallback: string): Buffer => {
    const typed = args.text(flag);
    const file = typed === undefined ? resolve(cwd, fallback) : resolve(args.text('cwd') ?? '.', typed);
    try {
      return readFileSync(file);
    } catch (error) {
      const why = isMissing(error) ? 'does not exist' : `cannot be read: ${causeOf(error)}`;
      throw new UsageError(
        `HTTPS needs ${typed ?? relativeTo(cwd, file)}, which ${why}. Name the file with --${flag}.`,
      );
    }
  };
  return { key: read('ssl-key', 'ssl/server.key'), cert: read('ssl-cert', 'ssl/server.crt') };
}

export function serve(args: Arguments): Promise<number> {
  const port = portOf(args);
  const [poll, allowedHosts, watch] = [pollOf(args), args.texts('allowed-host'), !args.has('no-watch')];
  if (poll && !watch) throw new UsageError('Give --poll or --no-watch, not both.');
  const fault = faultInHosts(allowedHosts);
  if (fault) throw new UsageError(`--allowed-host ${fault}`);
  const project = projectOf(args, 'development');
  const settings = { port, host: args.text('host'), ssl: sslOf(args, project), watch, poll, allowedHosts };
  process.chdir(project.cwd);
  const loadGraph: LoadGraph = async () => {
    const { output, ...graph } = await loadBrocfile(project);
    return { ...graph, unread: [output] };
  };
  return runUntilStopped(project, async (options) => {
    const server = await startServer(loadGraph, { ...options, ...settings }, 'previewed');
    const { url } = server;
    console.log(`${paint('cyan', 'serving', process.stdout)}  ${url}`);
    console.log(paint('dim', `graph    ${new URL('_brocsmith/', url)}`, process.stdout));
    return server;
  });
}
