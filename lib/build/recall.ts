import type { Cache } from '../cache/cache.js';
import type { Content } from '../tree/content.js';
import type { Outcome } from './outcome.js';

/** Finds contents by their hash, in the sources or in the cache. It looks no further than it has to. */
export function recaller(sources: readonly Outcome[], cache: Cache | undefined): (hash: string) => Content | undefined {
  function* all(): Generator<Content> {
    for (const { tree } of sources) for (const { content } of tree.entries) yield content;
    yield* cache?.contents() ?? [];
  }
  const rest = all();
  const seen = new Map<string, Content>();
  return (hash) => {
    while (!seen.has(hash)) {
      const { done, value } = rest.next();
      if (done) return undefined;
      if (!seen.has(value.hash)) seen.set(value.hash, value);
    }
    return seen.get(hash);
  };
}
