/**
 * `watch()`, `middleware()` and `serve()`: a site that is rebuilt after each save and answered from memory.
 *
 * A writer waits for one page, not for the site. So the server writes no output folder. It pulls the requested page from a
 * preview while the build goes on, and tells open pages what has changed. `site.ts` answers requests, `route.ts` finds the file
 * for a URL, and `live-reload.ts` talks to the scripts in `browser/`. This file only checks options: the rest is imported on the
 * first call, so that a plain build does not load it.
 */

import { BUILD_OPTIONS } from '../engine/builder.js';
import type { Loose } from '../graph/context.js';
import { type Input, toNode } from '../graph/node.js';
import { checkOptions, type OptionTypes, refuse } from '../graph/options.js';
import type { Watching } from '../watch/watching.js';
import { faultInHosts } from './hosts.js';
import type { Middleware, MiddlewareOptions, ServeOptions, Server, WatchedBuild, WatchOptions } from './options.js';

const WATCH_OPTIONS: OptionTypes<WatchOptions> = { ...BUILD_OPTIONS, poll: ['boolean', 'count'], onBuild: 'function' };
const MIDDLEWARE_OPTIONS: OptionTypes<MiddlewareOptions> = {
  ...WATCH_OPTIONS,
  allowedHosts: 'strings',
  watch: 'boolean',
};

function check<Options extends MiddlewareOptions>(name: string, options: Options, types: OptionTypes<Options>): void {
  checkOptions(name, options, types);
  if (options.poll === 0) refuse(name, 'The option "poll" must be true or a number of milliseconds from 1 up, not 0.');
  const fault = faultInHosts(options.allowedHosts ?? []);
  if (fault) refuse(name, `The option "allowedHosts" ${fault}`);
}

/** Builds `input`, and again whenever its files change. Resolves after the first build, also if that failed. */
export async function watch<Meta = Loose, TreeData = Loose>(
  input: Input<Meta, TreeData>,
  options: WatchOptions<WatchedBuild<Meta, TreeData>> = {},
): Promise<Watching> {
  check<WatchOptions>('watch', options, WATCH_OPTIONS);
  const root = toNode(input, 'watch');
  return (await import('./start.js')).startWatching(root, options);
}

/**
 * Watches `input`, and gives a handler that serves it with live reload from a server such as Express or Vite, also
 * under a mount path. What the site has no file for is left to `next`.
 */
export function middleware(input: Input, options: MiddlewareOptions = {}): Middleware {
  check('middleware', options, MIDDLEWARE_OPTIONS);
  const root = toNode(input, 'middleware');
  const started = import('./start.js').then(({ startSite }) => startSite(root, options));
  const handler = (...[request, response, next]: Parameters<Middleware>): void => {
    void started.then(({ site }) => site.request(request, response, next));
  };
  return Object.assign(handler, {
    rebuild: async () => (await started).rebuild(),
    close: async () => (await started).close(),
  });
}

/** `middleware` on a port of its own. Resolves after the first build, also if that failed. */
export async function serve(input: Input, options: ServeOptions = {}): Promise<Server> {
  check('serve', options, { ...MIDDLEWARE_OPTIONS, port: 'count', host: 'string', ssl: 'object' });
  const { port = 0, host, ssl } = options;
  if (port > 65535) refuse('serve', `The option "port" must be at most 65535, not ${port}.`);
  if (host === '') refuse('serve', 'The option "host" must not be empty. "0.0.0.0" stands for every address.');
  if (ssl && !(ssl.key && ssl.cert)) refuse('serve', 'The option "ssl" needs both "key" and "cert".');
  const root = toNode(input, 'serve');
  return (await import('./start.js')).startServing(root, options);
}
