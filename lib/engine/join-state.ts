import type { CacheRecord } from '../cache/cache.js';
import type { JoinRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import type { Delta } from '../tree/delta.js';
import { matcher } from '../tree/glob.js';
import { hash } from '../tree/hash.js';
import { splitTree, Union } from '../tree/merge.js';
import { Revision, type RevisionJson } from '../tree/revision.js';
import type { Tree } from '../tree/tree.js';
import type { NodeState, Shared, Update } from './node-state.js';

interface Head {
  inputs: string[];
  revision: RevisionJson;
  /** Which input has the first claim to an identity. */
  precedence: string;
}

type Deltas = readonly (Delta | undefined)[];

/** A merge, or one end of a branch. It has no results to remember: its tree and its changes follow from its inputs'. */
export class JoinState implements NodeState {
  readonly key: string;
  revision: Revision | undefined;
  #record: CacheRecord<Head> | undefined;

  constructor(
    readonly vertex: Vertex,
    private readonly recipe: JoinRecipe,
    private readonly shared: Shared,
  ) {
    this.key = hash(JSON.stringify([recipe, vertex.inputs.length]));
  }

  get record(): CacheRecord<Head> | undefined {
    const record = this.#record ?? this.shared.recall<Head>(this);
    return record?.key === this.key ? record : undefined;
  }

  update(inputs: readonly Revision[]): Update {
    const { record } = this;
    const head = record?.head;
    const versions = inputs.map(({ version }) => version);
    const deltas = inputs.map((input, slot) => input.since(head?.inputs[slot]));
    const { tree, delta, precedence } = this.#join(
      inputs.map((input) => input.tree),
      deltas,
      head,
    );
    const revision = Revision.after(this.revision ?? head?.revision, tree, delta);
    const ran = !head || !delta || delta.moves.size > 0;
    const isSame = head && String(versions) === String(head.inputs);
    this.#record = isSame
      ? record
      : { key: this.key, body: undefined, head: { inputs: versions, revision: revision.toJSON(), precedence } };
    this.revision = revision;
    return { revision, warnings: [], ran, processed: 0, reused: () => tree.entries.length };
  }

  #join(
    trees: Tree[],
    deltas: Deltas,
    head: Head | undefined,
  ): { tree: Tree; delta: Delta | undefined; precedence: string } {
    const { recipe } = this;
    const [first, second] = trees as [Tree, Tree];
    if (recipe.kind === 'split')
      return { tree: splitTree(first, matcher(recipe.pattern)), delta: deltas[0], precedence: '' };
    if (trees.length === 1) return { tree: first, delta: deltas[0], precedence: '' };
    const union = recipe.kind === 'merge' ? Union.merge(trees, recipe.overwrite) : Union.rejoin(first, second);
    const delta = union.update(deltas);
    const precedence = head && delta && !delta.data ? head.precedence : union.precedence;
    return { tree: union.tree, delta: precedence === head?.precedence ? delta : undefined, precedence };
  }
}
