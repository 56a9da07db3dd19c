import type { Page, TreeReader } from 'brocsmith';
import { refuse } from 'brocsmith';
import { parseDate, toDate } from '../reading/dates.js';
import { blaming, valueAt } from '../reading/key-path.js';
import { momentOf } from '../text/date-format.js';
import { compareText } from '../text/order.js';
import { timeZoneOf } from './dates.js';

export type SortBy = string | ((a: Page, b: Page) => number);

type Key = number | string | undefined;

/** Refuses Metalsmith's way to write the direction, which would name a key that no page has. */
export function checkSortBy(node: string, sortBy: SortBy | undefined): void {
  const [, key, direction] = (typeof sortBy === 'string' && /^(.*):(asc|desc)$/.exec(sortBy)) || [];
  if (key !== undefined) refuse(node, `For "${sortBy}", write sortBy: '${key}', reverse: ${direction === 'desc'}.`);
}

function compare(a: number | string, b: number | string): number {
  if (typeof a === 'number' || typeof b === 'number')
    return typeof a === typeof b ? Number(a) - Number(b) : typeof a === 'number' ? -1 : 1;
  return compareText(a, b);
}

function spellsDate(value: unknown): boolean {
  try {
    return value instanceof Date || (typeof value === 'string' && parseDate(value) !== undefined);
  } catch {
    return true;
  }
}

function keysOf(tree: TreeReader, pages: readonly Page[], keyPath: string): Key[] {
  const values = pages
    .map((page) => valueAt(page, keyPath) ?? undefined)
    .map((value) => (value === '' ? undefined : value));
  const given = values.filter((value) => value !== undefined);
  // One title that happens to be a date does not make titles dates.
  const areDates = keyPath === 'date' || given.filter(spellsDate).length * 2 > given.length;
  const timeZone = areDates && given.length > 0 ? timeZoneOf(tree) : undefined;
  return values.map((value, index) => {
    if (value === undefined) return undefined;
    if (areDates) return blaming(pages[index] as Page, keyPath, () => momentOf(toDate(value), timeZone));
    return typeof value === 'number' || /^-?\d+(\.\d+)?$/.test(String(value)) ? Number(value) : String(value);
  });
}

/** Pages without the key come last either way. Ties go by source path, so that moving pages changes no order. */
export function inOrder(tree: TreeReader, pages: readonly Page[], sortBy: SortBy, reverse: boolean): Page[] {
  const keys = typeof sortBy === 'string' ? keysOf(tree, pages, sortBy) : pages.map(() => 0);
  const rows = pages.map((page, index) => ({ page, key: keys[index], source: page.file.source }));
  rows.sort((a, b) => (a.source < b.source ? -1 : Number(a.source > b.source)));
  const keyed = rows.filter(({ key }) => key !== undefined);
  keyed.sort(typeof sortBy === 'string' ? (a, b) => compare(a.key ?? 0, b.key ?? 0) : (a, b) => sortBy(a.page, b.page));
  if (reverse) keyed.reverse();
  return [...keyed, ...rows.filter(({ key }) => key === undefined)].map(({ page }) => page);
}
