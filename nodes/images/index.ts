import { type Input, type Maker, metal, type Node, type TreeReader } from 'brocsmith';
import { type ImagesOptions, settingsIn } from './options.js';

export type { ImagesOptions };

const RASTER = '**/*.{jpg,jpeg,jfif,png,gif,webp,avif,tif,tiff}';
/** These too, and cameras' raw files, can hold a position. */
const OTHER_PHOTOS =
  '**/*.{jpe,jif,pjpeg,mpo,apng,heic,heif,hif,jxl,jp2,psd,dng,cr2,cr3,nef,nrw,arw,orf,rw2,raf,pef,srw}';
const IMAGES = [RASTER, OTHER_PHOTOS, '**/*.svg'];

const makers: Record<string, Maker> = {
  image: async (bytes, variant) => (await import('./encode.js')).encode(bytes, variant),
  'image without notes': async (bytes, { camera }) => (await import('./notes/index.js')).withoutNotes(bytes, camera),
};

/** Gives each local image of the pages its dimensions, and copies in several widths and formats to choose from. */
export function images(input: Input, options: ImagesOptions = {}): Node {
  const settings = settingsIn(options);
  const { pattern, encoding } = settings;
  // A node of its own, so that one more image has no page read again, and a site without any has none read at all.
  const kinds = metal(
    [],
    (_files, ctx) => {
      const tree = ctx.inputs.input as TreeReader;
      ctx.data.hasRaster = tree.list(RASTER).length > 0;
      ctx.data.hasImages = ctx.data.hasRaster || tree.list(IMAGES).length > 0;
    },
    { name: 'images kinds', uses: { input }, cacheKey: {} },
  );
  const scanned = metal(
    input,
    async (_files, ctx) => {
      const { hasImages, hasRaster } = (ctx.inputs.kinds as TreeReader).data;
      if (hasImages) await (await import('./scan.js')).scanFiles(ctx, pattern, hasRaster);
    },
    // A sharing image that a later node gives a page, as `cards` does, is fit for sharing as it is.
    { name: 'images scan', foresees: ['seo', 'card', 'image'], uses: { kinds }, cacheKey: { pattern } },
  );
  const measured = metal(
    input,
    async (_files, ctx) => {
      if (ctx.inputs.kinds?.data.hasImages) await (await import('./measure.js')).measureFiles(ctx, IMAGES, encoding);
    },
    { name: 'images measure', uses: { kinds, scanned }, cacheKey: { encoding } },
  );
  return metal(
    input,
    async (_files, ctx) => {
      if (ctx.inputs.kinds?.data.hasImages) await (await import('./rewrite.js')).rewriteFiles(ctx, IMAGES, settings);
    },
    { name: 'images', needs: 'whole', uses: { kinds, scanned, measured }, cacheKey: settings, makers },
  );
}
