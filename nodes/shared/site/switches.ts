/** Keys by which a page turns something on or off, as people and spreadsheets write them. */
import type { Data } from 'brocsmith';

/** What a value says. A value that is neither a yes nor a no gives nothing. */
export function switchOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const word = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
  if (/^(true|yes|y|on|1)$/i.test(word)) return true;
  return /^(false|no|n|off|0)$/i.test(word) ? false : undefined;
}

/** Whether a page is to be found only by those who have its address: it is in no sitemap, feed or search index. */
export function isPrivate(meta: Readonly<Data>): boolean {
  const value = meta.private ?? meta.Private ?? meta.PRIVATE;
  return switchOf(value) ?? Boolean(value);
}
