/**
 * What a callback runs in. It gives the callback its `ctx`, and knows at any time whose reads are being recorded: those of
 * one file or key, of a memo, or of the code around them.
 */
import type { Place } from '../errors/build-error.js';
import { attempts, Unmade, Unreliable } from '../errors/unreliable.js';
import type { Context, UserFunction } from '../graph/context.js';
import type { Entry } from '../tree/entry.js';
import { detach } from '../tree/value.js';
import { supply } from './make.js';
import { Originals } from './originals.js';
import { outsideReader } from './outside.js';
import { type Failure, pin, toFailure } from './pin.js';
import type { World } from './read.js';
import { type Memo, ReadPool, Scope, type ScopeKind } from './scope.js';
import type { Setting } from './setting.js';
import { TreeView } from './views/tree-view.js';

/** A file that needs more lazy files than this one by one gets all that there are. */
const PATIENCE = 40;

export class Host {
  /** The node's input. */
  readonly main: TreeView;
  /** The scope of the code around `each` and `gather`. */
  outer: Scope;
  /** How many calls of `each` and `gather` are under way. */
  atWork = 0;
  hasEnded = false;
  /** Whether the callback has changed data that is not in the tree yet. */
  hasEditedData = false;
  readonly #views: TreeView[];
  /** The scope of the code that is running right now, where that is known without asking `attempts`. */
  #active: Scope | undefined;
  readonly #ids = new Set<string>();
  readonly #onRead: Scope['onRead'];

  /** With the kind `item`, the code around `each` can only read. */
  constructor(
    world: World,
    readonly setting: Setting,
    kind: ScopeKind = 'code',
  ) {
    this.#views = world.trees.map((tree, slot) => new TreeView(this, slot, tree));
    this.main = this.#views[0] as TreeView;
    this.outer = new Scope(new ReadPool(world), kind);
    // A user's function has no `ctx` through which to say what it reads.
    const { dependOn } = outsideReader(setting, () => this.scope);
    if (setting.calls.hasAny) this.#onRead = (path) => this.hasEnded || dependOn(path);
  }

  get world(): World {
    return this.outer.pool.world;
  }

  get scope(): Scope {
    if (this.#active) return this.#active;
    if (this.hasEnded)
      throw new Error(`The files and ctx of "${this.setting.label}" were used after its callback had ended.`);
    const scope = this.atWork === 0 ? this.outer : this.itemScope;
    if (scope) return scope;
    throw new Error('files or ctx was used while ctx.each was at work. Write "await ctx.each(…)".');
  }

  /** The scope of the file or key that is being worked on, if any is. */
  get itemScope(): Scope | undefined {
    const scope = this.#active ?? attempts.getStore();
    return scope instanceof Scope && scope.pool === this.outer.pool ? scope : undefined;
  }

  /** Calls `action` with its reads going to `scope`, until it returns. */
  during<Value>(scope: Scope, action: (scope: Scope) => Value): Value {
    const before = this.#active;
    this.#active = scope;
    try {
      return action(scope);
    } finally {
      this.#active = before;
    }
  }

  /** Does the work for one file or key in a scope of its own, and again if it read something that had to be made first. */
  attempt<Value>(
    file: Entry | undefined,
    action: (scope: Scope) => Value | Promise<Value>,
    tries = 0,
  ): Value | Promise<Value> {
    const scope = new Scope(this.outer.pool, 'item', new Originals(this.outer.originals), file);
    scope.onRead = this.#onRead;
    const retry = (error: unknown): Promise<Value> => {
      const cause = scope.interrupted ?? error;
      if (!(cause instanceof Unmade)) throw cause instanceof Unreliable ? cause : this.failure(error, file);
      const making = supply(cause, tries === PATIENCE ? this.world.trees : [], this.setting);
      return making.then(() => this.attempt(file, action, tries + 1));
    };
    let value: Value | Promise<Value>;
    try {
      value = attempts.run(scope, () => this.during(scope, action));
    } catch (error) {
      return retry(error);
    }
    if (value instanceof Promise) return value.then((made) => (scope.interrupted ? retry(undefined) : made), retry);
    return scope.interrupted ? retry(undefined) : value;
  }

  newId(path: string): string {
    let id = `${this.setting.label}:${path}`;
    while (this.#ids.has(id)) id += '+';
    this.#ids.add(id);
    return id;
  }

  /** The error to report for one that was thrown while working on `file`. */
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
    if (entry && place.line !== undefined) view.content(entry);
    scope.warn({ message: String(message), ...pin(place, entry, this.setting.cwd) });
  }

  context(steps: Pick<Context, 'each' | 'gather'>): Context {
    const { main, setting } = this;
    const { cwd, cacheDir, ownFolders, signal, resource, calls, recipe } = setting;
    const inputs = recipe.uses.map((name) => [name, Object.freeze(this.#viewOf(name)?.reader())]);
    return Object.freeze<Context>({
      ...main.reader(),
      ...outsideReader(setting, () => this.scope),
      ...steps,
      inputs: Object.freeze(Object.fromEntries(inputs)),
      cwd,
      cacheDir,
      ownFolders,
      signal,
      resource,
      write: (path, contents, meta = {}) => void Object.assign(main.meta(main.write(path, contents).id), meta),
      move: (from, to) => main.move(from, to),
      memo: (key, compute) => this.#memo(key, compute),
      call: (target: string | UserFunction, ...args: unknown[]) => {
        const { scope } = this;
        return calls.call(scope, target, args, scope.kind !== 'code' && !this.hasEditedData);
      },
      warn: (message, place) => this.warn(message, place),
    });
  }

  /** Counts the reads of `memo` for `scope`, and gives its warnings there. */
  use(memo: Memo, scope: Scope): void {
    if (!scope.use(memo)) return;
    for (const note of memo.warnings) scope.warn(note);
    for (const [message, place] of memo.unplaced) this.warn(message, place);
  }

  #viewOf(input: string | undefined): TreeView | undefined {
    return input === undefined ? this.main : this.#views[this.setting.recipe.uses.indexOf(input) + 1];
  }

  #memo<Value>(key: string, compute: () => Value): Value {
    const { scope } = this;
    // Code around `each` may change what the answer depends on, and is run once anyway.
    if (scope.kind === 'code') return compute();
    const memo = scope.pool.memos.get(key);
    if (!memo) return this.#makeMemo(key, compute, scope);
    this.use(memo, scope);
    return memo.value as Value;
  }

  #makeMemo<Value>(key: string, compute: () => Value, scope: Scope): Value {
    const inner = new Scope(scope.pool, 'memo', new Originals(this.outer.originals));
    let value: Value | undefined;
    let memo: Memo;
    try {
      value = this.during(inner, () => compute());
    } finally {
      // The caller may catch an error, which then is an answer like any other.
      memo = inner.toMemo(typeof value === 'string' ? detach(value) : value);
      this.use(memo, scope);
    }
    if (value instanceof Promise) throw new Error('The function given to ctx.memo must not be asynchronous.');
    if (!attempts.getStore()?.interrupted) scope.pool.memos.set(detach(String(key)), memo);
    return memo.value as Value;
  }
}
