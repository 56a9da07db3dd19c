import { resolve } from 'node:path';
import { Cache } from '../cache/cache.js';
import { OutsideFiles } from '../disk/outside-files.js';
import { realPath } from '../disk/real-path.js';
import { BuildError, type Warning } from '../errors/build-error.js';
import { causeOf } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import type { GraphNode } from '../graph/node.js';
import { plan, type Vertex } from '../graph/plan.js';
import { installVersion } from '../modules/code-version.js';
import { Output, type Result, type Synced } from '../output/output.js';
import { Workshop } from '../run/workshop.js';
import type { Entry } from '../tree/entry.js';
import { relativeTo } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { evaluateGraph } from './evaluate.js';
import { NodeStation } from './node-station.js';
import type { Outcome } from './outcome.js';
import { errorOf, warningsOf } from './report.js';
import { SourceStation } from './source-station.js';
import type { Evaluation, Facilities, NodeReport, Station } from './station.js';
import { Turns } from './turns.js';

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

export interface Request {
  /** The absolute paths that a watcher has reported. Without them every source is looked at and every volatile node runs. */
  changed?: readonly string[];
  /** The absolute paths of the Brocfile and of what it read as it loaded, which the output must not replace. */
  codeFiles?: Iterable<string>;
  /** Called with the resulting tree while a damaged cache or a changing source can still restart the build. */
  prepare?(tree: Tree): void;
  /** For a watcher: leaves saving the cache to a later `save()` or `close()`. */
  saveLater?: boolean;
  /** `total` is 0 for work that is not counted in files. */
  progress?(name: string, done: number, total: number): void;
}

export interface Build {
  outcome: Outcome;
  warnings: Warning[];
  /** In the order of `Engine.vertices`. */
  nodes: NodeReport[];
  /** What happened in the output folder, if there is one. */
  synced: Synced | undefined;
}

/** A source that changes under this many attempts in a row is reported. */
const ATTEMPTS = 4;

/** An outcome knows its edits by identity, and the output folder by path. */
function byPaths(outcome: Outcome): Result {
  const edited = new Map<string, Entry>();
  return {
    version: outcome.hash,
    tree: {
      get: (path) => edited.get(path) ?? outcome.tree.get(path),
      get entries() {
        return outcome.tree.entries;
      },
    },
    since(version) {
      const ids = outcome.since(version);
      for (const entry of [...(ids ?? [])].flatMap((id) => outcome.find(id) ?? [])) edited.set(entry.path, entry);
      return ids && new Set(edited.keys());
    },
  };
}

/** Runs one graph any number of times, one build after another. */
export class Engine {
  readonly vertices: readonly Vertex[];
  readonly facilities: Facilities;
  #stations = new Map<Vertex, Station>();
  /** The closing of stations that were replaced after damage. */
  #retired: Promise<unknown>[] = [];
  #output: Output | undefined;
  #signal: AbortSignal | undefined;
  #turns = new Turns();
  #closing = new AbortController();
  /** Whether every source has seen every change that was reported so far. */
  #caughtUp = false;

  /** `unread` are more folders that are never a source, such as where another command writes its output. */
  constructor(root: GraphNode, options: BuildOptions, unread: readonly string[] = []) {
    const cwd = resolve(options.cwd ?? '.');
    const [outputPath, cacheDir] = [options.outputPath, options.cacheDir].map((path) =>
      path === undefined ? path : resolve(cwd, path),
    );
    this.vertices = plan(root, cwd);
    this.#signal = options.signal;
    this.#output = outputPath === undefined ? undefined : new Output(outputPath, cwd);
    this.facilities = {
      cwd,
      cache: cacheDir === undefined ? undefined : new Cache(cacheDir, installVersion(cwd)),
      disk: new OutsideFiles(cwd),
      workshop: new Workshop(cwd, cacheDir),
      excluded: [outputPath, cacheDir, ...unread].flatMap((path) => (path === undefined ? [] : [path, realPath(path)])),
    };
    this.#forget();
  }

  /** In the order of `vertices`. */
  get stations(): Station[] {
    return [...this.#stations.values()];
  }

  /** The absolute paths that the builds so far have read or looked for: whole sources, and single files or folders. */
  get places(): { sources: string[]; outside: string[] } {
    const sources = this.stations.flatMap((station) =>
      station instanceof SourceStation ? station.scanner.places : [],
    );
    return { sources, outside: [...this.facilities.disk.places] };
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
    const station = this.#stations.get(vertex);
    const round = { changed: undefined, watching: true, signal: this.#closing.signal, progress() {} };
    try {
      return station instanceof NodeStation && (await station.poll(round));
    } catch (error) {
      throw errorOf(error, vertex, this.facilities.cwd);
    }
  }

  /** Brings the cache up to date. A cache that cannot be written costs only time, so that is a warning. */
  save(): Promise<Warning[]> {
    return this.#turns.take(() => this.#save());
  }

  /** Stops a build that is under way, saves what is known, and lets go of threads and files. */
  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return this.#turns.take(async () => {});
    this.#closing.abort(new BuildError('The builder was closed during the build.'));
    await this.#turns.take(async () => {
      await Promise.all([this.facilities.workshop.close(), this.#save()]);
      this.facilities.cache?.close();
      await Promise.allSettled([...this.#retired, ...this.stations.map(async (station) => station.close?.())]);
    });
  }

  #forget(): void {
    const { facilities } = this;
    for (const station of this.stations)
      this.#retired.push(
        Promise.resolve()
          .then(() => station.close?.())
          .catch(() => {}),
      );
    for (const vertex of this.vertices) {
      const { recipe } = vertex.node;
      this.#stations.set(
        vertex,
        recipe.kind === 'source'
          ? new SourceStation(vertex, recipe, facilities)
          : new NodeStation(vertex, recipe, facilities),
      );
    }
  }

  async #save(): Promise<Warning[]> {
    const { cache } = this.facilities;
    try {
      await cache?.save(this.stations.flatMap((station) => station.offer() ?? []));
    } catch (error) {
      if (!(error instanceof Unreliable))
        return [{ node: 'cache', message: `The cache was not saved: ${causeOf(error)}.` }];
      cache?.discard();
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
          const path = error.file && relativeTo(this.facilities.cwd, error.file);
          throw new BuildError(path ? 'It keeps changing while it is being built.' : error.message, { path });
        }
        // Where a fresh look at the sources has not helped, what is remembered of them is wrong.
        if (error.file === undefined || attempt > 1) {
          this.facilities.cache?.discard();
          this.#forget();
        }
      }
    }
  }

  async #buildOnce({
    changed,
    codeFiles = [],
    prepare,
    saveLater = false,
    progress = () => {},
  }: Request): Promise<Build> {
    const { cwd, disk, workshop } = this.facilities;
    const stop = new AbortController();
    const causes = [this.#closing.signal, this.#signal].filter((cause) => cause !== undefined);
    const abort = (): void => stop.abort(causes.find(({ aborted }) => aborted)?.reason);
    for (const cause of causes) cause.addEventListener('abort', abort);
    if (causes.some(({ aborted }) => aborted)) abort();
    const { signal } = stop;
    try {
      this.#caughtUp = false;
      signal.throwIfAborted();
      this.#checkOutput();
      disk.startBuild();
      const evaluations = await evaluateGraph(
        this.stations,
        { changed, watching: saveLater, signal, progress },
        cwd,
        (reason) => {
          stop.abort(reason);
          // A thread may be what is stuck.
          void workshop.pool.close();
        },
      ).finally(() => {
        this.#caughtUp = !signal.aborted;
      });
      const { outcome } = evaluations.at(-1) as Evaluation;
      prepare?.(outcome.tree);
      // Links in the sources are known only now.
      this.#checkOutput();
      const syncing = this.#output?.sync(byPaths(outcome), {
        verify: changed === undefined,
        reads: {
          // A lenient source is only overseen, as a Metalsmith project is with its output folder in it.
          sources: this.stations.flatMap((station) => {
            const { recipe } = station.vertex.node;
            return station instanceof SourceStation && recipe.kind === 'source' && !recipe.lenient
              ? station.scanner
              : [];
          }),
          files: [...disk.places, ...codeFiles],
        },
        pool: workshop.pool,
        signal,
        progress: (done, total) => progress('writing', done, total),
      });
      // This thread saves the cache while others write the output.
      const saving = saveLater ? [] : this.#save();
      await Promise.allSettled([syncing, saving]);
      const synced = await syncing;
      const warnings = warningsOf(
        evaluations.map(({ name, warnings }) => [name, warnings]),
        cwd,
      );
      for (const message of synced?.warnings ?? []) warnings.push({ node: 'output', message });
      warnings.push(...(await saving));
      const nodes = evaluations.map(({ name, ran, ms, processed, reused }) => ({ name, ran, ms, processed, reused }));
      return { outcome, warnings, nodes, synced };
    } finally {
      for (const cause of causes) cause.removeEventListener('abort', abort);
    }
  }

  #checkOutput(): void {
    for (const place of this.#output ? this.places.sources : []) this.#output?.checkClearOf(place, 'the source');
    this.#output?.checkClearOf(this.facilities.cwd, 'the project folder');
  }
}
