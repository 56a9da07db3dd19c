import { join, posix } from 'node:path';
import { feature, type Input, metal, type Node, type OptionsOf, option } from 'brocsmith';
import { outputPath } from '../shared/bundling/output-path.js';
import { withoutExtension } from '../shared/text/paths.js';
import type { StylesheetSettings } from './bundle.js';
import { type PostcssOptions, type PostcssPlugin, postcssFrom, type Targets } from './options.js';

export const STYLES_TYPES = {
  /** The stylesheets to build. By default all CSS, Sass and Less whose name does not start with `_`. */
  entries: 'glob',
  /** The folder of the output that the built stylesheets go in. */
  destDir: 'string',
  /** Make the output as small as possible. */
  minify: 'boolean',
  /**
   * The oldest browsers to support. By default Chrome 109, Firefox 115 and Safari 15.6. With these, `light-dark()` and `:dir()`
   * are left alone, because their substitutes behave differently.
   *
   * With Browserslist, the stylesheet is made again after a change to anything that it reads, and with a query such as
   * `last 2 years` in every build. brocsmith sets `BROWSERSLIST_DISABLE_CACHE`, since the library would otherwise not see an edit
   * while serving.
   */
  targets: option<Targets>('object', 'string', 'strings'),
  /** Write a `.map` beside each stylesheet. */
  sourceMap: 'boolean',
  /**
   * PostCSS plugins, as a list or as `{ plugins, options }`. They see each entry with its imports in place. Their prefixes,
   * fallbacks for variables and minifying stay. Files that a plugin reports as dependencies are watched.
   */
  postcss: option<PostcssOptions | readonly PostcssPlugin[]>('object', 'array'),
} as const;

/** The options of {@link styles}. */
export interface StylesOptions extends OptionsOf<typeof STYLES_TYPES> {}

/** A step that a node puts before PostCSS, and the inputs that it reads. */
interface Addition extends Pick<StylesheetSettings, 'expand'> {
  uses?: Record<string, Input>;
}

/** The node called `name` that builds the stylesheets of `input`. */
export function stylesheets(name: string, input: Input, options: StylesOptions, { uses, expand }: Addition = {}): Node {
  const { entries, minify, targets, sourceMap } = options;
  const settings = { minify, targets, sourceMap, postcss: postcssFrom(name, options.postcss), expand };
  const destDir = outputPath(name, 'destDir', options.destDir ?? '.');
  const outputOf = (entry: string): string => posix.join(destDir, `${withoutExtension(entry)}.css`);
  return metal(
    input,
    async (_files, ctx) => {
      await (await import('../shared/bundling/entries.js')).bundleEntries(ctx, {
        entries,
        kind: '**/*.{css,pcss,scss,sass,less}',
        partials: ['**/_*.{css,pcss,scss,sass,less}'],
        uncompiled: '**/*.{pcss,scss,sass,less}',
        outputOf,
        async build(sources, root, [entry = '']) {
          const { bundleStylesheet } = await import('./bundle.js');
          return bundleStylesheet(sources, { file: join(root, entry) }, outputOf(entry), settings);
        },
      });
      await (await import('../shared/links/integrity.js')).keepIntegrity(ctx);
    },
    { name, uses },
  );
}

/**
 * Builds each entry, with all that it imports, into one CSS file, with nesting undone and prefixes added.
 *
 * An `@import` that is left to the browser moves to the top, with only its own conditions. A `url()` in a Sass or Less partial is
 * looked for from the entry, then from the partial, and in a package from the package. If there is no such file, it stays.
 */
export const styles = feature('styles', STYLES_TYPES, (input, options: StylesOptions) => {
  return stylesheets('styles', input, options);
});
