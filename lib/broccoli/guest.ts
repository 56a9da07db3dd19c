import { Engine } from '../engine/engine.js';
import { BuildError } from '../errors/build-error.js';
import { GraphNode, sourceNode } from '../graph/node.js';
import { printWarnings } from '../terminal/print.js';
import type { Entry } from '../tree/entry.js';
import type { Revision } from '../tree/revision.js';
import { Mirror } from './mirror.js';
import type { Folders } from './protocol.js';

/** Copies the graph of `node`, with the replacements in `made`. Each copy is added to `made`, so shared nodes stay shared. */
function rewire(node: GraphNode, made: Map<GraphNode, GraphNode>): GraphNode {
  const inputs = (): GraphNode[] => node.inputs.map((input) => rewire(input, made));
  const copy = made.get(node) ?? new GraphNode(node.name, inputs(), node.recipe, node.site);
  made.set(node, copy);
  return copy;
}

/** Builds a graph of our nodes from and into the folders that Broccoli gives. */
export class Guest {
  readonly #engine: Engine;
  readonly #mirror: Mirror;

  /** `borders` are the nodes for Broccoli's plugins, in the order of `inputPaths`. */
  constructor(root: GraphNode, borders: readonly GraphNode[], { inputPaths, outputPath }: Folders, cwd: string) {
    const folders = new Map(borders.map((node, at) => [node, sourceNode(inputPaths[at] as string)]));
    // Broccoli never tells a node that it is done with it. An idle engine does not keep the process alive.
    this.#engine = new Engine(rewire(root, folders), { cwd });
    this.#mirror = new Mirror(outputPath);
  }

  async build(): Promise<void> {
    const prepare = (_changed: unknown, { tree }: Revision): void =>
      this.#mirror.update(
        new Map(tree.entries.map(({ path, content }) => [path, content.hash])),
        (path) => (tree.get(path) as Entry).content.bytes,
      );
    const { warnings } = await this.#engine.build({ prepare }).catch((error) => {
      if (!(error instanceof BuildError)) throw error;
      const { node, reason, path, line, column } = error;
      const place = { file: path, line, column: column === undefined ? undefined : column - 1 };
      throw Object.assign(new Error(node ? `${node}: ${reason}` : reason, { cause: error }), place);
    });
    printWarnings(warnings, false);
  }
}
