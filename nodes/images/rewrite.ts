/** Puts the new markup into the pages, and the variants in the place of their sources. */
import { posix } from 'node:path';
import {
  BuildError,
  type Context,
  type File,
  type FileChange,
  type FileResult,
  type Pattern,
  type TreeReader,
} from 'brocsmith';
import { tailsOf } from '../fingerprint/mentions.js';
import { keepingMark, splice } from '../shared/html/index.js';
import { COPY_OF } from '../shared/site/marks.js';
import { firstWith, isMarked, isSvg } from './marks.js';
import { markupFor } from './markup.js';
import type { Plan, Series } from './measure.js';
import type { Settings } from './options.js';
import type { Use } from './uses.js';

const planOf = (ctx: Context, path: string): Plan | undefined =>
  (ctx.inputs.measured as TreeReader).meta[path]?.['images:plan'];

const seriesFor = (wants: Use['wants'], { series }: Plan): Series[] =>
  wants === 'all' ? series : wants === 'last' ? series.slice(-1) : [];

function rewritePage(ctx: Context, file: File, sizes: string | undefined): FileResult {
  const uses: Use[] | undefined = (ctx.inputs.scanned as TreeReader).meta[file.path]?.['images:uses'];
  if (uses === undefined) return undefined;
  const html = file.text;
  // A logo in SVG is seldom what the visitor waits for.
  const first = uses.findIndex(({ target }) => !isSvg(target));
  const edits = uses.map(({ start, end, target, wants, varies }, at) => {
    const plan = planOf(ctx, target) as Plan;
    if (plan.fault !== undefined) {
      throw new BuildError(
        `The image ${ctx.origin(target) ?? target} ${plan.fault}. Replace it, or give its <img> the attribute data-images-ignore.`,
        { near: posix.basename(target) },
      );
    }
    const lazy = at !== first && !isSvg(target);
    const showing = { size: varies ? undefined : plan.size, series: seriesFor(wants, plan), lazy, sizes };
    return { start, end, text: markupFor(html.slice(start, end), showing) };
  });
  return { text: keepingMark(file, splice(html, edits)) };
}

const isNeeded = (ctx: Context, path: string): boolean =>
  isMarked(ctx, 'linked', path) || tailsOf(path).some((tail) => isMarked(ctx, 'mentioned', tail));

function replaceImage(ctx: Context, { path }: File, keepOriginals: boolean): FileResult {
  const plan = planOf(ctx, path);
  if (plan === undefined || plan.series.length === 0) return undefined;
  const wants = (['all', 'last'] as const).find((fact) => isMarked(ctx, fact, path)) ?? 'size';
  const stays = keepOriginals || wants === 'size' || isNeeded(ctx, path);
  const variants = seriesFor(wants, plan).flatMap(({ files }) => files);
  // The one that is no copy is the source under a new name, where a later `feed` or `seo` finds it.
  const heir = stays ? undefined : variants.at(-1);
  // Damage deep within the file shows only when it is encoded.
  const page = firstWith(ctx, wants, path) as string;
  const note = `It is shown on ${ctx.origin(page) ?? page}.`;
  const made = variants.map(
    (each): FileChange => ({
      path: posix.join(posix.dirname(path), each.name),
      later: { by: 'image', options: each.variant, note },
      meta: each === heir ? {} : { [COPY_OF]: path },
    }),
  );
  // The first result keeps the file's identity.
  if (!stays) return made.toReversed();
  const options = keepOriginals ? undefined : plan.original;
  return [options ? { later: { by: 'image without metadata', options, note } } : {}, ...made];
}

export async function rewriteFiles(ctx: Context, raster: Pattern, settings: Settings): Promise<void> {
  await ctx.each(settings.pattern, (file) => rewritePage(ctx, file, settings.sizes));
  await ctx.each(raster, (file) => replaceImage(ctx, file, settings.keepOriginals));
}
