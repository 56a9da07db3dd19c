/** Making a node's tree, or a single file of it, from what is remembered and without calling any callback. */
import type { Steps } from '../cache/steps.js';
import type { Vertex } from '../graph/plan.js';
import { applyData, applyStep, forEachTrace, type Step } from '../run/step.js';
import { applyEdits, type Entry, parentOf } from '../tree/entry.js';
import { matcher } from '../tree/glob.js';
import { mergeData, mergeTrees, rejoinTree, splitTree } from '../tree/merge.js';
import type { Tree } from '../tree/tree.js';
import type { Deferred, Outcome } from './outcome.js';

/**
 * With `prime`, the reads of `steps` are known to hold for `trees` and are tied to their files, so that a later
 * check can tell by a glance which files are still the same.
 */
export function replay(
  { node: { recipe }, label }: Vertex,
  trees: readonly Tree[],
  steps: readonly Step[],
  prime = false,
): Tree {
  const first = trees[0] as Tree;
  if (recipe.kind === 'merge') return mergeTrees(trees, recipe.overwrite);
  if (recipe.kind === 'split') return splitTree(first, matcher(recipe.pattern));
  if (recipe.kind === 'rejoin') return rejoinTree(first, trees[1] as Tree);
  return steps.reduce((tree, step) => {
    if (prime) {
      forEachTrace([step], ({ reads }) => {
        for (const read of reads)
          if (read.aspects) read.seen ??= (read.slot === 0 ? tree : trees[read.slot])?.find(read.subject);
      });
    }
    return applyStep(tree, step, label);
  }, first);
}

/** The files that the step at `index` makes of `entry`. */
export function madeBy(steps: Steps, index: number, entry: Entry, label: string): Entry[] {
  const change = steps.change(index, entry.id);
  return change ? applyEdits(entry, change.edits, label) : [entry];
}

/** The file `id` after the first `count` steps. */
function peekAfter(count: number, id: string, input: Outcome, steps: Steps, label: string): Entry | undefined {
  if (count === 0) return input.find(id);
  const parent = parentOf(id, label);
  for (const candidate of parent === undefined ? [id] : [id, parent]) {
    const before = peekAfter(count - 1, candidate, input, steps, label);
    const entry = before && madeBy(steps, count - 1, before, label).find((made) => made.id === id);
    if (entry) return entry;
  }
  return steps.created(count - 1, id);
}

/** `plain` says that the node's inputs share no path or identity, so that each file passes through it as it is. */
export function defer(
  vertex: Vertex,
  inputs: readonly Outcome[],
  steps: Steps,
  plain: boolean,
  prime: boolean,
): Deferred {
  const { recipe } = vertex.node;
  const [first, second] = inputs as [Outcome, Outcome];
  const load = (): Tree =>
    replay(
      vertex,
      inputs.map(({ tree }) => tree),
      steps.all(),
      prime,
    );
  switch (recipe.kind) {
    case 'metal':
      return {
        load,
        data: () => applyData(first.data, steps.data),
        // A name with `>` in it can make a copy's identity hard to take apart, so a copy is never said to be missing.
        peek: (id) =>
          peekAfter(steps.outline.length, id, first, steps, vertex.label) ??
          (parentOf(id, vertex.label) ? undefined : null),
      };
    case 'merge':
      return {
        load,
        data: () => mergeData(inputs.map(({ data }) => data)),
        peek: (id) =>
          plain
            ? (inputs.reduce<Entry | undefined>((found, input) => found ?? input.find(id), undefined) ?? null)
            : undefined,
      };
    case 'rejoin': {
      const split = vertex.inputs[0]?.node.recipe;
      const matches = matcher(split?.kind === 'split' ? split.pattern : []);
      return {
        load,
        data: () => second.data,
        peek(id) {
          if (!plain) return undefined;
          const before = first.find(id);
          return before && !matches(before.path) ? before : (second.find(id) ?? (before ? undefined : null));
        },
      };
    }
    default:
      return { load, data: () => first.data, peek: (id) => first.find(id) ?? null };
  }
}
