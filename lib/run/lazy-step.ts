/**
 * The `ctx.each` of a lazy node. Such a node has said which files it may rewrite and which keys it may set, so its tree has
 * all its paths at once. The work for a file is done when somebody reads the result, and pulls that of the lazy steps
 * before it. A run of lazy steps is thus one piece of work for each file.
 */
import { Unmade, Unreliable } from '../errors/unreliable.js';
import type { LazyWork } from '../graph/limits.js';
import { MOST_FAILURES } from '../threads/spread.js';
import { type Content, LazyContent } from '../tree/content.js';
import { type Author, bodyOf, type Edit, type Entry, makeEntry } from '../tree/entry.js';
import type { Fields } from '../tree/fields.js';
import { matcher } from '../tree/glob.js';
import { Meta } from '../tree/meta.js';
import type { Patch } from '../tree/patch.js';
import { type Origin, Tree } from '../tree/tree.js';
import { type Chained, doFiles, firstFailure, type Item } from './each.js';
import { Host } from './host.js';
import { type FileWork, withContents } from './make.js';
import { type Mapped, type Mapper, openMapper } from './mapper.js';
import type { World } from './read.js';
import { type Outcome, type Recorder, record, type StepRecorder, type Trace } from './recorder.js';
import type { ReadPool } from './scope.js';
import { after, type Effort, type Setting } from './setting.js';

/** What a lazy step knows and keeps. Without `patch`, it has to work on every file. */
export interface Memory {
  readonly patch?: Patch;
  /** The identities of the files whose result in `patch` does not hold. */
  readonly pending?: ReadonlyMap<string, unknown>;
  readonly recorder?: Recorder & Partial<StepRecorder>;
  /** Whether the new text is left out of the cache, and out of memory once the next lazy step has replaced it. */
  readonly isTransient: boolean;
  /** Whether several nodes read its tree. */
  readonly isShared: boolean;
}

/** The work for one file. Its result may be known while the text is not at hand. */
class Demand implements FileWork {
  readonly id: string;
  readonly entry: Entry;
  /** What the callback threw, and that as the error of its node. */
  failure: { thrown: unknown; error: unknown } | undefined;
  #making: Promise<void> | undefined;
  /** A result that outlasts its build may hold the entry that it was made of, and must not keep all that build's trees alive. */
  readonly #step: WeakRef<LazyStep>;

  constructor(
    step: LazyStep,
    readonly input: Entry,
    public edit: Edit | undefined,
  ) {
    const { text, meta } = step.work;
    const rewrites = text === true && input.content.isText;
    const { body } = input;
    this.#step = step.weak;
    this.id = input.id;
    this.entry = makeEntry(
      input,
      input.path,
      rewrites ? new LazyContent(true, this) : input.content,
      meta ? input.meta.with(Meta.lazy(meta, this)) : input.meta,
      rewrites && (!body || typeof body === 'function') ? () => bodyOf(input) ?? this.#wrapped() : body,
    );
  }

  /** It lives as long as any tree that has this file. */
  get step(): LazyStep {
    const step = this.#step.deref();
    if (!step) throw new Unreliable();
    return step;
  }

  find(): Content | undefined {
    return this.edit && (this.edit.content ?? this.input.content);
  }

  findMeta(): Meta | undefined {
    return this.edit && (this.edit.meta ?? Meta.empty);
  }

  make(): void | Promise<void> {
    if (this.failure) throw this.failure.error;
    if (this.#making) return this.#making;
    const { edit, step, input } = this;
    if (edit && !edit.content) return step.work.text && input.content.isText ? input.content.make() : undefined;
    if (edit?.content?.isAtHand()) return undefined;
    const fail = (error: unknown): never => {
      const blamed = step.setting.blame(error);
      if (!(blamed instanceof Unreliable)) this.failure = { thrown: error, error: blamed };
      throw blamed;
    };
    try {
      const making = after(step.open(), (mapper) => after(mapper.map(input), (mapped) => this.#finish(mapped, mapper)));
      this.#making = making?.catch(fail).finally(() => (this.#making = undefined));
      return this.#making;
    } catch (error) {
      return fail(error);
    }
  }

  /** Takes the callback's result, from any thread. Gives whether it is news. */
  take(edit: Edit): boolean {
    if (this.edit) {
      // The callback has read something that is not recorded, so the record is of no use.
      if (this.edit.content?.hash !== edit.content?.hash) throw new Unreliable();
      if (edit.content) this.edit.content?.refill(edit.content);
      return false;
    }
    if (edit.content) edit.content.isTransient = this.step.memory.isTransient;
    this.edit = edit;
    return true;
  }

  #finish(mapped: Mapped, { host }: Mapper): void {
    const fault = faultIn(mapped, this.input, this.step.work);
    if (fault) throw host.failure(new Error(`A lazy node cannot ${fault}.`), this.input);
    const { recorder } = this.step.memory;
    if (this.take(mapped.edits[0] as Edit) && recorder?.wants(this.id)) record(recorder, this.id, mapped.scope, mapped);
  }

  #wrapped(): Content | undefined {
    if (!this.edit) throw new Unmade(this);
    return this.edit.wraps ? this.input.content : undefined;
  }
}

/** How a result goes beyond what the node has said that it does. */
function faultIn({ edits, emits }: Mapped, file: Entry, { text, meta = [] }: LazyWork): string | undefined {
  const [edit] = edits;
  if (!edit || edits.length > 1 || edit.path !== undefined) return 'add, remove or move a file';
  if (emits || edit.later) return `give "${emits ? 'emit' : 'later'}"`;
  if (edit.content && !text) return 'replace the text without lazy: { text: true }';
  if (edit.content && !(file.content.isText && edit.content.isText)) return 'take or give contents that are not text';
  const key = edit.meta?.keys.find((each) => !meta.includes(each));
  return key === undefined ? undefined : `set "${key}", which is not in lazy: { meta }`;
}

export class LazyStep implements Origin, Chained {
  readonly tree: Tree;
  readonly weak: WeakRef<LazyStep> = new WeakRef(this);
  readonly work: LazyWork;
  readonly before: LazyStep | undefined;
  underway: Promise<unknown> | undefined;
  readonly #input: Tree;
  readonly #matches: (path: string) => boolean;
  readonly #demands = new Map<string, Demand>();
  #mapper: Mapper | Promise<Mapper> | undefined;
  /** Has this thread join in work that was left to the others. */
  #hurry = (): void => {};

  constructor(
    readonly world: World,
    readonly setting: Setting,
    public memory: Memory,
  ) {
    this.#input = world.trees[0] as Tree;
    this.work = setting.recipe.lazy as LazyWork;
    this.#matches = matcher(this.work.pattern);
    this.before = LazyStep.of(this.#input);
    this.tree = new Tree(this, this.#input.aside);
  }

  /** The lazy step that `tree` is the tree of, if any. */
  static of(tree: Tree): LazyStep | undefined {
    return tree.origin instanceof LazyStep ? tree.origin : undefined;
  }

  /** Gives the reads of the results that were made on this thread. Files that are pulled later are not recorded. */
  stopRecording(): ReadPool | undefined {
    const { recorder, pending, ...rest } = this.memory;
    this.memory = { ...rest, pending: new Map(pending) };
    const mapper = recorder && this.#mapper;
    if (!mapper || mapper instanceof Promise) return undefined;
    // It holds every read and memo, and is opened again if a text has to be made anew.
    if (!this.underway) this.#mapper = undefined;
    return mapper.host.outer.pool;
  }

  get size(): number {
    return this.#input.size;
  }

  at(path: string): Entry | undefined {
    const input = this.#input.get(path);
    return input && this.#entryFor(input);
  }

  own(id: string): Entry | undefined {
    const input = this.#input.own(id);
    return input && this.#entryFor(input);
  }

  from(stem: string): Entry[] {
    return this.#input.from(stem).map((input) => this.#entryFor(input));
  }

  all(): ReturnType<Origin['all']> {
    return { entries: this.#input.entries.map((input) => this.#entryFor(input)), like: this.#input };
  }

  data(): Fields {
    return this.#input.data;
  }

  /** Runs the node's callback, once. A worker that has a task gives the mapper itself. */
  open(make = openMapper): Mapper | Promise<Mapper> {
    const { world, setting } = this;
    this.#mapper ??= withContents(world.trees, setting, () => make(new Host(world, setting, 'item'))).then(
      (mapper) => (this.#mapper = mapper),
    );
    return this.#mapper;
  }

  pending(): string[] {
    return [...(this.memory.pending?.keys() ?? [])];
  }

  lacks(id: string): boolean {
    const demand = this.#demandFor(id);
    return demand !== undefined && !(demand.edit && (!this.work.text || demand.entry.content.isAtHand()));
  }

  visit(id: string): void | Promise<void> {
    return after(this.#catchUp(id), () => this.#demandFor(id)?.make());
  }

  tidy(id: string): void {
    let isReplaced = false;
    for (let step: LazyStep | undefined = this; step; step = step.before) {
      const { content, wraps } = step.#demands.get(id)?.edit ?? {};
      if (isReplaced && content?.isTransient && !step.memory.isShared) content.release();
      else content?.pack();
      isReplaced = content ? !wraps : isReplaced && !step.memory.isShared;
    }
  }

  receive(id: string, trace: Trace, outcome: Outcome): void {
    const { recorder } = this.memory;
    if (!this.#demandFor(id)?.take(outcome.edits?.[0] as Edit) || !recorder?.wants(id)) return;
    // A worker that is given a task does not run the node's callback, so what that read is added here.
    const { task, prelude, host } = this.#mapper as Mapper;
    if (task && prelude) host.outer.pool.credit(trace.number, [], [prelude]);
    recorder.put(id, trace, outcome);
  }

  /** Does these files, on all threads if they are many. With `isAhead`, this thread joins in only when `settle` is called. */
  async pull(ids: readonly string[], effort: Effort, isAhead = false): Promise<void> {
    const busy = isAhead ? new Promise<void>((resolve) => (this.#hurry = resolve)) : undefined;
    const pulling = (async (): Promise<void> => {
      const mapper = await this.open();
      const items = ids.map((id): Item => ({ id }));
      await doFiles({ mapper, items, chain: this, effort, busy });
    })();
    this.underway = pulling.catch(() => {});
    try {
      await pulling;
    } catch (error) {
      if (effort.signal.aborted) throw error;
      const failures = ids.flatMap((id) => this.#demands.get(id)?.failure ?? []).slice(0, MOST_FAILURES + 1);
      const isOwn = failures[0]?.error === error;
      throw this.setting.blame(isOwn ? firstFailure(failures.map(({ thrown }) => [undefined, thrown])) : error);
    } finally {
      this.underway = undefined;
    }
  }

  /** Does all files that have no result yet. */
  async settle(effort: Effort): Promise<void> {
    this.#hurry();
    await this.underway;
    if (this.memory.recorder && this.memory.pending?.size) await this.pull(this.pending(), effort);
  }

  /** Has this step and the lazy ones right before it record their results for a file. */
  #catchUp(id: string): void | Promise<void> {
    const own = (): void | Promise<void> => (this.memory.recorder?.wants(id) ? this.#demandFor(id)?.make() : undefined);
    return this.before ? after(this.before.#catchUp(id), own) : own();
  }

  #demandFor(id: string): Demand | undefined {
    if (!this.#demands.has(id)) this.own(id);
    return this.#demands.get(id);
  }

  #entryFor(input: Entry): Entry {
    const { id } = input;
    let demand = this.#demands.get(id);
    if (demand) return demand.entry;
    const { patch, pending } = this.memory;
    if (patch ? pending?.has(id) : this.#matches(input.path)) demand = new Demand(this, input, undefined);
    else {
      const edited = patch?.edited.get(id);
      if (!edited) return input;
      const [edit] = edited.edits;
      if (!edit?.content?.isTransient) return edited.of(input, NO_AUTHOR)[0] as Entry;
      demand = new Demand(this, input, edit);
    }
    this.#demands.set(id, demand);
    return demand.entry;
  }
}

/** A lazy step makes no copies and has no makers, so its edits need nothing of their author. */
const NO_AUTHOR = {} as Author;
