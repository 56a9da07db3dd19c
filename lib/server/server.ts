import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { retain } from '../engine/result.js';
import { reasonOf } from '../errors/build-error.js';
import { Unreliable } from '../errors/unreliable.js';
import { Inspection } from '../explain/inspection.js';
import type { Entry } from '../tree/entry.js';
import type { Tree } from '../tree/tree.js';
import { problemOf } from '../watch/problem.js';
import { type Ending, type LoadGraph, Rebuilder, type RebuilderOptions } from '../watch/rebuilder.js';
import { graphPage, type Timings } from './graph-page/page.js';
import { Guard, originOf } from './hosts.js';
import { listen } from './listen.js';
import { LIVE_SCRIPT, LiveReload, ownPathOf } from './live-reload.js';
import { failurePage, notFoundPage } from './notices.js';
import type { ServeOptions, Server } from './options.js';
import { baseOf, parseTarget, type Route, route, servedUrl, type Target } from './route.js';
import { HTML, send, sendEntry, TEXT, typeOf } from './send.js';

export type ServerOptions = RebuilderOptions & Pick<ServeOptions, 'port' | 'host' | 'allowedHosts' | 'ssl' | 'signal'>;

/** HTML that a script fetches is data to it, and is sent as it is. */
function isForDisplay({ headers }: IncomingMessage): boolean {
  return /^(document|i?frame)$/.test(String(headers['sec-fetch-dest'] ?? 'document'));
}

const FILES_PER_MS = 200;
const LONGEST_PAUSE = 100;

const isInParts = ({ content }: Entry): boolean => !content.inMemory && !content.backing;

/** Answers requests from the latest build of a graph. */
class Site {
  readonly rebuilder: Rebuilder;
  readonly #live = new LiveReload();
  readonly #guard: Guard;
  /** What the nodes did in the last build, leaving out those that a stray event led to and that found nothing. */
  #timings: Timings = { nodes: [], ms: 0 };
  /** The pages that are being pulled from a preview. */
  readonly #pulls = new Set<Promise<unknown>>();

  constructor(
    graph: LoadGraph,
    private readonly options: ServerOptions & { host: string },
  ) {
    const { host, allowedHosts = [], warn } = options;
    this.#guard = new Guard(host, allowedHosts, (message) => warn({ node: 'server', message }));
    this.rebuilder = new Rebuilder(graph, {
      ...options,
      // The last good build must outlast edits to its sources. A large file in parts can wait until the cache is closed.
      prepare: (entries) => retain(entries.filter((entry) => !isInParts(entry))),
      retiring: ({ revision }) => retain(revision.tree.entries.filter(isInParts)),
      previewed: (tree, files) => this.#previewed(tree, files),
      ended: (ending) => this.#ended(ending),
    });
  }

  /** The path of the front page. */
  get home(): string {
    const tree = this.rebuilder.preview ?? this.rebuilder.good?.build.revision.tree;
    return tree ? servedUrl(baseOf(tree), '') : '/';
  }

  async request(request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      await this.#answer(request, response).catch((error) => {
        if (!(error instanceof Unreliable)) throw error;
        // A file that the tree had left on disk is no longer what it was.
        this.rebuilder.force();
        return this.#answer(request, response);
      });
    } catch (error) {
      if (response.headersSent || response.destroyed) response.destroy();
      else send(response, 500, TEXT, `${reasonOf(error)}\n`);
    }
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    const query = new URLSearchParams(parseTarget(request.url ?? '')?.query);
    if (this.#guard.checkHost(request) ?? this.#guard.checkOrigin(request))
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    else void this.rebuilder.previewed().then(() => this.#live.connect(request, socket, head, query));
  }

  /** The rest of a large site's build would be in the way of the browser's requests, so those get a moment to come first. */
  async #previewed(tree: Tree, files: number): Promise<void> {
    await this.#live.previewed(tree);
    await sleep(Math.min(files / FILES_PER_MS, LONGEST_PAUSE));
    await Promise.allSettled(this.#pulls);
  }

  /** The answer from the preview. Nothing if it has to wait for the build, or fails, which the build then reports. */
  async #pull(tree: Tree, target: Target): Promise<Route | undefined> {
    const pulling = (async (): Promise<Route> => {
      const found = route(tree, target);
      if (found.status !== 302 && found.entry?.content.isText) await found.entry.content.make();
      return found;
    })();
    this.#pulls.add(pulling);
    const ended = this.rebuilder.settled().then(() => undefined);
    return Promise.race([pulling.catch(() => undefined), ended]).finally(() => this.#pulls.delete(pulling));
  }

  #ended(ending: Ending): void {
    if (
      ending.build &&
      (ending.forced || this.#timings.nodes.length === 0 || ending.build.nodes.some(({ ran }) => ran))
    ) {
      this.#timings = { nodes: ending.build.nodes, ms: ending.ms };
      this.#live.ownPagesChanged();
    }
    if (ending.build) this.#live.built(ending.build.revision.tree, ending.changes);
    else this.#live.failed(problemOf(ending.error, this.options.cwd));
    this.options.ended(ending);
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const target = parseTarget(request.url ?? '');
    const own = ownPathOf(target);
    const refusal = this.#guard.checkHost(request) ?? (own === 'live' ? this.#guard.checkOrigin(request) : undefined);
    if (refusal) return send(response, 403, TEXT, `${refusal}\n`);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return send(response.setHeader('Allow', 'GET, HEAD'), 405, TEXT, 'Only GET and HEAD are answered.\n');
    }
    if (!target) return send(response, 400, TEXT, 'The path is malformed.\n');
    if (own === 'live.js') return send(response, 200, 'text/javascript; charset=utf-8', LIVE_SCRIPT);
    await this.rebuilder.previewed();
    if (own === 'live')
      return send(response, 200, 'application/json', await this.#live.news(new URLSearchParams(target.query)));
    const { preview } = this.rebuilder;
    const pulled = preview && !own ? await this.#pull(preview, target) : undefined;
    if (pulled) return this.#sendRoute(response, pulled, target, preview as Tree);
    await this.rebuilder.settled();
    const { good, failure } = this.rebuilder;
    if (!good) return this.#sendPage(response, 500, failurePage(problemOf(failure?.error, this.options.cwd)), target);
    const { tree } = good.build.revision;
    if (own !== 'graph') return this.#sendRoute(response, route(tree, target), target, tree);
    const page = graphPage(new Inspection(good.engine, good.build), this.#timings, new URLSearchParams(target.query));
    this.#sendPage(response, 200, page, target, tree);
  }

  async #sendRoute(response: ServerResponse, found: Route, target: Target, tree: Tree): Promise<void> {
    if (found.status === 302) return send(response.setHeader('Location', found.location), 302, TEXT, '');
    const { status, entry } = found;
    if (!entry)
      return this.#sendPage(response, 404, notFoundPage(`/${target.names.join('/')}`, this.home), target, tree);
    if (typeOf(entry) !== 'text/html' || !entry.content.isText) return sendEntry(response, status, entry);
    response.setHeader('Vary', 'Sec-Fetch-Dest');
    if (!isForDisplay(response.req)) return sendEntry(response, status, entry);
    this.#sendPage(response, status, entry.content.text, target, tree);
  }

  #sendPage(response: ServerResponse, status: number, page: string, target: Target, tree?: Tree): void {
    send(response, status, HTML, this.#live.inject(page, target, tree));
  }
}

/** Takes the port, then builds. Resolves after the first build or its preview, whether or not that worked. */
export async function startServer(
  graph: LoadGraph,
  options: ServerOptions,
  until: 'settled' | 'previewed' = 'settled',
): Promise<Server> {
  const { host = 'localhost', port = 4200, ssl, signal } = options;
  signal?.throwIfAborted();
  let site: Site | undefined;
  const open = (): Site => {
    site ??= new Site(graph, { ...options, host });
    return site;
  };
  const listening = await listen(host, port, ssl, {
    request: (request, response) => open().request(request, response),
    upgrades: ({ url = '', headers }) =>
      ownPathOf(parseTarget(url)) === 'live' && /^websocket$/i.test(headers.upgrade ?? ''),
    upgrade: (request, socket, head) => open().upgrade(request, socket, head),
  });
  const { rebuilder } = open();
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    signal?.removeEventListener('abort', close);
    closing ??= Promise.all([listening.close(), rebuilder.close()]);
    await closing;
  };
  signal?.addEventListener('abort', close);
  if (!signal?.aborted) await rebuilder[until]();
  if (signal?.aborted) await close();
  signal?.throwIfAborted();
  return {
    get url() {
      return originOf(host, listening.port, ssl !== undefined) + open().home;
    },
    rebuild() {
      rebuilder.force();
      return rebuilder.settled();
    },
    close,
  };
}
