import type { Page, TreeReader } from 'brocsmith';
import { isZoneless } from 'brocsmith';
import { toDate } from '../reading/dates.js';
import { blaming } from '../reading/key-path.js';
import { formatDate } from '../text/date-format.js';

function firstDate(page: Page, keys: readonly string[]): Date | undefined {
  const key = keys.find((each) => (page[each] ?? '') !== '');
  return key === undefined ? undefined : blaming(page, key, () => toDate(page[key]));
}

/** When a page first appeared, by its front matter. */
export const publishedAt = (page: Page): Date | undefined => firstDate(page, ['date', 'publishDate']);

/** When a page last changed, by its front matter. File times differ between checkouts, so they never count. */
export const updatedAt = (page: Page): Date | undefined =>
  firstDate(page, ['updated', 'lastmod', 'modifyDate']) ?? publishedAt(page);

/** The zone in which the site's days begin and end. Every node that prints, sorts or places by date goes by it. */
export const timeZoneOf = (tree: TreeReader): string => tree.data.site?.timeZone ?? 'UTC';

/** A date for machines that take a day without a time too: `2026-03-04`, or else the whole ISO form. */
export function dayOrMoment(date: Date, timeZone: string): string {
  const isDay = (isZoneless(date) || timeZone === 'UTC') && date.getTime() % 86_400_000 === 0;
  return isDay ? formatDate(date, 'YYYY-MM-DD') : formatDate(date, 'iso', { timeZone });
}
