/** Makes one stylesheet of an entry and its imports, with Lightning CSS. */
import { dirname, posix } from 'node:path';
import { BuildError } from 'brocsmith';
import { Features, type TransformResult, transform } from 'lightningcss';
import type { Bundle } from '../shared/bundling/bundle.js';
import type { Sources } from '../shared/bundling/sources.js';
import { encodePath } from '../shared/html/index.js';
import { withoutComments } from './css-scan.js';
import { hideFallbacks, showFallbacks } from './fallbacks.js';
import { joined } from './join.js';
import { takeLicences, withLicences } from './licences.js';
import { type PostcssOptions, pluginNames, type Targets } from './options.js';
import { hidePrefixes, lostPrefixes, showPrefixes } from './prefixes.js';
import { type Sheet, Sheets } from './sheets.js';
import { type Compiled, mapText, placeThrough, traced } from './source-map.js';
import { DEFAULT_TARGETS, TAILWIND_TARGETS, versionsAfterPostcss, versionsFor } from './targets.js';

export interface StylesheetSettings {
  minify?: boolean;
  targets?: Targets;
  sourceMap?: boolean;
  postcss?: PostcssOptions;
  /** Works on the entry with its imports in place, before PostCSS does. */
  expand?(sources: Sources, entry: string, whole: Compiled): Promise<Compiled>;
}

/** A file, with `sheet` in place of its contents if it is on no disk. */
export interface StylesheetEntry {
  file: string;
  sheet?: Sheet;
}

const bare = (css: string): string => css.replace(/\/\*.*?\*\/\n?|"[^"\n]*"|'[^'\n]*'/gs, '');
const isTight = (css: string): boolean => !/\s\{|\{\s/.test(bare(css));

/** Whether a plugin has minified. Any other leaves the line end that `joined` puts last, however the sources are spaced. */
const wasMinified = (before: string, after: string): boolean =>
  !bare(after).includes('\n') || (isTight(after) && !isTight(before));

function runLightning(
  sources: Sources,
  entry: string,
  input: Compiled,
  { minify, targets, sourceMap, postcss }: StylesheetSettings,
): Compiled {
  const isTailwind = input.css.includes('/*! tailwindcss v4');
  const defaults = isTailwind ? TAILWIND_TARGETS : DEFAULT_TARGETS;
  const versions =
    targets === undefined && postcss
      ? versionsAfterPostcss(sources, dirname(entry), pluginNames(postcss), defaults)
      : versionsFor(sources, targets ?? defaults);
  const run = (css: string): TransformResult =>
    transform({
      filename: 'bundle.css',
      code: Buffer.from(css),
      minify,
      sourceMap,
      targets: versions,
      // What stands in for these two behaves differently, so it is used only for browsers that were asked for.
      exclude: targets === undefined ? Features.LightDark | Features.DirSelector : 0,
      // Any text in a page can pass for a class and make a broken rule, which Tailwind itself drops in this way.
      errorRecovery: isTailwind,
      drafts: { customMedia: true },
    });
  const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString();
  try {
    const { css, licences } = takeLicences(postcss ? hideFallbacks(input.css) : input.css);
    const first = run(css);
    for (const { message, loc } of first.warnings)
      sources.warn(message, placeThrough(sources, entry, input.map, loc.line, loc.column));
    const lost = postcss ? lostPrefixes(withoutComments(css), textOf(first.code)) : new Set<string>();
    const { code, map } = lost.size > 0 ? run(hidePrefixes(css, lost)) : first;
    const made = {
      css: postcss ? showFallbacks(showPrefixes(textOf(code), lost)) : textOf(code),
      map: map ? traced(JSON.parse(textOf(map)), () => input.map) : undefined,
    };
    return withLicences(made, licences);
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
  const sheets = new Sheets(sources, file, output, bundle);
  if (sheet) sheets.byFile.set(file, sheet);
  for (const each of sheet?.imports.values() ?? [file]) await sheets.load(each);
  const whole = joined(sheets.byFile, file);
  const expanded = settings.expand ? await settings.expand(sources, file, whole) : whole;
  const processed = settings.postcss
    ? await (await import('./postcss.js')).runPostcss(sources, file, expanded, settings.postcss)
    : expanded;
  // Printing it anew must not undo the work of a plugin that minifies.
  const minify = settings.minify || (processed !== expanded && wasMinified(expanded.css, processed.css));
  const { css, map } = runLightning(sources, file, processed, { ...settings, minify });
  if (!map) return bundle.set(output, css);
  bundle.set(`${output}.map`, mapText(sources, map));
  return bundle.set(output, `${css.trimEnd()}\n/*# sourceMappingURL=${encodePath(posix.basename(output))}.map */\n`);
}
