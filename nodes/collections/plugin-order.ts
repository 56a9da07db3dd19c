/** The order of @metalsmith/collections, for sites that must keep it. */
import type { Page } from 'brocsmith';
import { valueAt } from '../shared/reading/key-path.js';
import type { SortBy } from '../shared/site/order.js';

/** To the plugin's `sort` and `filter`, `path` is the file's, and not its URL. */
export const withFilePath = (page: Page): Page =>
  new Proxy(page, { get: (_, key) => (key === 'path' ? page.file.path : page[key as string]) });

/** As JavaScript's `<` has it, so capitals come before small letters. Whatever is empty, zero or false is least. */
function compare(a: unknown, b: unknown): number {
  if (!a || !b) return Number(Boolean(a)) - Number(Boolean(b));
  return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
}

/** Ties stay in the order of `pages`, whichever the direction. */
export function inPluginOrder(pages: readonly Page[], sort: SortBy): Page[] {
  if (typeof sort === 'function') {
    const rows = pages.map((page) => ({ page, shown: withFilePath(page) }));
    return rows.sort((a, b) => sort(a.shown, b.shown)).map(({ page }) => page);
  }
  const [key = '', direction] = sort.split(':');
  const sign = direction === 'asc' ? 1 : -1;
  const rows = pages.map((page) => ({ page, value: key === 'path' ? page.file.path : valueAt(page, key) }));
  return rows.sort((a, b) => sign * compare(a.value, b.value)).map(({ page }) => page);
}
