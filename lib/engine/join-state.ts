import type { CacheRecord } from '../cache/cache.js';
import type { JoinRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { withContents } from '../run/make.js';
import type { Delta } from '../tree/delta.js';
import { matcher } from '../tree/glob.js';
import { hash } from '../tree/hash.js';
import { splitTree, Union } from '../tree/merge.js';
import { Revision, type RevisionJson } from '../tree/revision.js';
import type { Tree } from '../tree/tree.js';
import type { NodeState, Round, Shared, Update } from './node-state.js';

interface Head {
  inputs: string[];
  revision: RevisionJson;
  /** Which input has the first claim to an identity. */
  precedence: string;
}

type Deltas = readonly (Delta | undefined)[];

export function joinTrees(recipe: JoinRecipe, trees: readonly Tree[]): Union | { tree: Tree } {
  const [first, second] = trees as [Tree, Tree];
  if (recipe.kind === 'split') return { tree: splitTree(first, matcher(recipe.pattern)) };
  if (trees.length === 1) return { tree: first };
  return recipe.kind === 'merge' ? Union.merge(trees, recipe.overwrite) : Union.rejoin(first, second);
}

/** A merge, or one end of a branch. It has no results to remember: its tree and its changes follow from its inputs'. */
export class JoinState implements NodeState {
  readonly key: string;
  revision: Revision | undefined;
  #record: CacheRecord<Head> | undefined;
  #trees: readonly Tree[] = [];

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

  update(inputs: readonly Revision[], round: Round): Promise<Update> {
    const trees = inputs.map(({ tree }) => tree);
    const settleAbove = (): Promise<void> => this.shared.settleAbove(this.vertex, round, []);
    // Files that meet at a path are compared.
    return withContents(trees, { ...round, settleAbove }, () => this.#update(inputs, trees));
  }

  #update(inputs: readonly Revision[], trees: Tree[]): Update {
    const { record } = this;
    const head = record?.head;
    const versions = inputs.map(({ version }) => version);
    const deltas = inputs.map((input, slot) => input.since(head?.inputs[slot]));
    const { tree, delta, precedence } = this.#join(trees, deltas, head);
    const revision = Revision.after(
      this.revision ?? head?.revision,
      tree,
      delta,
      trees.every((each, slot) => each === this.#trees[slot]),
    );
    this.#trees = trees;
    const ran = !head || !delta || delta.moves.size > 0;
    const isSame = head && String(versions) === String(head.inputs);
    this.#record = isSame
      ? record
      : { key: this.key, body: undefined, head: { inputs: versions, revision: revision.toJSON(), precedence } };
    this.revision = revision;
    return { revision, warnings: () => [], ran, processed: () => 0, reused: () => tree.entries.length };
  }

  #join(
    trees: Tree[],
    deltas: Deltas,
    head: Head | undefined,
  ): { tree: Tree; delta: Delta | undefined; precedence: string } {
    const union = joinTrees(this.recipe, trees);
    if (!(union instanceof Union)) return { tree: union.tree, delta: deltas[0], precedence: '' };
    const delta = union.update(deltas);
    const precedence = head && delta && !delta.data ? head.precedence : union.precedence;
    return { tree: union.tree, delta: precedence === head?.precedence ? delta : undefined, precedence };
  }
}
