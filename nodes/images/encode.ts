/** The makers. What they give depends on the source's bytes and on their options alone. */
import { availableParallelism } from 'node:os';
import type { Sharp as Pipeline, Raw } from 'sharp';
import { MOST_PIXELS, type Sharp, sharpAt } from './library.js';
import { withoutNotes } from './notes/index.js';
import { type Format, LONGEST } from './options.js';
import type { Size } from './svg.js';

/** One width of an image, in one format. */
export interface Variant {
  encoder: string;
  format: Format;
  /** The source's format, as sharp names it. */
  from: string;
  animated: boolean;
  /** The kind of the source's colour profile. One for RGB is kept. Browsers ignore others in a WebP, so those are applied. */
  profile: 'rgb' | 'grey' | undefined;
  quality: number | undefined;
  size: Size;
  /** The size of the widest variant. All are scaled from that, so it does not matter which is asked for first. */
  top: Size;
  /** The source's size. */
  full: Size;
}

interface Decoded {
  source: Buffer;
  key: string;
  pixels: Promise<{ data: Buffer; raw?: Raw }>;
}

/** How many times its source's bytes a file may have. */
const LARGEST = 1.2;

/** The sources that were decoded last, the newest first. An image's variants are asked for one after another. */
let recent: Decoded[] = [];
const FORGET_AFTER_MS = 5000;
const forgetting = setTimeout(() => {
  recent = [];
}, FORGET_AFTER_MS).unref();

function opened(sharp: Sharp, source: Buffer, { animated, profile }: Variant): Pipeline {
  const image = sharp(source, { animated, autoOrient: !animated, limitInputPixels: MOST_PIXELS });
  // sharp applies a profile only to pixels of its kind, and a grey one only to those of 8 bits.
  image.pipelineColourspace(profile === 'grey' ? 'b-w' : 'srgb');
  return profile === 'rgb' ? image.keepIccProfile() : image;
}

async function decode(sharp: Sharp, source: Buffer, variant: Variant): Decoded['pixels'] {
  const image = opened(sharp, source, variant).resize({ ...variant.top, fit: 'fill' });
  // Raw pixels have no place for a profile.
  if (variant.profile === 'rgb') return { data: await image.tiff({ compression: 'none' }).toBuffer() };
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, raw: { width: info.width, height: info.height, channels: info.channels } };
}

function decoded(sharp: Sharp, source: Buffer, variant: Variant): Decoded['pixels'] {
  const key = `${variant.encoder} ${variant.top.width} ${variant.top.height}`;
  const known = recent.find((each) => each.key === key && each.source.equals(source));
  const found = known ?? { source, key, pixels: decode(sharp, source, variant) };
  recent = [found, ...recent.filter((each) => each !== found)].slice(0, availableParallelism());
  forgetting.refresh();
  return found.pixels;
}

async function scaled(sharp: Sharp, source: Buffer, variant: Variant): Promise<Pipeline> {
  const size = { ...variant.size, fit: 'fill' } as const;
  // All frames of an animation at once may be too much to hold.
  if (variant.animated) return opened(sharp, source, variant).resize(size);
  const { data, raw } = await decoded(sharp, source, variant);
  return (raw ? sharp(data, { raw }) : sharp(data).keepIccProfile()).resize(size);
}

/** The file as it was asked for, and then ways to a smaller one, from the one that loses least. */
async function* attempts(sharp: Sharp, source: Buffer, variant: Variant): AsyncGenerator<Buffer> {
  const { format, from, quality, full } = variant;
  const as = async (options: object): Promise<Buffer> =>
    (await scaled(sharp, source, variant)).toFormat(format, options).toBuffer();
  yield as({ quality });
  if (from === 'svg') return;
  // Scaling blurs the few colours of a screenshot into many, so the whole picture is often the smaller file.
  if (from !== 'jpeg' && from !== 'heif') {
    if (format === from) yield withoutNotes(source, true);
    else if (format === 'webp') {
      yield as({ lossless: true });
      if (Math.max(full.width, full.height) <= LONGEST.webp)
        yield opened(sharp, source, variant).webp({ lossless: true }).toBuffer();
    }
  }
  // The source was saved at a lower quality than the one that is asked for.
  if (format !== 'png' && format !== 'gif')
    for (let lower = (quality ?? 0) - 15; lower >= 5; lower -= 15) yield as({ quality: lower });
}

export async function encode(source: Buffer, variant: Variant): Promise<Buffer> {
  const sharp = sharpAt(variant.encoder);
  let first: Buffer | undefined;
  try {
    for await (const bytes of attempts(sharp, source, variant)) {
      if (bytes.length <= source.length * LARGEST) return bytes;
      first ??= bytes;
    }
  } catch (cause) {
    throw new Error(`The image is damaged, or cannot be encoded: ${(cause as Error).message.split('\n')[0]}.`, {
      cause,
    });
  }
  // The format is wrong for this image, and a lower quality would not help.
  return first as Buffer;
}
