import { BUILD_OPTIONS } from '../engine/builder.js';
import { type Input, toNode } from '../graph/node.js';
import { checkOptions, refuse } from '../graph/options.js';
import type { ServeOptions, Server } from './options.js';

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
