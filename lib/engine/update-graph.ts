import { attempts, Unreliable } from '../errors/unreliable.js';
import type { Vertex } from '../graph/plan.js';
import { LazyState } from './lazy-state.js';
import { logNode } from './log.js';
import type { NodeReport, NodeState, Round, Update } from './node-state.js';
import { errorOf } from './report.js';
import { StallWatch } from './stall.js';
import { unlessAborted } from './turns.js';

export type Updated = Update & { elapsed: number };

/** Brings the nodes of a graph up to date in one build, each as soon as its inputs are. */
export class GraphUpdate {
  /** After a failure: the nodes that are up to date all the same, in the graph's order. */
  readonly done: NodeState[] = [];
  /** What each of those did. */
  readonly updates: Updated[] = [];
  readonly #started = new Map<Vertex, Promise<Updated>>();
  readonly #running = new Set<Vertex>();

  /** `abort` must abort the round's signal. */
  constructor(
    private readonly states: readonly NodeState[],
    private readonly round: Round,
    private readonly cwd: string,
    private readonly abort: (reason: Error) => void,
  ) {
    // Work of a stopped build may yet end. If one node had given a file up as pending, the next must not record a result made of it.
    for (const state of states) if (state instanceof LazyState) state.commit();
  }

  /** Updates the nodes that a preview is made of, and leaves lazy work undone. Resolves to whether none failed. */
  begin(needed: ReadonlySet<Vertex>): Promise<boolean> {
    return this.#watched((round) => {
      for (const state of this.states) if (needed.has(state.vertex)) this.#start(state, { ...round, isUrgent: true });
      return this.#outcome();
    });
  }

  /** Does all the rest. Of several errors, that of the earliest node is thrown, whichever was met first. */
  finish(): Promise<Updated[]> {
    return this.#watched(async (round) => {
      const { states, done, updates } = this;
      for (const state of states) if (!this.#started.has(state.vertex)) this.#start(state, round);
      // The last of a run of lazy nodes takes each file through all of them.
      if (await this.#outcome())
        for (const state of states.toReversed()) await this.#settle(state, round).catch(() => {});
      const errors: unknown[] = [];
      for (const state of states) {
        if (!state.vertex.inputs.every((input) => done.some(({ vertex }) => vertex === input))) continue;
        try {
          const updated = await (this.#started.get(state.vertex) as Promise<Updated>);
          await this.#settle(state, round);
          updates.push(updated);
          done.push(state);
        } catch (error) {
          errors.push(error);
        }
      }
      if (errors.length > 0) throw errors.find((error) => error instanceof Unreliable) ?? errors[0];
      return updates;
    });
  }

  async #outcome(): Promise<boolean> {
    return (await Promise.allSettled(this.#started.values())).every(({ status }) => status === 'fulfilled');
  }

  #watched<Value>(action: (round: Round) => Promise<Value>): Promise<Value> {
    const { round } = this;
    const watch = new StallWatch((reason) => {
      const [vertex] = this.#running;
      if (vertex) this.abort(errorOf(new Error(reason), vertex, this.cwd));
    });
    const progress: Round['progress'] = (name, done, total) => {
      watch.progressed();
      round.progress(name, done, total);
    };
    // The build may be part of a node's callback in another, which must not be interrupted by what is unmade in this one.
    const acting = attempts.run({}, () => action({ ...round, progress }));
    return unlessAborted(acting, round.signal).finally(() => watch.end());
  }

  async #run<Value>({ vertex }: NodeState, action: () => Value | Promise<Value>): Promise<Value> {
    this.round.signal.throwIfAborted();
    this.#running.add(vertex);
    try {
      return await action();
    } catch (error) {
      throw errorOf(error, vertex, this.cwd);
    } finally {
      this.#running.delete(vertex);
    }
  }

  async #settle(state: NodeState, round: Round): Promise<void> {
    if (state instanceof LazyState) await this.#run(state, () => state.settle(round));
  }

  #start(state: NodeState, round: Round): void {
    const update = async (): Promise<Updated> => {
      const inputs = await Promise.all(state.vertex.inputs.map((input) => this.#started.get(input) as Promise<Update>));
      const [revisions, start] = [inputs.map(({ revision }) => revision), performance.now()];
      const updated = await this.#run(state, () => state.update(revisions, round));
      const elapsed = performance.now() - start;
      for (const other of this.states) if (other instanceof LazyState) other.commitIfDone();
      return { ...updated, elapsed };
    };
    this.#started.set(state.vertex, update());
  }
}

/** To be called when all lazy work is done. */
export function reportOf({ node }: Vertex, { ran, processed, reused, ms, elapsed }: Updated): NodeReport {
  const report = {
    name: node.name,
    ran,
    ms: ms?.(elapsed) ?? elapsed,
    processed: processed(),
    get reused(): number {
      return reused();
    },
  };
  logNode(report);
  return report;
}
