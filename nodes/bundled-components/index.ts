import { type Context, checkOptions, feature, type Input, metal, type Node, refuse, source } from 'brocsmith';
import { outputPath } from '../shared/bundling/output-path.js';
import { SHIPPED } from '../shared/templates/shipped.js';
import { postcssFrom } from '../styles/options.js';
import type { Component } from './component.js';
import { type BundledComponentsOptions, LAYERS, OPTIONS, VALIDATION } from './options.js';
import type { Part } from './shelves.js';

const NODE = 'bundledComponents';

const ifPresent = (input: Input): Input => (typeof input === 'string' ? source(input, { optional: true }) : input);
const partOf = ({ name, shelf, folder, styles, scripts, requires }: Component): Part => ({
  name,
  shelf,
  folder,
  styles,
  scripts,
  requires,
});
const usedIn = (ctx: Context): Part[] => ctx.inputs.selection?.data.used;

function checkAll(options: BundledComponentsOptions): void {
  if (Object.hasOwn(Object(options), 'schema'))
    refuse(NODE, 'There is no option "schema". Leave it out: no schema for editors is written.');
  checkOptions(NODE, options, OPTIONS);
  checkOptions(NODE, options.validation ?? {}, VALIDATION);
  checkOptions(NODE, options.layers ?? {}, LAYERS);
}

/** A tree without files, whose data has `all` components and those `used`. An edit to a page's text ends here. */
function selectionFor(
  input: Input,
  shelves: Record<string, Input>,
  layouts: Input,
  { validation = {}, pagesInclude = true }: BundledComponentsOptions,
): Node {
  const catalog = metal(
    [],
    async (_files, ctx) => {
      const components = (await import('./catalog.js')).readCatalog(ctx);
      ctx.data.components = components;
      // It has a key of its own, since every page depends on it.
      ctx.data.context = [...new Set(components.flatMap(({ context }) => context))].sort();
    },
    { name: 'component manifests', uses: shelves, cacheKey: {} },
  );
  const { enabled = true } = validation;
  const pages = metal(
    input,
    async (_files, ctx) => (await import('./usage.js')).surveyPages(ctx, enabled, pagesInclude),
    { name: 'component sections', uses: { catalog }, cacheKey: validation },
  );
  return metal(
    [],
    async (_files, ctx) => {
      ctx.data.used = (await import('./selection.js')).selectComponents(ctx, validation).map(partOf);
      ctx.data.all = ctx.inputs.catalog?.data.components.map(partOf);
    },
    { name: NODE, uses: { ...shelves, catalog, pages, layouts }, cacheKey: validation },
  );
}

/**
 * Checks pages' sections, and bundles the styles and scripts of the components that the site uses.
 *
 * A component's full path, `components/_partials/button/button.njk`, works as well as its name. If you also have an ordinary
 * `button.njk`, that wins. But a layout `hero.njk` that includes `"hero"` gets the component, and so does a component that
 * includes it.
 *
 * A Nunjucks macro that is imported without `with context` sees only `lang`, `dir` and `localePrefix`. During an import
 * `isImported` is true, so a file that also calls its own macro can skip the call.
 */
export const bundledComponents = feature(NODE, (input: Input, options: BundledComponentsOptions = {}): Node => {
  checkAll(options);
  const { layoutsPath = 'lib/layouts', minifyOutput: minify, sourceMap, targets } = options;
  const home = typeof layoutsPath === 'string' ? layoutsPath : 'lib/layouts';
  const {
    basePath = `${home}/components/_partials`,
    sectionsPath = `${home}/components/sections`,
    mainCSSEntry = ifPresent('lib/assets/main.css'),
    mainJSEntry = ifPresent('lib/assets/main.js'),
    layers: { enabled = true, order = ['components', 'site'], overridesPath = 'lib/overrides' } = { enabled: false },
  } = options;
  const cssDest = outputPath(NODE, 'cssDest', options.cssDest ?? 'assets/main.css');
  const jsDest = outputPath(NODE, 'jsDest', options.jsDest ?? 'assets/main.js');
  const postcss = postcssFrom(NODE, options.postcss);
  const css = { cssDest, minify, sourceMap, targets, postcss, layers: enabled ? order : undefined };
  const js = { jsDest, cssDest, minify, sourceMap };

  const shelves = { partials: ifPresent(basePath), sections: ifPresent(sectionsPath), shipped: ifPresent(SHIPPED) };
  const selection = selectionFor(input, shelves, options.layoutsPath ?? ifPresent(layoutsPath), options);
  const styled = metal(input, async (_files, ctx) => (await import('./css.js')).writeCss(ctx, usedIn(ctx), css), {
    name: 'component styles',
    uses: {
      ...shelves,
      selection,
      main: mainCSSEntry ?? [],
      ...(enabled && { overrides: ifPresent(overridesPath) }),
    },
  });
  return metal(styled, async (_files, ctx) => (await import('./js.js')).writeJs(ctx, usedIn(ctx), js), {
    name: 'component scripts',
    uses: { ...shelves, selection, main: mainJSEntry ?? [] },
    cacheKey: {},
  });
});
