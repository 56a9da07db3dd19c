import { feature, metal, type OptionsOf, type TreeReader } from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { SHARING } from '../shared/links/sharing-image.js';

const OPTIONS = {
  /** The files that may be renamed. By default stylesheets, scripts, images and fonts. */
  pattern: 'glob',
} as const;

/** The options of {@link fingerprint}. */
export interface FingerprintOptions extends OptionsOf<typeof OPTIONS> {}

const ASSETS = '**/*.{css,js,mjs,png,jpg,jpeg,gif,webp,avif,svg,woff,woff2,ttf,otf,eot}';

/**
 * Puts a hash of its contents in the name of each asset that a page or a stylesheet links to, and in those links.
 *
 * Links are rewritten in attributes, `srcset`, inline styles and sharing tags, and in `url()`, `image-set()` and `@import`:
 * relative ones, those from the root, and full URLs below `site.url`. A module that a script imports keeps its name so that it
 * runs once, and source maps keep theirs. If a script adds an extension to a name, as in `name + '.png'`, all such assets are
 * written under both names.
 *
 * An `integrity` that fitted a file, as this node got it or as it is on disk, gets the hash of the published file. One that
 * fitted neither stays wrong. `styles`, `tailwind` and `scripts` do the same for the pages in their input.
 *
 * A stylesheet's hash covers all that it links to.
 */
export const fingerprint = feature('fingerprint', OPTIONS, (input, options: FingerprintOptions) => {
  const { pattern = ASSETS } = options;
  // A node of its own, so that a new image of a known kind has no page read again.
  const kinds = metal(
    [],
    async (_files, ctx) => {
      ctx.data.extensions = (await import('./scan.js')).extensionsOf((ctx.inputs.input as TreeReader).list(pattern));
    },
    { name: 'fingerprint kinds', uses: { input } },
  );
  const scanned = metal(input, async (_files, ctx) => (await import('./scan.js')).scanFiles(ctx, pattern), {
    name: 'fingerprint scan',
    uses: { kinds },
  });
  const renamed = metal(input, async (_files, ctx) => (await import('./rewrite.js')).renameAssets(ctx), {
    name: 'fingerprint',
    uses: { scanned },
    needs: 'whole',
  });
  return metal(renamed, async (_files, ctx) => (await import('./rewrite.js')).rewritePages(ctx), {
    name: 'fingerprint pages',
    uses: { scanned },
    lazy: { pattern: HTML, text: true, meta: [SHARING], store: false },
  });
});
