/**
 * One call of a node's callback, which is recorded as steps: one for each `each` or `gather`, and one for the code around them.
 *
 * A callback says nothing of what it depends on. So it gets views of the tree (`views/`) that record every read (`read.ts`),
 * and each step keeps an index from those reads to its results (`read-index.ts`). In a later build, `step-update.ts` follows a
 * delta through that index, and only the results that it reaches are made again.
 */
import { randomUUID } from 'node:crypto';
import { showValue } from '../errors/show-value.js';
import { attempts } from '../errors/unreliable.js';
import type { Callback, Context, FileCallback, FileTask, GatherCallback } from '../graph/context.js';
import { promiseOf, writesIn } from '../graph/limits.js';
import { encode } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { isPlainObject } from '../tree/fields.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { hash } from '../tree/hash.js';
import { checkPath } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { CAUSES, savedOf, withSaved } from './cause.js';
import { doFiles } from './each.js';
import { gatherKeys } from './gather.js';
import { Host } from './host.js';
import { LazyStep } from './lazy-step.js';
import { mapperOf } from './mapper.js';
import { OuterWrites } from './outer-writes.js';
import { Pass, type Start } from './pass.js';
import { record } from './recorder.js';
import { ReadPool, Scope } from './scope.js';
import { after, type Setting } from './setting.js';
import { NONE, type StepHead, WHOLE } from './step.js';
import type { Job, StepUpdate } from './step-update.js';
import { dependOnTask, loadTask, prepareTask } from './task.js';
import { withUnawaited } from './unawaited.js';

export class Run {
  readonly pass: Pass;
  /** The files and keys that `each` and `gather` worked on. */
  processed = 0;
  /** The milliseconds that went into the work of lazy nodes before it. */
  waited = 0;
  readonly #host: Host;
  readonly #ctx: Context;
  #queue: Promise<void> = Promise.resolve();
  /** A hash of all that the code around `each` and `gather` has read so far. */
  #readSoFar = '';
  /** The callback's own edits to data while an `each` is at work, encoded. */
  #dataEdits = '';

  /** `cause` is why the callback runs, in words. */
  constructor(
    private readonly start: Start,
    private readonly setting: Setting,
    private readonly cause: string,
  ) {
    this.pass = new Pass(start);
    this.#host = new Host(start.world, setting);
    this.#ctx = this.#host.context({
      each: (pattern, callback) => this.#enqueue(() => this.#each(pattern, callback)),
      gather: (callback) => this.#enqueue(() => this.#gather(callback)),
    });
  }

  async perform(): Promise<this> {
    const ctx = this.#ctx;
    try {
      const call = (): ReturnType<Callback> => this.setting.recipe.callback(ctx.files, ctx);
      const returned = await (this.setting.isUsers ? withUnawaited(call) : call());
      await this.#queue;
      if (returned !== ctx.files) this.#replaceFiles(returned);
      this.#endCode(true);
      this.#checkWrites();
    } catch (error) {
      await this.#queue.catch(() => {});
      throw this.#host.failure(error);
    } finally {
      this.#host.hasEnded = true;
    }
    return this;
  }

  #replaceFiles(returned: unknown): void {
    const { main } = this.#host;
    // An arrow function gives back what it has assigned.
    if (returned === undefined || main.holds(returned)) return;
    if (!isPlainObject(returned)) {
      throw new Error(
        `The callback changes files or returns a new object of files. It returned ${showValue(returned)}.`,
      );
    }
    const files = new Map(Object.entries(returned).map(([path, contents]) => [checkPath(path), contents]));
    for (const path of main.list('**')) if (!files.has(path)) main.remove(path);
    for (const [path, contents] of files) main.set(path, contents);
  }

  /** A server relies on the option `writes` before the node has run. */
  #checkWrites(): void {
    const [{ writes }, { steps, tree }, input] = [this.setting.recipe, this.pass, this.start.world.trees[0] as Tree];
    const { adds, changes } = (writes && writesIn(writes, input.data)) ?? {};
    if (adds === undefined || changes === undefined) return;
    const [mayAdd, mayChange] = [matcher(adds), matcher(changes)];
    const refuse = (what: string): never => {
      throw new Error(`It ${what}, which its option "writes" does not allow.`);
    };
    if (steps.some(({ patch }) => patch.data)) refuse('changes data');
    for (const id of steps
      .flatMap(({ patch }) => [patch.edited, patch.created, patch.parents].flatMap((ids) => ids.keys()))
      .sort()) {
      const [before, now] = [input.own(id), tree.own(id)];
      // A file that is only copied stays the same entry.
      if (before && before !== now && !mayChange(before.path)) refuse(`changes "${before.path}"`);
      if (now && !input.get(now.path) && !mayAdd(now.path)) refuse(`adds "${now.path}"`);
    }
  }

  /** Makes a step of the code since the last `each` or `gather`. Data goes into the tree only with the last. */
  #endCode(last: boolean): void {
    const host = this.#host;
    const { main, outer } = host;
    main.renames.finish(last);
    const [{ edited, created }, data] = host.during(outer, () => [main.draft.commit(last), main.data.edits()] as const);
    let files = edited.size + created.length;
    for (const { id } of outer.touched(0)) if (!edited.has(id)) files++;
    if (!this.setting.keepsReads) outer.forgetFiles();
    const context = last ? promiseOf(this.setting.recipe.writes, this.start.world.trees[0] as Tree) : '';
    const update = this.pass.begin({ kind: 'code', context }, false);
    update.plan(this.cause);
    const reads = outer.reads();
    record(update, WHOLE, outer, { created }, reads);
    update.putEdits(edited, last ? data : NONE, files);
    this.#advance(update);
    if (last) return;
    const seen = reads.map(({ slot, kind, subject, value }) => `${slot}${kind}${subject}\0${value}\0`);
    this.#readSoFar = hash(this.#readSoFar + seen.join(''));
    this.#dataEdits = data.length > 0 ? encode(data) : '';
    host.hasEditedData = data.length > 0;
  }

  #advance(update: StepUpdate): void {
    const { pass } = this;
    const host = this.#host;
    pass.end(update, host.outer.pool);
    host.main.draft = host.main.draft.next(pass.tree);
    host.outer = new Scope(new ReadPool(pass.world), 'code', host.outer.originals);
  }

  /** Calls of `each` and `gather` run one after another, each on the result of the one before. */
  #enqueue(work: () => Promise<void>): Promise<void> {
    const host = this.#host;
    if (host.hasEnded || host.itemScope) host.main.checkWritable();
    host.atWork++;
    // What the engine finds unmade in here is its own business, and no reason to run the callback again.
    this.#queue = this.#queue.then(() => attempts.run({}, work)).finally(() => host.atWork--);
    // `perform` reports the error if the callback does not wait for it.
    this.#queue.catch(() => {});
    return this.#queue;
  }

  async #each(pattern: Pattern, callback: FileCallback | FileTask): Promise<void> {
    const { pass, setting } = this;
    matcher(pattern);
    const mapper = await mapperOf(this.#host, this.#ctx, callback);
    const head = { kind: 'each', pattern: structuredClone(pattern) } as const;
    const code = JSON.stringify(pattern) + (mapper.task?.key ?? String(callback));
    await this.#step(head, callback, code, async (recorder, jobs, writes) => {
      const items = jobs.map(({ key, file }) => ({ id: key, file: file as Entry }));
      const [chain, start] = [LazyStep.of(pass.tree), performance.now()];
      const isFirst = pass.steps.length === 1 && pass.tree === pass.trees[0];
      const canReplay = (): boolean => isFirst && !writes?.areLikely;
      await doFiles({ mapper, items, chain, recorder, canReplay, effort: setting });
      if (chain && mapper.readsText) this.waited += Math.max(0, performance.now() - start - recorder.ms);
    });
  }

  async #gather(given: GatherCallback | FileTask): Promise<void> {
    const host = this.#host;
    const task = typeof given === 'function' ? undefined : await prepareTask(given, 'gather', this.setting);
    host.during(host.outer, () => task && dependOnTask(task, this.#ctx));
    if (this.pass.steps.length === 0)
      throw new Error('ctx.gather takes what a ctx.each before it has emitted, but there was none.');
    // No path begins with a slash, so these differ from the identities of the files that code makes.
    const prefix = `${this.setting.label}:/${this.pass.steps.length}`;
    await this.#step({ kind: 'gather' }, given, task?.key ?? String(given), async (update, jobs) => {
      const callback = task && jobs.length > 0 ? loadTask<GatherCallback>(task, this.#ctx) : (given as GatherCallback);
      await after(callback, (loaded) => gatherKeys({ host, callback: loaded, prefix, task }, update, jobs));
    });
  }

  /** `code` differs when the work does. */
  async #step(
    head: Pick<StepHead, 'kind' | 'pattern'>,
    callback: object,
    code: string,
    work: (update: StepUpdate, jobs: readonly Job[], writes?: OuterWrites) => Promise<void>,
  ): Promise<void> {
    const { pass } = this;
    const host = this.#host;
    this.#endCode(false);
    const cause = this.start.trusted && pass.counterpart ? withSaved(CAUSES.shared, savedOf(this.cause)) : this.cause;
    const update = pass.begin({ ...head, context: hash(code + this.#readSoFar) }, !pass.counterpart?.head.isWhole);
    const jobs = update.plan(cause);
    const users = jobs.length > 0 && typeof callback === 'function' ? this.setting.userCallbacks : undefined;
    const writes = users && new OuterWrites(callback, users);
    await work(update, jobs, writes);
    if (writes?.haveHappened) update.step.head.isWhole = true;
    const data = host.during(host.outer, () => host.main.data.edits());
    if ((data.length > 0 ? encode(data) : '') !== this.#dataEdits)
      throw new Error(`A callback of ctx.${head.kind} changed ctx.data. Return { emit }, and gather that afterwards.`);
    this.processed += jobs.length;
    this.#advance(update);
    if (!update.step.head.isWhole) return;
    // The steps after it may use what it has collected.
    this.#readSoFar = randomUUID();
    const warning = writes?.warning;
    if (warning) host.during(host.outer, () => host.warn(warning));
  }
}
