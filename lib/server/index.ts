import { BUILD_OPTIONS } from '../engine/builder.js';
import type { BuildOptions } from '../engine/engine.js';
import type { NodeReport } from '../engine/node-state.js';
import type { Warning } from '../errors/build-error.js';
import { type Input, toNode } from '../graph/node.js';
import { checkOptions, refuse } from '../graph/options.js';
import type { Changes } from '../tree/changes.js';

/** What `onBuild` is told. After a failure the lists are empty. */
export interface ServedBuild {
  /** Why the build failed, if it did: usually a `BuildError`. */
  error?: unknown;
  /** The problems that did not stop the build. */
  warnings: Warning[];
  /** Against the last build that worked. */
  changes: Changes;
  /** A row for each node, inputs before the nodes that use them. */
  nodes: NodeReport[];
}

/** The options of {@link serve}. */
export interface ServeOptions extends BuildOptions {
  /** By default 4200. With 0 the system picks a free one. */
  port?: number;
  /** The name or address to listen on. By default `localhost`, which no other machine can reach. */
  host?: string;
  /** The names that a proxy or port forwarder uses for this server. `.example.com` stands for it and all below it. */
  allowedHosts?: readonly string[];
  /** Rebuild when something changes. By default true. */
  watch?: boolean;
  /** Look for changes every so many milliseconds, or with `true` every 300, where the file system sends no events. */
  poll?: number | boolean;
  /** Serve HTTPS, with the contents of a private key and of its certificate in PEM format. */
  ssl?: { key: string | Buffer; cert: string | Buffer };
  /** Called after every build. Without it, errors and new warnings are printed. */
  onBuild?(build: ServedBuild): void;
}

/** A running rebuild server. */
export interface Server {
  /** The address of the site's front page, with a final slash. */
  readonly url: string;
  /** Builds with a look at every source, volatile nodes included. Resolves when that is done, also if it failed. */
  rebuild(): Promise<void>;
  /** Stops the server, and lets go of its port, threads and watchers. */
  close(): Promise<void>;
}

/**
 * Serves `input` from memory, rebuilds it when its files change, and reloads the browser. Resolves after the first
 * build, also if that failed. `signal` closes the server.
 */
export async function serve(input: Input, options: ServeOptions = {}): Promise<Server> {
  checkOptions('serve', options, {
    ...BUILD_OPTIONS,
    port: 'count',
    host: 'string',
    allowedHosts: 'strings',
    watch: 'boolean',
    poll: ['boolean', 'count'],
    ssl: 'object',
    onBuild: 'function',
  });
  const { port = 0, host, ssl, poll } = options;
  if (poll === 0) refuse('serve', `The option "poll" must be true or a number of milliseconds from 1 up, not ${poll}.`);
  if (port > 65535) refuse('serve', `The option "port" must be at most 65535, not ${port}.`);
  if (host === '') refuse('serve', 'The option "host" must not be empty. "0.0.0.0" stands for every address.');
  if (ssl && !(ssl.key && ssl.cert)) refuse('serve', 'The option "ssl" needs both "key" and "cert".');
  const root = toNode(input, 'serve');
  return (await import('./serve.js')).serveNode(root, options);
}
