/**
 * The loop behind `brocsmith watch` and the server.
 *
 * The engine builds once when it is asked to. This folder decides when to ask. `watcher.ts` reports changed paths, from the
 * system's events or by polling, and `batch.ts` gathers them until the disk is quiet, since one save is often several
 * events. A change to a source goes to the same engine. A change to the Brocfile, or to anything that it read (`code.ts`),
 * loads the graph again into a new engine, which takes over the cache.
 */
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Build, Engine, type EngineOptions, type Request } from '../engine/engine.js';
import { unlessAborted } from '../engine/turns.js';
import { BuildError, type Warning } from '../errors/build-error.js';
import { causeOf, codeOf } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import type { GraphNode } from '../graph/node.js';
import { modulesOf } from '../modules/failed-load.js';
import type { LoadInputs } from '../modules/load.js';
import { type Changes, changesBetween } from '../tree/changes.js';
import { relativeTo } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { Batch } from './batch.js';
import { CodeWatch } from './code.js';
import { startPolls } from './polls.js';
import { unreadBy } from './unread.js';
import { Watcher, type WatcherOptions } from './watcher.js';

/** Saving the cache waits for a pause this long, and gives way when a file is saved meanwhile. */
const IDLE = 2000;
/** Requests are slower while the cache is saved, so the pause grows with the time that it last took, up to a limit. */
const IDLE_PER_MS = 40;
const LONGEST_IDLE = 30_000;
const POLL = 300;
/** A build gets this many milliseconds after its preview before a newer one may overtake it, so that quick ones end. */
const HEAD_START = 100;

/** Makes the graph anew. */
export type LoadGraph = () => Promise<{
  root: GraphNode;
  /** The files that its code is made of. */
  modules: readonly string[];
  inputs?: LoadInputs;
  /** Nothing is written without it. */
  outputPath?: string;
  /** Folders that are no source, although this builder does not write to them. */
  unread?: readonly string[];
}>;

/**
 * How one build ended. `asked` says that the user or a change on disk led to it, and not a poll; `forced`, that it
 * looked at everything.
 */
export type Ending = { ms: number; asked: boolean } & (
  | { build: Build; changes: Changes; forced: boolean; outputPath: string | undefined }
  | { build?: undefined; error: unknown }
);

export interface RebuilderOptions
  extends Pick<EngineOptions, 'cacheDir' | 'project' | 'storesAll'>,
    Pick<Request, 'approve' | 'prepare' | 'progress'> {
  cwd: string;
  /** The file that the graph's code starts at, if there is one. */
  entry?: string;
  /** Without it, only `force` rebuilds. */
  watch: boolean;
  /** Finds changes by looking, every so many milliseconds. */
  poll?: number | boolean;
  started?(): void;
  /** With this, builds have previews. The rest of a build waits for it. `files` is how many the sources have. */
  previewed?(tree: Tree, files: number): Promise<void>;
  /** Called with the last good build before its engine makes way for that of a new graph. */
  retiring?(build: Build): void;
  ended(ending: Ending): void;
  /** For trouble outside any build. */
  warn(warning: Warning): void;
}

/** Keeps the result of a graph up to date: one build at a time, each for all that has changed since the one before. */
export class Rebuilder {
  /** The last build that worked, and the engine that made it. */
  good: { build: Build; engine: Engine } | undefined;
  /** Set while the latest build has failed. */
  failure: { error: unknown } | undefined;
  /** The tree that the running build will give, once pages can be pulled from it. */
  preview: Tree | undefined;
  #overtake: (() => void) | undefined;
  #engine: Engine | undefined;
  #outputPath: string | undefined;
  #codeFiles: string[] | undefined;
  /** The closing of the engine before, which leaves its results in the cache for the next. */
  #retiring: Promise<void> = Promise.resolve();
  #sources: Watcher | undefined;
  readonly #code: CodeWatch;
  #stopPolls: (() => void) | undefined;
  #waiting: Batch | undefined;
  #running: Batch | undefined;
  #timer: NodeJS.Timeout | undefined;
  #saving: AbortController | undefined;
  #idle = IDLE;
  #loop: Promise<void> | undefined;
  readonly #closing = new AbortController();
  /** Aborted when the graph that is in use, or being loaded, is given up. */
  #graphInUse = new AbortController();

  constructor(
    private readonly loadGraph: LoadGraph,
    private readonly options: RebuilderOptions,
  ) {
    this.#code = new CodeWatch(
      options.entry,
      (changed) => this.#watcher({ changed }),
      (path) => {
        this.#batch().add(path);
        // This also frees a load or a build that hangs, which the edit may be about to mend.
        this.#retire();
      },
    );
    this.force();
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Builds with a look at everything, volatile nodes included. */
  force(): void {
    this.#batch().forced = true;
  }

  /** Resolves when every change that is known by now has been built. */
  async settled(): Promise<void> {
    // The event of a save may be delivered in the same turn as the request that follows it.
    await nextTurn();
    await (this.#waiting ?? this.#running)?.built;
  }

  /** Resolves when there is a preview for every change that is known by now, or a build. */
  async previewed(): Promise<void> {
    await nextTurn();
    await (this.#waiting ?? this.#running)?.previewed;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#retire();
    await this.#loop;
    await Promise.all([this.#retiring, this.#sources?.close(), this.#code.close()]);
  }

  #watcher(interest: Pick<WatcherOptions, 'skips' | 'excluded' | 'changed'>): Watcher | undefined {
    const { cwd, watch, warn } = this.options;
    const poll = this.options.poll === true ? POLL : this.options.poll || undefined;
    let warned = false;
    const failed = (folder: string, error: unknown): void => {
      const why =
        codeOf(error) === 'ENOSPC'
          ? 'the limit fs.inotify.max_user_watches is reached, so raise it or use --poll'
          : causeOf(error);
      if (!warned) warn({ node: 'watcher', path: relativeTo(cwd, folder), message: `Changes are not seen: ${why}.` });
      warned = true;
    };
    return watch ? new Watcher({ ...interest, cwd, failed, poll }) : undefined;
  }

  #batch(): Batch {
    this.#waiting ??= new Batch();
    this.#overtake?.();
    this.#saving?.abort();
    this.#loop ??= this.#work();
    return this.#waiting;
  }

  async #work(): Promise<void> {
    const { signal } = this.#closing;
    await nextTurn();
    for (let batch = this.#waiting; batch; batch = this.#waiting) {
      clearTimeout(this.#timer);
      await batch.quiet(signal);
      [this.#running, this.#waiting] = [batch, undefined];
      const isDone = signal.aborted || (await this.#run(batch));
      const next = this.#waiting as Batch | undefined;
      if (isDone || !next) batch.finish();
      else {
        next.continues = true;
        void next.built.then(batch.finish);
        void next.previewed.then(batch.preview);
      }
      this.#running = undefined;
    }
    this.#loop = undefined;
  }

  /** Gives false if the build was stopped, and so has nothing to show. */
  async #run(batch: Batch): Promise<boolean> {
    const { paths, forced } = batch;
    const { approve, prepare, progress, started, previewed } = this.options;
    const [start, readSince] = [performance.now(), Date.now()];
    const asked = forced || paths.size > 0 || batch.continues;
    const { signal } = this.#graphInUse;
    started?.();
    const changed = forced || !this.#engine ? undefined : [...paths];
    const overtaken = new AbortController();
    let ending: Ending;
    try {
      const engine = this.#engine ?? (await this.#load(readSince, signal));
      const build = await engine.build({
        changed,
        approve,
        prepare,
        progress,
        preview: previewed && ((tree) => this.#show(tree, engine, batch, overtaken)),
        overtaken: overtaken.signal,
        codeFiles: this.#codeFiles,
        saveLater: true,
      });
      const changes = changesBetween(this.good?.build.revision, build.revision);
      this.good = { build, engine };
      ending = {
        build,
        changes,
        forced: changed === undefined,
        asked,
        outputPath: this.#outputPath,
        ms: performance.now() - start,
      };
    } catch (error) {
      ending = { error, asked, ms: performance.now() - start };
    }
    [this.preview, this.#overtake] = [undefined, undefined];
    if (signal.aborted && !ending.build) return false;
    if (this.#engine) await this.#watchAfter(this.#engine, ending, readSince);
    if (!ending.build && ending.error === overtaken.signal.reason) return false;
    this.#end(ending);
    return true;
  }

  async #show(tree: Tree, { sources }: Engine, batch: Batch, overtaken: AbortController): Promise<void> {
    const earliest = performance.now() + HEAD_START;
    this.preview = tree;
    this.#overtake = (): void => {
      this.#overtake = undefined;
      setTimeout(() => overtaken.abort(), Math.max(0, earliest - performance.now())).unref();
    };
    if (this.#waiting) this.#overtake();
    batch.preview();
    await this.options.previewed?.(
      tree,
      sources.reduce((sum, { scanner }) => sum + scanner.size, 0),
    );
  }

  #end(ending: Ending): void {
    this.failure = ending.build ? undefined : { error: ending.error };
    this.options.ended(ending);
  }

  async #load(readSince: number, signal: AbortSignal): Promise<Engine> {
    const { cwd, cacheDir, project, storesAll } = this.options;
    this.#code.loading();
    const graph = await unlessAborted(this.loadGraph(), signal).catch(async (error) => {
      if (!signal.aborted) await this.#code.failed(placesNamedBy(error, cwd), readSince);
      throw error;
    });
    const { root, outputPath, unread = [] } = graph;
    await this.#code.loaded(graph, outputPath === undefined ? unread : [outputPath, ...unread], readSince);
    await Promise.all([this.#retiring, this.#sources?.close()]);
    signal.throwIfAborted();
    const engine = new Engine(root, { cwd, outputPath, cacheDir, unread, project, storesAll });
    [this.#engine, this.#outputPath, this.#codeFiles] = [engine, outputPath, graph.inputs?.files];
    this.#sources = this.#watcher({ ...unreadBy(engine), changed: (path) => this.#batch().add(path) });
    // Watching starts before the first look, so that no save falls between the two.
    await this.#sources?.add('trees', engine.places.sources);
    return engine;
  }

  async #watchAfter(engine: Engine, ending: Ending, readSince: number): Promise<void> {
    const { cwd, watch, warn } = this.options;
    this.#timer = setTimeout(async () => {
      const start = performance.now();
      this.#saving = new AbortController();
      for (const warning of await engine.save(this.#saving.signal)) warn(warning);
      this.#idle = Math.min(Math.max(IDLE, (performance.now() - start) * IDLE_PER_MS), LONGEST_IDLE);
    }, this.#idle);
    if (!watch) return;
    this.#stopPolls ??= startPolls(engine, {
      changed: () => this.#batch(),
      failed: (error) => this.#end({ error, asked: false, ms: 0 }),
    });
    const { sources, outside } = engine.places;
    await this.#sources?.add('trees', sources, readSince);
    await this.#sources?.add(
      'singles',
      ending.build ? outside : [...outside, ...placesNamedBy(ending.error, cwd)],
      readSince,
    );
  }

  #retire(): void {
    const engine = this.#engine;
    this.#graphInUse.abort();
    this.#graphInUse = new AbortController();
    this.#stopPolls?.();
    [this.#engine, this.#stopPolls, this.preview] = [undefined, undefined, undefined];
    if (!engine) return;
    clearTimeout(this.#timer);
    try {
      if (this.good?.engine === engine && !this.#closing.signal.aborted) this.options.retiring?.(this.good.build);
    } catch (error) {
      // A request for what is lost starts a build.
      if (!(error instanceof Unreliable)) throw error;
    }
    this.#retiring = engine.close();
  }
}

function placesNamedBy(error: unknown, cwd: string): string[] {
  if (!(error instanceof Error)) return [];
  const own = error instanceof BuildError && error.path !== undefined ? [resolve(cwd, error.path)] : [];
  return [...own, ...modulesOf(error), ...placesNamedBy(error.cause, cwd)];
}
