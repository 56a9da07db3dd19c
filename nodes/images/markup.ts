/** Writes the markup for one `<img>`. Whatever its author wrote stays, but for `src`. */
import { type Edit, encodePath, escapeHtml, HtmlReader, splice } from '../shared/html/index.js';
import type { Series } from './measure.js';
import type { Size } from './svg.js';

export interface Showing {
  /** Nothing if it is not known, or must not be stated. */
  size: Size | undefined;
  series: readonly Series[];
  lazy: boolean;
  sizes: string | undefined;
}

type Attributes = Record<string, string | number | undefined>;

const written = (attributes: Attributes): string =>
  Object.entries(attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeHtml(String(value))}"`))
    .join('');

/** Not a number for a percentage. */
const pixelsIn = (value: string): number => Number(/^\s*([\d.]+)(px)?\s*$/.exec(value)?.[1]);

/** With one side from the author, the other keeps the image's shape. */
function sidesOf(tag: HtmlReader, size: Size | undefined): Partial<Size> {
  const [width, height] = [tag.attribute('width'), tag.attribute('height')];
  if (size === undefined || (width === undefined && height === undefined)) return { ...size };
  const scale = width === undefined ? pixelsIn(height as string) / size.height : pixelsIn(width) / size.width;
  return scale > 0 ? { width: Math.round(size.width * scale) || 1, height: Math.round(size.height * scale) || 1 } : {};
}

/** `auto` is the width in the layout, which a browser knows in time only for a lazy image. */
function sizesFor(sizes: string | undefined, width: number, lazy: boolean): string {
  const upToWidth = `(max-width: ${width}px) 100vw, ${width}px`;
  if (lazy) return sizes ?? `auto, ${upToWidth}`;
  return sizes?.replace(/^\s*auto\s*(,\s*|$)/i, '') || upToWidth;
}

/** The folder of a URL as it is written, and so right under any sub-path or `<base>`, but fit for a `srcset`. */
function folderOf(url: string): string {
  const path = url
    .trim()
    .replace(/[?#].*/s, '')
    .replaceAll('\\', '/');
  return path.slice(0, path.lastIndexOf('/') + 1).replace(/[\s,]/g, encodeURIComponent);
}

export function markupFor(img: string, { size, series, lazy, sizes: usual }: Showing): string {
  const tag = new HtmlReader(img);
  tag.next();
  const folder = folderOf(tag.attribute('src') ?? '');
  const srcsetOf = ({ files }: Series): string =>
    files.map(({ name, variant }) => `${folder}${encodePath(name)} ${variant.size.width}w`).join(', ');
  const fallback = series.at(-1);
  const widest = fallback?.files.at(-1);
  const sides = sidesOf(tag, size && (widest?.variant.size ?? size));
  const loading = tag.attribute('loading') ?? (lazy ? 'lazy' : undefined);
  const isLazy = loading?.toLowerCase() === 'lazy';
  const sizes = widest && (tag.attribute('sizes') ?? sizesFor(usual, sides.width ?? widest.variant.size.width, isLazy));
  const wanted: Attributes = { ...sides, loading, sizes, srcset: fallback && srcsetOf(fallback) };
  const added = written(
    Object.fromEntries(Object.entries(wanted).filter(([name]) => tag.attribute(name) === undefined)),
  );
  const at = img.slice(0, tag.selfClosing ? -2 : -1).trimEnd().length;
  // After `alt=`, the first of them would be its value.
  const edits: Edit[] = [{ start: at, end: at, text: /\s[\w-]+=$/.test(img.slice(0, at)) ? `""${added}` : added }];
  const src = tag.attributes.find(({ name }) => name === 'src');
  if (src && widest) {
    const url = escapeHtml(folder + encodePath(widest.name));
    edits.push({ start: src.start, end: src.end, text: src.quoted ? url : `"${url}"` });
  }
  const sources = series
    .slice(0, -1)
    .map(
      (each) =>
        `<source${written({ type: `image/${each.format}`, srcset: srcsetOf(each), sizes })}${tag.selfClosing ? ' /' : ''}>`,
    );
  return sources.length > 0 ? `<picture>${sources.join('')}${splice(img, edits)}</picture>` : splice(img, edits);
}
