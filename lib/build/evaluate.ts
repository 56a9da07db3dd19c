import type { Vertex } from '../graph/plan.js';
import { logNode } from './log.js';
import { errorOf } from './report.js';
import { StallWatch } from './stall.js';
import type { Evaluation, NodeReport, Round, Station } from './station.js';

type Evaluated = Evaluation & NodeReport;

/**
 * Works out every node, each as soon as its inputs are done. Of several errors, that of the earliest node is thrown.
 * `abort` must abort the round's signal.
 */
export async function evaluateGraph(
  stations: readonly Station[],
  given: Round,
  cwd: string,
  abort: (reason: Error) => void,
): Promise<Evaluated[]> {
  const { signal } = given;
  const running = new Set<Vertex>();
  const started = new Map<Vertex, Promise<Evaluated>>();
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

  async function evaluate(station: Station): Promise<Evaluated> {
    const { vertex } = station;
    const inputs = await Promise.all(vertex.inputs.map((input) => started.get(input) as Promise<Evaluation>));
    signal.throwIfAborted();
    running.add(vertex);
    const start = performance.now();
    try {
      const pending = station.evaluate(
        inputs.map(({ outcome }) => outcome),
        round,
      );
      const evaluation = pending instanceof Promise ? await pending : pending;
      const report = { ...evaluation, name: vertex.node.name, ms: performance.now() - start };
      logNode(report);
      return report;
    } catch (error) {
      throw errorOf(error, vertex, cwd);
    } finally {
      running.delete(vertex);
    }
  }

  for (const station of stations) started.set(station.vertex, evaluate(station));
  const aborted = new Promise<void>((done) => signal.addEventListener('abort', () => done()));
  const settled = await Promise.race([Promise.allSettled(started.values()), aborted]).finally(() => watch.end());
  signal.throwIfAborted();
  return (settled ?? []).map((each) => {
    if (each.status === 'rejected') throw each.reason;
    return each.value;
  });
}
