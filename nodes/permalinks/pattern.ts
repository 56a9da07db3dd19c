/** Filling in the placeholders of a pattern. */
import { BuildError, type Context, type Data, type Page } from 'brocsmith';
import { formatDate, toDate } from '../kit.js';
import { decodeUrl } from '../shared/html/index.js';
import { blaming, valueAt } from '../shared/reading/key-path.js';
import { timeZoneOf } from '../shared/site/dates.js';
import { urlSlug } from '../shared/site/url-slug.js';
import type { NamedRule } from './options.js';
import { pluginDate, pluginSlug } from './plugin-style.js';

/** A page on its way to its path. */
export interface Subject {
  ctx: Context;
  page: Page;
  rule: NamedRule;
  /** Its present path without the extension. */
  bare: string;
}

const PLACEHOLDER = /:([A-Za-z_]\w*(?:\.(?!html?$)\w+)*)(\*)?(\?)?/g;
/** For the plugin a key is a whole part of the path, so it may hold hyphens. */
const HYPHENATED = /(?<=^|\/):(\w[\w.-]*)(\*)?(\?)?(?=\/|$)/g;
const DATE_PARTS = new Map([
  ['year', 'YYYY'],
  ['month', 'MM'],
  ['day', 'DD'],
]);
/** Every page has these, whether or not its front matter does. */
const PLACES = ['path', 'url', 'permalink'];

export const leavesSite = (path: string): boolean => /^[a-z]+:\/\/|#|(^|[\\/])\.\.([\\/]|$)/i.test(path);

/** A page's folder and name. An index goes by its folder's, unless the plugin's rules hold. */
function placeOf({ bare, rule }: Subject): { dirname: string; basename: string } {
  const stem = rule.slug === undefined ? bare.replace(/(^|\/)index$/i, '') : bare;
  const cut = stem.lastIndexOf('/') + 1;
  return { dirname: stem.slice(0, cut) || '.', basename: stem.slice(cut) };
}

function called({ ctx, page, rule }: Subject, key: string, option: 'date' | 'slug', value: unknown): string {
  return blaming(page, key, () => {
    const result: unknown = ctx.call(`${rule.name} ${option}`, value);
    if (typeof result === 'string' || typeof result === 'number') return String(result);
    throw new Error(`The function in "${option}" must return text, and gave ${String(result)}.`);
  });
}

function slugOf(subject: Subject, key: string, text: string): string {
  const { slug } = subject.rule;
  if (slug === undefined) return key === 'slug' ? text.split('/').map(urlSlug).join('/') : urlSlug(text);
  if (typeof slug === 'function') return called(subject, key, 'slug', text);
  return pluginSlug(text, slug === 'metalsmith' ? {} : slug);
}

function dateOf(subject: Subject, key: string, value: unknown, given = subject.rule.date): string {
  const { ctx, page, rule } = subject;
  const date = blaming(page, key, () => toDate(value));
  if (typeof given === 'function') return called(subject, key, 'date', date);
  const { format = 'YYYY/MM/DD', locale = 'en' } = typeof given === 'string' ? { format: given } : (given ?? {});
  const write = rule.slug === undefined ? formatDate : pluginDate;
  return blaming(page, key, () => write(date, format, { locale, timeZone: timeZoneOf(ctx) }));
}

/** What stands for a key that the page does not have. */
function implied(subject: Subject, key: string): string {
  const { page } = subject;
  const part = DATE_PARTS.get(key);
  if (part && page.date) return dateOf(subject, 'date', page.date, part);
  const { dirname, basename } = placeOf(subject);
  return key === 'slug'
    ? slugOf(subject, key, basename)
    : key === 'basename'
      ? basename
      : key === 'dirname'
        ? dirname
        : '';
}

function textOf(key: string, value: unknown): string {
  if (typeof value !== 'object') return String(value);
  throw new BuildError(`"${key}" is an object, so it cannot be a part of the URL.`, { key });
}

function asTyped(subject: Subject, key: string): string {
  const { ctx, page, bare } = subject;
  const value = [valueAt(ctx.meta[page.file.path] as Data, key)].flat()[0] ?? undefined;
  if (value === undefined) {
    if (PLACES.includes(key)) return bare.replace(/(^|\/)index$/i, '') || '.';
    const named = key === 'slug' || key === 'basename';
    return named ? placeOf(subject).basename : implied(subject, key);
  }
  if (value instanceof Date) return dateOf(subject, key, value);
  const text = decodeUrl(textOf(key, value).trim());
  if (!leavesSite(text) && !text.includes('?')) return text.replaceAll('\\', '/');
  throw new BuildError(`"${key}" must be a path within the site, such as /about/, not ${JSON.stringify(value)}.`, {
    key,
  });
}

function ownPart(subject: Subject, key: string): string {
  const value = [valueAt(subject.page, key)].flat()[0] ?? undefined;
  if (value === undefined) return implied(subject, key);
  if (value instanceof Date || /^date$|[a-z_]Date$|_date$/.test(key)) return dateOf(subject, key, value);
  return slugOf(subject, key, textOf(key, value));
}

function pluginPart(subject: Subject, key: string): string {
  if (key === 'dirname') return placeOf(subject).dirname;
  const value = key === 'basename' ? placeOf(subject).basename : valueAt(subject.page, key);
  if (!value) return implied(subject, key);
  if (value instanceof Date) return dateOf(subject, key, value);
  const items = value === true ? [key] : [value].flat();
  return slugOf(subject, key, items.map((item) => textOf(key, item ?? '')).join());
}

function partFor(subject: Subject, key: string, keeps: boolean): string {
  // A language has one folder, which is spelled as its code is.
  const isLanguage = (key === 'lang' || key === 'localePrefix') && subject.page.localePrefix !== undefined;
  if (keeps || isLanguage) return asTyped(subject, key);
  return subject.rule.slug === undefined ? ownPart(subject, key) : pluginPart(subject, key);
}

/** The folders and the name that `pattern` gives for a page. */
export function fill(pattern: string, subject: Subject): string[] {
  const { page, rule } = subject;
  const replace = (_: string, key: string, keeps?: string, optional?: string): string => {
    const part = partFor(subject, key, keeps !== undefined);
    if (part !== '' || optional) return part;
    const lacks = valueAt(page, key) ? "the page's has no letter or digit" : 'the page has none';
    throw new BuildError(
      `The pattern "${pattern}" needs "${key}", and ${lacks}. Set it, or write ":${key}${keeps ?? ''}?" to leave that part out.`,
      { path: page.file.path, key },
    );
  };
  const fillPart = (part: string): string =>
    rule.slug !== undefined && part.includes('-') && part.search(HYPHENATED) === 0
      ? part.replace(HYPHENATED, replace)
      : part.replace(PLACEHOLDER, replace);
  const parts = pattern.split('/').flatMap((part) => fillPart(part).split('/'));
  return parts.filter((part) => part !== '' && part !== '.');
}
