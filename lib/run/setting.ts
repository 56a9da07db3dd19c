import type { OutsideFiles } from '../disk/outside-files.js';
import type { Context } from '../graph/context.js';
import type { MetalRecipe } from '../graph/node.js';
import type { NamedCode } from '../modules/by-name.js';
import type { ThreadPool } from '../threads/pool.js';
import type { Calls } from './calls.js';
import type { UserCallbacks } from './outer-writes.js';

/** How work is stopped and shown. */
export interface Effort {
  readonly signal: AbortSignal;
  /** `total` is 0 for work that is not counted in files. */
  progress(name: string, done: number, total: number): void;
}

/** What the callback of one node needs from the builder. */
export interface Setting extends Effort, Pick<Context, 'cwd' | 'cacheDir' | 'ownFolders' | 'resource'> {
  readonly label: string;
  readonly recipe: Pick<MetalRecipe, 'callback' | 'uses' | 'lazy' | 'writes'>;
  /** The node's key, if other threads may run its closures. */
  readonly sharedKey: string | undefined;
  /** Whether the callback is the user's own. */
  readonly isUsers: boolean;
  /** For a node of the user's, unless its results will never be used again. */
  readonly userCallbacks?: UserCallbacks | undefined;
  /** False if no later build and no check of the order will ask which files the callback has read. */
  readonly keepsReads: boolean;
  readonly disk: OutsideFiles;
  readonly modules: NamedCode;
  readonly pool: ThreadPool;
  readonly calls: Calls;
  /** Does all that the lazy steps above this node have put off, but for those in `except`. */
  settleAbove(effort: Effort, except: readonly object[]): Promise<void>;
  /** The error to report for one of this node. */
  blame(error: unknown): unknown;
}

export const isThenable = <Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> =>
  typeof (value as Promise<unknown>)?.then === 'function';

/** Calls `next` with a value as soon as it is there. A promise for each step of each file would cost more than most steps. */
export function after<Value, Next>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => Next | Promise<Next>,
): Next | Promise<Next> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}
