import { AsyncLocalStorage } from 'node:async_hooks';
import type { Snapshot } from './snapshot.js';

/** One loading of a project's code. */
export interface Load {
  /** Trusts nothing that was stored. */
  readonly afresh: boolean;
  readonly started: number;
  /** What the compiler resolved and read. */
  readonly compiled: Snapshot;
  /** What the code read as it ran, the modules that Node loaded for it included. */
  readonly read: Snapshot;
  /** The files that the code wrote. */
  readonly written: Set<string>;
  /** The variables of the environment that the code read. */
  readonly variables: Set<string>;
  /** The versions of the bundles, and of the modules that were left to Node. */
  readonly parts: string[];
  /** Set when it has ended. */
  version?: string;
}

const storage = new AsyncLocalStorage<Load | undefined>();
let running = 0;

/** The load that the running code belongs to. A build or a server may be at work beside it. */
export function currentLoad(): Load | undefined {
  const load = running > 0 ? storage.getStore() : undefined;
  return load?.version === undefined ? load : undefined;
}

/** Runs `action` as a part of `load`, or of none. */
export async function within<Value>(load: Load | undefined, action: () => Promise<Value>): Promise<Value> {
  running++;
  try {
    return await storage.run(load, action);
  } finally {
    // While it is on, every promise of the process pays for it.
    if (--running === 0) storage.disable();
  }
}
