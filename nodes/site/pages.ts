import type { Page, TreeReader } from 'brocsmith';

/** `posts/trip` for both `posts/trip.html` and `posts/trip/index.html`; empty for the home page. */
export const stemOf = (path: string): string => path.replace(/(^|\/)index\.[^./]+$|\.[^./]*$/i, '');

/** A folder as a person types it in an option, in the form of a stem. */
export const asStem = (folder: string): string =>
  folder
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.')
    .join('/');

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
