import type { Page, Pattern, TreeReader } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

/** `posts/trip` for both `posts/trip.html` and `posts/trip/index.html`; empty for the home page. */
export const stemOf = (path: string): string => path.replace(/(^|\/)index\.[^./]+$|\.[^./]*$/i, '');

/** A folder as a person types it in an option, in the form of a stem. */
export const asStem = (folder: string): string =>
  folder
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.')
    .join('/');

/** No system takes a longer path. */
export const LONGEST_PATH = 4096;

export const indexIn = (stem: string): string => (stem === '' ? 'index.html' : `${stem}/index.html`);

/** The page for a stem, whether or not `permalinks` has moved it yet. */
export const pageAt = (tree: TreeReader, stem: string): Page | undefined =>
  tree.page(indexIn(stem)) ?? (stem === '' ? undefined : tree.page(`${stem}.html`));

/** A value of front matter as text to show, if it can be. */
export function textOf(value: unknown): string | undefined {
  const shows = value instanceof Date || ['string', 'number', 'boolean'].includes(typeof value);
  return shows ? String(value).trim() || undefined : undefined;
}

/** The page that hosts show for a missing one, in any language's folder. */
export const NOT_FOUND = /(^|\/)404(\/index)?\.html?$/i;

/** Every kind of file that can be a page: Markdown, HTML and templates. */
export const PAGE_SOURCES = '**/*.{md,markdown,mdx,html,htm,hbs,handlebars,njk,nunjucks,pug,jade,mustache,ejs,liquid}';

/** The matching files as pages, by path. */
export const pagesIn = (tree: TreeReader, pattern: Pattern): Page[] =>
  tree.list(pattern).map((path) => tree.page(path) as Page);

/** Whether a value in metadata or data is a page, such as a neighbour in a collection. */
export const isPageValue = (value: unknown): value is Page => isRecord(value) && 'urlPath' in value && 'file' in value;

/** The names in a key such as `tags`, which is a list or text with commas. */
export function namesIn(value: unknown): string[] {
  return (typeof value === 'string' ? value.split(',') : [value].flat()).flatMap((item) => textOf(item) ?? []);
}

/** An image in metadata is its URL, or an object such as `{ src, alt }`. */
export const imageUrlIn = (image: unknown): unknown => (isRecord(image) ? (image.src ?? image.url) : image);
