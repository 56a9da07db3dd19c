/** The picture that stands for a page elsewhere, of which `images` makes a PNG or JPEG for `seo` and `feed` to name. */
import type { Context, Data, Page } from 'brocsmith';
import { decodeUrl, isExternal } from '../html/index.js';
import { isRecord } from '../reading/key-path.js';
import { absoluteUrl } from '../site/absolute-url.js';
import { imageUrlIn, textOf } from '../site/pages.js';
import { Destinations } from './destinations.js';

/** On an image: the path of the file that was made of it for sharing. */
export const SHARED_AS = 'images:sharedAs';

/** On the PNG that was made of an SVG for sharing: the path of that. */
export const DRAWN_FROM = 'images:drawnFrom';

/** On a page: its {@link Sharing}. It is known before the pictures are, which takes all pages. */
export const SHARING = 'images:sharing';

export interface Sharing {
  /** Where the page was. */
  path: string;
  /** Its best image for sharing, as it was typed. */
  url: string;
  /** The full URL to name for that. */
  full: string;
}

/** A URL as an author or a layout wrote it on `page`, in full. */
export function fullUrl(url: string, page: Page, ctx: Context, inBody = true): string {
  const siteUrl = ctx.data.site?.url;
  if (url.startsWith('//')) return new URL(absoluteUrl('/', siteUrl)).protocol + url;
  if (isExternal(url)) return url;
  return absoluteUrl(new Destinations(ctx, page).of(url, () => inBody)?.url ?? page.file.url + url, siteUrl);
}

/** One that `site` names starts at the root, whichever page shows it. */
export const fullSiteUrl = (url: string, page: Page, ctx: Context): string =>
  fullUrl(isExternal(url) || url.startsWith('/') ? url : `/${url}`, page, ctx);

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

/** What `images` or `cards` has noted for the page's best image, unless that is another by now or the page has moved. */
export function notedSharingUrl(page: Page, url: string): string | undefined {
  const noted: Sharing | undefined = page[SHARING];
  return noted?.url === url && noted.path === page.file.path ? noted.full : undefined;
}

/** The full URL of the file that was made for sharing of the image at the full URL `url`, or else that one. */
export function sharingUrl(ctx: Context, url: string): string {
  return ctx.memo(`sharing ${url}`, () => {
    const home = absoluteUrl('/', ctx.data.site?.url);
    if (!url.startsWith(home)) return url;
    const path = decodeUrl(url.slice(home.length).replace(/[?#].*/s, ''));
    const made: unknown = /\.svg$/i.test(path)
      ? ctx.having(DRAWN_FROM).find((each) => ctx.meta[each]?.[DRAWN_FROM] === path)
      : ctx.meta[path]?.[SHARED_AS];
    const page = typeof made === 'string' ? ctx.page(made) : undefined;
    return page ? absoluteUrl(page.file.url, ctx.data.site?.url) : url;
  });
}
