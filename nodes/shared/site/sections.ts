import type { Data } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';
import { isList } from './marks.js';
import { isPageValue } from './pages.js';

/** An object with a `sectionType`, and the keys that lead to it. */
export interface Section {
  fields: Data;
  keys: string[];
}

/** `keys` lead to `holder`, through the objects `open`. */
function addSections(found: Section[], holder: Data, keys: string[], open: object[]): void {
  if (Object.hasOwn(holder, 'sectionType')) found.push({ fields: holder, keys: [...keys] });
  open.push(holder);
  for (const key of Object.keys(holder)) {
    // It lists pages alone, and changes with every new post.
    if (key === 'pagination' && keys.length === 0 && isList(holder)) continue;
    const value: Data = holder[key];
    // Other pages, such as neighbours in a collection, answer for their own sections.
    if (!(Array.isArray(value) || (isRecord(value) && !isPageValue(value))) || open.includes(value)) continue;
    keys.push(key);
    addSections(found, value, keys, open);
    keys.pop();
  }
  open.pop();
}

/** The sections at any depth of metadata or data, in the order in which they are written. */
export function sectionsIn(data: Data): Section[] {
  const found: Section[] = [];
  addSections(found, data, [], []);
  return found;
}
