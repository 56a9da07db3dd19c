import { checkOptions, type Data, didYouMean, type OptionsOf, option, type Pattern, refuse } from 'brocsmith';
import { HTML } from '../shared/html/index.js';

/** From the smallest files to those that every browser shows. */
export const FORMATS = ['avif', 'webp', 'jpeg', 'png', 'gif'] as const;
export type Format = (typeof FORMATS)[number];

/** The longest side that a format can hold. */
export const LONGEST: Record<Format, number> = { avif: 16_384, webp: 16_383, jpeg: 65_500, png: Infinity, gif: 65_535 };

export const OPTIONS = {
  /** The pages. By default all HTML. */
  pattern: 'glob',
  /** In pixels, and never wider than the source. By default 480, 960, 1440 and 1920. */
  widths: option<readonly number[]>('array'),
  /**
   * `auto` is the source's own. Several need a `<picture>`. By default WebP, and the source's own for `src`. A selector such as
   * `figure > img` must allow for the `<picture>`.
   *
   * A TIFF's own format is JPEG, and an image with transparency gets PNG in place of JPEG. An AVIF stays one, unless this option
   * is given. An animated GIF or WebP stays animated, in WebP or its own format. A PNG or AVIF is not encoded if it is animated,
   * or names colours other than sRGB without a profile, since sharp would lose either. WebP and AVIF are left out for an image
   * that is too long for them, at about 16,000 pixels.
   */
  formats: option<readonly ('avif' | 'webp' | 'jpeg' | 'jpg' | 'png' | 'auto')[]>('array'),
  /**
   * From 1 to 100: one for AVIF, WebP and JPEG, or one for each format. By default 50 for AVIF, else 80. A quality for `png`
   * reduces it to a palette. A file that would be a fifth larger than its source is made another way: a screenshot without loss,
   * if need be at its full width, and a photo at a lower quality.
   */
  quality: option<number | { avif?: number; webp?: number; jpeg?: number; png?: number }>('number', 'object'),
  /**
   * For an `<img>` that has none. By default the width at which the browser lays the image out. That is the author's `width`, or
   * else the widest file's, with `auto` for a lazy image that is alone in an element without a class.
   */
  sizes: 'string',
  /**
   * Keep every source image: with `true` byte for byte, and with `'stripped'` without its position. The position is taken out of
   * EXIF, XMP and IPTC, also of a preview or a clip within the file. A source that a page shows loses its camera's data too.
   */
  keepOriginals: option<boolean | 'stripped'>('boolean', 'string'),
} as const;

/** The options of {@link images}. */
export interface ImagesOptions extends OptionsOf<typeof OPTIONS> {}

/** The options that decide which files are made of an image. */
export interface Encoding {
  widths: number[];
  formats: (Format | 'auto')[] | undefined;
  quality: Partial<Record<Format, number>>;
}

export interface Settings {
  pattern: Pattern;
  encoding: Encoding;
  sizes: string | undefined;
  keepOriginals: boolean | 'stripped';
}

const QUALITY = { avif: 50, webp: 80, jpeg: 80 };
const CHOICES = ['avif', 'webp', 'jpeg', 'png', 'auto'];

function qualityIn(given: ImagesOptions['quality'] = {}): Encoding['quality'] {
  const each = typeof given === 'number' ? { avif: given, webp: given, jpeg: given } : given;
  checkOptions<Data>('images', each, { avif: 'number', webp: 'number', jpeg: 'number', png: 'number' });
  const set = Object.entries(each).filter(([, value]) => value !== undefined);
  for (const [, value] of set)
    if (!Number.isInteger(value) || value < 1 || value > 100)
      refuse('images', `The option "quality" takes whole numbers from 1 to 100, not ${value}.`);
  return { ...QUALITY, ...Object.fromEntries(set) };
}

function formatIn(name: unknown): Format | 'auto' {
  if (name === 'jpg') return 'jpeg';
  if (CHOICES.includes(name as string)) return name as Format | 'auto';
  const hint = didYouMean(String(name), CHOICES);
  return refuse('images', `The option "formats" takes ${CHOICES.join(', ')}, not "${name}".${hint}`);
}

export function settingsIn(options: ImagesOptions): Settings {
  const { pattern = HTML, widths = [480, 960, 1440, 1920], formats, keepOriginals = false } = options;
  if (typeof keepOriginals === 'string' && keepOriginals !== 'stripped')
    refuse('images', `The option "keepOriginals" takes true, false or "stripped", not "${keepOriginals}".`);
  if (widths.length === 0 || !widths.every((width) => Number.isInteger(width) && width > 0))
    refuse('images', 'The option "widths" is a list of whole numbers of pixels, such as [480, 960].');
  if (formats?.length === 0) refuse('images', 'The option "formats" needs a format, such as "auto" for the own one.');
  const encoding = {
    widths: widths.toSorted((a, b) => a - b),
    formats: formats?.map(formatIn),
    quality: qualityIn(options.quality),
  };
  return { pattern, encoding, sizes: options.sizes, keepOriginals };
}
