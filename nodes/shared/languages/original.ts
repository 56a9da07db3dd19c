/** A translation shares the files that lie beside its original, so that no image need be kept twice. */
import type { Context, Data, Page } from 'brocsmith';
import { decodeUrl, encodePath, resolveReference, type Target } from '../html/index.js';
import { translationsOf } from '../site/marks.js';

/** Where the original's source is, or would be if it had the translation's name. */
function sourceOfOriginal(ctx: Context, page: Page): string {
  const alternates = translationsOf(page);
  const url = alternates.find(({ code }) => code === ctx.data.languages?.defaultLang)?.url;
  const original =
    url === undefined ? undefined : ctx.page(decodeUrl(url.slice(1)).replace(/(?<=^|\/)$/, 'index.html'));
  const { source } = page.file;
  const folder = `${page.localePrefix.slice(1)}/`;
  return original?.file.source ?? (source.startsWith(folder) ? source.slice(folder.length) : source);
}

/** The file that the relative `url` of a translation would lead to from its original, if there is one. */
export function besideOriginal(ctx: Context, page: Page, url: string): Target | undefined {
  if (!page.localePrefix || typeof page.localePrefix !== 'string') return undefined;
  const target = resolveReference(url, sourceOfOriginal(ctx, page));
  return target?.kind === 'relative' && ctx.page(target.path) ? target : undefined;
}

/** Makes a translation's relative `image` start at the root, if that file lies only beside the original. */
export function shareImage(ctx: Context, page: Page): void {
  const image: unknown = page.localePrefix && page.image;
  if (typeof image !== 'string' || ctx.page(resolveReference(image, page.file.source)?.path ?? '')) return;
  const shared = besideOriginal(ctx, page, image);
  if (shared) (ctx.meta[page.file.path] as Data).image = `/${encodePath(shared.path)}${shared.suffix}`;
}
