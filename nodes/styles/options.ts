import { checkOptions, type OptionsOf, option } from 'brocsmith';

/** A plugin, the name of its package or the path of its module, or that name with the plugin's options. */
export type PostcssPlugin = object | string | [name: string, options?: unknown];

const POSTCSS = {
  /** By default, whether there are plugins. */
  enabled: 'boolean',
  /** The plugins, in the order in which they run. */
  plugins: option<readonly PostcssPlugin[]>('array'),
  /** Passed to PostCSS's `process`. */
  options: 'object',
} as const;

/** The `postcss` option of `styles` and `bundledComponents`, in its long form. */
export interface PostcssOptions extends OptionsOf<typeof POSTCSS> {}

/** The oldest browsers to support: `{ safari: 15.4 }`, `['safari15.4']`, or a Browserslist query. */
export type Targets = Readonly<Record<string, number | string>> | string | readonly string[];

/** The checked `postcss` option of `node`, or nothing if PostCSS is not to run. */
export function postcssFrom(
  node: string,
  given: PostcssOptions | readonly PostcssPlugin[] = {},
): PostcssOptions | undefined {
  const options = (Array.isArray(given) ? { plugins: given } : given) as PostcssOptions;
  checkOptions(node, options, POSTCSS);
  return options.enabled !== false && options.plugins?.length ? options : undefined;
}

/** The packages of the plugins that are given by name. */
export function pluginNames({ plugins = [] }: PostcssOptions): string[] {
  return plugins
    .map((plugin) => (Array.isArray(plugin) ? plugin[0] : plugin))
    .filter((name) => typeof name === 'string' && !/^[./]/.test(name));
}
