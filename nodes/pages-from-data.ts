import {
  BuildError,
  type Context,
  type Data,
  didYouMean,
  feature,
  type GatheredFile,
  metal,
  type OptionsOf,
  refuse,
  urlOf,
} from 'brocsmith';
import { DATA_FILES, ORIGINS } from './data/keys.js';
import { fieldAt, stemFor } from './data/place.js';
import { chunkOf } from './shared/bundling/unions.js';
import { HELD_BACK, MADE_FROM, MARK, NAMED, pageMark, removeMarked } from './shared/held-back/record.js';
import { RULES, whyHeldBack } from './shared/held-back/rules.js';
import { isBlank, isRecord, valueAt } from './shared/reading/key-path.js';
import { timeZoneOf } from './shared/site/dates.js';
import { permalinkFor } from './shared/site/own-place.js';
import { switchOf } from './shared/site/switches.js';

const OPTIONS = {
  /** The list or object in tree-wide data, such as `data.birds`. */
  from: 'string',
  /** Where each page goes, such as `birds/:name`. */
  path: 'string',
  /** The layout of the pages whose item names none. */
  layout: 'string',
  /** The key of an item that holds its Markdown. */
  body: 'string',
} as const;

/** The options of {@link pagesFromData}. */
export interface PagesFromDataOptions extends OptionsOf<typeof OPTIONS, 'from' | 'path'> {}

interface Item {
  /** Its key in the object, or its place in the list. */
  at: string | number;
  fields: Data;
}

/** An item with its place. One that cannot be emitted comes without its fields, and is looked up again. */
interface Placed extends Partial<Item> {
  stem: string;
}

/** `ctx.each` needs a file to start the gathering from, so this one is there meanwhile. */
const SEED = '.brocsmith-pages-from-data';

/** An object with a `url` may be a page or a link to one, which only tree-wide data keeps up to date. */
function isPlain(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isPlain);
  if (isRecord(value)) return !('url' in value) && Object.values(value).every(isPlain);
  return value === null || value instanceof Date || !['object', 'function', 'symbol'].includes(typeof value);
}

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

function fileOf(ctx: Context, from: string, { at }: Item): string | undefined {
  const origins: [string, string][] = Object.entries(ctx.data[ORIGINS] ?? {});
  return origins.findLast(([key]) => `${from}.${at}.`.startsWith(`${key}.`))?.[1];
}

/** An error about `items`, which names each with the file that it came from. */
function faultIn(ctx: Context, from: string, items: readonly Item[], problem: string): BuildError {
  const files = items.map((item) => fileOf(ctx, from, item));
  const names = items.map(({ at, fields }, index) => {
    const label = [fields.title, fields.name].find((text) => typeof text === 'string' && text !== '');
    const notes = [label && JSON.stringify(label), files[index] && `in ${files[index]}`].filter(Boolean).join(' ');
    return `${typeof at === 'number' ? `item ${at + 1}` : `the item "${at}"`} of ${from}${notes && ` (${notes})`}`;
  });
  const subject = names.join(' and ').replace(/^./, (first) => first.toUpperCase());
  return new BuildError(`${subject} ${problem}`, { path: files.at(-1) });
}

function textFor(body: string | undefined, fields: Data): string {
  const text = body === undefined ? '' : (fieldAt(fields, body) ?? '');
  if (typeof text === 'object') throw new BuildError(`"${body}" must be text.`);
  return String(text);
}

/** Checks every item, and sorts them into chunks by their places. */
function chunksOf(ctx: Context, { from, path: pattern, body }: PagesFromDataOptions): Record<string, Placed[]> {
  const items = itemsAt(ctx.data, from);
  const owners = new Map<string, Item>();
  const chunks: Record<string, Placed[]> = {};
  const timeZone = timeZoneOf(ctx);
  for (const item of items) {
    const { at, fields } = item;
    let stem: string;
    try {
      stem = stemFor(pattern, fields, timeZone);
      textFor(body, fields);
    } catch (error) {
      const reason = error instanceof BuildError ? error.reason : (error as Error).message;
      throw faultIn(ctx, from, [item], `cannot be a page. ${reason}`);
    }
    const rival = owners.get(stem);
    if (rival) throw faultIn(ctx, from, [rival, item], `would both be ${urlOf(`${stem}.html`)}.`);
    owners.set(stem, item);
    const chunk = chunkOf(stem);
    chunks[chunk] ??= [];
    // Without its number, an item stays the same when a row above it comes or goes.
    const key = typeof at === 'string' ? { at } : {};
    chunks[chunk].push(Object.values(fields).every(isPlain) ? { stem, ...key, fields: { ...fields } } : { stem, at });
  }
  const [first] = items;
  if (body !== undefined && first && items.every(({ fields }) => fieldAt(fields, body) === undefined)) {
    const message = `No item of ${from} has "${body}", so the pages are empty.${didYouMean(body, Object.keys(first.fields))}`;
    ctx.warn(message, { path: fileOf(ctx, from, first) });
  }
  return chunks;
}

/** The keys by which a page turns something on or off. A table holds only text, so it could not say these otherwise. */
const SWITCHES = ['draft', 'private', 'noindex', 'sitemap', 'search', 'seo', 'navigation', 'toc'];
/** These take a name too, and `no` or `1` may be one. */
const NAMES = ['layout', 'permalink'];

function withSwitches(fields: Data): Data {
  const keys = [...SWITCHES, ...NAMES.filter((key) => /^(true|false)$/i.test(String(fields[key])))];
  const given = keys.filter((key) => switchOf(fields[key]) !== undefined);
  return { ...fields, ...Object.fromEntries(given.map((key) => [key, switchOf(fields[key])])) };
}

function pageFor(ctx: Context, { stem, at, fields: emitted }: Placed, options: PagesFromDataOptions): GatheredFile {
  const { from, path: pattern, layout, body } = options;
  const items = (): Item[] => ctx.memo('items', () => itemsAt(ctx.data, from));
  const fields = withSwitches(emitted ?? (items().find((item) => item.at === at) as Item).fields);
  const taken = [`${stem}.html`, `${stem}.md`].find((path) => Object.hasOwn(ctx.files, path));
  if (taken) {
    const same = items().filter((item) => stemFor(pattern, item.fields, timeZoneOf(ctx)) === stem);
    throw faultIn(ctx, from, same, `would replace the page ${ctx.origin(taken) ?? taken}.`);
  }
  // `drafts` has already passed, and its rules hold for these pages too.
  const rules = ctx.data[RULES];
  const file = fileOf(ctx, from, { at: at ?? '', fields });
  const why = rules && whyHeldBack(ctx, { meta: fields, path: file }, rules);
  const inTree = ctx.memo(
    `in tree ${file}`,
    () => file && ctx.list(DATA_FILES).find((path) => ctx.origin(path) === file),
  );
  // An empty cell names nothing.
  const meta = {
    ...fields,
    layout: isBlank(fields.layout) ? layout : fields.layout,
    permalink: isBlank(fields.permalink) ? permalinkFor(ctx, `${stem}.html`) : fields.permalink,
    ...(body !== undefined && { 'page:unrendered': '.md' }),
    ...(inTree && { [MADE_FROM]: inTree }),
    ...(why && { [MARK]: pageMark(why) }),
  };
  return { path: `${stem}.${body === undefined ? 'html' : 'md'}`, text: textFor(body, fields), meta };
}

/** A list is read whole, but only the chunks whose items changed have their pages made again. */
async function writePages(ctx: Context, options: PagesFromDataOptions): Promise<void> {
  ctx.write(SEED, '');
  await ctx.each(SEED, () => ({ emit: { items: true } }));
  await ctx.gather(() => ({ emit: chunksOf(ctx, options) }));
  await ctx.gather((_chunk, [chunk]) => ({ files: chunk?.value.map((item: Placed) => pageFor(ctx, item, options)) }));
  delete ctx.files[SEED];
  removeMarked(ctx);
}

/**
 * Makes a page of each item of a list or an object in tree-wide data. The item's keys are the page's metadata.
 *
 * Under `draft`, `private`, `noindex`, `sitemap`, `search`, `seo`, `navigation` and `toc`, a table's `TRUE`, `no` or `1` counts
 * as a boolean, and under `layout` and `permalink` its `FALSE`. `drafts` holds these pages back whether it comes before or after,
 * and with them their data file, if that lies among the pages.
 */
export const pagesFromData = feature('pagesFromData', OPTIONS, (input, options: PagesFromDataOptions) => {
  if (!options.from || !options.path)
    refuse('pagesFromData', `The options "from" and "path" are needed: { from: 'data.birds', path: 'birds/:name' }.`);
  if (/(^|\/)\.\.(\/|$)|[\\*]/.test(options.path))
    refuse('pagesFromData', `"path" must be a place within the site, such as birds/:name, not "${options.path}".`);
  // It lists pages only to keep clear of their URLs.
  return metal(input, (_files, ctx) => writePages(ctx, options), {
    name: 'pagesFromData',
    foresees: ['path', RULES, HELD_BACK, NAMED, MARK],
  });
});
