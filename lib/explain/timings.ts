import type { NodeReport } from '../engine/node-state.js';
import type { Vertex } from '../graph/plan.js';
import type { Item } from './outline.js';

export type ReportOf = (item: Item) => NodeReport;

/**
 * What each item of an outline did, given the reports of `vertices` in their order. The parts of a step mostly work on the
 * same files, so it has the counts of the part with its name, or if that was idle, of the busiest. Reading a folder or
 * merging is no work of its own.
 */
export function reportsFor(vertices: readonly Vertex[], nodes: readonly NodeReport[]): ReportOf {
  const byVertex = new Map(vertices.map((vertex, index) => [vertex, nodes[index]]));
  const reportsOf = (some: readonly Vertex[]): NodeReport[] => some.flatMap((vertex) => byVertex.get(vertex) ?? []);
  return (item) => {
    const working = item.vertices.filter(({ node }) => node.recipe.kind === 'metal');
    const reports = reportsOf(working.length > 0 ? working : item.vertices);
    const isMain = ({ name, processed }: NodeReport): number =>
      Number(processed > 0 && name === item.label.replace(/#\d+$/, ''));
    const [counted] = reports.toSorted(
      (a, b) => isMain(b) - isMain(a) || b.processed - a.processed || b.reused - a.reused,
    );
    return {
      name: item.label,
      ran: reports.some(({ ran }) => ran),
      ms: reports.reduce((sum, { ms }) => sum + ms, 0),
      processed: counted?.processed ?? 0,
      reused: counted?.reused ?? 0,
    };
  };
}
