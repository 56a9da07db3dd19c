/** Makes one stylesheet of an entry and its imports, with Lightning CSS. */
import { posix } from 'node:path';
import { BuildError, type Place } from 'brocsmith';
import { bundleAsync, Features, type TransformResult, transform } from 'lightningcss';
import { encodePath } from '../html/index.js';
import type { Bundle } from './bundle.js';
import type { PostcssOptions, Targets } from './options.js';
import { runPostcss } from './postcss.js';
import { type Sheet, Sheets } from './sheets.js';
import { finishedMap, placeThrough } from './source-map.js';
import type { Sources } from './sources.js';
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

const DRAFTS = { customMedia: true };

const isMinified = (css: string): boolean => !/\s\{|\{\s/.test(css.replace(/\/\*.*?\*\/|"[^"\n]*"|'[^'\n]*'/gs, ''));

type ParseError = Error & { fileName?: string; loc?: { line: number; column: number } };

/** Files are parsed on several threads, so which of two faults a bundle reports is chance. This finds the first. */
function firstFault(sheets: ReadonlyMap<string, Sheet>): ParseError | undefined {
  try {
    for (const [filename, { css }] of sheets) transform({ filename, code: Buffer.from(css), drafts: DRAFTS });
    return undefined;
  } catch (error) {
    return error as ParseError;
  }
}

async function runLightning(
  sources: Sources,
  sheets: ReadonlyMap<string, Sheet>,
  entry: string,
  { minify, targets, sourceMap }: StylesheetSettings,
): Promise<TransformResult> {
  const placeOf = (file: string, line: number, column: number): Place =>
    placeThrough(sources, file, sheets.get(file)?.map, line, column);
  const versions = await versionsFor(sources.ctx, targets ?? DEFAULT_TARGETS);
  try {
    const result = await bundleAsync({
      filename: entry,
      projectRoot: sources.ctx.cwd,
      minify,
      sourceMap,
      targets: versions,
      // What stands in for these two behaves differently, so it is used only for browsers that were asked for.
      exclude: targets === undefined ? Features.LightDark | Features.DirSelector : 0,
      drafts: DRAFTS,
      resolver: {
        read: (file) => (sheets.get(file) as Sheet).css,
        resolve: (url, from) => sheets.get(from)?.imports.get(url) ?? { external: url },
      },
    });
    // Warnings arrive in the order in which threads finish.
    const files = [...sheets.keys()];
    const warnings = result.warnings.toSorted((a, b) => files.indexOf(a.loc.filename) - files.indexOf(b.loc.filename));
    for (const { message, loc } of warnings) sources.warn(message, placeOf(loc.filename, loc.line, loc.column));
    return result;
  } catch (error) {
    const cause = firstFault(sheets) ?? (error as ParseError);
    const { message, fileName, loc } = cause;
    if (!fileName || !loc) throw cause;
    throw new BuildError(`The CSS cannot be read: ${message}.`, { ...placeOf(fileName, loc.line, loc.column), cause });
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
  const loaded = new Sheets(sources, output, bundle);
  if (sheet) loaded.byFile.set(file, sheet);
  for (const each of sheet?.imports.values() ?? [file]) await loaded.load(each);
  let sheets = loaded.byFile;
  let { minify } = settings;
  if (settings.postcss) {
    const processed = await runPostcss(sources, sheets, file, settings.postcss);
    // Printing it anew must not undo the work of a plugin that minifies.
    minify ||= isMinified(processed.css) && ![...sheets.values()].every(({ css }) => isMinified(css));
    sheets = new Map([[file, { ...processed, imports: new Map() }]]);
  }
  const { code, map } = await runLightning(sources, sheets, file, { ...settings, minify });
  const css = [...loaded.remote, Buffer.from(code).toString()].join('\n');
  if (!map) return bundle.set(output, css);
  bundle.set(
    `${output}.map`,
    finishedMap(sources, JSON.parse(Buffer.from(map).toString()), sheets, loaded.remote.size),
  );
  return bundle.set(output, `${css.trimEnd()}\n/*# sourceMappingURL=${encodePath(posix.basename(output))}.map */\n`);
}
