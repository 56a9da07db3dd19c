import type { NodeReport } from '../engine/node-state.js';
import type { Vertex } from '../graph/plan.js';
import type { Item } from './outline.js';

export type ReportOf = (item: Item) => NodeReport;

/**
 * Gives a report for any item of an outline. `nodes` has the report of each of `vertices`, in the same order.
 *
 * The times of an item's nodes are added up. Their counts of files are not, since they mostly work on the same files: the item
 * gets the counts of the node that has its name or, if that one had nothing to do, of the busiest. Sources and merges are left
 * out, unless the item has nothing else.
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
