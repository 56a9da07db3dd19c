import type { GraphNode } from '../graph/node.js';
import { moduleVersion } from '../modules/code-version.js';
import { hash } from '../tree/hash.js';

/** A hash of a node's code and options, the same in every process. Nothing if its results last for this process only. */
export function keyOf({ recipe, site }: GraphNode): string | undefined {
  const options = recipe.kind === 'metal' ? recipe.cacheKey() : undefined;
  if (recipe.kind !== 'metal' || options === undefined) return undefined;
  const { uses, callback, lazy } = recipe;
  const { caller } = site;
  return hash(JSON.stringify([options, uses, String(callback), lazy, caller && moduleVersion(caller)]));
}
