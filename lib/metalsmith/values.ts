/** Metadata on its way between a tree, where it is a value, and Metalsmith, where it is shared, live and cyclic. */

import { type Fields, isPlainObject, setField } from '../tree/fields.js';
import { LINK } from '../tree/value.js';

/**
 * Wraps a circular object. A tree keeps an instance of a class by identity and never looks into it, so the circle does no harm.
 */
class Cyclic {}

/** Plain data is not nested this deep. A chain of neighbours is, and would overflow the stack. */
const DEEPEST = 200;

const isPage = (value: unknown): boolean => (value as Record<symbol, unknown>)[LINK] !== undefined;
const isContainer = (value: unknown): value is Fields =>
  (Array.isArray(value) || isPlainObject(value)) && !isPage(value);

/**
 * Makes copies that plugins may change at will. What is shared or cyclic stays so, over all calls. `swaps` names
 * objects that stand for others, such as a file for its page.
 */
export function copier(swaps: Iterable<[unknown, unknown]> = []): <Value>(value: Value) => Value {
  const copies = new Map(swaps);
  const pending: [Fields, object][] = [];
  const start = (value: unknown): unknown => {
    if (copies.has(value)) return copies.get(value);
    if (!isContainer(value) && !(value instanceof Cyclic)) return value;
    const copy = Array.isArray(value) ? [] : {};
    copies.set(value, copy);
    pending.push([value as Fields, copy]);
    return copy;
  };
  return <Value>(value: Value) => {
    const copy = start(value);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [from, to] = next;
      for (const key of Object.keys(from)) setField(to, key, start(from[key]));
    }
    return copy as Value;
  };
}

/** Makes values that a tree can keep. A file in `pages` becomes its page, and any other circular object a `Cyclic`. */
export function keeper(
  pages: ReadonlyMap<unknown, unknown>,
  mendText = (text: string): string => text,
): (value: unknown) => unknown {
  const cyclic = new Map<unknown, boolean>();
  const isCyclic = (value: unknown, depth: number): boolean => {
    if (pages.has(value) || !isContainer(value)) return false;
    if (depth > DEEPEST) return true;
    if (!cyclic.has(value)) {
      // Whatever finds its way back here is in a circle.
      cyclic.set(value, true);
      cyclic.set(
        value,
        Object.values(value).some((item) => isCyclic(item, depth + 1)),
      );
    }
    return cyclic.get(value) as boolean;
  };
  const kept = new Map(pages);
  const keep = (value: unknown, inCyclicList: boolean): unknown => {
    if (typeof value === 'string') return mendText(value);
    if (kept.has(value) || !isContainer(value)) return kept.has(value) ? kept.get(value) : value;
    const [isList, circles] = [Array.isArray(value), isCyclic(value, 0)];
    // A list stays a list where it can, so that templates can loop over it.
    const copy = circles && (!isList || inCyclicList) ? new Cyclic() : isList ? [] : {};
    for (const key of Object.keys(value))
      setField(copy, key, copy instanceof Cyclic ? value[key] : keep(value[key], circles));
    if (!(isList && circles)) kept.set(value, copy);
    return copy;
  };
  return (value) => keep(value, false);
}
