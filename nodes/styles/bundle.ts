/** Makes one stylesheet of an entry and its imports, with Lightning CSS. */
import { posix } from 'node:path';
import { BuildError } from 'brocsmith';
import { Features, transform } from 'lightningcss';
import type { Bundle } from '../bundling/bundle.js';
import type { Sources } from '../bundling/sources.js';
import { encodePath } from '../html/index.js';
import { joined } from './join.js';
import type { PostcssOptions, Targets } from './options.js';
import { runPostcss } from './postcss.js';
import { type Sheet, Sheets } from './sheets.js';
import { type Compiled, mapText, placeThrough, traced } from './source-map.js';
import { DEFAULT_TARGETS, versionsFor } from './targets.js';

export interface StylesheetSettings {
  minify?: boolean;
  targets?: Targets;
  sourceMap?: boolean;
  postcss?: PostcssOptions;
}

/** A file, with `sheet` in place of its contents if it is on no disk. */
export interface StylesheetEntry {
  file: string;
  sheet?: Sheet;
}

const isMinified = (css: string): boolean => !/\s\{|\{\s/.test(css.replace(/\/\*.*?\*\/|"[^"\n]*"|'[^'\n]*'/gs, ''));

async function runLightning(
  sources: Sources,
  entry: string,
  input: Compiled,
  { minify, targets, sourceMap }: StylesheetSettings,
): Promise<Compiled> {
  const versions = await versionsFor(sources.ctx, targets ?? DEFAULT_TARGETS);
  try {
    const { code, map, warnings } = transform({
      filename: 'bundle.css',
      code: Buffer.from(input.css),
      minify,
      sourceMap,
      targets: versions,
      // What stands in for these two behaves differently, so it is used only for browsers that were asked for.
      exclude: targets === undefined ? Features.LightDark | Features.DirSelector : 0,
      drafts: { customMedia: true },
    });
    for (const { message, loc } of warnings)
      sources.warn(message, placeThrough(sources, entry, input.map, loc.line, loc.column));
    return {
      css: Buffer.from(code).toString(),
      map: map ? traced(JSON.parse(Buffer.from(map).toString()), () => input.map) : undefined,
    };
  } catch (cause) {
    const { message, loc } = cause as Error & { loc?: { line: number; column: number } };
    if (!loc) throw cause;
    const place = placeThrough(sources, entry, input.map, loc.line, loc.column);
    throw new BuildError(`The CSS cannot be read: ${message.replace(/\.$/, '')}.`, { ...place, cause });
  }
}

/** The stylesheet for the path `output`, with its source map and the files that it needs from outside the tree. */
export async function bundleStylesheet(
  sources: Sources,
  { file, sheet }: StylesheetEntry,
  output: string,
  settings: StylesheetSettings,
): Promise<Bundle> {
  const bundle: Bundle = new Map([[output, '']]);
  const sheets = new Sheets(sources, output, bundle);
  if (sheet) sheets.byFile.set(file, sheet);
  for (const each of sheet?.imports.values() ?? [file]) await sheets.load(each);
  const whole = joined(sheets.byFile, file);
  const processed = settings.postcss ? await runPostcss(sources, file, whole, settings.postcss) : whole;
  // Printing it anew must not undo the work of a plugin that minifies.
  const minify = settings.minify || (processed !== whole && isMinified(processed.css) && !isMinified(whole.css));
  const { css, map } = await runLightning(sources, file, processed, { ...settings, minify });
  if (!map) return bundle.set(output, css);
  bundle.set(`${output}.map`, mapText(sources, map));
  return bundle.set(output, `${css.trimEnd()}\n/*# sourceMappingURL=${encodePath(posix.basename(output))}.map */\n`);
}
