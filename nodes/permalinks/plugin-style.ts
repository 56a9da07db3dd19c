/** Slugs and dates as @metalsmith/permalinks writes them, for sites that must keep its URLs. */

import { type DateSettings, formatDate } from '../kit.js';
import { lazily } from '../shared/libraries/lazily.js';
import type { SlugOptions } from './options.js';

const slugify = lazily<(text: string, options: SlugOptions) => string>('slugify');

const UNWANTED = /[^\w\s$+~.()!@/-]/g;
const WORD_BREAKS: Record<string, string> = { ':': '-', '|': '-', '/': '-', '<': '', '>': '' };

export function pluginSlug(text: string, { extend = WORD_BREAKS, ...options }: SlugOptions): string {
  // The library's own `extend` would change every later call in the process.
  const replaced = Array.from(text.normalize(), (char) => extend[char] ?? char).join('');
  return slugify()(replaced, { lower: true, remove: UNWANTED, ...options });
}

const WEEK = 7 * 86_400_000;

/** Every letter that is no token stays as it is. Weeks and quarters are counted as the plugin counts them. */
export function pluginDate(date: Date, format: string, settings: DateSettings): string {
  const show = (token: string): string => formatDate(date, token, settings);
  const clock = new Date(`${show('YYYY-MM-DD[T]HH:mm:ss')}Z`);
  const week = String(Math.round((clock.getTime() - Date.UTC(clock.getUTCFullYear(), 0)) / WEEK));
  const own: Record<string, () => unknown> = {
    dd: () => show('ddd').slice(0, 2),
    d: () => clock.getUTCDay(),
    WW: () => week.padStart(2, '0'),
    W: () => week,
    Q: () => Math.ceil((clock.getUTCMonth() + 1) / 4),
    x: () => date.getTime(),
    X: () => Math.round(date.getTime() / 1000),
  };
  return format.replace(/YYYY|YY|M{1,4}|d{1,4}|DD?|WW?|[QxX]/g, (token) => String(own[token]?.() ?? show(token)));
}
