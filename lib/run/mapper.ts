/** The callback of one `ctx.each`, ready to be called for one file at a time. Every thread uses this same code. */
import type { Context, FileCallback, FileTask } from '../graph/context.js';
import type { Entry } from '../tree/entry.js';
import { readsText } from './aspects.js';
import { type FileOutcome, toOutcome } from './file-result.js';
import type { Host } from './host.js';
import type { Memo, Scope } from './scope.js';
import { after } from './setting.js';
import { dependOnTask, loadTask, prepareTask, type Task } from './task.js';
import { FileView } from './views/file-view.js';

export interface Mapped extends FileOutcome {
  scope: Scope;
}

export class Mapper {
  /** Whether the callback is known to read the text of its files, so that a lazy text is made before it is called. */
  readsText: boolean;
  /** For a lazy node: what its callback read before `each`, which counts for every file. */
  prelude: Memo | undefined;
  #lastEnd = 0;

  constructor(
    readonly host: Host,
    private readonly callback: FileCallback,
    readonly task?: Task,
  ) {
    this.readsText = task !== undefined || host.setting.recipe.lazy !== undefined;
  }

  map(file: Entry): Mapped | Promise<Mapped> {
    const making = this.readsText && file.content.isText ? file.content.make() : undefined;
    return after(making, () => this.host.attempt(file, (scope) => this.#call(file, scope)));
  }

  #call(entry: Entry, scope: Scope): Mapped | Promise<Mapped> {
    const { host, prelude } = this;
    const start = performance.now();
    scope.touch(0, entry, 'at');
    if (prelude) {
      scope.touch(0, entry, 'type');
      host.use(prelude, scope);
    }
    const file = new FileView(host.main, entry, host.setting.isUsers);
    return after(this.callback(file), (result) => {
      const { edits, emits } = toOutcome(result, file, entry.content, scope.originals);
      // What a maker makes is known by the key of the contents, which a lazy step must so have made.
      if (edits.some(({ later }) => later)) host.during(scope, () => host.main.content(entry));
      this.readsText ||= readsText(scope.ownAspects);
      // Files that wait at the same time, as for a library to load, count that time once.
      const from = Math.max(start, this.#lastEnd);
      this.#lastEnd = performance.now();
      scope.ms = this.#lastEnd - from;
      return { scope, edits, emits };
    });
  }
}

/** The mapper for what was given to `ctx.each`. */
export async function mapperOf(host: Host, ctx: Context, given: FileCallback | FileTask): Promise<Mapper> {
  if (typeof given === 'function') return new Mapper(host, given);
  const task = await prepareTask(given, 'each', host.setting);
  host.during(host.outer, () => dependOnTask(task, ctx));
  // A build that finds every result in the cache loads no task.
  let loaded: FileCallback | Promise<FileCallback> | undefined;
  const call: FileCallback = (file) => {
    loaded ??= loadTask<FileCallback>(task, ctx).then((callback) => (loaded = callback));
    return after(loaded, (callback) => callback(file));
  };
  return new Mapper(host, call, task);
}

/**
 * Runs a node's callback up to its first `ctx.each`, to get hold of the closure that it gives. That of a lazy node is run
 * to its end, which must follow. Any other is left waiting.
 */
export async function openMapper(host: Host): Promise<Mapper> {
  const { callback, lazy } = host.setting.recipe;
  const misuse = (): never => {
    throw new Error(
      'The callback of a lazy node calls ctx.each once, with the pattern of "lazy", and returns nothing.',
    );
  };
  let given: FileCallback | FileTask | undefined;
  let reached = (): void => {};
  const reaching = new Promise<void>((resolve) => (reached = resolve));
  const ctx = host.context({
    each(pattern, work) {
      if (lazy && (given || JSON.stringify(pattern) !== JSON.stringify(lazy.pattern))) misuse();
      given = work;
      if (!lazy) reached();
      return lazy ? Promise.resolve() : new Promise(() => {});
    },
    gather: misuse,
  });
  try {
    if ((await Promise.race([callback(ctx.files, ctx), reaching])) !== undefined || !given) misuse();
    const mapper = await mapperOf(host, ctx, given as FileCallback);
    if (lazy) mapper.prelude = host.outer.toMemo(undefined);
    else host.hasEditedData = host.during(host.outer, () => host.main.data.edits()).length > 0;
    host.atWork++;
    return mapper;
  } catch (error) {
    throw host.failure(error);
  }
}
