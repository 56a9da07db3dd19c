/** The steps of a graph, each with the earlier ones whose reads it could make wrong. */
import type { Vertex } from '../graph/plan.js';
import type { Step } from '../run/step.js';
import type { Tree } from '../tree/tree.js';

/** What a node with a callback has done. */
export interface Done {
  readonly vertex: Vertex;
  readonly steps: readonly Step[];
  /** The tree before each step, and then the one after the last. */
  readonly trees: readonly Tree[];
  /** Its inputs. */
  readonly inputs: readonly Tree[];
}

/** One step in its place. */
export interface Place {
  readonly vertex: Vertex;
  readonly step: Step;
  /** The trees that it read, by slot, and the one that it made. */
  readonly world: readonly Tree[];
  readonly made: Tree;
}

/** A step that read one of its trees before a later node got to that tree. */
export interface Reader extends Place {
  readonly slot: number;
}

export interface Writer extends Place {
  readonly readers: readonly Reader[];
}

function above(vertex: Vertex, inputsOf: (vertex: Vertex) => readonly Vertex[]): Set<Vertex> {
  const found = new Set(inputsOf(vertex));
  for (const each of found) for (const input of inputsOf(each)) found.add(input);
  return found;
}

/** The inputs whose files pass through a node, as those that it only uses do not. */
const passing = ({ node, inputs }: Vertex): readonly Vertex[] =>
  node.recipe.kind === 'metal' ? inputs.slice(0, 1) : inputs;

function placesOf({ vertex, steps, trees, inputs }: Done): Place[] {
  return steps.map((step, at) => ({
    vertex,
    step,
    world: inputs.with(0, trees[at] as Tree),
    made: trees[at + 1] as Tree,
  }));
}

/** Every step that changes its tree, in the graph's order. */
export function writersOf(nodes: readonly Done[]): Writer[] {
  const places = new Map(nodes.map((done) => [done.vertex, placesOf(done)]));
  return nodes.flatMap(({ vertex }) => {
    const writing = (places.get(vertex) as Place[]).filter(({ world, made }) => made !== world[0]);
    if (writing.length === 0) return [];
    const [earlier, line] = [above(vertex, ({ inputs }) => inputs), above(vertex, passing)];
    const { stage } = vertex.node;
    const readers = nodes.flatMap(({ vertex: other }): Reader[] => {
      const isOwn = stage !== undefined && other.node.stage === stage;
      if (!earlier.has(other) || isOwn || other.node.stage?.isEarly) return [];
      const steps = (places.get(other) as Place[]).filter(
        ({ step }) => step.results.size > 0 || step.head.kind === 'each',
      );
      return other.inputs.flatMap((input, slot) => (line.has(input) ? steps.map((place) => ({ ...place, slot })) : []));
    });
    return readers.length > 0 ? writing.map((place) => ({ ...place, readers })) : [];
  });
}
