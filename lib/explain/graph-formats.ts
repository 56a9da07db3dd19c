import type { Vertex } from '../graph/plan.js';
import { edgesInto } from './edges.js';
import { shownLabel } from './names.js';

export function toMermaid(vertices: readonly Vertex[]): string {
  const idOf = (vertex: Vertex): string => `n${vertices.indexOf(vertex)}`;
  const quote = (text: string): string =>
    `"${text.replace(/["#&<>`\\%\p{Cc}]/gu, (char) => `#${char.charCodeAt(0)};`)}"`;
  const nodes = vertices.map((vertex) =>
    vertex.node.recipe.kind === 'source'
      ? `${idOf(vertex)}([${quote(shownLabel(vertex))}])`
      : `${idOf(vertex)}[${quote(shownLabel(vertex))}]`,
  );
  const edges = vertices
    .flatMap(edgesInto)
    .map(({ from, to, use }) => `${idOf(from)} ${use === undefined ? '-->' : `-.->|${quote(use)}|`} ${idOf(to)}`);
  return ['flowchart TD', ...nodes, ...edges].join('\n  ');
}

export function toDot(vertices: readonly Vertex[]): string {
  const idOf = (vertex: Vertex): string => `n${vertices.indexOf(vertex)}`;
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}"`;
  const nodes = vertices.map(
    (vertex) =>
      `${idOf(vertex)} [label=${quote(shownLabel(vertex))}${vertex.node.recipe.kind === 'source' ? ', shape=folder' : ''}];`,
  );
  const edges = vertices
    .flatMap(edgesInto)
    .map(
      ({ from, to, use }) =>
        `${idOf(from)} -> ${idOf(to)}${use === undefined ? '' : ` [label=${quote(use)}, style=dashed]`};`,
    );
  return `${['digraph brocsmith {', 'node [shape=box];', ...nodes, ...edges].join('\n  ')}\n}`;
}
