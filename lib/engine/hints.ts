import type { Vertex } from '../graph/plan.js';
import { MetalState } from './metal-state.js';
import type { NodeReport, NodeState, Shared } from './node-state.js';

/** A node that starts afresh in each process gets a hint once it takes this many milliseconds. */
const SLOW = 500;

const WITHOUT_KEY =
  "Name the code in its options by a module's path in place of passing it. A node of your own needs a cacheKey of plain data, and Metalsmith's plugins need reads and cacheKey.";
const NOT_PORTABLE = 'It stores a function or an instance in metadata or data. Store plain data.';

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
      const wayOut = state.key === undefined ? WITHOUT_KEY : NOT_PORTABLE;
      return `${name} took ${(ms / 1000).toFixed(1)} s, and starts afresh in each process. ${wayOut}`;
    });
  }
}
