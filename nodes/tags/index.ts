import {
  BuildError,
  type Context,
  type Data,
  feature,
  metal,
  type OptionsOf,
  option,
  type Page,
  refuse,
} from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';
import type { LanguageKeys } from '../shared/site/languages.js';
import { defaultLanguage, inFolderOf, overlayOf, requireLanguages } from '../shared/site/languages.js';
import { asCopyOf, isCopy, isList } from '../shared/site/marks.js';
import { checkSortBy, inOrder, type SortBy } from '../shared/site/order.js';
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
import { groupByTerm, type Term, termNamesOf } from './terms.js';

const OPTIONS = {
  /** The front matter key that holds the terms, such as `category` or `author`. By default `tags`. */
  key: 'string',
  /**
   * The folder of a term's page. By default the key and the term's slug: `tags/:tag`. A term of emoji alone keeps them:
   * `/tags/🌊/`.
   */
  path: 'string',
  /** The layout of a term's page. */
  layout: 'string',
  /** With this layout, a page for the list of all terms is made too, in the folder above theirs. */
  indexLayout: 'string',
  /** The pages whose terms count. By default all. */
  pattern: 'glob',
  /** The order of a term's pages: a key, or a function that compares two. By default `date`. */
  sortBy: option<SortBy>('string', 'function'),
  /** Turn the order round. On unless `sortBy` is given, so that the newest come first. */
  reverse: 'boolean',
  /** Keep the terms of each language apart, in that language's folder. */
  perLanguage: 'boolean',
} as const;

/** The options of {@link tags}. */
export interface TagsOptions extends OptionsOf<typeof OPTIONS>, SeriesOptions {}

type Settings = Required<Omit<TagsOptions, 'layout' | 'indexLayout'>> & Pick<TagsOptions, 'layout' | 'indexLayout'>;

/** Makes the page for a stem. One that the author wrote there keeps its text and its own keys. */
function provide(ctx: Context, stem: string, defaults: Data): string {
  const path = pageAt(ctx, stem)?.file.path;
  if (path === undefined) ctx.write(indexIn(stem), '', { ...defaults, permalink: permalinkFor(ctx, indexIn(stem)) });
  else {
    const meta = ctx.meta[path] as Data;
    for (const [key, value] of Object.entries(defaults)) {
      if (key !== 'layout' || meta.template === undefined) meta[key] ??= value;
    }
  }
  return path ?? indexIn(stem);
}

function addTermPages(ctx: Context, term: Term, language: LanguageKeys | undefined, settings: Settings): string[] {
  const { name, slug, pages } = term;
  const stem = inFolderOf(language, asStem(settings.path.replaceAll(':tag', slug)));
  const listing = pageAt(ctx, stem);
  if (listing && isList(listing)) {
    const reason = `The page of the term "${name}" would be ${listing.file.url}, where ${listing.file.source} lists other pages.`;
    throw new BuildError(reason, { path: pages[0]?.file.path, key: settings.key });
  }
  const first = provide(ctx, stem, { title: name, layout: settings.layout, ...language });
  const about = { tag: name, slug, count: pages.length };
  const page = ctx.page(first) as Page;
  Object.assign(ctx.meta[first] as Data, about);
  const paths = pathsFor(first, pages.length, settings.perPage, settings.pagePath);
  for (const path of paths.slice(1)) {
    if (ctx.page(path)) throw new BuildError(`The term "${name}" needs "${path}" for one of its pages.`, { path });
    const { title, layout, template } = page;
    ctx.write(path, '', {
      title,
      layout,
      template,
      ...language,
      ...about,
      ...asCopyOf(page),
      permalink: permalinkFor(ctx, path),
    });
  }
  spreadOver(ctx, paths, pages, settings);
  return paths;
}

/** The paths of each term's pages in each language, by slug. Those of the list of all terms are under ''. */
type Made = Map<string, string[][]>;

/** Makes the pages for the terms of `tagged`, and gives the first page of each. */
function addTerms(
  ctx: Context,
  tagged: Map<Page, string[]>,
  language: LanguageKeys | undefined,
  settings: Settings,
  made: Made,
): Page[] {
  const { key, path, indexLayout } = settings;
  const [terms, byPage] = groupByTerm(tagged, key);
  const note = (slug: string, paths: string[]): Page => {
    made.set(slug, [...(made.get(slug) ?? []), paths]);
    return ctx.page(paths[0] as string) as Page;
  };
  const termPages = new Map(terms.map((term) => [term, note(term.slug, addTermPages(ctx, term, language, settings))]));
  for (const [page, own] of byPage) {
    const { terms: earlier = {}, file } = page;
    if (!isRecord(earlier))
      ctx.warn(`The page has "terms" of its own, so it gets no terms.${key}.`, { path: file.path, key: 'terms' });
    else (ctx.meta[file.path] as Data).terms = { ...earlier, [key]: own.map((term) => termPages.get(term)) };
  }
  if (indexLayout !== undefined) {
    const stem = asStem(inFolderOf(language, path.replace(/(?<![^/])[^/]*:tag.*/, '')));
    const title = key.replace(/^./, (first) => first.toUpperCase());
    note('', [provide(ctx, stem, { title, layout: indexLayout, ...language })]);
  }
  return [...termPages.values()];
}

/** The keys that a page has without its metadata. */
const OF_EVERY_PAGE = /^(url|urlPath|path|permalink|file|contents)$/;

function addAll(ctx: Context, settings: Settings): void {
  const { key, pattern, sortBy, reverse, perLanguage } = settings;
  const names = new Map<Page, string[]>();
  const [top = key] = key.split('.');
  for (const path of pattern === '**' && !OF_EVERY_PAGE.test(top) ? ctx.having(top) : ctx.list(pattern)) {
    const page = ctx.page(path) as Page;
    const own = termNamesOf(page, key);
    if (own.length > 0 && !isCopy(page)) names.set(page, own);
  }
  const sorted = inOrder(ctx, [...names.keys()], sortBy, reverse);
  const made: Made = new Map();
  const publish = (data: Data, termPages: Page[]): void => {
    data.allTerms = { ...ctx.data.allTerms, ...data.allTerms, [key]: termPages };
  };
  for (const language of perLanguage ? requireLanguages(ctx) : [defaultLanguage(ctx)]) {
    const isDefault = !language?.localePrefix;
    const pages = sorted.filter((page) => !perLanguage || (page.lang ? page.lang === language?.lang : isDefault));
    const termPages = addTerms(
      ctx,
      new Map(pages.map((page) => [page, names.get(page) ?? []])),
      language,
      settings,
      made,
    );
    if (isDefault) publish(ctx.data, termPages);
    if (perLanguage && language) publish(overlayOf(ctx, language.lang), termPages);
    // What an earlier node kept per language would hide these.
    else for (const data of Object.values<Data>(ctx.data.byLanguage ?? {})) if (data.allTerms) publish(data, termPages);
  }
  if (perLanguage) for (const translations of made.values()) linkByNumber(ctx, translations);
}

/** Makes paginated pages for each term under a key. Templates reach them through `terms.KEY` and `allTerms.KEY`. */
export const tags = feature('tags', { ...OPTIONS, ...SERIES_TYPES }, (input, options: TagsOptions) => {
  const { key = 'tags', path = `${key}/:tag`, pattern = '**', layout, indexLayout, perLanguage = false } = options;
  const { sortBy = 'date', reverse = options.sortBy === undefined } = options;
  if (!path.includes(':tag')) refuse('tags', 'The option "path" must hold :tag, as in "topics/:tag".');
  checkSortBy('tags', sortBy);
  const series = seriesSettings('tags', options);
  const settings = { key, path, pattern, layout, indexLayout, sortBy, reverse, perLanguage, ...series };
  return metal(input, (_files, ctx) => addAll(ctx, settings), { name: 'tags' });
});
