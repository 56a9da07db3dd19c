/** Reads the header of each image that a page shows or shares, and plans the files that are made of it. */
import { posix } from 'node:path';
import type { Context, File, Pattern } from 'brocsmith';
import type { Metadata } from 'sharp';
import { findPeer } from '../shared/libraries/peer.js';
import { hasHiddenColours, hasHiddenFrames, isCutShort } from './containers.js';
import type { Variant } from './encode.js';
import { MOST_PIXELS, sharpOf, versionOf } from './library.js';
import { isMarked, isSvg } from './marks.js';
import { withoutNotes } from './notes/index.js';
import { type Encoding, FORMATS, type Format, LONGEST } from './options.js';
import { type Size, sizeOfSvg } from './svg.js';

export interface MadeFile {
  name: string;
  variant: Variant;
}

/** The files of one format, from the narrowest. */
export interface Series {
  format: Format;
  files: MadeFile[];
}

/** What an image of the measured tree has under `images:plan`. */
export interface Plan {
  /** Why it cannot be used. The error is left to a page, which knows the line. */
  fault?: string;
  /** Of the source, upright. */
  size?: Size;
  /** Whether a browser does not take `size` as it is, as for an SVG that fills its place. */
  isFluid?: boolean;
  /** What browsers choose from. There are none for an image that stays as it is. */
  series: Series[];
  /** The file for `src`. */
  fallback?: MadeFile;
  /** The PNG or JPEG for sharing tags and feeds. */
  shared?: MadeFile;
  /** For a source that has notes to lose: whether those on the camera go too. */
  strip?: { camera: boolean };
}

/** The width that sites ask for which show a card for a link. */
const CARD_WIDTH = 1200;
const EXTENSIONS: Record<Format, RegExp> = {
  avif: /^\.avif$/i,
  webp: /^\.webp$/i,
  jpeg: /^\.(jpe?g|jfif)$/i,
  png: /^\.png$/i,
  gif: /^\.gif$/i,
};

const formatOf = ({ format, compression }: Metadata): Format | undefined =>
  format === 'heif' && compression === 'av1' ? 'avif' : FORMATS.find((each) => each === format);

/** The one of JPEG and PNG that suits the image. */
const commonFormat = ({ format, hasAlpha }: Metadata): Format =>
  hasAlpha || format === 'png' || format === 'gif' || format === 'svg' ? 'png' : 'jpeg';

/** A format that would lose the animation or the transparency, or is too small, gives way to one that does not. */
function formatsFor(header: Metadata, animated: boolean, top: Size, asked: (Format | 'auto')[]): Format[] {
  const own = formatOf(header) ?? commonFormat(header);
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

const atWidth = (size: Size, width: number): Size => ({
  width,
  height: Math.round((width * size.height) / size.width) || 1,
});

const PROFILES: Record<string, Variant['profile']> = { 'RGB ': 'rgb', GRAY: 'grey' };

function planFor(ctx: Context, path: string, header: Metadata, encoding: Encoding): Plan {
  const from = header.format;
  const moves = (header.pages ?? 1) > 1 && (from === 'gif' || from === 'webp');
  const full = moves ? { width: header.width, height: header.height } : header.autoOrient;
  const pixels = full.width * full.height * (moves ? (header.pages as number) : 1);
  if (pixels > MOST_PIXELS)
    return {
      fault: `has ${Math.ceil(pixels / 1e6)} million pixels, and the limit is ${MOST_PIXELS / 1e6} million`,
      series: [],
    };
  const widths = from === 'svg' ? [CARD_WIDTH] : encoding.widths.map((width) => Math.min(width, full.width));
  const sizes = [...new Set(widths)].map((width) => atWidth(full, width));
  const top = sizes.at(-1) as Size;
  const profile = PROFILES[header.icc?.toString('latin1', 16, 20) ?? ''];
  const encoder = versionOf(sharpOf(ctx));
  const fileFor = (format: Format, size: Size, animated = moves): MadeFile => {
    // A PNG of few colours would grow several times over without its palette.
    const quality = encoding.quality[format] ?? (format === 'png' && header.isPalette ? 100 : undefined);
    const variant = { encoder, format, from, animated, profile, quality, size, top, full };
    return { name: nameFor(ctx, path, size.width, format), variant };
  };
  // An AVIF would only grow as a WebP.
  const offered = formatsFor(header, moves, top, encoding.formats ?? [from === 'heif' ? 'auto' : 'webp']);
  const fallback = (encoding.formats ? offered : formatsFor(header, moves, top, ['auto'])).at(-1) as Format;
  return {
    size: full,
    series: offered.map((format) => ({ format, files: sizes.map((size) => fileFor(format, size)) })),
    fallback: fileFor(fallback, top),
    shared: fileFor(commonFormat(header), top, false),
  };
}

async function measure(ctx: Context, file: File, encoding: Encoding): Promise<Plan> {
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
  if (hasHiddenFrames(bytes) || hasHiddenColours(bytes)) return { size: header.autoOrient, series: [] };
  const plan = planFor(ctx, file.path, header, encoding);
  return !plan.fault && isCutShort(bytes, header.format)
    ? { fault: 'is damaged: its end is missing', series: [] }
    : plan;
}

async function planOf(ctx: Context, file: File, encoding: Encoding): Promise<Plan | undefined> {
  const { path } = file;
  const isShown = (['all', 'last', 'size'] as const).some((fact) => isMarked(ctx, fact, path));
  // What a node makes on demand, such as a card, comes from no camera, and to read it would make it now.
  if (!isShown && file.laterKey !== undefined) return undefined;
  // A site that shows no photo need not have sharp.
  const isShared = isMarked(ctx, 'shared', path) && findPeer(ctx, 'sharp') !== undefined;
  if (isSvg(path)) {
    const shared = isShared ? (await measure(ctx, file, encoding)).shared : undefined;
    return isShown || shared ? { ...(file.isText && sizeOfSvg(file.text)), series: [], shared } : undefined;
  }
  const plan = isShown || isShared ? await measure(ctx, file, encoding) : undefined;
  const { bytes } = file;
  return withoutNotes(bytes, isShown).equals(bytes) ? plan : { series: [], ...plan, strip: { camera: isShown } };
}

export function measureFiles(ctx: Context, pattern: Pattern, encoding: Encoding): Promise<void> {
  return ctx.each(pattern, async (file) => {
    const plan = await planOf(ctx, file, encoding);
    return plan && { meta: { 'images:plan': plan } };
  });
}
