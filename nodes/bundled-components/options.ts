import type { Input } from 'brocsmith';
import type { PostcssOptions, PostcssPlugin, Targets } from '../styles/options.js';

/** The `validation` option of `bundledComponents`. */
export interface ValidationOptions {
  /** Check sections against their manifests. On by default. */
  enabled?: boolean;
  /** Fail the build instead of warning. */
  strict?: boolean;
  /** Report every problem, not only the first. On by default. */
  reportAllErrors?: boolean;
}

/** The `layers` option of `bundledComponents`. */
export interface LayersOptions {
  /** Put each component's CSS in the cascade layer `components.NAME`. On when `layers` is given. */
  enabled?: boolean;
  /** All layers of the site, weakest first. By default `components`, `site`. */
  order?: readonly string[];
  /** A folder, or a node, whose `NAME/NAME.css` goes in the layer `site.NAME`. By default `lib/overrides`. */
  overridesPath?: Input;
}

/** The options of `bundledComponents`. */
export interface BundledComponentsOptions {
  /** The folder of templates, searched for includes, or a node. By default `lib/layouts`. */
  layoutsPath?: Input;
  /** Whether the text of pages is searched for includes too. On by default, which has a server render all Markdown first. */
  pagesInclude?: boolean;
  /** The folder of partials, or a node. By default `components/_partials` in `layoutsPath`. */
  basePath?: Input;
  /** The folder of sections, or a node. By default `components/sections` in `layoutsPath`. */
  sectionsPath?: Input;
  /** The stylesheet that comes first, or a node; `null` for none. By default `lib/assets/main.css`, if it exists. */
  mainCSSEntry?: Input | null;
  /** The script that runs first, or a node; `null` for none. By default `lib/assets/main.js`, if it exists. */
  mainJSEntry?: Input | null;
  /** Where the CSS goes. By default `assets/main.css`. */
  cssDest?: string;
  /** Where the JavaScript goes. By default `assets/main.js`. */
  jsDest?: string;
  /** Make both as small as possible. */
  minifyOutput?: boolean;
  /** Write a `.map` beside both. */
  sourceMap?: boolean;
  /** The oldest browsers that the CSS supports, as for `styles`. */
  targets?: Targets;
  /** PostCSS plugins, which see all the CSS at once. */
  postcss?: PostcssOptions | readonly PostcssPlugin[];
  /** How sections are checked against their manifests. */
  validation?: ValidationOptions;
  /** Cascade layers for components and for a site's overrides of them. */
  layers?: LayersOptions;
}
