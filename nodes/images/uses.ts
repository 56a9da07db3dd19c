/** Finds the `<img>` elements of a page that show a file of the tree. */
import type { Context, File } from 'brocsmith';
import { pathsOf } from '../fingerprint/references.js';
import { HtmlReader, type Span } from '../shared/html/index.js';
import { isRaster, isSvg } from './marks.js';

/** An `<img>`. Its span is that of the tag. */
export interface Use extends Span {
  target: string;
  wants: 'all' | 'last' | 'size';
  /** Whether its `<picture>` has other images for other screens, whose shape may differ. */
  varies: boolean;
}

export interface PageScan {
  uses: Use[];
  /** The attributes of those that name the source, but will not need it. */
  settled: Span[];
  /** The path that relative URLs start from; nothing below a `<base>` on another site. */
  from: string | undefined;
}

/** A script will swap the image, or coordinates count in the pixels of the original. */
const LEFT_ALONE = new Set(['data-images-ignore', 'data-src', 'data-srcset', 'usemap', 'ismap']);

function targetOf(ctx: Context, tag: HtmlReader, from: string | undefined): string | undefined {
  if (tag.attributes.some(({ name }) => LEFT_ALONE.has(name))) return undefined;
  const url = tag.attribute('src')?.trim() ?? '';
  const isSized = tag.attribute('width') !== undefined && tag.attribute('height') !== undefined;
  // A fragment picks a part of an SVG, which has a size of its own.
  if (/\.svg([?#]|$)/i.test(url) && (isSized || url.includes('#'))) return undefined;
  return pathsOf(ctx, url, from).find((path) => (isRaster(path) || isSvg(path)) && Object.hasOwn(ctx.files, path));
}

/** Where the last tag begins that matters here, so that the rest of the page need not be read. */
function lastTagIn(html: string): number {
  let last = -1;
  for (const { index } of html.matchAll(/<(?:img|base)[\s/]/gi)) last = index;
  return last;
}

/** A page that has moved away from its image still has the URL that `links` would have mended. */
function checkOrder(ctx: Context, tag: HtmlReader, file: File): void {
  const meant = file.source === file.path ? undefined : targetOf(ctx, tag, file.source);
  if (meant === undefined) return;
  const near = tag.attribute('src');
  ctx.warn(`The image "${near}" is left as it is, since its page has moved. Put links before images.`, { near });
}

export function usesIn(ctx: Context, file: File): PageScan {
  const { path, text: html } = file;
  const scan: PageScan = { uses: [], settled: [], from: path };
  const last = lastTagIn(html);
  const reader = new HtmlReader(html);
  let picture: { varies: boolean } | undefined;
  let hasBase = false;
  while (reader.end <= last) {
    const token = reader.next();
    const { name, start, end } = reader;
    if (name === 'picture' && token === 'close') picture = undefined;
    if (token !== 'open') continue;
    if (name === 'picture') picture = { varies: false };
    else if (name === 'source' && picture) picture.varies ||= reader.attribute('media') !== undefined;
    else if (name === 'base' && !hasBase && reader.attribute('href')) {
      hasBase = true;
      scan.from = pathsOf(ctx, reader.attribute('href') as string, path)[0];
    }
    const target = name === 'img' ? targetOf(ctx, reader, scan.from) : undefined;
    if (name === 'img' && target === undefined && !hasBase) checkOrder(ctx, reader, file);
    if (target === undefined) continue;
    const wants = isSvg(target) || reader.attribute('srcset') !== undefined ? 'size' : picture ? 'last' : 'all';
    scan.uses.push({ start, end, target, wants, varies: picture?.varies ?? false });
    if (wants !== 'size') scan.settled.push(...reader.attributes.filter((each) => /^(src|alt|title)$/.test(each.name)));
  }
  return scan;
}
