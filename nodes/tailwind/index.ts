import { checkOptions, type Input, metal, type Node } from 'brocsmith';
import { STYLES_TYPES, type StylesOptions, stylesheets } from '../styles/index.js';

/** The options of {@link tailwind}. */
export interface TailwindOptions extends StylesOptions {
  /** The files whose classes count, such as the rendered pages. By default the input. */
  content?: Input;
}

/** Builds stylesheets as `styles` does, with the utilities of Tailwind 4 for the classes that `content` uses. */
export function tailwind(input: Input, options: TailwindOptions = {}): Node {
  checkOptions('tailwind', options, { content: 'input', ...STYLES_TYPES });
  const { content = input, ...rest } = options;
  const classes = metal(content, async (_files, ctx) => (await import('./classes.js')).findClasses(ctx), {
    name: 'tailwind classes',
    cacheKey: {},
  });
  return stylesheets('tailwind', input, rest, {
    uses: { classes },
    expand: async (sources, entry, whole) => (await import('./compile.js')).compileTailwind(sources, entry, whole),
  });
}
