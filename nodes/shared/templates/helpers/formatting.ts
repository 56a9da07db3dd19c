import { isZoneless } from 'brocsmith';
import { toDate } from '../../reading/dates.js';
import { isBlank, isRecord } from '../../reading/key-path.js';
import { absoluteUrl as underSite } from '../../site/absolute-url.js';
import { isPageValue } from '../../site/pages.js';
import { formatDate as format } from '../../text/date-format.js';
import { slug as slugOf } from '../../text/slug.js';
import type { Helper } from '../engine.js';

/** A post's date is printed again in each list that has the post, and `Intl` is slow. */
const printed = new Map<string, string>();
const MAX_PRINTED = 50_000;

/** `formatDate date "D MMMM YYYY" locale="de" timeZone="Europe/Berlin"`. Both default to the page's, then the site's. */
export const formatDate: Helper = ({ context }, value, ...rest) => {
  if (isBlank(value)) return '';
  const named = isRecord(rest.at(-1)) ? rest.pop() : {};
  const locale = named.locale ?? context.lang ?? context.site?.locale ?? context.site?.lang;
  const timeZone = named.timeZone ?? context.site?.timeZone;
  const [date, pattern] = [toDate(value), rest[0] ?? named.format ?? 'long'];
  const key = `${date.getTime()} ${isZoneless(date)} ${locale} ${timeZone} ${pattern}`;
  const text = printed.get(key) ?? format(date, pattern, { locale, timeZone });
  if (printed.size >= MAX_PRINTED) printed.clear();
  printed.set(key, text);
  return text;
};

/** The first `count` items of a list, after skipping `offset`. */
export const limit: Helper = (_, list, count, offset = 0) =>
  Array.isArray(list) ? list.slice(Number(offset), Number(offset) + Number(count)) : [];

export const slug: Helper = (_, text) => (isBlank(text) ? '' : slugOf(String(text)));

export const absoluteUrl: Helper = ({ context }, url) => underSite(String(url ?? ''), context.site?.url);

/** JSON that is safe in a `<script>`. A page within a page is given as its URL, since neighbours refer to each other. */
export const json: Helper = (_, value, indent = 0) => {
  const inPage = new WeakSet<object>();
  function replacer(this: object, _key: string, item: unknown): unknown {
    if (typeof item !== 'object' || item === null) return item;
    if (inPage.has(this) && isPageValue(item)) return item.url;
    if (inPage.has(this) || isPageValue(item)) inPage.add(item);
    return item;
  }
  const text = JSON.stringify(value, replacer, indent) ?? 'null';
  return text.replace(/[<>&\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
};
