import { type OptionsOf, option } from 'brocsmith';
import type { PostcssOptions, PostcssPlugin, Targets } from '../styles/options.js';

export const VALIDATION = {
  /** Check sections against their manifests. On by default. */
  enabled: 'boolean',
  /** Fail the build instead of warning. */
  strict: 'boolean',
  /** Report every problem, not only the first. On by default. */
  reportAllErrors: 'boolean',
} as const;

/** The `validation` option of `bundledComponents`. */
export interface ValidationOptions extends OptionsOf<typeof VALIDATION> {}

export const LAYERS = {
  /** Put each component's CSS in the cascade layer `components.NAME`. On when `layers` is given. */
  enabled: 'boolean',
  /** All layers of the site, weakest first. By default `components`, `site`. */
  order: 'strings',
  /** A folder, or a node, whose `NAME/NAME.css` goes in the layer `site.NAME`. By default `lib/overrides`. */
  overridesPath: 'input',
} as const;

/** The `layers` option of `bundledComponents`. */
export interface LayersOptions extends OptionsOf<typeof LAYERS> {}

export const OPTIONS = {
  /** The folder of templates, searched for includes, or a node. By default `lib/layouts`. */
  layoutsPath: 'input',
  /**
   * Whether the text of pages is searched for includes too. On by default, which has a server render all Markdown first. Includes
   * that an earlier `inPlace` or a shortcode has rendered count either way.
   */
  pagesInclude: 'boolean',
  /** The folder of partials, or a node. By default `components/_partials` in `layoutsPath`. */
  basePath: 'input',
  /** The folder of sections, or a node. By default `components/sections` in `layoutsPath`. */
  sectionsPath: 'input',
  /** The stylesheet that comes first, or a node; `null` for none. By default `lib/assets/main.css`, if it exists. */
  mainCSSEntry: ['input', 'null'],
  /** The script that runs first, or a node; `null` for none. By default `lib/assets/main.js`, if it exists. */
  mainJSEntry: ['input', 'null'],
  /** Where the CSS goes. By default `assets/main.css`. */
  cssDest: 'string',
  /** Where the JavaScript goes. By default `assets/main.js`. */
  jsDest: 'string',
  /** Make both as small as possible. */
  minifyOutput: 'boolean',
  /** Write a `.map` beside both. */
  sourceMap: 'boolean',
  /** The oldest browsers that the CSS supports, as for `styles`. */
  targets: option<Targets>('object', 'string', 'strings'),
  /** PostCSS plugins, which see all the CSS at once. */
  postcss: option<PostcssOptions | readonly PostcssPlugin[]>('object', 'array'),
  /**
   * How sections are checked against their manifests. In a manifest's `context`, `navigation.breadcrumbs` also meets a need for
   * `crumbs`.
   */
  validation: option<ValidationOptions>('object'),
  /** Cascade layers for components and for a site's overrides of them. */
  layers: option<LayersOptions>('object'),
} as const;

/** The options of `bundledComponents`. */
export interface BundledComponentsOptions extends OptionsOf<typeof OPTIONS> {}
