/** Writes the markup for one `<img>`. Whatever its author wrote stays, but for the name in `src`. */
import { type Edit, escapeHtml, HtmlReader, splice } from '../kit.js';
import { encodePath } from '../shared/html/index.js';
import { folderOf } from '../shared/text/paths.js';
import { BOX, type Box, wordsFor } from './boxes.js';
import type { MadeFile, Plan, Series } from './measure.js';
import type { Size } from './svg.js';
import type { Use } from './uses.js';

export interface Showing {
  use: Use;
  plan: Plan;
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

/**
 * `auto` is the width in the layout, which a browser knows in time only for a lazy image. It lets a flex item shrink,
 * so by default it is only for a picture that has no neighbour to make room for.
 */
function sizesFor({ sizes, use }: Showing, width: number, lazy: boolean): string {
  const upToWidth = `(max-width: ${width}px) 100vw, ${width}px`;
  if (lazy) return sizes ?? (use.isAlone ? `auto, ${upToWidth}` : upToWidth);
  return sizes?.replace(/^\s*auto\s*(,\s*|$)/i, '') || upToWidth;
}

/** The folder of a URL as it is written, and so right under any sub-path or `<base>`, but fit for a `srcset`. */
function folderOfUrl(url: string): string {
  const path = url
    .trim()
    .replace(/[?#].*/s, '')
    .replaceAll('\\', '/');
  return folderOf(path).replace(/[\s,]/g, encodeURIComponent);
}

/** The URL of a made file, from that of its source. Stylesheets go by a fragment or a query, as in `[src$="#dark"]`. */
const urlFor = (url: string, { name }: MadeFile): string =>
  folderOfUrl(url) + encodePath(name) + (/[?#].*/s.exec(url.trim())?.[0] ?? '');

function seriesFor({ wants }: Use, { series, fallback, size }: Plan): Series[] {
  if (wants === 'all') return series;
  const isSmaller = wants === 'last' && fallback !== undefined && fallback.variant.size.width !== size?.width;
  return isSmaller ? [{ format: fallback.variant.format, files: [fallback] }] : [];
}

/** Nothing for one file that has the source's size. Else `sizes` also gives the picture its natural width. */
function sizesOf(tag: HtmlReader, showing: Showing, series: Series[], isLazy: boolean): string | undefined {
  const { use, plan } = showing;
  const { files = [] } = series[0] ?? {};
  const widest = files.at(-1)?.variant.size.width;
  const own = tag.attribute('sizes');
  if (widest === undefined) return undefined;
  if (use.wants === 'last') return own ?? `${plan.size?.width}px`;
  if (files.length === 1 && widest === plan.size?.width) return own;
  return own ?? sizesFor(showing, Math.min(sidesOf(tag, plan.size).width ?? widest, widest), isLazy);
}

export function markupFor(img: string, showing: Showing): { text: string; box: Box | undefined } {
  const { use, plan, lazy } = showing;
  const tag = new HtmlReader(img);
  tag.next();
  const url = tag.attribute('src') ?? '';
  const series = seriesFor(use, plan);
  const loading = tag.attribute('loading') ?? (lazy ? 'lazy' : undefined);
  const sizes = sizesOf(tag, showing, series, loading?.toLowerCase() === 'lazy');
  const srcsetOf = ({ files }: Series): string =>
    files
      .map(({ name, variant }) => folderOfUrl(url) + encodePath(name) + (sizes ? ` ${variant.size.width}w` : ''))
      .join(', ');
  const sources = series.slice(0, -1).map((each) => {
    const attributes = written({ type: `image/${each.format}`, srcset: srcsetOf(each), sizes });
    return `<source${attributes}${tag.selfClosing ? ' /' : ''}>`;
  });
  const size = use.box === 'unknown' ? undefined : plan.size;
  const sides = sidesOf(tag, size);
  const box = size && {
    size: use.box === 'whole' && !plan.isFluid ? size : undefined,
    added: (['width', 'height'] as const).filter((side) => side in sides && tag.attribute(side) === undefined),
    isWrapped: sources.length > 0,
  };
  const last = series.at(-1);
  const wanted = { ...sides, loading, sizes, srcset: last && srcsetOf(last), [BOX]: box && wordsFor(box) };
  const added = written(
    Object.fromEntries(Object.entries(wanted).filter(([name]) => tag.attribute(name) === undefined)),
  );
  const at = img.slice(0, tag.selfClosing ? -2 : -1).trimEnd().length;
  // After `alt=`, the first of them would be its value.
  const edits: Edit[] = [{ start: at, end: at, text: /\s[\w-]+=$/.test(img.slice(0, at)) ? `""${added}` : added }];
  const src = tag.attributes.find(({ name }) => name === 'src');
  if (src && plan.fallback && use.wants !== 'size') {
    const made = escapeHtml(urlFor(url, plan.fallback));
    edits.push({ start: src.start, end: src.end, text: src.quoted ? made : `"${made}"` });
  }
  const text = splice(img, edits);
  return { text: sources.length > 0 ? `<picture>${sources.join('')}${text}</picture>` : text, box };
}
