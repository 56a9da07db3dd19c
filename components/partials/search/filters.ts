import type { Candidate, FilterValue } from './corpus.js';
import type { Chosen, Filter } from './messages.js';

/** The candidates that have each chosen value. */
export function narrowed(candidates: readonly Candidate[], all: readonly FilterValue[], chosen: Chosen): Candidate[] {
  const wanted = Object.entries(chosen).map(([name, text]) => {
    const having = all.filter(({ filter, value }) => filter === name && value === text);
    return new Set(having.flatMap(({ pages }) => [...pages]));
  });
  return candidates.filter(({ page }) => wanted.every((pages) => pages.has(page)));
}

/** For each of `names`, its values with the number of results that choosing one would give. */
export function filtersOf(
  names: readonly string[],
  candidates: readonly Candidate[],
  all: readonly FilterValue[],
  chosen: Chosen,
): Filter[] {
  return names.map((name) => {
    const { [name]: own, ...others } = chosen;
    const found = new Set(narrowed(candidates, all, others).map(({ page }) => page));
    const counts = new Map(own === undefined ? [] : [[own, 0]]);
    for (const { filter, value, pages } of all) {
      const count = filter === name ? [...pages].filter((page) => found.has(page)).length : 0;
      if (count > 0) counts.set(value, (counts.get(value) ?? 0) + count);
    }
    return { name, values: [...counts].sort(([a], [b]) => a.localeCompare(b)) };
  });
}
