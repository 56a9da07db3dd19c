import type { Vertex } from '../graph/plan.js';

export interface Edge {
  from: Vertex;
  to: Vertex;
  /** Its place among the inputs. */
  slot: number;
  /** Its name in `uses`; none for an input whose files pass through. */
  use: string | undefined;
}

/** `metal([], …)` has a merge of nothing for its input, which is not worth showing. */
const isEmptyMerge = ({ node, inputs }: Vertex): boolean => node.recipe.kind === 'merge' && inputs.length === 0;

export function shownVertices(vertices: readonly Vertex[]): Vertex[] {
  return vertices.filter((vertex) => vertex === vertices.at(-1) || !isEmptyMerge(vertex));
}

export function edgesInto(to: Vertex): Edge[] {
  const { recipe } = to.node;
  return to.inputs
    .map((from, slot) => ({ from, to, slot, use: recipe.kind === 'metal' ? recipe.uses[slot - 1] : undefined }))
    .filter(({ from }) => !isEmptyMerge(from));
}
