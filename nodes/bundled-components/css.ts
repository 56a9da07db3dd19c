import { dirname, join } from 'node:path';
import type { Context } from 'brocsmith';
import { bundleStylesheet, type StylesheetSettings } from '../styles/bundle.js';
import { type Part, Shelves } from './shelves.js';

export interface CssSettings extends StylesheetSettings {
  cssDest: string;
  /** The order of cascade layers, if they are used. */
  layers: readonly string[] | undefined;
}

/** A component's name as a CSS identifier. */
const identifier = (name: string): string =>
  name.replace(/^-?\d|[^\w\u0080-\uffff-]/g, (text) =>
    [...text].map((char) => `\\${char.charCodeAt(0).toString(16)} `).join(''),
  );

/** The layers of components, weakest first: each outranks those that it requires. */
function layersOf(parts: readonly Part[]): string[] {
  const [seen, ranked] = [new Set<Part>(), new Set<string>()];
  const rank = (part: Part | undefined): void => {
    if (!part || seen.has(part)) return;
    seen.add(part);
    for (const name of part.requires) rank(parts.find((other) => other.name === name.normalize()));
    ranked.add(`components.${identifier(part.name)}`);
  };
  for (const part of parts) rank(part);
  return [...ranked];
}

/** Writes the one stylesheet: the main entry, partials, sections, and the site's overrides of those. */
export async function writeCss(ctx: Context, parts: readonly Part[], settings: CssSettings): Promise<void> {
  const { layers, cssDest } = settings;
  const shelves = new Shelves(ctx);
  const main = shelves.mainEntry('mainCSSEntry', 'main.{css,scss,sass,less}');
  const rules = (layers ? [layers, layersOf(parts)] : []).flatMap((names) =>
    names.length > 0 ? `@layer ${names.join(', ')};` : [],
  );
  const imports = new Map<string, string>();
  const add = (file: string, layer?: string): void => {
    rules.push(`@import "${imports.size}"${layers && layer ? ` layer(${layer})` : ''};`);
    imports.set(String(imports.size), file);
  };
  if (main !== undefined) add(main);
  for (const { name, shelf, folder, styles } of parts) {
    for (const path of styles) add(shelves.file(shelf, folder, path), `components.${identifier(name)}`);
  }
  for (const { name } of parts) {
    const path = `${name}/${name}.css`;
    if (Object.hasOwn(ctx.inputs.overrides?.files ?? {}, path))
      add(shelves.file('overrides', path), `site.${identifier(name)}`);
  }
  // PostCSS plugins look for their settings, and resolve paths, from the folder of the entry.
  const file = join(main === undefined ? ctx.cwd : dirname(main), 'bundled-components.css');
  const entry = { file, sheet: { css: rules.join('\n'), imports } };
  shelves.write(await bundleStylesheet(shelves.sources, entry, cssDest, settings), main);
}
