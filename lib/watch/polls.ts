import type { Engine } from '../engine/engine.js';
import { Unreliable } from '../errors/unreliable.js';
import type { Vertex } from '../graph/plan.js';

/** A longer delay overflows a timer, which then fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** The clock is looked at, since one long timer would stand still while the machine sleeps. */
const CLOCK_INTERVAL = 1000;

export interface PollListener {
  /** The next build has something new to use, or a poll works again. */
  changed(): void;
  failed(error: unknown): void;
}

/**
 * Runs each node that has a `pollInterval` on a timer of its own, and waits for the moments that nodes have asked about.
 * Returns the function that stops all this.
 */
export function startPolls(engine: Engine, listener: PollListener): () => void {
  const timers = new Map<Vertex, NodeJS.Timeout>();
  let stopped = false;
  const schedule = (vertex: Vertex, interval: number, failedBefore: boolean): void => {
    const poll = async (): Promise<void> => {
      let failed = false;
      try {
        if (((await engine.poll(vertex)) || failedBefore) && !stopped) listener.changed();
      } catch (error) {
        if (stopped) return;
        failed = true;
        if (error instanceof Unreliable) listener.changed();
        else listener.failed(error);
      }
      if (!stopped) schedule(vertex, interval, failed);
    };
    timers.set(vertex, setTimeout(poll, Math.min(interval, LONGEST_DELAY)));
  };
  for (const vertex of engine.vertices) {
    const { recipe } = vertex.node;
    if (recipe.kind === 'metal' && recipe.pollInterval !== undefined) schedule(vertex, recipe.pollInterval, false);
  }
  const clock = setInterval(() => engine.shared.disk.clock.isDue && listener.changed(), CLOCK_INTERVAL);
  return () => {
    stopped = true;
    clearInterval(clock);
    for (const timer of timers.values()) clearTimeout(timer);
  };
}
