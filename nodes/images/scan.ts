/** Finds out which images the pages show, and which originals something else still needs. */
import { type Context, type File, type FileResult, matcher, type Pattern } from 'brocsmith';
import { endingsIn, mentionAtEnd, SILENT } from '../fingerprint/mentions.js';
import { isStylesheet } from '../fingerprint/references.js';
import { chunkOf } from '../shared/bundling/unions.js';
import { isPage } from '../shared/html/index.js';
import { pathsOf } from '../shared/links/paths.js';
import { textToSearch } from '../shared/text/to-search.js';
import { markFor, RASTER_EXTENSIONS } from './marks.js';
import { namedForSharing, sharesIn } from './shares.js';
import { type PageScan, usesIn } from './uses.js';

const URL_AT_END = /(?<![^\s"'`()<>=;,[\]])[^\s"'`()<>=;,[\]]*$/;

/** The marks for every other place that names an image. Where it is not sure which is meant, it errs towards too many. */
function mentions(ctx: Context, file: File, { settled, from }: Pick<PageScan, 'settled' | 'from'>): string[] {
  const { path } = file;
  // Elsewhere, as in a script, there is no telling where a relative URL starts.
  const hasPlace = isPage(path) || isStylesheet(path);
  return endingsIn(textToSearch(file), [RASTER_EXTENSIONS], settled).map((before) => {
    const url = URL_AT_END.exec(before)?.[0] ?? '';
    const isWhole = /["'(=]/.test(before.at(-url.length - 1) ?? '');
    const isSure = /^(\/|https?:)/.test(url) || (hasPlace && isWhole);
    const target = isSure ? pathsOf(ctx, url, from).find((each) => Object.hasOwn(ctx.files, each)) : undefined;
    return target === undefined ? markFor('mentioned', mentionAtEnd(before)) : markFor('linked', target);
  });
}

/** Adds the marks for what `files` want. Only the pages that match `pattern` get new markup. */
export async function scanFiles(ctx: Context, files: Pattern, pattern: Pattern, hasRaster: boolean): Promise<void> {
  const matches = matcher(pattern);
  await ctx.each(files, (file): FileResult => {
    const { path } = file;
    if (SILENT.test(path) || !file.isText) return undefined;
    const isHtml = /\.x?html?$/i.test(path);
    const scan = isHtml ? usesIn(ctx, file) : { uses: [], settled: [], from: path };
    // With no pages to work on, nothing is made for a feed either, and sharp is not needed.
    const isOurs = isHtml ? matches(path) : pattern.length > 0;
    const uses = isOurs ? scan.uses : [];
    const shares = isOurs ? sharesIn(ctx, file, scan.from) : [];
    const settled = isOurs ? [...scan.settled, ...shares].sort((a, b) => a.start - b.start) : [];
    const marks = [
      ...[...uses, ...shares].map(({ wants, target }) => markFor(wants, target)),
      ...(isHtml && isOurs ? namedForSharing(ctx, file) : []).flatMap((each) =>
        each ? markFor('shared', each.target) : [],
      ),
      ...(hasRaster ? mentions(ctx, file, { settled, from: scan.from }) : []),
    ];
    return marks.length > 0 ? { emit: { [chunkOf(path)]: [...new Set(marks)].sort() } } : undefined;
  });
  await ctx.gather((_chunk, items) => {
    const firsts: Record<string, string> = {};
    for (const { from, value } of items) for (const mark of value) firsts[mark] ??= from;
    return { emit: firsts };
  });
  await ctx.gather((path, items) => ({ files: [{ path, text: items.map(({ value }) => value).sort()[0] }] }));
}
