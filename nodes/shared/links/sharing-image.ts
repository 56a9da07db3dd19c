/** The picture that stands for a page elsewhere, of which `images` makes a PNG or JPEG for `seo` and `feed` to name. */
import type { Context, Data } from 'brocsmith';
import { decodeUrl } from '../html/index.js';
import { isRecord } from '../reading/key-path.js';
import { absoluteUrl } from '../site/absolute-url.js';
import { imageUrlIn, textOf } from '../site/pages.js';

/** On an image: the path of the file that was made of it for sharing. */
export const SHARED_AS = 'images:sharedAs';

function isGiven(image: unknown): boolean {
  const url = imageUrlIn(image);
  return typeof url !== 'boolean' && textOf(url) !== undefined;
}

/** The images that a page and its site name for sharing, the best first. */
export function sharingImagesOf(page: Readonly<Data>, site: Data): { own: unknown[]; ofSite: unknown[] } {
  const [seo, card] = [page.seo, page.card].map((each): Data => (isRecord(each) ? each : {})) as [Data, Data];
  return {
    own: [seo.socialImage, seo.image, page.image, card.image, card.thumbnail].filter(isGiven),
    ofSite: [site.image, site.socialImage, site.defaultImage].filter(isGiven),
  };
}

/** The full URL of the file that was made for sharing of the image at the full URL `url`, or else that one. */
export function sharingUrl(ctx: Context, url: string): string {
  return ctx.memo(`sharing ${url}`, () => {
    const home = absoluteUrl('/', ctx.data.site?.url);
    if (!url.startsWith(home)) return url;
    const made: unknown = ctx.meta[decodeUrl(url.slice(home.length).replace(/[?#].*/s, ''))]?.[SHARED_AS];
    const page = typeof made === 'string' ? ctx.page(made) : undefined;
    return page ? absoluteUrl(page.file.url, ctx.data.site?.url) : url;
  });
}
