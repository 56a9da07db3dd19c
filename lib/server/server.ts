import type { LoadGraph, RebuilderOptions } from '../watch/rebuilder.js';
import { after, controlsOf } from '../watch/watching.js';
import { Guard, originOf } from './hosts.js';
import { listen } from './listen.js';
import { ownPathOf } from './live-reload.js';
import type { ServeOptions, Server } from './options.js';
import { parseTarget } from './route.js';
import { Site } from './site.js';

export type ServerOptions = RebuilderOptions & Pick<ServeOptions, 'port' | 'host' | 'allowedHosts' | 'ssl' | 'signal'>;

/** Takes the port, then builds. Resolves after the first build or its preview, whether or not that worked. */
export async function startServer(
  graph: LoadGraph,
  options: ServerOptions,
  until: 'settled' | 'previewed' = 'settled',
): Promise<Server> {
  const { host = 'localhost', port = 4200, allowedHosts = [], ssl, signal, warn } = options;
  signal?.throwIfAborted();
  const guard = new Guard(host, allowedHosts, warn, (name) => `--allowed-host ${name}`);
  let site: Site | undefined;
  const open = (): Site => {
    site ??= new Site(graph, { ...options, guard, hasSockets: true });
    return site;
  };
  const listening = await listen(host, port, ssl, {
    request: (request, response) => open().request(request, response),
    upgrades: ({ url = '', headers }) =>
      ownPathOf(parseTarget(url)) === 'live' && /^websocket$/i.test(headers.upgrade ?? ''),
    upgrade: (request, socket, head) => open().upgrade(request, socket, head),
  });
  const { rebuilder } = open();
  const server: Server = {
    ...controlsOf(rebuilder, signal, listening.close),
    get url() {
      return originOf(host, listening.port, ssl !== undefined) + open().home();
    },
  };
  return after(rebuilder[until](), server, signal);
}
