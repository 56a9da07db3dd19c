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
import { History } from './graph-page/history.js';
import { graphPage } from './graph-page/page.js';
import type { Guard } from './hosts.js';
import { LIVE_SCRIPT, LiveReload, ownPathOf } from './live-reload.js';
import { isForeign, targetOf } from './mount.js';
import { failurePage, notFoundPage } from './notices.js';
import { baseOf, isBelow, type Route, route, servedUrl, siteUrlOf, type Target } from './route.js';
import { HTML, send, sendEntry, TEXT, typeOf } from './send.js';

export interface SiteOptions extends RebuilderOptions {
  guard: Guard;
  /** Whether requests for a WebSocket are handed to `upgrade`. Otherwise open pages ask for news. */
  hasSockets: boolean;
}

/** False if a request has been left unanswered. */
// biome-ignore lint/suspicious/noConfusingVoidType: sending an answer gives nothing
type Outcome = false | void;

/** HTML that a script fetches is data to it, and is sent as it is. */
function isForDisplay({ headers }: IncomingMessage): boolean {
  return /^(document|i?frame)$/.test(String(headers['sec-fetch-dest'] ?? 'document'));
}

const FILES_PER_MS = 200;
const LONGEST_PAUSE = 100;

const isInParts = ({ content }: Entry): boolean => !content.inMemory && !content.backing;

/** Answers requests from the latest build of a graph. */
export class Site {
  readonly rebuilder: Rebuilder;
  readonly #live: LiveReload;
  #hasWarnedOfMount = false;
  readonly #history: History;
  /** The pages that are being pulled from a preview. */
  readonly #pulls = new Set<Promise<unknown>>();

  constructor(
    graph: LoadGraph,
    private readonly options: SiteOptions,
  ) {
    this.#live = new LiveReload(options.hasSockets);
    this.#history = new History(options.cwd);
    this.rebuilder = new Rebuilder(graph, {
      ...options,
      // The last good build is served while later ones fail, so its contents must stay readable when its sources change. A file
      // that is joined from parts in the cache is large, so it is loaded only when that cache is about to be closed.
      prepare: (entries) => retain(entries.filter((entry) => !isInParts(entry))),
      retiring: ({ revision }) => retain(revision.tree.entries.filter(isInParts)),
      previewed: (tree, files) => this.#previewed(tree, files),
      ended: (ending) => this.#ended(ending),
    });
  }

  get #tree(): Tree | undefined {
    return this.rebuilder.preview ?? this.rebuilder.good?.build.revision.tree;
  }

  /** The path of the front page. */
  home(mount: readonly string[] = []): string {
    return servedUrl(this.#tree ? baseOf(this.#tree, mount) : mount, '');
  }

  /** Answers a request. One that the site has no answer for goes to `next`, or without `next` gets an error status. */
  async request(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void> {
    const answer = (): Promise<Outcome> => this.#answer(request, response, next !== undefined);
    let isLeft = false;
    try {
      const outcome = await answer().catch((error) => {
        if (!(error instanceof Unreliable)) throw error;
        // An asset that is streamed from its source has changed since the build, so build again first.
        this.rebuilder.force();
        return answer();
      });
      isLeft = outcome === false;
    } catch (error) {
      if (response.headersSent || response.destroyed) response.destroy();
      else send(response, 500, TEXT, `${reasonOf(error)}\n`);
    }
    if (isLeft) next?.();
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    const [{ guard }, target] = [this.options, targetOf(request) as Target];
    if (guard.checkHost(request) ?? guard.checkOrigin(request))
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    else void this.rebuilder.previewed().then(() => this.#live.connect(request, socket, head, target));
  }

  /** Holds back the rest of the build for a moment, so that the requests of reloading pages get the processor first. */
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
    if (this.#history.add(ending)) this.#live.ownPagesChanged();
    if (ending.build) this.#live.built(ending.build.revision.tree, ending.changes, ending.build.warnings);
    else this.#live.failed(problemOf(ending.error, this.options.cwd), ending.asked);
    this.options.ended(ending);
  }

  /** `isShared` is true inside another server, which answers whatever the site does not. */
  async #answer(request: IncomingMessage, response: ServerResponse, isShared: boolean): Promise<Outcome> {
    const { guard, cwd } = this.options;
    const target = targetOf(request);
    const own = ownPathOf(target);
    const refuse = (status: number, reason: string): Outcome =>
      isShared ? false : send(response, status, TEXT, `${reason}\n`);
    if (this.rebuilder.isClosed) return refuse(503, 'The site has been closed.');
    const refusal = guard.checkHost(request) ?? (own === 'live' ? guard.checkOrigin(request) : undefined);
    if (refusal) return refuse(403, refusal);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      if (!isShared) response.setHeader('Allow', 'GET, HEAD');
      return refuse(405, 'Only GET and HEAD are answered.');
    }
    if (!target) return refuse(400, 'The path is malformed.');
    if (isShared || own !== 'live.js') await this.rebuilder.previewed();
    if (isShared && isForeign(target, this.#tree)) return false;
    if (own === 'live.js') return send(response, 200, 'text/javascript; charset=utf-8', LIVE_SCRIPT);
    if (own === 'live') return send(response, 200, 'application/json', await this.#live.news(target));
    const { preview } = this.rebuilder;
    const pulled = preview && !own ? await this.#pull(preview, target) : undefined;
    if (pulled) return this.#sendRoute(response, pulled, target, preview as Tree, isShared);
    await this.rebuilder.settled();
    const { good, failure } = this.rebuilder;
    if (!good) return this.#sendPage(response, 500, failurePage(problemOf(failure?.error, cwd)), target);
    const { tree } = good.build.revision;
    if (own !== 'graph') return this.#sendRoute(response, route(tree, target), target, tree, isShared);
    const page = graphPage(new Inspection(good.engine, good.build), this.#history, target);
    this.#sendPage(response, 200, page, target, tree);
  }

  async #sendRoute(
    response: ServerResponse,
    found: Route,
    target: Target,
    tree: Tree,
    isShared: boolean,
  ): Promise<Outcome> {
    if (isShared && found.status === 404) return false;
    this.#checkMount(tree, target.mount);
    if (found.status === 302) return send(response.setHeader('Location', found.location), 302, TEXT, '');
    const { status, entry } = found;
    if (!entry) {
      const page = notFoundPage(`/${target.names.join('/')}`, this.home(target.mount));
      return this.#sendPage(response, 404, page, target, tree);
    }
    if (typeOf(entry) !== 'text/html' || !entry.content.isText) return sendEntry(response, status, entry);
    response.appendHeader('Vary', 'Sec-Fetch-Dest');
    if (!isForDisplay(response.req)) return sendEntry(response, status, entry);
    const { text } = entry.content;
    // The browser finds out what it is, as it will once the page is published.
    if (entry.content.encoding === 'unknown') return send(response, status, 'text/html', entry.content.bytes);
    this.#sendPage(response, status, text, target, tree);
  }

  #checkMount(tree: Tree, mount: readonly string[]): void {
    if (this.#hasWarnedOfMount || siteUrlOf(tree) === undefined || isBelow(baseOf(tree), mount)) return;
    this.#hasWarnedOfMount = true;
    const message = `The site is mounted at ${servedUrl(mount, '')}, so its links miss it. Give site.url that path.`;
    this.options.warn({ node: 'server', message });
  }

  #sendPage(response: ServerResponse, status: number, page: string, target: Target, tree?: Tree): void {
    send(response, status, HTML, this.#live.inject(page, target, tree));
  }
}
