import {
  BuildError,
  type Context,
  checkOptions,
  type Data,
  didYouMean,
  type Input,
  metal,
  type Node,
  refuse,
  urlOf,
} from 'brocsmith';
import { toDate } from '../reading/dates.js';
import { isRecord, valueAt } from '../reading/key-path.js';
import { timeZoneOf } from '../site/dates.js';
import { permalinkFor } from '../site/own-place.js';
import { urlSlug } from '../site/url-slug.js';
import { formatDate } from '../text/date-format.js';
import { ORIGINS } from './keys.js';

/** The options of {@link pagesFromData}. */
export interface PagesFromDataOptions {
  /** The list or object in tree-wide data, such as `data.birds`. */
  from: string;
  /** Where each page goes, such as `birds/:name`. */
  path: string;
  /** The layout of the pages whose item names none. */
  layout?: string;
  /** The key of an item that holds its Markdown. */
  body?: string;
}

interface Item {
  /** Its key in the object, or its place in the list. */
  at: string | number;
  fields: Data;
}

/** `:name`, `:size.cm`, or for a column with a space in its name `:{Common name}`. */
const PLACEHOLDER = /:(?:\{([^}]+)\}|([\p{L}_][\p{L}\p{N}_]*(?:\.(?!html?$)[\p{L}\p{N}_]+)*))(\?)?/gu;
const DATE_PARTS = new Map([
  ['date', 'YYYY/MM/DD'],
  ['year', 'YYYY'],
  ['month', 'MM'],
  ['day', 'DD'],
]);

const isBlank = (value: unknown): boolean => value === undefined || value === null || value === '';

function itemsAt(data: Data, from: string): Item[] {
  const value = valueAt(data, from);
  const fieldsOf = (item: unknown): Data => (isRecord(item) ? item : { value: item });
  if (Array.isArray(value)) return value.map((item, at) => ({ at, fields: fieldsOf(item) }));
  if (isRecord(value))
    return Object.entries(value).map(([at, item]) => ({ at, fields: { key: at, ...fieldsOf(item) } }));
  if (value !== undefined) throw new BuildError(`${from} is neither a list nor an object, so it has no items.`);
  const known = Object.keys(data[ORIGINS] ?? {});
  const hint = didYouMean(from, known) || didYouMean(`data.${from}`, known) || ' Is data() before pagesFromData?';
  throw new BuildError(`There is no ${from} in tree-wide data.${hint}`);
}

/** An error about `items`, which names each with the file that it came from. */
function faultIn(ctx: Context, from: string, items: readonly Item[], problem: string): BuildError {
  const origins: [string, string][] = Object.entries(ctx.data[ORIGINS] ?? {});
  const files = items.map(({ at }) => origins.findLast(([key]) => `${from}.${at}.`.startsWith(`${key}.`))?.[1]);
  const names = items.map(({ at, fields }, index) => {
    const label = [fields.title, fields.name].find((text) => typeof text === 'string' && text !== '');
    const notes = [label && JSON.stringify(label), files[index] && `in ${files[index]}`].filter(Boolean).join(' ');
    return `${typeof at === 'number' ? `item ${at + 1}` : `the item "${at}"`} of ${from}${notes && ` (${notes})`}`;
  });
  const subject = names.join(' and ').replace(/^./, (first) => first.toUpperCase());
  return new BuildError(`${subject} ${problem}`, { path: files.at(-1) });
}

function partFor(key: string, fields: Data, timeZone: string): string {
  const found = Object.hasOwn(fields, key) ? fields[key] : valueAt(fields, key);
  const value = Array.isArray(found) ? found[0] : found;
  const format = DATE_PARTS.get(key);
  if (format && !isBlank(fields.date) && (key === 'date' || isBlank(value)))
    return formatDate(toDate(fields.date), format, { timeZone });
  if (value instanceof Date) return formatDate(value, 'YYYY/MM/DD', { timeZone });
  if (isBlank(value)) return '';
  if (typeof value === 'object') throw new BuildError(`"${key}" is an object, so it cannot be a part of the URL.`);
  return key === 'slug' ? String(value).split('/').map(urlSlug).join('/') : urlSlug(String(value));
}

/** The page's path, without `/index.html`. */
function placeFor(pattern: string, fields: Data, timeZone: string): string {
  const filled = pattern.replace(PLACEHOLDER, (whole, braced?: string, plain?: string, optional?: string) => {
    const key = (braced ?? plain) as string;
    const part = partFor(key, fields, timeZone);
    if (part !== '' || optional) return part;
    const hint = Object.hasOwn(fields, key) ? '' : didYouMean(key, Object.keys(fields));
    const advice = hint || ` Set it, or write "${whole}?" to leave that part out.`;
    throw new BuildError(`The path "${pattern}" needs "${key}", with a letter or a digit.${advice}`);
  });
  return filled
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

function textFor(body: string | undefined, fields: Data): string {
  const text = body === undefined ? '' : ((Object.hasOwn(fields, body) ? fields[body] : valueAt(fields, body)) ?? '');
  if (typeof text === 'object') throw new BuildError(`"${body}" must be text.`);
  return String(text);
}

function writePages(ctx: Context, { from, path: pattern, layout, body }: PagesFromDataOptions): void {
  const items = itemsAt(ctx.data, from);
  const owners = new Map<string, Item>();
  const timeZone = timeZoneOf(ctx);
  let hasText = false;
  for (const item of items) {
    const { fields } = item;
    let [place, text] = ['', ''];
    try {
      [place, text] = [placeFor(pattern, fields, timeZone), textFor(body, fields)];
    } catch (error) {
      const reason = error instanceof BuildError ? error.reason : (error as Error).message;
      throw faultIn(ctx, from, [item], `cannot be a page. ${reason}`);
    }
    const stem = place.endsWith('.html') ? place.slice(0, -'.html'.length) : `${place && `${place}/`}index`;
    const rival = owners.get(stem);
    if (rival) throw faultIn(ctx, from, [rival, item], `would both be ${urlOf(`${stem}.html`)}.`);
    owners.set(stem, item);
    const taken = [`${stem}.html`, `${stem}.md`].find((path) => Object.hasOwn(ctx.files, path));
    if (taken) throw faultIn(ctx, from, [item], `would replace the page ${ctx.origin(taken) ?? taken}.`);
    // An empty cell names nothing.
    const meta = { ...fields, layout: isBlank(fields.layout) ? layout : fields.layout };
    ctx.write(`${stem}.${body === undefined ? 'html' : 'md'}`, text, {
      ...meta,
      permalink: isBlank(fields.permalink) ? permalinkFor(ctx, `${stem}.html`) : fields.permalink,
    });
    hasText ||= text !== '' || (body !== undefined && Object.hasOwn(fields, body));
  }
  const [first] = items;
  if (body !== undefined && first && !hasText)
    ctx.warn(`No item of ${from} has "${body}", so the pages are empty.${didYouMean(body, Object.keys(first.fields))}`);
}

/** Makes a page of each item of a list or an object in tree-wide data. The item's keys are the page's metadata. */
export function pagesFromData(input: Input, options: PagesFromDataOptions): Node {
  checkOptions('pagesFromData', options ?? {}, { from: 'string', path: 'string', layout: 'string', body: 'string' });
  if (!options?.from || !options.path)
    refuse('pagesFromData', `The options "from" and "path" are needed: { from: 'data.birds', path: 'birds/:name' }.`);
  if (/(^|\/)\.\.(\/|$)|[\\*]/.test(options.path))
    refuse('pagesFromData', `"path" must be a place within the site, such as birds/:name, not "${options.path}".`);
  const settings = { ...options };
  return metal(input, (_files, ctx) => writePages(ctx, settings), { name: 'pagesFromData', cacheKey: settings });
}
