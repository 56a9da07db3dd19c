/** What the files of a site want of an image. Each fact is a file of the scanned tree, so that it is looked up by itself. */
import { createHash } from 'node:crypto';
import type { Context, TreeReader } from 'brocsmith';

/**
 * Of a path: an `<img>` wants `all` its files, only the `last` one, or only its `size`, or it is `shared` or `linked` otherwise.
 * Of the end of a name: it is `mentioned` in a way that does not tell which file is meant.
 */
export type Fact = 'all' | 'last' | 'size' | 'shared' | 'linked' | 'mentioned';

/** The path of the file that holds the first file of which `fact` is true. */
export const markFor = (fact: Fact, name: string): string =>
  `.brocsmith-images/${fact}-${createHash('sha1').update(name).digest('hex')}`;

export const isMarked = (ctx: Context, fact: Fact, name: string): boolean =>
  Object.hasOwn((ctx.inputs.scanned as TreeReader).files, markFor(fact, name));

export const firstWith = (ctx: Context, fact: Fact, name: string): string | undefined =>
  (ctx.inputs.scanned as TreeReader).files[markFor(fact, name)];

export const RASTER_EXTENSIONS = 'jpe?g|jfif|png|gif|webp|avif|tiff?';
const RASTER_NAME = new RegExp(`\\.(${RASTER_EXTENSIONS})$`, 'i');

export const isRaster = (path: string): boolean => RASTER_NAME.test(path);
export const isSvg = (path: string): boolean => /\.svg$/i.test(path);
