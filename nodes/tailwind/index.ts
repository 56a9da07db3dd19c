import { feature, metal, type OptionsOf } from 'brocsmith';
import { STYLES_TYPES, type StylesOptions, stylesheets } from '../styles/index.js';

const OPTIONS = {
  /**
   * The files whose classes count, such as the rendered pages. By default the input. `@source not` applies to other `@source`
   * rules, not to these.
   */
  content: 'input',
} as const;

/** The options of {@link tailwind}. */
export interface TailwindOptions extends OptionsOf<typeof OPTIONS>, StylesOptions {}

/**
 * Builds stylesheets as `styles` does, with the utilities of Tailwind 4 for the classes that `content` uses.
 *
 * `styles` with `postcss: ['@tailwindcss/postcss']` works too, and scans the disk as that plugin does, but for the output and the
 * cache. Every file that it scans is then a dependency, so any edit builds the stylesheet anew.
 *
 * In a page, attributes and scripts count and its words do not, so `hidden` in a sentence makes no rule. In other text files
 * but stylesheets, everything counts.
 */
export const tailwind = feature('tailwind', { ...OPTIONS, ...STYLES_TYPES }, (input, options: TailwindOptions) => {
  const { content = input, ...rest } = options;
  const classes = metal(content, async (_files, ctx) => (await import('./classes.js')).findClasses(ctx), {
    name: 'tailwind classes',
    cacheKey: {},
  });
  return stylesheets('tailwind', input, rest, {
    uses: { classes },
    expand: async (sources, entry, whole) => (await import('./compile.js')).compileTailwind(sources, entry, whole),
  });
});
