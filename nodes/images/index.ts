import { feature, type Maker, metal, type TreeReader } from 'brocsmith';
import { SHARING } from '../shared/links/sharing-image.js';
import { type ImagesOptions, OPTIONS, settingsIn } from './options.js';

export type { ImagesOptions };

const PAGES_AND_FEEDS = '**/*.{html,htm,xhtml,xml,rss,atom,json}';
const RASTER = '**/*.{jpg,jpeg,jfif,png,gif,webp,avif,tif,tiff}';
/** These too, and cameras' raw files, can hold a position. */
const OTHER_PHOTOS =
  '**/*.{jpe,jif,pjpeg,mpo,apng,heic,heif,hif,jxl,jp2,psd,dng,cr2,cr3,nef,nrw,arw,orf,rw2,raf,pef,srw}';
const PHOTOS = [RASTER, OTHER_PHOTOS];

const makers: Record<string, Maker> = {
  image: async (bytes, variant) => (await import('./encode.js')).encode(bytes, variant),
  'image without notes': async (bytes, { camera }) => (await import('./notes/index.js')).withoutNotes(bytes, camera),
};

/**
 * Gives each local image of the pages its dimensions, and copies in several widths and formats to choose from.
 *
 * `src` keeps its query and fragment. A full URL under `site.url` is local. An `<img>` with `data-src`, `data-srcset`, `usemap`
 * or `ismap` is left alone, and the first local one that is no SVG is not lazy. A `<style>` in the head gives each picture its
 * source's natural size, in a layer below all other rules.
 *
 * An image in your own `<picture>` or `<template>`, or on a page whose policy forbids inline styles, gets only the widest file; a
 * PNG, GIF or WebP stays as it is. Under such a policy it gets no dimensions, and in a `<picture>` none if a `<source>` has
 * `media`.
 *
 * A grey or CMYK profile is converted to sRGB. A sharing image gets the widest width, and an SVG becomes a PNG of 1,200 pixels,
 * drawn with the machine's fonts. A tag that states the source's size is left as it is.
 *
 * An encoded file is kept by its source's bytes, its width, format and quality, the image's widest width, and the version of
 * sharp. Each is encoded on one thread, so its bytes do not depend on the number of cores. Which files exist depends on all
 * pages, so a server sends a picture only after the build.
 */
export const images = feature('images', OPTIONS, (input, options: ImagesOptions) => {
  const settings = settingsIn(options);
  const { pattern, encoding } = settings;
  // A page's markup depends only on the pictures that it names, so it is written when the page is needed.
  const sources = pattern.length > 0 ? RASTER : [];
  const measured = metal(
    input,
    async (_files, ctx) => (await import('./measure.js')).measureFiles(ctx, sources, encoding),
    {
      name: 'images measure',
      lazy: { pattern: sources, meta: ['images:plan'] },
    },
  );
  // A sharing image that a later node gives a page, as `cards` does, is fit for sharing as it is.
  const foresees = ['seo', 'card', 'image'];
  const shown = metal(
    input,
    async (_files, ctx) => (await import('./pages.js')).rewritePages(ctx, PAGES_AND_FEEDS, settings),
    {
      name: 'images',
      needs: 'whole',
      foresees,
      uses: { measured },
      lazy: { pattern: PAGES_AND_FEEDS, text: true, meta: [SHARING], store: false },
    },
  );
  // Which files are made, and which originals stay, depends on all pages.
  // This is a node of its own, so that one more image has no page read again, and a site without any has none read at all.
  const kinds = metal(
    [],
    (_files, ctx) => {
      const tree = ctx.inputs.input as TreeReader;
      ctx.data.hasRaster = tree.list(RASTER).length > 0;
      ctx.data.hasImages = ctx.data.hasRaster || tree.list([...PHOTOS, '**/*.svg']).length > 0;
    },
    { name: 'images kinds', uses: { input } },
  );
  const scanned = metal(
    input,
    async (_files, ctx) => {
      const { hasImages, hasRaster } = (ctx.inputs.kinds as TreeReader).data;
      if (hasImages)
        await (await import('./scan.js')).scanFiles(ctx, hasRaster ? '**' : PAGES_AND_FEEDS, pattern, hasRaster);
    },
    { name: 'images scan', foresees, uses: { kinds } },
  );
  return metal(
    shown,
    async (_files, ctx) => {
      if (ctx.inputs.kinds?.data.hasImages) await (await import('./files.js')).makeFiles(ctx, PHOTOS, settings);
    },
    {
      name: 'images files',
      uses: { kinds, scanned, measured },
      writes: { adds: RASTER, changes: PHOTOS },
      makers,
    },
  );
});
