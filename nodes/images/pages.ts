/** Puts the new markup into a page, and the names of made files into its sharing tags or into a feed. */
import { posix } from 'node:path';
import {
  BuildError,
  type Context,
  type File,
  type FileResult,
  matcher,
  type Page,
  type Pattern,
  urlOf,
} from 'brocsmith';
import { SILENT } from '../fingerprint/mentions.js';
import { absoluteUrl, type Edit, splice } from '../kit.js';
import { encodePath, keepingMark } from '../shared/html/index.js';
import { fullSiteUrl, fullUrl, SHARING, type Sharing } from '../shared/links/sharing-image.js';
import { stylesFor } from './boxes.js';
import { isSvg } from './marks.js';
import { markupFor } from './markup.js';
import { planOf, sharedOf } from './measure.js';
import type { Encoding, Settings } from './options.js';
import { type Named, namedForSharing, type Share, sharesIn } from './shares.js';
import { type Use, usesIn } from './uses.js';

async function editsForUses(
  ctx: Context,
  html: string,
  uses: readonly Use[],
  { sizes, encoding }: Settings,
): Promise<Edit[]> {
  // A logo in SVG is seldom what the visitor waits for.
  const first = uses.findIndex(({ target }) => !isSvg(target));
  const made: (Edit & ReturnType<typeof markupFor>)[] = [];
  for (const [at, use] of uses.entries()) {
    const { start, end, target } = use;
    const plan = await planOf(ctx, target, encoding);
    if (plan.fault !== undefined) {
      throw new BuildError(
        `The image ${ctx.origin(target) ?? target} ${plan.fault}. Replace it, or give its <img> the attribute data-images-ignore.`,
        { near: posix.basename(target) },
      );
    }
    const lazy = at !== first && !isSvg(target);
    made.push({ start, end, ...markupFor(html.slice(start, end), { use, plan, lazy, sizes }) });
  }
  const boxes = made.flatMap(({ box }) => box ?? []);
  return [...stylesFor(html, boxes), ...made];
}

async function editsForShare(
  ctx: Context,
  { start, end, target, wants, type }: Share,
  encoding: Encoding,
): Promise<Edit[]> {
  const made =
    wants === 'shared' ? await sharedOf(ctx, target, encoding) : (await planOf(ctx, target, encoding)).fallback;
  if (made === undefined) return [];
  const name = { start, end, text: encodePath(made.name).replaceAll("'", '%27') };
  return type ? [name, { ...type, text: `image/${made.variant.format}` }] : [name];
}

async function sharingFor(
  ctx: Context,
  path: string,
  { url, isOwn, target }: Named,
  encoding: Encoding,
): Promise<Sharing> {
  const made = await sharedOf(ctx, target, encoding);
  const full = made
    ? absoluteUrl(urlOf(posix.join(posix.dirname(target), made.name)), ctx.data.site?.url)
    : (isOwn ? fullUrl : fullSiteUrl)(url, ctx.page(path) as Page, ctx);
  return { path, url, full };
}

async function rewritePage(ctx: Context, file: File, settings: Settings, isOurs: boolean): Promise<FileResult> {
  const { path } = file;
  const scan = /\.x?html?$/i.test(path) ? usesIn(ctx, file) : undefined;
  for (const near of scan?.stranded ?? [])
    ctx.warn(`The image "${near}" is left as it is, since its page has moved. Put links before images.`, { near });
  // With no pages to work on, nothing is made for a feed either, and sharp is not needed.
  if (scan ? !isOurs : settings.pattern.length === 0) return undefined;
  const edits = scan?.uses.length ? await editsForUses(ctx, file.text, scan.uses, settings) : [];
  for (const share of sharesIn(ctx, file, scan ? scan.from : path))
    edits.push(...(await editsForShare(ctx, share, settings.encoding)));
  const [named] = scan ? namedForSharing(ctx, file) : [];
  return {
    text: edits.length > 0 ? keepingMark(file, splice(file.text, edits)) : undefined,
    meta: named && { [SHARING]: await sharingFor(ctx, path, named, settings.encoding) },
  };
}

export function rewritePages(ctx: Context, files: Pattern, settings: Settings): Promise<void> {
  const matches = matcher(settings.pattern);
  return ctx.each(files, (file) =>
    SILENT.test(file.path) || !file.isText ? undefined : rewritePage(ctx, file, settings, matches(file.path)),
  );
}
