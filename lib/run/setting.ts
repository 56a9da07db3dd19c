import type { OutsideFiles } from '../disk/outside-files.js';
import type { Place } from '../errors/build-error.js';
import type { Context } from '../graph/context.js';
import type { ThreadPool } from '../threads/pool.js';
import type { Entry } from '../tree/entry.js';
import type { Calls } from './calls.js';
import type { Failure } from './pin.js';
import type { Scope } from './scope.js';
import type { TaskModules } from './task-modules.js';
import type { TreeView } from './views/tree-view.js';

/** What a run needs from the builder. */
export interface Setting extends Pick<Context, 'cwd' | 'cacheDir' | 'ownFolders' | 'signal' | 'resource'> {
  readonly disk: OutsideFiles;
  readonly modules: TaskModules;
  readonly pool: ThreadPool;
  readonly calls: Calls;
  /** Why the callback runs, in words. */
  readonly cause: string;
  progress(done: number, total: number): void;
}

/** A run, as the work inside it sees it. */
export interface Running {
  readonly setting: Setting;
  /** The node's input. */
  readonly main: TreeView;
  /** Calls `action` with its reads going to `scope`, also those after an `await`. */
  within<Value>(scope: Scope, action: () => Value): Value;
  warn(message: string, place?: Place): void;
  /** The error to report for one that was thrown while working on `file`. */
  failure(error: unknown, file?: Entry): Failure;
}

export const isThenable = <Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> =>
  typeof (value as Promise<unknown>)?.then === 'function';
