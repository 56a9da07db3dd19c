import type { Vertex } from '../graph/plan.js';
import { logNode } from './log.js';
import type { NodeReport, NodeState, Round, Update } from './node-state.js';
import { errorOf } from './report.js';
import { StallWatch } from './stall.js';

export type Updated = Update & { report: NodeReport };

/**
 * Brings every node up to date, each as soon as its inputs are done. Of several errors, that of the earliest node is thrown.
 * `abort` must abort the round's signal.
 */
export async function updateGraph(
  states: readonly NodeState[],
  given: Round,
  cwd: string,
  abort: (reason: Error) => void,
): Promise<Updated[]> {
  const { signal } = given;
  const running = new Set<Vertex>();
  const started = new Map<Vertex, Promise<Updated>>();
  const watch = new StallWatch((reason) => {
    const [vertex] = running;
    if (vertex) abort(errorOf(new Error(reason), vertex, cwd));
  });
  const round: Round = {
    ...given,
    progress(name, done, total) {
      watch.progressed();
      given.progress(name, done, total);
    },
  };

  async function update(state: NodeState): Promise<Updated> {
    const { vertex } = state;
    const inputs = await Promise.all(vertex.inputs.map((input) => started.get(input) as Promise<Update>));
    signal.throwIfAborted();
    running.add(vertex);
    const start = performance.now();
    try {
      const pending = state.update(
        inputs.map(({ revision }) => revision),
        round,
      );
      const done = pending instanceof Promise ? await pending : pending;
      const { ran, processed, reused } = done;
      const report = {
        name: vertex.node.name,
        ran,
        ms: performance.now() - start,
        processed,
        get reused(): number {
          return reused();
        },
      };
      logNode(report);
      return { ...done, report };
    } catch (error) {
      throw errorOf(error, vertex, cwd);
    } finally {
      running.delete(vertex);
    }
  }

  for (const state of states) started.set(state.vertex, update(state));
  const aborted = new Promise<void>((done) => signal.addEventListener('abort', () => done()));
  const settled = await Promise.race([Promise.allSettled(started.values()), aborted]).finally(() => watch.end());
  signal.throwIfAborted();
  return (settled ?? []).map((each) => {
    if (each.status === 'rejected') throw each.reason;
    return each.value;
  });
}
