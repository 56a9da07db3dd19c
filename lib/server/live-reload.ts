import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { BuildError, type Warning } from '../errors/build-error.js';
import { Unmade } from '../errors/unreliable.js';
import type { Changes } from '../tree/changes.js';
import type { Tree } from '../tree/tree.js';
import type { News, Problem } from '../watch/news.js';
import { NO_WARNINGS, warningsAbout } from './page-warnings.js';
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
export const LIVE_SCRIPT = `(() => {\n${['shadow', 'overlay', 'badge', 'follow-builds']
  .map((name) => readFileSync(new URL(`./browser/${name}.js`, import.meta.url), 'utf8'))
  .join('')}})();\n`;

/** The start of a page, after which the script goes. There, no `<base>`, security policy or unclosed tag affects it. */
const PROLOGUE = /^(?:\s*(?:<!--.*?-->|<(?:!doctype|\?xml|html|head)(?=[\s>])(?:"[^"]*"|'[^']*'|[^'">])*>))*/is;

/** An open page. */
interface Visitor {
  /** The latest version of the site that it knows of; none if an earlier server served it. */
  version: number | undefined;
  target: Target | undefined;
  mount: readonly string[];
  /** The status and hash of the page as it was served. It must reload when its address gives another. */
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
  /** The tree of the latest preview or build. */
  #tree: Tree | undefined;
  /** The last build that worked. */
  #built: { tree: Tree; warnings: readonly Warning[] } | undefined;
  /** Shown until a build works. */
  #problem: Problem | undefined;
  /** Counts the failed builds that the user started; each shows a hidden overlay again. Polls, which repeat, do not count. */
  #failures = 0;
  /** Whether the build of `#tree` has failed, so that no page is to reload for it. */
  #hasFailed = false;

  /** Without `hasSockets`, as inside another server, pages poll for news. */
  constructor(private readonly hasSockets: boolean) {}

  /** `html`, which was served from `tree`, with the script that follows builds. */
  inject(html: string, target: Target, tree: Tree | undefined): string {
    // Until a build has worked, the site's sub-path is unknown. The script then lies where requests are sure to reach us: below
    // the mount path inside another server, and else in the page's own folder, which may be all that a proxy forwards.
    const folder = this.hasSockets ? target.names.slice(0, target.isFolder ? undefined : -1) : target.mount;
    const base = tree ? baseOf(tree, target.mount) : folder;
    const channel = servedUrl(base, `${OWN}/live`);
    const script =
      `<script src="${channel}.js" data-version="${this.#run}.${this.#version}" ` +
      `data-answer="${this.#answer(target, tree)}"${this.hasSockets ? '' : ' data-asks'} async></script>`;
    return allowConnection(html, channel).replace(PROLOGUE, (prologue) => prologue + script);
  }

  /** Pulls the open pages from a preview, and has those that differ reload without waiting for the build. */
  async previewed(tree: Tree): Promise<void> {
    [this.#tree, this.#hasFailed] = [tree, false];
    for (const [client, visitor] of this.#visitors) {
      await this.#pull(visitor);
      if (this.#tree === tree && this.#isOutdated(visitor)) client.send(this.#newsFor(visitor));
    }
  }

  built(tree: Tree, { added, changed, removed }: Changes, warnings: readonly Warning[]): void {
    const paths = [...added, ...changed, ...removed];
    if (paths.length > 0) this.#version++;
    if (this.#built) for (const path of paths) this.#changedIn.set(path, this.#version);
    [this.#tree, this.#problem, this.#built, this.#hasFailed] = [tree, undefined, { tree, warnings }, false];
    this.#broadcast();
  }

  failed(problem: Problem, asked: boolean): void {
    if (asked) this.#failures++;
    [this.#problem, this.#hasFailed] = [problem, true];
    this.#broadcast();
  }

  /** Changes what the server's own pages answer, so that they reload. */
  ownPagesChanged(): void {
    this.#ownVersion++;
  }

  connect(request: IncomingMessage, socket: Duplex, head: Buffer, channel: Target): void {
    this.#sockets.handleUpgrade(request, socket, head, (client) => {
      const visitor = this.#visitorOf(channel);
      this.#visitors.set(client, visitor);
      client.on('error', () => client.terminate()).on('close', () => this.#visitors.delete(client));
      void this.#pull(visitor).then(() => client.send(this.#newsFor(visitor)));
    });
  }

  /** The answer to a page that has no socket, and so polls. */
  async news(channel: Target): Promise<string> {
    const visitor = this.#visitorOf(channel);
    await this.#pull(visitor);
    return this.#newsFor(visitor);
  }

  #visitorOf({ query: search, mount }: Target): Visitor {
    const query = new URLSearchParams(search);
    const page = parseTarget(query.get('path') ?? '');
    const [run, version] = (query.get('version') ?? '').split('.');
    return {
      version: run === this.#run ? Number(version) : undefined,
      target: page && { ...page, mount },
      mount,
      answer: query.get('answer') ?? '',
    };
  }

  /** A short text that differs when the page at an address does. */
  #answer(target: Target, tree: Tree | undefined): string {
    if (ownPathOf(target)) return String(this.#ownVersion);
    const found = tree && route(tree, target);
    if (!found) return 'none';
    return found.status === 302 ? 'moved' : `${found.status}-${found.entry?.content.key ?? ''}`;
  }

  async #pull({ target }: Visitor): Promise<void> {
    try {
      const found = target && this.#tree && route(this.#tree, target);
      if (found && found.status !== 302 && found.entry?.content.isText) await found.entry.content.make();
    } catch {
      // If the page cannot be rendered, the build fails too and reports why.
    }
  }

  #isOutdated({ version, target, answer }: Visitor): boolean {
    if (version === undefined) return true;
    try {
      return target !== undefined && !this.#hasFailed && this.#answer(target, this.#tree) !== answer;
    } catch (error) {
      if (error instanceof Unmade || error instanceof BuildError) return false;
      throw error;
    }
  }

  #broadcast(): void {
    for (const [client, visitor] of this.#visitors) client.send(this.#newsFor(visitor));
  }

  #newsFor(visitor: Visitor): string {
    const { version = Number.NaN } = visitor;
    const reload = this.#isOutdated(visitor);
    const base = this.#tree ? baseOf(this.#tree, visitor.mount) : [];
    const changed: string[] = [];
    if (!reload && version !== this.#version) {
      for (const [path, when] of this.#changedIn) if (when > version) changed.push(['', ...base, path].join('/'));
      visitor.version = this.#version;
    }
    const [{ target }, built] = [visitor, this.#built];
    const warnings = target && built && !reload ? warningsAbout(target, built.tree, built.warnings) : NO_WARNINGS;
    const news: News = {
      version: `${this.#run}.${this.#version}`,
      reload,
      changed,
      problem: this.#problem,
      failures: this.#failures,
      warnings,
    };
    return JSON.stringify(news);
  }
}
