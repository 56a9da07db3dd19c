import { AsyncLocalStorage } from 'node:async_hooks';
import type { OutsideFiles } from '../disk/outside-files.js';
import type { Place } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import type { Context, FileCallback, FileTask } from '../graph/context.js';
import type { MetalRecipe } from '../graph/node.js';
import { encode } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { isPlainObject } from '../tree/fields.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { hashAll } from '../tree/hash.js';
import { checkPath } from '../tree/path.js';
import { decodeText, encodingOf } from '../tree/text.js';
import type { Tree } from '../tree/tree.js';
import { Draft } from './draft.js';
import { closureWork, mapFiles, taskWork } from './each.js';
import { LEGACY_ENCODING } from './originals.js';
import { type Failure, pin, toFailure } from './pin.js';
import type { World } from './read.js';
import { ReadPool, Scope } from './scope.js';
import { applyStep, NONE, type Step } from './step.js';
import { type Host, TreeView } from './views/tree-view.js';
import type { Workshop } from './workshop.js';

/** What a run needs from the builder. */
export interface Setting {
  readonly label: string;
  readonly cwd: string;
  readonly disk: OutsideFiles;
  readonly workshop: Workshop;
  readonly signal: AbortSignal;
  /** Why the callback runs, in words. */
  readonly cause: string;
  readonly resource: Context['resource'];
  progress(done: number, total: number): void;
}

export interface RunResult {
  tree: Tree;
  steps: Step[];
  /** Files that an `each` worked on. */
  processed: number;
}

/** The scope of the file that an asynchronous callback of `each` is working on. */
const fileScopes = new AsyncLocalStorage<Scope>();

/** One call of a node's callback. */
export class Run implements Host {
  readonly main: TreeView;
  #views: TreeView[];
  #outer: Scope;
  /** The scope of the code that is running right now, where that is known without asking `fileScopes`. */
  #active: Scope | undefined;
  #queue: Promise<void> = Promise.resolve();
  #unfinishedEaches = 0;
  #ended = false;
  #spoiled: unknown;
  #ids = new Set<string>();
  #result: RunResult;
  #earlier: Step[];

  /** `previous` are the steps of an earlier run, whose results for single files may still hold. */
  constructor(
    private readonly recipe: MetalRecipe,
    private readonly trees: readonly Tree[],
    previous: readonly Step[],
    readonly setting: Setting,
  ) {
    this.#views = trees.map((tree, slot) => new TreeView(this, slot, tree));
    this.main = this.#views[0] as TreeView;
    this.#result = { tree: trees[0] as Tree, steps: [], processed: 0 };
    this.#earlier = previous.filter(({ context }) => context !== undefined);
    this.#outer = new Scope(new ReadPool(this.#world()));
  }

  get scope(): Scope {
    if (this.#active) return this.#active;
    if (this.#ended)
      throw new Error(`The files and ctx of "${this.setting.label}" were used after its callback had ended.`);
    if (this.#unfinishedEaches === 0) return this.#outer;
    const scope = fileScopes.getStore();
    if (scope?.pool === this.#outer.pool) return scope;
    throw new Error('files or ctx was used while ctx.each was at work. Write "await ctx.each(…)".');
  }

  /** Calls `action` with its reads going to `scope`, also those after an `await`. */
  within<Value>(scope: Scope, action: () => Value): Value {
    this.#active = scope;
    try {
      return fileScopes.run(scope, action);
    } finally {
      this.#active = undefined;
    }
  }

  newId(path: string): string {
    let id = `${this.setting.label}:${path}`;
    while (this.#ids.has(id)) id += '+';
    this.#ids.add(id);
    return id;
  }

  spoil(error: unknown): void {
    this.#spoiled ??= error;
  }

  failure(error: unknown, file?: Entry): Failure {
    const find = ({ path = '', input }: Place): Entry | undefined => this.#viewOf(input)?.draft.get(path);
    return toFailure(error, file, find, this.setting.cwd);
  }

  warn(message: string, place: Place = {}): void {
    const { scope } = this;
    const view = (place.path !== undefined && this.#viewOf(place.input)) || this.main;
    const entry = place.path === undefined ? scope.file : view.lookUp(place.path);
    if (entry) view.touch(entry, 'origin');
    if (entry && place.line !== undefined) view.touch(entry, 'content');
    scope.warnings.push({ message: String(message), ...pin(place, entry, this.setting.cwd) });
  }

  async perform(): Promise<RunResult> {
    try {
      const ctx = this.#context();
      const returned = await this.recipe.callback(ctx.files, ctx);
      await this.#queue;
      if (returned !== ctx.files) this.#replaceFiles(returned);
      this.#commit(true);
    } catch (error) {
      await this.#queue.catch(() => {});
      throw this.#spoiled ?? this.failure(error);
    } finally {
      this.#ended = true;
    }
    if (this.#spoiled) throw this.#spoiled;
    return this.#result;
  }

  #viewOf(input: string | undefined): TreeView | undefined {
    return input === undefined ? this.main : this.#views[this.recipe.uses.indexOf(input) + 1];
  }

  #world(): World {
    return { trees: this.trees.with(0, this.#result.tree), disk: this.setting.disk };
  }

  #context(): Context {
    const { main, setting } = this;
    const { cwd, signal, disk, resource } = setting;
    const inputs = this.recipe.uses.map((name) => [name, Object.freeze(this.#viewOf(name)?.reader())]);
    return Object.freeze<Context>({
      ...main.reader(),
      inputs: Object.freeze(Object.fromEntries(inputs)),
      cwd,
      signal,
      resource,
      write: (path, contents, meta = {}) => void Object.assign(main.meta(main.write(path, contents).id), meta),
      move: (from, to) => main.move(from, to),
      each: (pattern, callback) => this.#enqueue(pattern, callback),
      warn: (message, place) => this.warn(message, place),
      dependOn: (path) => this.#dependOn(path, this.scope),
      readFile: (path) => {
        const { scope } = this;
        const { name, bytes, value } = disk.read(path);
        scope.fact(0, 'disk', name, value);
        if (bytes && encodingOf(bytes) === 'windows-1252')
          scope.warnings.push({ message: LEGACY_ENCODING, path: name });
        return bytes && decodeText(bytes);
      },
    });
  }

  #dependOn(path: string, scope: Scope): void {
    const { name, value } = this.setting.disk.vouch(path);
    scope.fact(0, 'disk', name, value);
  }

  #replaceFiles(returned: unknown): void {
    if (returned === undefined) return;
    if (!isPlainObject(returned)) {
      throw new Error(
        `The callback changes files or returns a new object of files. It returned ${showValue(returned)}.`,
      );
    }
    const files = new Map(Object.entries(returned).map(([path, contents]) => [checkPath(path), contents]));
    for (const path of this.main.list('**')) if (!files.has(path)) this.main.remove(path);
    for (const [path, contents] of files) this.main.write(path, contents);
  }

  /** Ends the current stretch of the callback. Data goes into the tree only with the last. */
  #commit(last: boolean): string {
    const outer = this.#outer;
    const [files, data] = this.within(outer, () => [this.main.draft.commit(), this.main.data.edits()] as const);
    const { cause } = this.setting;
    this.#advance({
      ...files,
      data: last ? data : NONE,
      reads: outer.reads(),
      warnings: outer.warnings,
      context: undefined,
      cause,
    });
    return last ? '' : encode(data);
  }

  #advance(step: Step): void {
    const result = this.#result;
    result.tree = applyStep(result.tree, step, this.setting.label);
    result.steps.push(step);
    this.main.draft = new Draft(result.tree);
    this.#outer = new Scope(new ReadPool(this.#world()), this.#outer.originals);
  }

  /** Calls of `each` run one after another, each on the result of the one before. */
  #enqueue(pattern: Pattern, callback: FileCallback | FileTask): Promise<void> {
    if (this.#ended || this.#active || fileScopes.getStore()?.pool === this.#outer.pool) {
      this.main.checkWritable();
    }
    this.#unfinishedEaches++;
    this.#queue = this.#queue.then(() => this.#each(pattern, callback)).finally(() => this.#unfinishedEaches--);
    // `perform` reports the error if the callback does not wait for it.
    this.#queue.catch(() => {});
    return this.#queue;
  }

  async #each(pattern: Pattern, callback: FileCallback | FileTask): Promise<void> {
    const matches = matcher(pattern);
    const task = typeof callback === 'function' ? undefined : await this.setting.workshop.prepare(callback);
    for (const module of task?.modules ?? []) this.#dependOn(module, this.#outer);
    const data = this.#commit(false);
    const result = this.#result;
    const readSoFar = result.steps.flatMap(({ reads }) =>
      reads.map((read) => `${read.kind}${read.subject}\0${read.value}\0`),
    );
    const context = hashAll([JSON.stringify(pattern), task?.key ?? String(callback), readSoFar.join('')]);
    const outer = this.#outer;
    const { changes, processed } = await mapFiles({
      outer,
      matches,
      context,
      earlier: this.#earlier.shift(),
      setting: this.setting,
      work: task ? taskWork(this, task) : closureWork(this, callback as FileCallback),
    });
    if (this.within(outer, () => encode(this.main.data.edits())) !== data) {
      throw new Error('A callback of ctx.each changed ctx.data. Return { meta }, and gather that afterwards.');
    }
    result.processed += processed;
    this.#advance({ context, changes, created: NONE, data: NONE, reads: NONE, warnings: NONE, cause: undefined });
  }
}
