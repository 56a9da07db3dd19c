/**
 * The engine runs a graph, again and again. It is what the command, the server and `buildTree` have in common.
 *
 * For each node it holds a state with the last good result, which comes from the cache in a new process. A build brings the
 * states up to date in the graph's order (`update-graph.ts`), then the output folder and the cache. If stored or scanned
 * contents turn out to have changed under it, the build starts over, so that damage costs time and never a wrong page.
 */
import { setMaxListeners } from 'node:events';
import { join, resolve } from 'node:path';
import { Cache, type CacheRecord } from '../cache/cache.js';
import { MadeFiles } from '../cache/made-files.js';
import { OutsideFiles } from '../disk/outside-files.js';
import { realPath } from '../disk/real-path.js';
import { BuildError, type Warning } from '../errors/build-error.js';
import { causeOf } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import { featureName, type GraphNode } from '../graph/node.js';
import { ancestorsOf, plan, type Vertex } from '../graph/plan.js';
import { NamedCode } from '../modules/by-name.js';
import { installVersion } from '../modules/code-version.js';
import { explainFailure, orderWarnings } from '../order/check.js';
import type { DoneNode } from '../order/stages.js';
import { Output, type Synced } from '../output/output.js';
import { Journal, type JournalPage } from '../run/journal.js';
import { withContents } from '../run/make.js';
import type { Effort } from '../run/setting.js';
import { ThreadPool } from '../threads/pool.js';
import type { Entry } from '../tree/entry.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import type { Revision } from '../tree/revision.js';
import type { Tree } from '../tree/tree.js';
import { Hints } from './hints.js';
import { JoinState } from './join-state.js';
import { LazyState } from './lazy-state.js';
import { MetalState } from './metal-state.js';
import type { NodeReport, NodeState, Shared } from './node-state.js';
import { neededFor, previewOf } from './preview.js';
import { errorOf, warningsOf } from './report.js';
import { SourceState } from './source-state.js';
import { Turns, unlessAborted } from './turns.js';
import { GraphUpdate, reportOf, type Updated } from './update-graph.js';

/** The options of `buildTree` and `createBuilder`, which `serve` takes too. */
export interface BuildOptions {
  /** The folder that relative paths start at. By default the current one. */
  cwd?: string;
  /** The folder to synchronise with the result. Nothing is written without it. */
  outputPath?: string;
  /** The folder in which results last across processes. There is none without it. */
  cacheDir?: string;
  /** Stops the build, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** What only brocsmith's own callers give. */
export interface EngineOptions extends BuildOptions {
  /** More folders that are never a source, such as where another command writes its output. */
  unread?: readonly string[] | undefined;
  /** For the command line: what a worker thread needs to load the same Brocfile. */
  project?: unknown;
  /** Whether every build is read whole, so that it pays to store even text that is quick to make. */
  storesAll?: boolean;
  /** Whether there will be only one build. */
  isOnce?: boolean;
}

export interface Request {
  /** The absolute paths that a watcher has reported. Without them every source is looked at and every volatile node runs. */
  changed?: readonly string[];
  /** The absolute paths of the Brocfile and of what it read as it loaded, which the output must not replace. */
  codeFiles?: Iterable<string>;
  /** Called with the files that it has not had yet, while a damaged cache or a changing source can still restart the build. */
  prepare?(entries: readonly Entry[], revision: Revision): void;
  /** Called with the nodes' warnings before the output is touched. It throws to fail the build. */
  approve?(warnings: readonly Warning[]): void;
  /** Called as soon as pages can be shown. The rest of the build waits for what it returns. */
  preview?(tree: Tree): void | Promise<void>;
  /** Aborted when a newer build is due. Once there is a preview, the build then stops, and the next one goes on from there. */
  overtaken?: AbortSignal;
  /** For a watcher: leaves saving the cache to a later `save()` or `close()`. */
  saveLater?: boolean;
  /** `total` is 0 for work that is not counted in files. */
  progress?(name: string, done: number, total: number): void;
}

export interface Build {
  revision: Revision;
  warnings: Warning[];
  /** Ways to make builds quicker, each given once. Unlike warnings, they depend on the time that a build took. */
  hints: string[];
  vertices: readonly Vertex[];
  /** In the order of `vertices`. */
  nodes: NodeReport[];
  /** What was saved and done since the last build that worked. */
  journal: JournalPage;
  /** What happened in the output folder, if there is one. */
  synced: Synced | undefined;
}

/** A source that changes under this many attempts in a row is reported. */
const ATTEMPTS = 4;

/** Runs one graph any number of times, one build after another. */
export class Engine {
  readonly vertices: readonly Vertex[];
  readonly shared: Shared;
  #states = new Map<Vertex, NodeState>();
  #cache: Cache | undefined;
  /** What the cache had for each node when it was first asked. */
  #recalled = new Map<NodeState, CacheRecord | undefined>();
  /** The version of the tree that `prepare` was last called for. */
  #prepared: string | undefined;
  readonly #hints = new Hints();
  /** The closing of states that were replaced after damage. */
  #retired: Promise<unknown>[] = [];
  #output: Output | undefined;
  #signal: AbortSignal | undefined;
  #turns = new Turns();
  #closing = new AbortController();
  /** Whether every source has seen every change that was reported so far. */
  #caughtUp = false;

  constructor(root: GraphNode, options: EngineOptions) {
    const { unread = [], project, storesAll = false } = options;
    const cwd = resolve(options.cwd ?? '.');
    const [outputPath, cacheDir] = [options.outputPath, options.cacheDir].map((path) =>
      path === undefined ? path : resolve(cwd, path),
    );
    this.vertices = plan(root, cwd);
    this.#signal = options.signal;
    this.#output = outputPath === undefined ? undefined : new Output(outputPath, cwd);
    this.shared = {
      cwd,
      cacheDir,
      ownFolders: [outputPath, cacheDir, ...unread].flatMap((path) =>
        path === undefined ? [] : [path, realPath(path)],
      ),
      disk: new OutsideFiles(cwd),
      modules: new NamedCode(cwd, cacheDir),
      pool: new ThreadPool(project),
      vertices: this.vertices,
      closing: this.#closing.signal,
      journal: new Journal(),
      storesAll,
      isOnce: options.isOnce === true && cacheDir === undefined,
      seals: options.isOnce === true && cacheDir !== undefined,
      settleAbove: (vertex, effort, except) => this.#settleAbove(vertex, effort, except),
      madeFiles: cacheDir === undefined ? undefined : new MadeFiles(join(cacheDir, 'made')),
      recall: <Head>(state: NodeState) => this.#recall(state) as CacheRecord<Head> | undefined,
    };
    this.#forget();
  }

  /** In the order of `vertices`. */
  get states(): NodeState[] {
    return [...this.#states.values()];
  }

  get sources(): SourceState[] {
    return this.states.filter((state) => state instanceof SourceState);
  }

  /** The absolute paths that the builds so far have read or looked for: whole sources, and single files or folders. */
  get places(): { sources: string[]; outside: string[] } {
    return { sources: this.sources.flatMap(({ scanner }) => scanner.places), outside: [...this.shared.disk.places] };
  }

  build(request: Request = {}): Promise<Build> {
    return this.#turns.take(async () => {
      if (this.#closing.signal.aborted) throw new BuildError('The builder is closed.');
      return this.#buildReliably(request);
    });
  }

  /**
   * Runs a node that has a `pollInterval`, beside any build, so that saves need not wait for it. If it resolves to true,
   * the next build has something new to use.
   */
  async poll(vertex: Vertex): Promise<boolean> {
    const state = this.#states.get(vertex);
    const round = { changed: undefined, watching: true, signal: this.#closing.signal, progress() {} };
    try {
      return state instanceof MetalState && (await state.poll(round));
    } catch (error) {
      throw errorOf(error, vertex, this.shared.cwd);
    }
  }

  /** Brings the cache up to date. A cache that cannot be written costs only time, so that is a warning. */
  save(signal?: AbortSignal): Promise<Warning[]> {
    return this.#turns.take(() => this.#save(signal));
  }

  /** Stops a build that is under way, saves what is known, and lets go of threads and files. */
  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return this.#turns.take(async () => {});
    this.#closing.abort(new BuildError('The builder was closed during the build.'));
    await this.#turns.take(async () => {
      await Promise.all([this.shared.pool.close(), this.#save()]);
      this.shared.modules.close();
      this.#cache?.close();
      await Promise.allSettled([...this.#retired, ...this.states.map(async (state) => state.close?.())]);
    });
  }

  /** The cache is opened with the first build, since keys are made of the options as they are then. */
  #recall(state: NodeState): CacheRecord | undefined {
    const { cwd, cacheDir } = this.shared;
    if (cacheDir === undefined) return undefined;
    if (!this.#cache) {
      const graph = hash(JSON.stringify(this.states.map(({ vertex, key }) => [vertex.label, key])));
      this.#cache = new Cache(cacheDir, installVersion(cwd), graph);
    }
    if (!this.#recalled.has(state)) this.#recalled.set(state, this.#cache.find(state.vertex.label, state.key));
    return this.#recalled.get(state);
  }

  async #settleAbove(vertex: Vertex, effort: Effort, except: readonly object[]): Promise<void> {
    const above = ancestorsOf(vertex);
    for (const state of this.states.toReversed())
      if (state instanceof LazyState && above.has(state.vertex) && !except.includes(state.step as object))
        await state.settle(effort);
  }

  #forget(): void {
    const { shared } = this;
    for (const state of this.states)
      this.#retired.push(
        Promise.resolve()
          .then(() => state.close?.())
          .catch(() => {}),
      );
    this.#cache?.discard();
    this.#recalled.clear();
    for (const vertex of this.vertices) {
      const { recipe } = vertex.node;
      if (recipe.kind === 'source') this.#states.set(vertex, new SourceState(vertex, recipe, shared));
      else if (recipe.kind === 'metal')
        this.#states.set(vertex, new (recipe.lazy ? LazyState : MetalState)(vertex, recipe, shared));
      else this.#states.set(vertex, new JoinState(vertex, recipe, shared));
    }
  }

  async #save(signal?: AbortSignal): Promise<Warning[]> {
    if (!this.#cache || signal?.aborted) return [];
    try {
      const records = this.states.flatMap(({ vertex, record }) => (record ? [[vertex.label, record] as const] : []));
      await this.#cache.save(new Map<string, CacheRecord>(records), signal);
    } catch (error) {
      if (signal?.aborted && error === signal.reason) return [];
      if (!(error instanceof Unreliable))
        return [{ node: 'cache', message: `The cache was not saved: ${causeOf(error)}.` }];
      this.#forget();
    }
    return [];
  }

  async #buildReliably(request: Request): Promise<Build> {
    for (let attempt = 1; ; attempt++) {
      const changed = this.#caughtUp && attempt === 1 ? request.changed : undefined;
      try {
        return await this.#buildOnce({ ...request, changed });
      } catch (error) {
        if (!(error instanceof Unreliable)) throw error;
        if (attempt === ATTEMPTS) {
          const path = error.file && relativeTo(this.shared.cwd, error.file);
          throw new BuildError(path ? 'It keeps changing while it is being built.' : error.message, { path });
        }
        // Where a fresh look at the sources has not helped, what is remembered of them is wrong.
        if (error.file === undefined || attempt > 1) this.#forget();
      }
    }
  }

  async #buildOnce({
    changed,
    codeFiles = [],
    prepare,
    approve,
    preview,
    overtaken,
    saveLater = false,
    progress = () => {},
  }: Request): Promise<Build> {
    const { cwd, disk, pool } = this.shared;
    const stop = new AbortController();
    const causes: AbortSignal[] = [];
    const abort = (): void => stop.abort(causes.find(({ aborted }) => aborted)?.reason);
    const stopOn = (cause: AbortSignal | undefined): void => {
      if (cause) causes.push(cause);
      cause?.addEventListener('abort', abort);
      if (cause?.aborted) abort();
    };
    for (const cause of [this.#closing.signal, this.#signal]) stopOn(cause);
    const { signal } = stop;
    // Every step that is at work listens.
    setMaxListeners(0, signal);
    try {
      this.#caughtUp = false;
      signal.throwIfAborted();
      this.#checkOutput();
      disk.startBuild();
      const { states } = this;
      for (const state of states) if (state instanceof MetalState) state.calls.startBuild(changed === undefined);
      const update = new GraphUpdate(states, { changed, watching: saveLater, signal, progress }, cwd, (reason) => {
        stop.abort(reason);
        // A thread may be what is stuck.
        void pool.stop();
      });
      if (preview) {
        const needed = neededFor(this.vertices.at(-1) as Vertex);
        // The watcher reports each change once.
        for (const { vertex } of this.sources) needed.add(vertex);
        const tree = (await update.begin(needed)) ? previewOf(states, needed) : undefined;
        if (tree) {
          this.#caughtUp = true;
          stopOn(overtaken);
          await unlessAborted(Promise.resolve(preview(tree)), signal);
        }
      }
      const ordered = <Value>(check: (nodes: DoneNode[]) => Value): Promise<Value> => {
        const nodes = update.done.flatMap((state) => (state instanceof MetalState && state.done) || []);
        return withContents([], { signal, progress }, () => check(nodes));
      };
      const warned = (): Warning[] =>
        warningsOf(
          update.done.map(({ vertex }, at) => [featureName(vertex.node), (update.updates[at] as Updated).warnings()]),
          cwd,
        );
      const updates = await update
        .finish()
        .catch(async (error: unknown) => {
          if (signal.aborted || !(error instanceof BuildError)) throw error;
          throw await ordered((nodes) => explainFailure(error, warned(), this.vertices, nodes, cwd));
        })
        .finally(() => {
          this.#caughtUp ||= !signal.aborted;
        });
      const { revision } = updates.at(-1) as Updated;
      const { tree, version } = revision;
      const nodes = updates.map((each, at) => reportOf(this.vertices[at] as Vertex, each));
      const warnings = [...warned(), ...(await ordered((all) => orderWarnings(this.vertices, all, cwd)))];
      approve?.(warnings);
      if (prepare) {
        const ids = revision.since(this.#prepared)?.ids;
        const entries = ids ? [...ids].flatMap((id) => tree.own(id) ?? []) : tree.entries;
        await withContents([tree], { signal, progress }, () => prepare(entries, revision));
        this.#prepared = version;
      }
      // Links in the sources are known only now.
      this.#checkOutput();
      // This thread saves the cache while others write the output, which is started first.
      const saving = saveLater ? undefined : Promise.resolve().then(() => this.#save());
      const syncing = withContents([tree], { signal, progress }, () =>
        this.#write(revision, { changed, codeFiles, progress }, signal, saving),
      );
      await Promise.allSettled([syncing, saving]);
      const synced = await syncing;
      for (const message of synced?.warnings ?? []) warnings.push({ node: 'output', message });
      warnings.push(...((await saving) ?? []));
      this.#sweep(tree);
      return {
        revision,
        warnings,
        hints: this.#hints.for(this.states, nodes, this.shared),
        vertices: this.vertices,
        nodes,
        journal: this.shared.journal.turnPage(),
        synced,
      };
    } finally {
      for (const cause of causes) cause.removeEventListener('abort', abort);
    }
  }

  #write(
    revision: Revision,
    { changed, codeFiles = [], progress }: Request,
    signal: AbortSignal,
    busy: Promise<unknown> | undefined,
  ): Promise<Synced> | undefined {
    const { tree, version } = revision;
    const { disk, pool } = this.shared;
    // A lenient source is only overseen, as a Metalsmith project is with its output folder in it.
    const sources = this.sources.flatMap(({ recipe, scanner }) => (recipe.lenient ? [] : scanner));
    return this.#output?.sync(
      { tree, version, since: (earlier) => revision.pathsSince(earlier) },
      {
        verify: changed === undefined,
        reads: { sources, files: [...disk.places, ...codeFiles] },
        pool,
        busy,
        signal,
        progress: (done, total) => progress?.('writing', done, total),
      },
    );
  }

  /** Old made files are dropped only by a build that has added one, as that takes a walk over the tree. */
  #sweep(tree: Tree): void {
    const { madeFiles } = this.shared;
    if (madeFiles?.hasGrown) madeFiles.sweep(tree.entries.flatMap(({ content }) => content.laterKey ?? []));
  }

  #checkOutput(): void {
    for (const place of this.#output ? this.places.sources : []) this.#output?.checkClearOf(place, 'the source');
    this.#output?.checkClearOf(this.shared.cwd, 'the project folder');
  }
}
