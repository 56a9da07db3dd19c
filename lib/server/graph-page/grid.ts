import { edgesInto } from '../../explain/edges.js';
import type { Vertex } from '../../graph/plan.js';

export interface Cell {
  row: number;
  column: number;
}

/**
 * Places a graph so that it reads downwards, with the result last. A chain keeps to one column, and a node stands as
 * close above the nodes that use it as it can. `vertices` has each node after its inputs.
 */
export function arrange(vertices: readonly Vertex[]): Map<Vertex, Cell> {
  const heights = new Map<Vertex, number>();
  const heightOf = (vertex: Vertex): number => heights.get(vertex) ?? 0;
  for (const vertex of vertices.toReversed()) {
    for (const { from } of edgesInto(vertex)) heights.set(from, Math.max(heightOf(from), heightOf(vertex) + 1));
  }
  const top = Math.max(0, ...heights.values());
  const cells = new Map<Vertex, Cell>();
  const taken = new Set<string>();
  /** The inputs that hang on `vertex` in the drawing: a node with several users goes with the nearest. */
  const ownInputs = (vertex: Vertex): Vertex[] =>
    edgesInto(vertex)
      .map(({ from }) => from)
      .filter((from) => !cells.has(from) && heightOf(from) === heightOf(vertex) + 1);
  const place = (last: Vertex, leftmost: number): void => {
    const chain: Vertex[] = [];
    for (let vertex: Vertex | undefined = last; vertex; vertex = ownInputs(vertex)[0]) chain.push(vertex);
    let column = leftmost;
    while (chain.some((vertex) => taken.has(`${heightOf(vertex)} ${column}`))) column++;
    for (const vertex of chain) {
      taken.add(`${heightOf(vertex)} ${column}`);
      cells.set(vertex, { row: top - heightOf(vertex), column });
    }
    for (const vertex of chain.toReversed()) {
      for (const input of ownInputs(vertex)) if (!cells.has(input)) place(input, column + 1);
    }
  };
  place(vertices.at(-1) as Vertex, 0);
  return cells;
}
