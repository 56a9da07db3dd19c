import { AsyncLocalStorage } from 'node:async_hooks';
import type { Place } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import type { Context, FileCallback, FileTask, GatherCallback } from '../graph/context.js';
import type { MetalRecipe } from '../graph/node.js';
import { encode } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { isPlainObject } from '../tree/fields.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { hash } from '../tree/hash.js';
import { checkPath } from '../tree/path.js';
import { CAUSES } from './cause.js';
import { closureWork, mapFiles, taskWork } from './each.js';
import { gatherKeys } from './gather.js';
import { Originals } from './originals.js';
import { outsideReader } from './outside.js';
import { Pass, type Start } from './pass.js';
import { type Failure, pin, toFailure } from './pin.js';
import type { Read } from './read.js';
import { type Memo, ReadPool, Scope } from './scope.js';
import type { Running, Setting } from './setting.js';
import { NONE, type StepHead, WHOLE } from './step.js';
import type { Job, StepUpdate } from './step-update.js';
import type { PreparedTask, TaskAddress } from './task.js';
import { TreeView } from './views/tree-view.js';
import type { Host } from './views/view.js';

/** The scope of the file or key that an asynchronous callback is working on. */
const itemScopes = new AsyncLocalStorage<Scope>();

/** One call of a node's callback. */
export class Run implements Host, Running {
  readonly main: TreeView;
  readonly pass: Pass;
  /** The files and keys that `each` and `gather` worked on. */
  processed = 0;
  readonly #views: TreeView[];
  #outer: Scope;
  /** The scope of the code that is running right now, where that is known without asking `itemScopes`. */
  #active: Scope | undefined;
  #queue: Promise<void> = Promise.resolve();
  #unfinished = 0;
  #ended = false;
  #spoiled: unknown;
  readonly #ids = new Set<string>();
  /** A hash of all that the code around `each` and `gather` has read so far. */
  #readSoFar = '';
  /** The callback's own edits to data while an `each` is at work, encoded. */
  #dataEdits = '';

  constructor(
    private readonly recipe: MetalRecipe,
    private readonly start: Start,
    readonly setting: Setting,
  ) {
    this.pass = new Pass(start);
    this.#views = start.world.trees.map((tree, slot) => new TreeView(this, slot, tree));
    this.main = this.#views[0] as TreeView;
    this.#outer = new Scope(new ReadPool(start.world));
  }

  get scope(): Scope {
    if (this.#active) return this.#active;
    if (this.#ended)
      throw new Error(`The files and ctx of "${this.start.author.label}" were used after its callback had ended.`);
    if (this.#unfinished === 0) return this.#outer;
    const scope = itemScopes.getStore();
    if (scope?.pool === this.#outer.pool) return scope;
    throw new Error('files or ctx was used while ctx.each was at work. Write "await ctx.each(…)".');
  }

  within<Value>(scope: Scope, action: () => Value): Value {
    return this.#during(scope, () => itemScopes.run(scope, action));
  }

  newId(path: string): string {
    let id = `${this.start.author.label}:${path}`;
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
    if (scope.kind === 'memo' && place.path === undefined) {
      scope.unplaced = [...(scope.unplaced ?? []), [message, place]];
      return;
    }
    const view = (place.path !== undefined && this.#viewOf(place.input)) || this.main;
    const entry = place.path === undefined ? scope.file : view.lookUp(place.path);
    if (entry) view.touch(entry, 'origin');
    if (entry && place.line !== undefined) view.touch(entry, 'content');
    scope.warnings.push({ message: String(message), ...pin(place, entry, this.setting.cwd) });
  }

  async perform(): Promise<this> {
    try {
      const ctx = this.#context();
      const returned = await this.recipe.callback(ctx.files, ctx);
      await this.#queue;
      if (returned !== ctx.files) this.#replaceFiles(returned);
      this.#endCode(true);
    } catch (error) {
      await this.#queue.catch(() => {});
      throw this.#spoiled ?? this.failure(error);
    } finally {
      this.#ended = true;
    }
    if (this.#spoiled) throw this.#spoiled;
    return this;
  }

  /** Calls `action` with its reads going to `scope`, until it returns. */
  #during<Value>(scope: Scope, action: () => Value): Value {
    const before = this.#active;
    this.#active = scope;
    try {
      return action();
    } finally {
      this.#active = before;
    }
  }

  #viewOf(input: string | undefined): TreeView | undefined {
    return input === undefined ? this.main : this.#views[this.recipe.uses.indexOf(input) + 1];
  }

  #context(): Context {
    const { main, setting } = this;
    const { cwd, cacheDir, ownFolders, signal, resource, calls } = setting;
    const inputs = this.recipe.uses.map((name) => [name, Object.freeze(this.#viewOf(name)?.reader())]);
    return Object.freeze<Context>({
      ...main.reader(),
      ...outsideReader(setting, () => this.scope),
      inputs: Object.freeze(Object.fromEntries(inputs)),
      cwd,
      cacheDir,
      ownFolders,
      signal,
      resource,
      write: (path, contents, meta = {}) => void Object.assign(main.meta(main.write(path, contents).id), meta),
      move: (from, to) => main.move(from, to),
      each: (pattern, callback) => this.#enqueue(() => this.#each(pattern, callback)),
      gather: (callback) => this.#enqueue(() => this.#gather(callback)),
      memo: (key, compute) => this.#memo(key, compute),
      call: (target, ...args) => {
        const { scope } = this;
        return calls.call(scope, target, args, scope.kind !== 'code' && this.#dataEdits === '');
      },
      warn: (message, place) => this.warn(message, place),
    });
  }

  #memo<Value>(key: string, compute: () => Value): Value {
    const { scope } = this;
    // Code around `each` may change what the answer depends on, and is run once anyway.
    if (scope.kind === 'code') return compute();
    const { pool } = scope;
    let memo = pool.memos.get(key);
    const inner = memo ? undefined : new Scope(pool, 'memo', new Originals(this.#outer.originals));
    try {
      if (inner) {
        const value = this.#during(inner, compute);
        if (value instanceof Promise) throw new Error('The function given to ctx.memo must not be asynchronous.');
        memo = inner.toMemo(value);
        pool.memos.set(key, memo);
      }
      return (memo as Memo).value as Value;
    } finally {
      // The caller may catch an error, which then is an answer like any other.
      this.#use(memo ?? (inner as Scope).toMemo(undefined), scope);
    }
  }

  #use(memo: Memo, scope: Scope): void {
    if (!scope.use(memo)) return;
    for (const note of memo.warnings) scope.warnings.push(note);
    for (const [message, place] of memo.unplaced) this.warn(message, place);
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

  /** Makes a step of the code since the last `each` or `gather`. Data goes into the tree only with the last. */
  #endCode(last: boolean): void {
    const { main, pass } = this;
    const outer = this.#outer;
    const [{ edited, created }, data] = this.#during(
      outer,
      () => [main.draft.commit(!last), main.data.edits()] as const,
    );
    const reads = outer.reads();
    const isRead = ({ kind, slot, subject }: Read): boolean => kind === 'file' && slot === 0 && !edited.has(subject);
    const update = pass.begin({ kind: 'code', context: '' }, false);
    update.put({ key: WHOLE, cause: this.setting.cause }, outer, { created });
    update.putEdits(edited, last ? data : NONE, reads.filter(isRead).length + edited.size + created.length);
    this.#advance(update);
    if (last) return;
    const seen = reads.map(({ slot, kind, subject, value }) => `${slot}${kind}${subject}\0${value}\0`);
    this.#readSoFar = hash(this.#readSoFar + seen.join(''));
    this.#dataEdits = data.length > 0 ? encode(data) : '';
  }

  #advance(update: StepUpdate): void {
    const { pass } = this;
    pass.end(update, this.#outer.pool);
    this.main.draft = this.main.draft.next(pass.tree);
    this.#outer = new Scope(new ReadPool(pass.world), 'code', this.#outer.originals);
  }

  /** Calls of `each` and `gather` run one after another, each on the result of the one before. */
  #enqueue(work: () => Promise<void>): Promise<void> {
    if (this.#ended || this.#active || itemScopes.getStore()?.pool === this.#outer.pool) this.main.checkWritable();
    this.#unfinished++;
    this.#queue = this.#queue.then(work).finally(() => this.#unfinished--);
    // `perform` reports the error if the callback does not wait for it.
    this.#queue.catch(() => {});
    return this.#queue;
  }

  async #each(pattern: Pattern, callback: FileCallback | FileTask): Promise<void> {
    matcher(pattern);
    const task = await this.#prepare(callback, 'each');
    const work = task ? taskWork(this, task) : closureWork(this, callback as FileCallback);
    const head = { kind: 'each', pattern: structuredClone(pattern) } as const;
    await this.#step(head, JSON.stringify(pattern) + (task?.key ?? String(callback)), (update, jobs) =>
      mapFiles(this, this.#outer, update, jobs, work),
    );
  }

  async #gather(callback: GatherCallback | FileTask): Promise<void> {
    const task = await this.#prepare(callback, 'gather');
    if (this.pass.steps.length === 0)
      throw new Error('ctx.gather takes what a ctx.each before it has emitted, but there was none.');
    // No path begins with a slash, so these differ from the identities of the files that code makes.
    const prefix = `${this.start.author.label}:/${this.pass.steps.length}`;
    await this.#step({ kind: 'gather' }, task?.key ?? String(callback), (update, jobs) =>
      gatherKeys(this, this.#outer, update, jobs, task ?? (callback as GatherCallback), prefix),
    );
  }

  /** Nothing for a closure. */
  async #prepare(
    callback: FileCallback | GatherCallback | FileTask,
    method: TaskAddress['method'],
  ): Promise<PreparedTask | undefined> {
    if (typeof callback === 'function') return undefined;
    const task = await this.setting.modules.prepare(callback, method);
    const { dependOn } = outsideReader(this.setting, () => this.#outer);
    for (const module of task.modules) dependOn(module);
    return task;
  }

  /** `code` differs when the work does. */
  async #step(
    head: Pick<StepHead, 'kind' | 'pattern'>,
    code: string,
    work: (update: StepUpdate, jobs: readonly Job[]) => Promise<void>,
  ): Promise<void> {
    const { main, pass } = this;
    this.#endCode(false);
    const cause = this.start.trusted && pass.counterpart ? CAUSES.shared : this.setting.cause;
    const update = pass.begin({ ...head, context: hash(code + this.#readSoFar) }, true);
    const jobs = update.plan(cause);
    await work(update, jobs);
    const data = this.#during(this.#outer, () => main.data.edits());
    if ((data.length > 0 ? encode(data) : '') !== this.#dataEdits || main.draft.isHeldChanged()) {
      throw new Error(
        `A callback of ctx.${head.kind} changed ctx.data, or metadata from before it. Return { meta } or { emit }, and gather that afterwards.`,
      );
    }
    this.processed += jobs.length;
    this.#advance(update);
    this.#during(this.#outer, () => main.lendAgain());
  }
}
