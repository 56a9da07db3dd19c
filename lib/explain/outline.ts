/**
 * The graph as the Brocfile shows it. One call of a feature often makes several nodes, which the user never named. So the outline
 * has one item for each call, whose parts are the nodes and further calls that it made. The manual and the graph page call such
 * an item a step. It has nothing to do with the steps of a callback in `run/`.
 */
import { branch } from '../graph/branch.js';
import type { FeatureCall } from '../graph/feature-call.js';
import type { GraphNode } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { shownVertices } from './edges.js';
import { shownName } from './names.js';

/** A node, or a call of a feature that made several. */
export interface Item {
  /** Its name, numbered if an earlier item beside it has that too. */
  label: string;
  /** The labels from the top of the outline down to it. */
  id: string;
  parent: Item | undefined;
  /** The items within a call. A single node has none. */
  parts: Item[];
  /** All the nodes in it, each after its inputs, so that the last one gives its result. */
  vertices: Vertex[];
}

export const resultOf = ({ vertices }: Item): Vertex => vertices.at(-1) as Vertex;

export const isSource = (item: Item): boolean =>
  item.parts.length === 0 && resultOf(item).node.recipe.kind === 'source';

/** The item, and those around it. */
export const chainOf = (item: Item | undefined): Item[] => (item ? [item, ...chainOf(item.parent)] : []);

/**
 * The calls that `call` lies in, the outermost first. `branch` and a nameless function given to `pipe` do not count, since the
 * user wrote what is in them as a part of the pipeline.
 */
function callsAround(call: FeatureCall | undefined): FeatureCall[] {
  if (!call) return [];
  const outer = callsAround(call.outer);
  // `pipe`, `onPurpose` and `feature` each open a `FeatureCall` for what is one call.
  const isOwnCall = call.called && call.called !== branch.name && call.called !== call.outer?.called;
  return isOwnCall || call.name === '' ? [...outer, call] : outer;
}

export class Outline {
  /** The items that lie in no other: the calls that the Brocfile itself makes. */
  readonly topLevel: Item[] = [];
  readonly #calls = new Map<FeatureCall, Item>();
  readonly #nodes = new Map<GraphNode, Item>();
  readonly #byId = new Map<string, Item>();

  constructor(vertices: readonly Vertex[]) {
    const shown = new Set(shownVertices(vertices));
    for (const vertex of shown) {
      // All sources for one folder share a vertex. It is shown as a part of every call that names the folder.
      for (const [slot, input] of vertex.inputs.entries())
        if (input.node.recipe.kind === 'source') this.#add(vertex.node.inputs[slot] as GraphNode, input);
      if (vertex.node.recipe.kind !== 'source' || shown.size === 1) this.#add(vertex.node, vertex);
    }
    for (const item of this.topLevel) this.#simplify(item);
    this.#name(this.topLevel);
  }

  find(id: string): Item | undefined {
    return this.#byId.get(id);
  }

  /** The item for the input of `vertex` at `slot`. */
  inputOf(vertex: Vertex, slot: number): Item | undefined {
    const { node } = vertex.inputs[slot] as Vertex;
    return this.#nodes.get(node.recipe.kind === 'source' ? (vertex.node.inputs[slot] as GraphNode) : node);
  }

  itemOf({ node }: Vertex): Item | undefined {
    return this.#nodes.get(node);
  }

  #add(node: GraphNode, vertex: Vertex): void {
    let parent: Item | undefined;
    const append = (label: string): Item => {
      const item: Item = { label, id: '', parent, parts: [], vertices: [] };
      (parent?.parts ?? this.topLevel).push(item);
      return item;
    };
    for (const call of callsAround(node.call)) {
      parent = this.#calls.get(call) ?? append(call.called as string);
      this.#calls.set(call, parent);
    }
    const known = (parent?.parts ?? this.topLevel).find(
      (item) => item.parts.length === 0 && item.vertices[0] === vertex,
    );
    const item = known ?? append(shownName(node));
    this.#nodes.set(node, item);
    for (const { vertices } of chainOf(item)) if (!vertices.includes(vertex)) vertices.push(vertex);
  }

  /**
   * A call that made only one node takes that node's name, so that `.pipe(metal, …, { name })` shows the given name. Unless it
   * also read a folder, it is shown without parts.
   */
  #simplify(call: Item): void {
    // An arrow function that is given to `feature` has no name.
    call.label ||= shownName(resultOf(call).node);
    const [only, ...others] = call.parts.filter((part) => !isSource(part));
    if (only?.parts.length === 0 && others.length === 0) {
      if (only.label !== 'metal') call.label = only.label;
      if (call.parts.length === 1) {
        call.parts = [];
        this.#nodes.set(resultOf(only).node, call);
      }
    }
    for (const part of call.parts) this.#simplify(part);
  }

  #name(items: readonly Item[]): void {
    const counts = new Map<string, number>();
    for (const item of items) {
      const count = (counts.get(item.label) ?? 0) + 1;
      counts.set(item.label, count);
      if (count > 1) item.label += `#${count}`;
      item.id = item.parent ? `${item.parent.id} › ${item.label}` : item.label;
      this.#byId.set(item.id, item);
      this.#name(item.parts);
    }
  }
}
