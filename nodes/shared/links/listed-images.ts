/** A list prints the `image` of other pages as it was typed, and a relative one starts at that page's source. */
import type { Context } from 'brocsmith';
import { resolveReference, type Target } from '../html/index.js';

function imagesByUrl(ctx: Context): Map<string, Map<string, Target>> {
  const images = new Map<string, Map<string, Target>>();
  for (const path of ctx.list('**/*.html')) {
    const page = ctx.page(path);
    const image: unknown = page?.image;
    const target = page && typeof image === 'string' ? resolveReference(image, page.file.source) : undefined;
    if (target?.kind === 'relative')
      images.set(image as string, (images.get(image as string) ?? new Map()).set(target.path, target));
  }
  return images;
}

/** What `url` means to the pages that have it as their `image`. It reads all pages, so ask only of a URL that leads nowhere. */
export function imagesTypedAs(ctx: Context, url: string): Target[] {
  if (!/\.(avif|gif|jpe?g|png|svg|webp)([?#]|$)/i.test(url)) return [];
  return [
    ...(ctx
      .memo('images as typed', () => imagesByUrl(ctx))
      .get(url)
      ?.values() ?? []),
  ];
}
