/** Reads the header of an image, and plans the files that may be made of it. */
import { posix } from 'node:path';
import type { Context, Pattern, TreeReader } from 'brocsmith';
import type { Metadata } from 'sharp';
import { findPeer } from '../shared/libraries/peer.js';
import { textToSearchIn } from '../shared/text/to-search.js';
import { hasHiddenColours, hasHiddenFrames, isCutShort } from './containers.js';
import type { Variant } from './encode.js';
import { MOST_PIXELS, sharpOf, versionOf } from './library.js';
import { isSvg } from './marks.js';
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

function headerOf(ctx: Context, bytes: Uint8Array): Promise<Metadata | Error> {
  const sharp = sharpOf(ctx);
  return (async () => sharp(bytes, { limitInputPixels: false }).metadata())().catch((error: Error) => error);
}

async function measure(ctx: Context, path: string, bytes: Buffer, encoding: Encoding): Promise<Plan> {
  const header = await headerOf(ctx, bytes);
  if (header instanceof Error) {
    if (hasHiddenFrames(bytes)) return { series: [] };
    return { fault: `is damaged, or no image: ${header.message.split('\n')[0]?.replace(/[.:\s]+$/, '')}`, series: [] };
  }
  if (hasHiddenFrames(bytes) || hasHiddenColours(bytes)) return { size: header.autoOrient, series: [] };
  const plan = planFor(ctx, path, header, encoding);
  return !plan.fault && isCutShort(bytes, header.format)
    ? { fault: 'is damaged: its end is missing', series: [] }
    : plan;
}

/** A site that shows no photo need not have sharp. And to read what a node makes on demand, such as a card, would make it now. */
export function measureFiles(ctx: Context, pattern: Pattern, encoding: Encoding): Promise<void> {
  return ctx.each(pattern, async (file) => {
    if (file.laterKey !== undefined || findPeer(ctx, 'sharp') === undefined) return undefined;
    return { meta: { 'images:plan': await measure(ctx, file.path, file.bytes, encoding) } };
  });
}

const measuredPlan = (ctx: Context, path: string): Plan | undefined =>
  (ctx.inputs.measured as TreeReader).meta[path]?.['images:plan'];

/** The plan of an image that is shown. */
export function planOf(ctx: Context, path: string, encoding: Encoding): Plan | Promise<Plan> {
  if (!isSvg(path)) return measuredPlan(ctx, path) ?? measure(ctx, path, Buffer.from(ctx.bytes(path)), encoding);
  return ctx.memo(`size ${path}`, () => ({
    ...(ctx.isText(path) && sizeOfSvg(textToSearchIn(ctx, path))),
    series: [],
  }));
}

/** The file that stands for an image in sharing tags and feeds, if one can be made. */
export async function sharedOf(ctx: Context, path: string, encoding: Encoding): Promise<MadeFile | undefined> {
  if (!isSvg(path)) return measuredPlan(ctx, path)?.shared;
  // All reading is done before sharp begins, so the pages can share its promise.
  const [header] = await Promise.all(
    ctx.memo(`header ${path}`, () => (findPeer(ctx, 'sharp') ? [headerOf(ctx, ctx.bytes(path))] : [])),
  );
  return !header || header instanceof Error ? undefined : planFor(ctx, path, header, encoding).shared;
}
