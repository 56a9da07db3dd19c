/** The steps of a graph, in pairs of an earlier and a later one that the same files pass. */
import type { MetalRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import type { Step } from '../run/step.js';
import type { Pattern } from '../tree/glob.js';
import type { Tree } from '../tree/tree.js';

/** What a node with a callback has done. */
export interface Done {
  readonly vertex: Vertex;
  readonly steps: readonly Step[];
  /** The tree before each step, and then the one after the last. */
  readonly trees: readonly Tree[];
  readonly inputs: readonly Tree[];
  /** The files that it has changed, worked on or read since the last check; nothing if that may be any. */
  readonly touched: ReadonlySet<string> | undefined;
}

/** One step in its place. */
export interface Place {
  readonly key: string;
  readonly node: Done;
  readonly recipe: MetalRecipe;
  readonly step: Step;
  /** The trees that it read, by slot, and the one that it made. */
  readonly world: readonly Tree[];
  readonly input: Tree;
  readonly made: Tree;
  /** The later steps of its node. */
  readonly rest: readonly Place[];
  /** The calls of `each` with a pattern of their own, in all nodes of its feature. */
  readonly choosing: readonly Step[];
}

/** How two nodes stand to each other. */
interface Relation {
  /** Which input of the earlier one the later one gets its files from. */
  readonly slot: number;
  /** Whether the later one also gets what the earlier one made. */
  readonly isInLine: boolean;
  /** Whether the earlier one's feature is used again further on. */
  readonly isRepeated: boolean;
  /** Whether both are calls of one feature, of which the later adds to what the earlier has set. */
  readonly isAlike: boolean;
  /** The patterns of the branches that the earlier one is in. */
  readonly within: readonly Pattern[];
  /** The last node that the later one's files pass. */
  readonly last: Done;
}

export interface Pair extends Relation {
  readonly early: Place;
  readonly late: Place;
}

/** The name that the user wrote. */
export const nameOf = ({ node }: Vertex): string => node.stage?.name ?? node.name;

function above(vertex: Vertex, inputsOf: (vertex: Vertex) => readonly Vertex[]): Set<Vertex> {
  const found = new Set(inputsOf(vertex));
  for (const each of found) for (const input of inputsOf(each)) found.add(input);
  return found;
}

/** The inputs whose files pass through a node, as those that it only uses do not. */
const passing = ({ node, inputs }: Vertex): readonly Vertex[] =>
  node.recipe.kind === 'metal' ? inputs.slice(0, 1) : inputs;

/** The nodes that the files of `vertex` go on to pass. */
export function below(vertex: Vertex, vertices: readonly Vertex[]): Vertex[] {
  const found = new Set([vertex]);
  for (const each of vertices) if (passing(each).some((input) => found.has(input))) found.add(each);
  return [...found].slice(1);
}

function branchesIn(line: ReadonlySet<Vertex>): Pattern[] {
  const closed = new Set([...line].flatMap(({ node, inputs }) => (node.recipe.kind === 'rejoin' ? inputs[0] : [])));
  return [...line].flatMap((each) =>
    each.node.recipe.kind === 'split' && !closed.has(each) ? [each.node.recipe.pattern] : [],
  );
}

function placesOf(node: Done, nodes: readonly Done[]): Place[] {
  const { vertex, steps, trees, inputs } = node;
  const { stage } = vertex.node;
  const choosing = (stage ? nodes.filter((other) => other.vertex.node.stage === stage) : [node])
    .flatMap((each) => each.steps)
    .filter(({ head }) => head.kind === 'each' && head.pattern !== '**');
  const places: Place[] = [];
  for (let at = steps.length - 1; at >= 0; at--) {
    const [step, input, made] = [steps[at] as Step, trees[at] as Tree, trees[at + 1] as Tree];
    // Most code only calls `each`.
    if (step.head.kind === 'code' && step.numbered.size === 0 && made === input) continue;
    const [key, recipe] = [`${vertex.label} ${at}`, vertex.node.recipe as MetalRecipe];
    places.unshift({ key, node, recipe, step, world: inputs.with(0, input), input, made, rest: [...places], choosing });
  }
  return places;
}

/** A node whose order is checked, with its steps. */
export interface Placed {
  readonly vertex: Vertex;
  readonly places: readonly Place[];
}

export const placed = (nodes: readonly Done[]): Placed[] =>
  nodes
    .filter(({ vertex }) => !vertex.node.stage?.isMeant)
    .map((node) => ({ vertex: node.vertex, places: placesOf(node, nodes) }));

/** `nodes` are in the graph's order. The nodes that one feature made are its author's business. */
export function* pairsOf(nodes: readonly Done[], all: readonly Placed[]): Generator<Pair> {
  const lines = new Map(nodes.map(({ vertex }) => [vertex, above(vertex, passing)]));
  const lineOf = (vertex: Vertex): Set<Vertex> => lines.get(vertex) as Set<Vertex>;
  const branches = new Map(all.map(({ vertex }) => [vertex, branchesIn(lineOf(vertex))]));
  for (const { vertex, places } of all) {
    const [earlier, line] = [above(vertex, ({ inputs }) => inputs), lineOf(vertex)];
    const further = nodes.filter((node) => node.vertex === vertex || lineOf(node.vertex).has(vertex));
    const [names, last] = [new Set(further.map((node) => nameOf(node.vertex))), further.at(-1) as Done];
    names.delete('metal');
    const { stage } = vertex.node;
    for (const { vertex: other, places: before } of all) {
      if (!earlier.has(other) || (stage && other.node.stage === stage)) continue;
      const [isInLine, isRepeated, within] = [line.has(other), names.has(nameOf(other)), branches.get(other) ?? []];
      const isAlike = isRepeated && nameOf(other) === nameOf(vertex);
      for (let slot = 0; slot < other.inputs.length; slot++) {
        if (!line.has(other.inputs[slot] as Vertex)) continue;
        for (const early of before)
          for (const late of places) yield { early, late, slot, isInLine, isRepeated, isAlike, within, last };
      }
    }
  }
}
