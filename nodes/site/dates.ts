import type { Page } from 'brocsmith';
import { toDate } from '../reading/dates.js';
import { blaming } from '../reading/key-path.js';

function firstDate(page: Page, keys: readonly string[]): Date | undefined {
  const key = keys.find((each) => (page[each] ?? '') !== '');
  return key === undefined ? undefined : blaming(page, key, () => toDate(page[key]));
}

/** When a page first appeared, by its front matter. */
export const publishedAt = (page: Page): Date | undefined => firstDate(page, ['date', 'publishDate']);

/** When a page last changed, by its front matter. File times differ between checkouts, so they never count. */
export const updatedAt = (page: Page): Date | undefined =>
  firstDate(page, ['updated', 'lastmod', 'modifyDate']) ?? publishedAt(page);
