import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Changes } from '../tree/changes.js';
import type { Tree } from '../tree/tree.js';
import type { News, Problem } from '../watch/news.js';
import { allowConnection } from './policy.js';
import { baseOf, parseTarget, route, servedUrl, type Target } from './route.js';

const OWN = '_brocsmith';

/**
 * Which of the server's own paths a request names. They lie in any folder, since a proxy may forward only the site's
 * sub-path, and that is unknown until a build has worked.
 */
export function ownPathOf(target: Target | undefined): 'graph' | 'live' | 'live.js' | undefined {
  const [folder, name] = [target?.names.at(-2), target?.names.at(-1)];
  if (name === OWN) return 'graph';
  return folder === OWN && (name === 'live' || name === 'live.js') ? name : undefined;
}

/** A classic script, since a module ahead of a page's import map would put that map out of force. */
export const LIVE_SCRIPT = `(() => {\n${['overlay', 'follow-builds']
  .map((name) => readFileSync(new URL(`./browser/${name}.js`, import.meta.url), 'utf8'))
  .join('')}})();\n`;

/** What may stand before the script. Ahead of the rest, no `<base>`, security policy or unclosed tag affects it. */
const PROLOGUE = /^(?:\s*(?:<!--.*?-->|<(?:!doctype|\?xml|html|head)(?=[\s>])(?:"[^"]*"|'[^']*'|[^'">])*>))*/is;

/** An open page. */
interface Visitor {
  /** The version of the site that it has been told of; none if it is from an earlier server. */
  version: number | undefined;
  target: Target | undefined;
  /** What its address gave when it was served. */
  answer: string;
}

/**
 * Tells open pages what builds have changed. Each has a WebSocket: those do not count towards a browser's six
 * connections per host, so any number of tabs can be open.
 */
export class LiveReload {
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: 1024, clientTracking: false });
  readonly #visitors = new Map<WebSocket, Visitor>();
  readonly #run = randomBytes(4).toString('hex');
  #version = 0;
  #ownVersion = 0;
  /** The version in which each path last changed, from which a page catches up however long it was away. */
  readonly #changedIn = new Map<string, number>();
  #tree: Tree | undefined;
  #problem: Problem | undefined;

  /** `html` with the script that follows builds. */
  inject(html: string, target: Target): string {
    const base = this.#tree ? baseOf(this.#tree) : target.names.slice(0, target.isFolder ? undefined : -1);
    const channel = servedUrl(base, `${OWN}/live`);
    const script =
      `<script src="${channel}.js" data-version="${this.#run}.${this.#version}" ` +
      `data-answer="${this.#answer(target)}" async></script>`;
    return allowConnection(html, channel).replace(PROLOGUE, (prologue) => prologue + script);
  }

  built(tree: Tree, { added, changed, removed }: Changes): void {
    const paths = [...added, ...changed, ...removed];
    if (paths.length > 0) this.#version++;
    if (this.#tree) for (const path of paths) this.#changedIn.set(path, this.#version);
    [this.#tree, this.#problem] = [tree, undefined];
    this.#tellAll();
  }

  failed(problem: Problem): void {
    this.#problem = problem;
    this.#tellAll();
  }

  /** Changes what the server's own pages answer, so that they reload. */
  ownPagesChanged(): void {
    this.#ownVersion++;
  }

  connect(request: IncomingMessage, socket: Duplex, head: Buffer, query: URLSearchParams): void {
    this.#sockets.handleUpgrade(request, socket, head, (client) => {
      const visitor = this.#visitorOf(query);
      this.#visitors.set(client, visitor);
      client.on('error', () => client.terminate()).on('close', () => this.#visitors.delete(client));
      client.send(this.#newsFor(visitor));
    });
  }

  /** For a page that has no socket, and so asks. */
  news(query: URLSearchParams): string {
    return this.#newsFor(this.#visitorOf(query));
  }

  #visitorOf(query: URLSearchParams): Visitor {
    const [run, version] = (query.get('version') ?? '').split('.');
    return {
      version: run === this.#run ? Number(version) : undefined,
      target: parseTarget(query.get('path') ?? ''),
      answer: query.get('answer') ?? '',
    };
  }

  /** A short text that differs when the page at an address does. */
  #answer(target: Target): string {
    if (ownPathOf(target)) return String(this.#ownVersion);
    const found = this.#tree && route(this.#tree, target);
    if (!found) return 'none';
    return found.status === 302 ? 'moved' : `${found.status}-${found.entry?.content.key ?? ''}`;
  }

  #tellAll(): void {
    for (const [client, visitor] of this.#visitors) client.send(this.#newsFor(visitor));
  }

  #newsFor(visitor: Visitor): string {
    const { version, target, answer } = visitor;
    const reload = version === undefined || (target !== undefined && this.#answer(target) !== answer);
    const base = this.#tree ? baseOf(this.#tree) : [];
    const changed: string[] = [];
    if (!reload && version !== this.#version) {
      for (const [path, when] of this.#changedIn) if (when > version) changed.push(['', ...base, path].join('/'));
      visitor.version = this.#version;
    }
    const news: News = { version: `${this.#run}.${this.#version}`, reload, changed, problem: this.#problem };
    return JSON.stringify(news);
  }
}
