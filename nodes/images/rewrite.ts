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
import { type Edit, encodePath, keepingMark, splice } from '../shared/html/index.js';
import { SHARED_AS } from '../shared/links/sharing-image.js';
import { COPY_OF } from '../shared/site/marks.js';
import { stylesFor } from './boxes.js';
import { firstWith, isMarked, isSvg } from './marks.js';
import { markupFor } from './markup.js';
import type { MadeFile, Plan } from './measure.js';
import type { Settings } from './options.js';
import { PAGES_AND_FEEDS, type Share } from './shares.js';
import type { Use } from './uses.js';

const planOf = (ctx: Context, path: string): Plan | undefined =>
  (ctx.inputs.measured as TreeReader).meta[path]?.['images:plan'];

function editsForUses(ctx: Context, html: string, uses: readonly Use[], sizes: string | undefined): Edit[] {
  // A logo in SVG is seldom what the visitor waits for.
  const first = uses.findIndex(({ target }) => !isSvg(target));
  const made = uses.map((use, at) => {
    const { start, end, target } = use;
    const plan = planOf(ctx, target) as Plan;
    if (plan.fault !== undefined) {
      throw new BuildError(
        `The image ${ctx.origin(target) ?? target} ${plan.fault}. Replace it, or give its <img> the attribute data-images-ignore.`,
        { near: posix.basename(target) },
      );
    }
    const lazy = at !== first && !isSvg(target);
    return { start, end, ...markupFor(html.slice(start, end), { use, plan, lazy, sizes }) };
  });
  const boxes = made.flatMap(({ box }) => box ?? []);
  return [...stylesFor(html, boxes), ...made];
}

function editsForShare(ctx: Context, { start, end, target, wants, type }: Share): Edit[] {
  const made = planOf(ctx, target)?.[wants === 'shared' ? 'shared' : 'fallback'];
  if (made === undefined) return [];
  const name = { start, end, text: encodePath(made.name).replaceAll("'", '%27') };
  return type ? [name, { ...type, text: `image/${made.variant.format}` }] : [name];
}

function rewriteText(ctx: Context, file: File, sizes: string | undefined): FileResult {
  const found = (ctx.inputs.scanned as TreeReader).meta[file.path];
  const uses: Use[] | undefined = found?.['images:uses'];
  if (uses === undefined) return undefined;
  const shares: Share[] = found?.['images:shares'];
  const edits = [...editsForUses(ctx, file.text, uses, sizes), ...shares.flatMap((each) => editsForShare(ctx, each))];
  return edits.length > 0 ? { text: keepingMark(file, splice(file.text, edits)) } : undefined;
}

const isNeeded = (ctx: Context, path: string): boolean =>
  isMarked(ctx, 'linked', path) || tailsOf(path).some((tail) => isMarked(ctx, 'mentioned', tail));

function replaceImage(ctx: Context, { path }: File, keepOriginals: Settings['keepOriginals']): FileResult {
  const plan = planOf(ctx, path);
  if (plan === undefined) return undefined;
  const wants = (['all', 'last'] as const).find((fact) => isMarked(ctx, fact, path));
  const shared = isMarked(ctx, 'shared', path) ? plan.shared : undefined;
  const offered = wants === 'all' ? plan.series.flatMap(({ files }) => files) : [];
  const wanted = [shared, wants && plan.fallback, ...offered].filter((each): each is MadeFile => each !== undefined);
  const files = wanted.filter((each, at) => wanted.findIndex(({ name }) => name === each.name) === at);
  const isReplaced = wants !== undefined && plan.fallback !== undefined && !isMarked(ctx, 'size', path);
  const stays = keepOriginals !== false || !isReplaced || isNeeded(ctx, path);
  // Damage deep within the file shows only when it is encoded.
  const page = firstWith(ctx, wants ?? 'shared', path);
  const note = page && `It is shown on ${ctx.origin(page) ?? page}.`;
  const beside = ({ name }: MadeFile): string => posix.join(posix.dirname(path), name);
  const made = files.map(
    (each, at): FileChange => ({
      path: beside(each),
      later: { by: 'image', options: each.variant, note },
      // The first result keeps the file's identity: it is the source under a new name, where `feed` or `seo` finds it.
      meta: at === 0 && !stays ? {} : { [COPY_OF]: path },
    }),
  );
  if (!stays) return made;
  const original = {
    ...(plan.strip && keepOriginals !== true && { later: { by: 'image without notes', options: plan.strip } }),
    ...(shared && { meta: { [SHARED_AS]: beside(shared) } }),
  };
  return [original, ...made];
}

export async function rewriteFiles(ctx: Context, images: Pattern, settings: Settings): Promise<void> {
  await ctx.each(PAGES_AND_FEEDS, (file) => rewriteText(ctx, file, settings.sizes));
  await ctx.each(images, (file) => replaceImage(ctx, file, settings.keepOriginals));
}
