import type { Vertex } from '../graph/plan.js';
import { MetalState } from './metal-state.js';
import type { NodeReport, NodeState, Shared } from './node-state.js';

/** A node that starts afresh in each process gets a hint once it takes this many milliseconds. */
const SLOW = 500;

const VOUCH = 'If the result does not depend on that, or plain data can stand for it, give the node a cacheKey.';
const BY_NAME =
  "Name the code in its options by a module's path in place of passing it. Metalsmith's plugins need reads and cacheKey.";
const NOT_PORTABLE = 'It stores a function or an instance in metadata or data. Store plain data.';

function withoutKey({ unseen, vertex, recipe }: MetalState): string {
  if (unseen === undefined) return BY_NAME;
  const isUsers = vertex.node.site.caller !== undefined && !recipe.isPlugin;
  return `That is because ${unseen}. ${isUsers ? VOUCH : BY_NAME}`;
}

/** Tells of each slow node whose results do not last, once, with the way out. */
export class Hints {
  readonly #given = new Set<Vertex>();

  /** `reports` are in the order of `states`. */
  for(states: readonly NodeState[], reports: readonly NodeReport[], { cwd, cacheDir }: Shared): string[] {
    return states.flatMap((state, at) => {
      const { vertex } = state;
      const ms = reports[at]?.ms ?? 0;
      if (cacheDir === undefined || ms <= SLOW || this.#given.has(vertex)) return [];
      if (!(state instanceof MetalState) || !state.recipe.canLast || state.lasts) return [];
      this.#given.add(vertex);
      const place = vertex.node.site.show(cwd);
      const name = place ? `${vertex.node.name} (${place})` : vertex.node.name;
      const wayOut = state.key === undefined ? withoutKey(state) : NOT_PORTABLE;
      return `${name} took ${(ms / 1000).toFixed(1)} s, and starts afresh in each process. ${wayOut}`;
    });
  }
}
