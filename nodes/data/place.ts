/** Where the page of an item goes. */

import { BuildError, type Data, didYouMean } from 'brocsmith';
import { formatDate, toDate } from '../kit.js';
import { isBlank, valueAt } from '../shared/reading/key-path.js';
import { asStem, indexIn } from '../shared/site/pages.js';
import { urlSlug } from '../shared/site/url-slug.js';

/** `:name`, `:size.cm`, or for a column with a space in its name `:{Common name}`. */
const PLACEHOLDER = /:(?:\{([^}]+)\}|([\p{L}_][\p{L}\p{N}_]*(?:\.(?!html?$)[\p{L}\p{N}_]+)*))(\?)?/gu;
const DATE_PARTS = new Map([
  ['date', 'YYYY/MM/DD'],
  ['year', 'YYYY'],
  ['month', 'MM'],
  ['day', 'DD'],
]);

/** A column's name may have a dot in it. */
export const fieldAt = (fields: Data, key: string): unknown =>
  Object.hasOwn(fields, key) ? fields[key] : valueAt(fields, key);

function partFor(key: string, fields: Data, timeZone: string): string {
  const found = fieldAt(fields, key);
  const value = Array.isArray(found) ? found[0] : found;
  const format = DATE_PARTS.get(key);
  if (format && !isBlank(fields.date) && (key === 'date' || isBlank(value)))
    return formatDate(toDate(fields.date), format, { timeZone });
  if (value instanceof Date) return formatDate(value, 'YYYY/MM/DD', { timeZone });
  if (isBlank(value)) return '';
  if (typeof value === 'object') throw new BuildError(`"${key}" is an object, so it cannot be a part of the URL.`);
  return key === 'slug' ? String(value).split('/').map(urlSlug).join('/') : urlSlug(String(value));
}

/** The page's path, without its extension. */
export function stemFor(pattern: string, fields: Data, timeZone: string): string {
  const filled = pattern.replace(PLACEHOLDER, (whole, braced?: string, plain?: string, optional?: string) => {
    const key = (braced ?? plain) as string;
    const part = partFor(key, fields, timeZone);
    if (part !== '' || optional) return part;
    const hint = Object.hasOwn(fields, key) ? '' : didYouMean(key, Object.keys(fields));
    const advice = hint || ` Set it, or write "${whole}?" to leave that part out.`;
    throw new BuildError(`The path "${pattern}" needs "${key}", with a letter or a digit.${advice}`);
  });
  const place = asStem(filled);
  return (place.endsWith('.html') ? place : indexIn(place)).slice(0, -'.html'.length);
}
