/** The makers. What they give depends on the source's bytes and on their options alone. */
import { availableParallelism } from 'node:os';
import type { Sharp as Pipeline, Raw } from 'sharp';
import { plainJpeg } from './containers.js';
import { MOST_PIXELS, type Sharp, sharpAt } from './library.js';
import type { Format } from './options.js';
import type { Size } from './svg.js';

interface Source {
  encoder: string;
  format: Format;
  animated: boolean;
}

/** One width of an image, in one format. */
export interface Variant extends Source {
  quality: number | undefined;
  size: Size;
  /** The size of the widest variant. All are scaled from that, so it does not matter which is asked for first. */
  top: Size;
}

export interface Original extends Source {
  orientation: number;
}

interface Decoded {
  source: Buffer;
  key: string;
  pixels: Promise<{ data: Buffer; raw: Raw }>;
}

/** The sources that were decoded last, the newest first. An image's variants are asked for one after another. */
let recent: Decoded[] = [];
const FORGET_AFTER_MS = 5000;
const forgetting = setTimeout(() => {
  recent = [];
}, FORGET_AFTER_MS).unref();

/** Upright and in sRGB. */
const opened = (sharp: Sharp, source: Buffer, animated: boolean): Pipeline =>
  sharp(source, { animated, autoOrient: !animated, limitInputPixels: MOST_PIXELS }).pipelineColourspace('srgb');

function decoded(sharp: Sharp, source: Buffer, { encoder, top }: Variant): Decoded['pixels'] {
  const key = `${encoder} ${top.width} ${top.height}`;
  const found = recent.find((each) => each.key === key && each.source.equals(source)) ?? {
    source,
    key,
    pixels: opened(sharp, source, false)
      .resize({ ...top, fit: 'fill' })
      .raw()
      .toBuffer({ resolveWithObject: true })
      .then(({ data, info: { width, height, channels } }) => ({ data, raw: { width, height, channels } })),
  };
  recent = [found, ...recent.filter((each) => each !== found)].slice(0, availableParallelism());
  forgetting.refresh();
  return found.pixels;
}

export async function encode(source: Buffer, variant: Variant): Promise<Buffer> {
  const { encoder, format, quality, animated, size } = variant;
  const sharp = sharpAt(encoder);
  try {
    // All frames of an animation at once may be too much to hold.
    const pixels = animated ? undefined : await decoded(sharp, source, variant);
    const image = pixels ? sharp(pixels.data, { raw: pixels.raw }) : opened(sharp, source, true);
    return await image
      .resize({ ...size, fit: 'fill' })
      .toFormat(format, { quality })
      .toBuffer();
  } catch (cause) {
    throw new Error(`The image is damaged, or cannot be encoded: ${(cause as Error).message.split('\n')[0]}.`, {
      cause,
    });
  }
}

/** An original at its full size, without the place, the camera and other notes. A JPEG or a PNG loses nothing else. */
export function strip(source: Buffer, { encoder, format, animated, orientation }: Original): Buffer | Promise<Buffer> {
  if (format === 'jpeg') return plainJpeg(source, orientation);
  const image = sharpAt(encoder)(source, { animated, autoOrient: !animated, limitInputPixels: MOST_PIXELS });
  return image
    .keepIccProfile()
    .toFormat(format, format === 'png' ? {} : { quality: 90 })
    .toBuffer();
}
