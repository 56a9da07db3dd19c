import { resolve } from 'node:path';
import type { GraphNode } from './node.js';

/** A node in its place in one graph. */
export interface Vertex {
  node: GraphNode;
  /** The node's name, numbered if an earlier node has it too. The same in every process. */
  label: string;
  inputs: Vertex[];
}

/** Every node that `root` needs, each after its inputs. Nodes for one folder are one vertex. */
export function plan(root: GraphNode, cwd: string): Vertex[] {
  const vertices = new Map<GraphNode | string, Vertex>();
  const named = new Map<string, number>();
  const visit = (node: GraphNode): Vertex => {
    const { recipe } = node;
    const key = recipe.kind === 'source' ? JSON.stringify({ ...recipe, path: resolve(cwd, recipe.path) }) : node;
    let vertex = vertices.get(key);
    if (!vertex) {
      const inputs = node.inputs.map(visit);
      const count = (named.get(node.name) ?? 0) + 1;
      named.set(node.name, count);
      vertex = { node, label: count === 1 ? node.name : `${node.name}#${count}`, inputs };
      vertices.set(key, vertex);
    }
    return vertex;
  };
  visit(root);
  return [...vertices.values()];
}

/** The vertices that `vertex` needs, however far up. */
export function ancestorsOf(vertex: Vertex): Set<Vertex> {
  const found = new Set(vertex.inputs);
  for (const { inputs } of found) for (const input of inputs) found.add(input);
  return found;
}

/** Whether a node runs code that is not brocsmith's on whole trees: a user's own callback, or another tool's plugin. */
export function isUserCode({ node: { recipe, site } }: Vertex): boolean {
  return recipe.kind === 'metal' && !recipe.lazy && (recipe.isPlugin === true || site.caller !== undefined);
}
