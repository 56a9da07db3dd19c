import type { Rebuilder } from './rebuilder.js';

/** A graph that is kept up to date until it is closed. */
export interface Watching {
  /** Builds with a look at every source, volatile nodes included. Resolves when that is done, also if it failed. */
  rebuild(): Promise<void>;
  /** Stops building, saves the cache, and lets go of threads, watchers and any port. */
  close(): Promise<void>;
}

/** The controls of a rebuilder. `signal` closes it, and `alsoClose` is for what lives as long as it does. */
export function controlsOf(rebuilder: Rebuilder, signal?: AbortSignal, alsoClose?: () => Promise<void>): Watching {
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    signal?.removeEventListener('abort', close);
    closing ??= Promise.all([alsoClose?.(), rebuilder.close()]);
    await closing;
  };
  if (signal?.aborted) void close();
  else signal?.addEventListener('abort', close);
  return {
    rebuild() {
      rebuilder.force();
      return rebuilder.settled();
    },
    close,
  };
}

/** Gives `watching` once `first` is done, unless `signal` has closed it by then. */
export async function after<Controls extends Watching>(
  first: Promise<void>,
  watching: Controls,
  signal: AbortSignal | undefined,
): Promise<Controls> {
  await first;
  if (signal?.aborted) await watching.close();
  signal?.throwIfAborted();
  return watching;
}
