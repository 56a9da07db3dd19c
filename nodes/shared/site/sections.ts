import type { Data } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';
import { isPageValue } from './pages.js';

/** An object with a `sectionType`, and the keys that lead to it. */
export interface Section {
  fields: Data;
  keys: string[];
}

function* sectionsBelow(holder: Data, keys: string[], open: Set<object>): Generator<Section> {
  for (const [key, value] of Object.entries(holder)) {
    // Other pages, such as neighbours in a collection, answer for their own sections.
    if (!(Array.isArray(value) || (isRecord(value) && !isPageValue(value))) || open.has(value)) continue;
    if (Object.hasOwn(value, 'sectionType')) yield { fields: value, keys: [...keys, key] };
    open.add(value);
    yield* sectionsBelow(value, [...keys, key], open);
    open.delete(value);
  }
}

/** The sections at any depth of metadata or data, in the order in which they are written. */
export function sectionsIn(data: Data): Section[] {
  const below = [...sectionsBelow(data, [], new Set())];
  return Object.hasOwn(data, 'sectionType') ? [{ fields: data, keys: [] }, ...below] : below;
}
