import type { Build, Engine } from '../engine/engine.js';
import { MetalState } from '../engine/metal-state.js';
import type { Vertex } from '../graph/plan.js';
import type { Step } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import { Tree } from '../tree/tree.js';

/** What a node did to the files of its input. */
export interface Effect {
  added: string[];
  /** `from` is the path that a moved file had. */
  changed: { path: string; from?: string; contents: boolean; metadata: boolean }[];
  removed: string[];
}

/** The trees and steps inside a build, node by node. They are loaded from the cache only when asked for. */
export class Inspection {
  readonly vertices: readonly Vertex[];
  readonly root: Vertex;
  readonly cwd: string;
  /** For each node whose results cannot be cached, the reason, such as that it uses `Date.now`. */
  readonly unseen = new Map<Vertex, string>();
  readonly #trees = new Map<Vertex, Tree>();
  readonly #steps = new Map<Vertex, readonly Step[]>();

  constructor(engine: Engine, build: Build) {
    this.vertices = engine.vertices;
    this.root = engine.vertices.at(-1) as Vertex;
    this.cwd = engine.shared.cwd;
    for (const state of engine.states) {
      if (state.revision) this.#trees.set(state.vertex, state.revision.tree);
      if (state instanceof MetalState) this.#steps.set(state.vertex, state.steps);
      if (state instanceof MetalState && state.unseen) this.unseen.set(state.vertex, state.unseen);
    }
    this.#trees.set(this.root, build.revision.tree);
  }

  treeOf(vertex: Vertex | undefined): Tree {
    return (vertex && this.#trees.get(vertex)) ?? Tree.empty;
  }

  stepsOf(vertex: Vertex): readonly Step[] {
    return this.#steps.get(vertex) ?? [];
  }

  /** The paths from `cwd` of the files on disk that the build has read: those of its sources, and any beside them. */
  filesOnDisk(): string[] {
    return this.vertices.flatMap((vertex) =>
      vertex.node.recipe.kind === 'source'
        ? this.treeOf(vertex).entries.map(({ id }) => id)
        : this.stepsOf(vertex).flatMap(({ reads }) =>
            reads.ofKind(0, 'disk').flatMap((read) => (read.value ? read.subject : [])),
          ),
    );
  }

  /**
   * What the nodes of one item of the outline did to its first input. A file is followed by its identity, so a move is a change.
   */
  effectOf(vertices: readonly Vertex[]): Effect {
    const vertex = vertices.at(-1) as Vertex;
    // A rejoin's first input is the branch as it began; the second is what became of that.
    let first = vertex.inputs[vertices.length === 1 && vertex.node.recipe.kind === 'rejoin' ? 1 : 0];
    while (first?.inputs[0] && vertices.includes(first)) first = first.inputs[0];
    const input = this.treeOf(first);
    const before = new Map<string, Entry>(input.entries.map((entry) => [entry.id, entry]));
    const effect: Effect = { added: [], changed: [], removed: [] };
    for (const { id, path, content, meta } of this.treeOf(vertex).entries) {
      const old = before.get(id);
      before.delete(id);
      if (!old) {
        effect.added.push(path);
        continue;
      }
      const from = old.path === path ? undefined : old.path;
      const [contents, metadata] = [old.content.key !== content.key, !old.meta.equals(meta)];
      if (from !== undefined || contents || metadata) effect.changed.push({ path, from, contents, metadata });
    }
    effect.removed = Array.from(before.values(), ({ path }) => path);
    return effect;
  }
}
