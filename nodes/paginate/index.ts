import {
  BuildError,
  type Context,
  type Data,
  type File,
  type FileResult,
  feature,
  metal,
  type OptionsOf,
  type Page,
  refuse,
} from 'brocsmith';
import { isMarkdown } from '../shared/markdown/extension.js';
import { isRecord } from '../shared/reading/key-path.js';
import { collectionNamed } from '../shared/site/collections.js';
import { defaultLanguage } from '../shared/site/languages.js';
import { asCopyOf, isList, translationsOf } from '../shared/site/marks.js';
import { permalinkFor } from '../shared/site/own-place.js';
import { asStem, indexIn, pageAt } from '../shared/site/pages.js';
import {
  linkByNumber,
  pathsFor,
  SERIES_TYPES,
  type SeriesOptions,
  seriesSettings,
  spreadOver,
} from '../shared/site/series.js';
import { fillPagingParams } from './paging-params.js';

const OPTIONS = {
  /** A collection to list even if no page asks for it with its `paginate` key. */
  collection: 'string',
  /** The folder of that list. By default the collection's name. A page that is already there becomes the first. */
  path: 'string',
  /** The layout of that list. */
  layout: 'string',
} as const;

/** The options of {@link paginate}. */
export interface PaginateOptions extends OptionsOf<typeof OPTIONS>, SeriesOptions {}

type Settings = PaginateOptions & Required<SeriesOptions>;

interface Request {
  collection: string;
  perPage: number;
}

/** Passes a first page's request and the paths of its copies from one step to the next. */
const PLAN = 'paginate:plan';

/** What a page's `paginate` key asks for. */
function requestOf(page: Page, settings: Settings): Request | undefined {
  const { paginate } = page;
  if (paginate === undefined || paginate === null || paginate === false) return undefined;
  const given: Data = isRecord(paginate) ? paginate : paginate === true ? {} : { collection: paginate };
  const { collection = settings.collection, perPage = page.perPage ?? settings.perPage, ...unknown } = given;
  const place = { path: page.file.path, key: 'paginate' };
  if (typeof collection !== 'string' || Object.keys(unknown).length > 0)
    throw new BuildError('"paginate" must be the name of a collection, or { collection, perPage }.', place);
  if (perPage !== Infinity && !(Number.isInteger(perPage) && perPage > 0)) {
    const reason = `"perPage" must be a whole number from 1 up, not ${JSON.stringify(perPage)}.`;
    throw new BuildError(reason, { ...place, key: 'perPage' in given ? 'paginate.perPage' : 'perPage' });
  }
  return { collection, perPage };
}

/** Sees to it that a page asks for the collection of the options. */
function addFirstPage(ctx: Context, collection: string, settings: Settings): void {
  const asks = (path: string): boolean => requestOf(ctx.page(path) as Page, settings)?.collection === collection;
  if (settings.path === undefined && ctx.having('paginate').some(asks)) return;
  collectionNamed(ctx, collection, undefined);
  const stem = asStem(settings.path ?? collection);
  const path = pageAt(ctx, stem)?.file.path ?? indexIn(stem);
  if (!ctx.page(path))
    ctx.write(path, '', { title: collection, permalink: permalinkFor(ctx, path), ...defaultLanguage(ctx) });
  const meta = ctx.meta[path] as Data;
  if (!asks(path)) meta.paginate = collection;
  if (settings.layout !== undefined && meta.template === undefined) meta.layout ??= settings.layout;
}

function copy(file: File, ctx: Context, settings: Settings): FileResult {
  const page = ctx.page(file.path) as Page;
  const request = requestOf(page, settings);
  if (!request || isList(page)) return undefined;
  if (isMarkdown(file.path))
    throw new BuildError('The page is still Markdown. Put paginate after markdown.', { key: 'paginate' });
  const { length } = collectionNamed(ctx, request.collection, page.lang, { key: 'paginate' });
  const paths = pathsFor(file.path, length, request.perPage, settings.pagePath);
  return paths.map((path, index) =>
    index === 0
      ? { meta: { [PLAN]: { ...request, paths } } }
      : { path, meta: { ...asCopyOf(page), permalink: permalinkFor(ctx, path), alternates: undefined } },
  );
}

function fill(ctx: Context, settings: Settings): void {
  const translations = new Map<string, string[][]>();
  for (const path of ctx.having(PLAN)) {
    const page = ctx.page(path) as Page;
    const plan: Request & { paths: string[] } = page[PLAN];
    const items = collectionNamed(ctx, plan.collection, page.lang);
    spreadOver(ctx, plan.paths, items, { ...settings, perPage: plan.perPage });
    fillPagingParams(ctx, plan.paths, items.length, plan.perPage);
    delete (ctx.meta[path] as Data)[PLAN];
    const group = page.localePrefix === undefined ? undefined : translationsOf(page)[0]?.url;
    if (group !== undefined) translations.set(group, [...(translations.get(group) ?? []), plan.paths]);
  }
  for (const group of translations.values()) linkByNumber(ctx, group);
}

/**
 * Spreads a collection over copies of the page whose `paginate` key names it, and gives each its `pagination`.
 *
 * For templates from metalsmith-sectioned-blog-pagination, a section with `hasPagingParams: true` gets `numberOfBlogs`,
 * `numberOfPages`, `pageLength`, `pageStart` and `pageNumber` under `pagingParams`.
 */
export const paginate = feature('paginate', { ...OPTIONS, ...SERIES_TYPES }, (input, options: PaginateOptions) => {
  const settings = { ...options, ...seriesSettings('paginate', options) };
  const { collection, path, layout } = settings;
  if (collection === undefined && (path ?? layout) !== undefined)
    refuse('paginate', 'The options "path" and "layout" describe the list of a "collection". Name one.');
  const asking =
    collection === undefined
      ? input
      : metal(input, (_files, ctx) => addFirstPage(ctx, collection, settings), { name: 'paginate first page' });
  const copied = metal(asking, (_files, ctx) => ctx.each('**', (file) => copy(file, ctx, settings)), {
    name: 'paginate',
  });
  return metal(copied, (_files, ctx) => fill(ctx, settings), { name: 'paginate items' });
});
