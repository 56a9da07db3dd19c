/** A list that is spread over several pages, for `paginate` and `tags`. */
import { type Context, type Data, type OptionsOf, type Page, refuse } from 'brocsmith';
import { isPage } from '../html/index.js';
import { alternatesOf, languagesIn } from './languages.js';
import { IS_LIST } from './marks.js';
import { asStem, indexIn, stemOf } from './pages.js';

export const SERIES_TYPES = {
  /** How many items a page lists. By default 10. */
  perPage: 'count',
  /** Where later pages go, below the first. By default `page/:num`. */
  pagePath: 'string',
  /** How many pages `pagination.pages` holds at most: those nearest the current one. By default 50. */
  maxPageLinks: 'count',
} as const;

export interface SeriesOptions extends OptionsOf<typeof SERIES_TYPES> {}

/** What a template finds under `pagination`. */
export interface Pagination {
  /** The members that this page lists. */
  items: Page[];
  /** This page's number, from 1. */
  number: number;
  /** How many pages there are. */
  total: number;
  /** How many members there are on all pages. */
  totalItems: number;
  previous?: Page;
  next?: Page;
  first: Page;
  last: Page;
  /** The pages of the list, each with its `pageNumber`. */
  pages: Page[];
}

export function seriesSettings(node: string, options: SeriesOptions): Required<SeriesOptions> {
  // Without a bound, a thousand pages would hold a million links between them.
  const { perPage = 10, pagePath = 'page/:num', maxPageLinks = 50 } = options;
  if (perPage === 0) refuse(node, 'The option "perPage" must be 1 or more, or Infinity for a single page.');
  if (!pagePath.includes(':num')) refuse(node, 'The option "pagePath" must hold :num, as in "page/:num".');
  return { perPage, pagePath, maxPageLinks };
}

/** The paths of all pages that `count` items need, starting with `first`. An empty list has one page. */
export function pathsFor(first: string, count: number, perPage: number, pagePath: string): string[] {
  return Array.from({ length: Math.max(1, Math.ceil(count / perPage)) }, (_, index) => {
    if (index === 0) return first;
    const place = asStem(`${stemOf(first)}/${pagePath.replaceAll(':num', String(index + 1))}`);
    return isPage(place) ? place : indexIn(place);
  });
}

/** Gives each of the pages at `paths` its share of `items` and its links to the others. */
export function spreadOver(
  ctx: Context,
  paths: readonly string[],
  items: readonly Page[],
  { perPage, maxPageLinks }: Required<SeriesOptions>,
): void {
  const pages = paths.map((path) => ctx.page(path) as Page);
  const size = Math.min(perPage, items.length);
  paths.forEach((path, index) => {
    const from = Math.max(0, Math.min(index - Math.floor(maxPageLinks / 2), pages.length - maxPageLinks));
    const pagination: Pagination = {
      items: items.slice(index * size, (index + 1) * size),
      number: index + 1,
      total: pages.length,
      totalItems: items.length,
      previous: pages[index - 1],
      next: pages[index + 1],
      first: pages[0] as Page,
      last: pages.at(-1) as Page,
      pages: pages.slice(from, from + maxPageLinks),
    };
    Object.assign(ctx.meta[path] as Data, { pagination, pageNumber: index + 1, [IS_LIST]: true });
  });
}

/** Given the paths of one list in each of several languages, makes pages of equal number one another's translations. */
export function linkByNumber(ctx: Context, translations: readonly (readonly string[])[]): void {
  const longest = Math.max(...translations.map(({ length }) => length));
  const { available } = languagesIn(ctx.data, '"alternates"');
  for (let index = 0; index < longest; index++) {
    const paths = translations.flatMap((each) => each[index] ?? []);
    const alternates = alternatesOf(
      paths.map((path) => ctx.page(path) as Page),
      available,
    );
    for (const path of paths) (ctx.meta[path] as Data).alternates ??= alternates;
  }
}
