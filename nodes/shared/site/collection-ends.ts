/**
 * `collection.NAME.first` and `.last`. Kept in each member's metadata, they make a new newest post a change to every
 * member. So a long list's members do not keep them, and a template looks them up when it asks.
 */
import type { Data, Page, TreeReader } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

/** The longest list whose members keep its ends, and may list all their neighbours. */
export const SHORT_LIST = 500;

/** A page's `collection`, with the ends of each list that it is in. */
export function collectionWithEnds(tree: TreeReader, page: Page): unknown {
  const { collection } = page;
  if (!Array.isArray(collection)) return collection;
  const places = collection as Data;
  const lacking = collection.filter((name) => isRecord(places[name]) && !('first' in places[name]));
  if (lacking.length === 0) return collection;
  const completed: Data = Object.assign([], collection);
  for (const name of lacking) {
    const list = (): Page[] | undefined =>
      tree.data.byLanguage?.[page.lang]?.collections?.[name] ?? tree.data.collections?.[name];
    completed[name] = Object.freeze({
      ...places[name],
      get first() {
        return list()?.[0];
      },
      get last() {
        return list()?.at(-1);
      },
    });
  }
  return Object.freeze(completed);
}
