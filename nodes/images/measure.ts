/** Reads the header of each image that a page shows, and plans the files that are made of it. */
import { posix } from 'node:path';
import type { Context, File, Pattern } from 'brocsmith';
import type { Metadata } from 'sharp';
import { hasHiddenFrames, isCutShort } from './containers.js';
import type { Original, Variant } from './encode.js';
import { MOST_PIXELS, sharpOf, versionOf } from './library.js';
import { isMarked, isSvg } from './marks.js';
import { type Encoding, FORMATS, type Format } from './options.js';
import { type Size, sizeOfSvg } from './svg.js';

/** The files of one format, from the narrowest. */
export interface Series {
  format: Format;
  files: { name: string; variant: Variant }[];
}

/** What an image of the measured tree has under `images:plan`. */
export interface Plan {
  /** Why it cannot be used. The error is left to a page, which knows the line. */
  fault?: string;
  /** Of the source, upright. */
  size?: Size;
  /** The last is for every browser. There are none for an image that stays as it is. */
  series: Series[];
  /** For a source with notes of a camera or an editor: how to make it without. */
  original?: Original;
}

/** The longest side that a format can hold. */
const LONGEST: Record<Format, number> = { avif: 16_384, webp: 16_383, jpeg: 65_500, png: Infinity, gif: 65_535 };
const EXTENSIONS: Record<Format, RegExp> = {
  avif: /^\.avif$/i,
  webp: /^\.webp$/i,
  jpeg: /^\.(jpe?g|jfif)$/i,
  png: /^\.png$/i,
  gif: /^\.gif$/i,
};

const formatOf = ({ format, compression }: Metadata): Format | undefined =>
  format === 'heif' && compression === 'av1' ? 'avif' : FORMATS.find((each) => each === format);

/** A format that would lose the animation or the transparency, or is too small, gives way to one that does not. */
function formatsFor(header: Metadata, animated: boolean, top: Size, asked: Encoding['formats']): Format[] {
  const own = formatOf(header) ?? (header.hasAlpha ? 'png' : 'jpeg');
  const fitting = asked.map((format) => {
    if (format === 'auto') return own;
    if (animated) return format === 'webp' ? format : own;
    return format === 'jpeg' && header.hasAlpha ? 'png' : format;
  });
  const formats = FORMATS.filter((each) => fitting.includes(each) && Math.max(top.width, top.height) <= LONGEST[each]);
  return formats.length > 0 ? formats : [own];
}

/** `photo-480w.jpg`, and `photo-480w.jpg.webp`, which `photo.png` does not claim too. */
function nameFor(ctx: Context, path: string, width: number, format: Format): string {
  const { dir, name, ext } = posix.parse(path);
  const ending = EXTENSIONS[format].test(ext) ? ext : `${ext}.${format === 'jpeg' ? 'jpg' : format}`;
  for (let count = 1; ; count++) {
    const free = `${name}-${width}w${count > 1 ? count : ''}${ending}`;
    if (!Object.hasOwn(ctx.files, posix.join(dir, free))) return free;
  }
}

function planFor(ctx: Context, path: string, header: Metadata, encoder: string, encoding: Encoding): Plan {
  const animated = (header.pages ?? 1) > 1 && (header.format === 'gif' || header.format === 'webp');
  const size = animated ? { width: header.width, height: header.height } : header.autoOrient;
  const pixels = size.width * size.height * (animated ? (header.pages as number) : 1);
  if (pixels > MOST_PIXELS)
    return {
      fault: `has ${Math.ceil(pixels / 1e6)} million pixels, and the limit is ${MOST_PIXELS / 1e6} million`,
      series: [],
    };
  const sizes = [...new Set(encoding.widths.map((width) => Math.min(width, size.width)))].map((width) => ({
    width,
    height: Math.round((width * size.height) / size.width) || 1,
  }));
  const top = sizes.at(-1) as Size;
  const series = formatsFor(header, animated, top, encoding.formats).map((format) => {
    // A PNG of few colours would grow several times over without its palette.
    const quality = encoding.quality[format] ?? (format === 'png' && header.isPalette ? 100 : undefined);
    const files = sizes.map((each) => ({
      name: nameFor(ctx, path, each.width, format),
      variant: { encoder, format, quality, animated, size: each, top },
    }));
    return { format, files };
  });
  const hasNotes = (header.exif ?? header.xmp ?? header.iptc) !== undefined;
  const format = formatOf(header);
  const original = { encoder, animated, orientation: header.orientation ?? 1 };
  return { size, series, original: hasNotes && format ? { ...original, format } : undefined };
}

async function measure(ctx: Context, file: File, encoding: Encoding): Promise<Plan> {
  if (isSvg(file.path)) return { size: file.isText ? sizeOfSvg(file.text) : undefined, series: [] };
  const sharp = sharpOf(ctx);
  const { bytes } = file;
  let header: Metadata;
  try {
    header = await sharp(bytes, { limitInputPixels: false }).metadata();
  } catch (error) {
    if (hasHiddenFrames(bytes)) return { series: [] };
    return {
      fault: `is damaged, or no image: ${(error as Error).message.split('\n')[0]?.replace(/[.:\s]+$/, '')}`,
      series: [],
    };
  }
  if (hasHiddenFrames(bytes)) return { size: header.autoOrient, series: [] };
  const plan = planFor(ctx, file.path, header, versionOf(sharp), encoding);
  return !plan.fault && isCutShort(bytes, header.format)
    ? { fault: 'is damaged: its end is missing', series: [] }
    : plan;
}

export function measureFiles(ctx: Context, pattern: Pattern, encoding: Encoding): Promise<void> {
  return ctx.each(pattern, async (file) => {
    if (!(['all', 'last', 'size'] as const).some((fact) => isMarked(ctx, fact, file.path))) return undefined;
    return { meta: { 'images:plan': await measure(ctx, file, encoding) } };
  });
}
