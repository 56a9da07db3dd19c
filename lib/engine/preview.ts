/**
 * A server shows a page before the build has ended. At the end of most graphs stand nodes that it need not wait for: lazy
 * ones, and those that only write some other files. A preview is the graph's tree with these left undone. Whatever it gives
 * is what the build will give, and a look at anything that one of them may yet write throws `Unmade`.
 */
import { Unmade } from '../errors/unreliable.js';
import { type WritesOption, writesIn } from '../graph/limits.js';
import type { JoinRecipe } from '../graph/node.js';
import { ancestorsOf, type Vertex } from '../graph/plan.js';
import type { Entry } from '../tree/entry.js';
import { matcher } from '../tree/glob.js';
import { Tree } from '../tree/tree.js';
import { joinTrees } from './join-state.js';
import { LazyState } from './lazy-state.js';
import type { NodeState } from './node-state.js';

/** The inputs that a preview of `vertex` is made of. Nothing if the node itself has to run. */
function previewedInputs({ node: { recipe }, inputs }: Vertex): readonly Vertex[] | undefined {
  if (recipe.kind !== 'metal') return recipe.kind === 'source' ? undefined : inputs;
  return recipe.lazy ? inputs : recipe.writes && !recipe.volatile ? inputs.slice(0, 1) : undefined;
}

/** The vertices that have to be up to date for a preview of `root`. */
export function neededFor(root: Vertex): Set<Vertex> {
  const [needed, previewed] = [new Set<Vertex>(), new Set([root])];
  for (const vertex of previewed) {
    const inputs = previewedInputs(vertex);
    if (inputs) for (const input of inputs) previewed.add(input);
    else for (const each of [vertex, ...ancestorsOf(vertex)]) needed.add(each);
  }
  return needed;
}

/** The tree of a node that has not run, as far as its option `writes` tells. */
function withGaps(input: Tree, writes: WritesOption): Tree | undefined {
  const { adds, changes } = writesIn(writes, input.data) ?? {};
  if (adds === undefined || changes === undefined) return undefined;
  const [mayAdd, mayChange] = [matcher(adds), matcher(changes)];
  const unknown = (): never => {
    throw new Unmade();
  };
  const passed = <Found extends Entry | undefined>(entry: Found): Found =>
    entry && mayChange(entry.path) ? unknown() : entry;
  const origin = {
    at: (path: string) => passed(input.get(path)) ?? (mayAdd(path) ? unknown() : undefined),
    own: (id: string) => passed(input.own(id)),
    // A file that it adds is a copy or has not moved, and `startedAs` gives neither.
    from: (stem: string) => input.from(stem).map(passed),
    all: () => ([adds, changes].flat().length > 0 ? unknown() : { entries: input.entries, like: input }),
    data: () => input.data,
  };
  return new Tree(origin, input.aside);
}

/** `states` are those of the whole graph, in its order, and the `needed` ones are up to date. Nothing if there can be no preview. */
export function previewOf(states: readonly NodeState[], needed: ReadonlySet<Vertex>): Tree | undefined {
  try {
    return putTogether(states, needed);
  } catch {
    // The build meets the same error, and knows whose it is.
    return undefined;
  }
}

function putTogether(states: readonly NodeState[], needed: ReadonlySet<Vertex>): Tree | undefined {
  const trees = new Map<Vertex, Tree | undefined>();
  for (const state of states) {
    const { vertex } = state;
    const [inputs, { recipe }] = [previewedInputs(vertex)?.map((input) => trees.get(input)), vertex.node];
    if (needed.has(vertex)) trees.set(vertex, state.revision?.tree);
    else if (!inputs?.every((input) => input !== undefined)) continue;
    else if (state instanceof LazyState) trees.set(vertex, state.preview(inputs));
    else if (recipe.kind === 'metal') trees.set(vertex, withGaps(inputs[0] as Tree, recipe.writes as WritesOption));
    else trees.set(vertex, joinTrees(recipe as JoinRecipe, inputs).tree);
  }
  return trees.get((states.at(-1) as NodeState).vertex);
}
