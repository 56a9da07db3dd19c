/** Puts the variants that some page wants in the place of their sources. */
import { posix } from 'node:path';
import type { Context, File, FileChange, FileResult, Pattern } from 'brocsmith';
import { tailsOf } from '../fingerprint/mentions.js';
import { DRAWN_FROM, SHARED_AS } from '../shared/links/sharing-image.js';
import { COPY_OF } from '../shared/site/marks.js';
import { firstWith, isMarked } from './marks.js';
import { type MadeFile, planOf, sharedOf } from './measure.js';
import { withoutNotes } from './notes/index.js';
import type { Encoding, Settings } from './options.js';

/** On a file that still holds the text of an SVG: how the picture is made of that. */
const TO_DRAW = 'images:toDraw';

const beside = (path: string, { name }: MadeFile): string => posix.join(posix.dirname(path), name);

const isNeeded = (ctx: Context, path: string): boolean =>
  isMarked(ctx, 'linked', path) || tailsOf(path).some((tail) => isMarked(ctx, 'mentioned', tail));

/** Damage deep within a file shows only when it is encoded, so the error then names a page. */
function encoding(ctx: Context, { variant }: MadeFile, page: string | undefined): FileChange['later'] {
  return { by: 'image', options: variant, note: page && `It is shown on ${ctx.origin(page) ?? page}.` };
}

/** What a node makes on demand, such as a card, comes from no camera, and to read it would make it now. */
function withoutPosition(file: File, isShown: boolean): FileChange | undefined {
  if (!isShown && file.laterKey !== undefined) return undefined;
  const { bytes } = file;
  if (withoutNotes(bytes, isShown).equals(bytes)) return undefined;
  return { later: { by: 'image without notes', options: { camera: isShown } } };
}

async function replacePhoto(ctx: Context, file: File, settings: Settings): Promise<FileResult> {
  const { path } = file;
  const wants = (['all', 'last'] as const).find((fact) => isMarked(ctx, fact, path));
  const [isSized, isShared] = [isMarked(ctx, 'size', path), isMarked(ctx, 'shared', path)];
  const plan = wants && (await planOf(ctx, path, settings.encoding));
  const shared = isShared ? await sharedOf(ctx, path, settings.encoding) : undefined;
  const offered = plan && wants === 'all' ? plan.series.flatMap(({ files }) => files) : [];
  const wanted = [shared, plan?.fallback, ...offered].filter((each): each is MadeFile => each !== undefined);
  const files = wanted.filter((each, at) => wanted.findIndex(({ name }) => name === each.name) === at);
  const isReplaced = plan?.fallback !== undefined && !isSized && !(isShared && !shared);
  const stays = settings.keepOriginals !== false || !isReplaced || isNeeded(ctx, path);
  const made = files.map(
    (each, at): FileChange => ({
      path: beside(path, each),
      later: encoding(ctx, each, firstWith(ctx, wants ?? 'shared', path)),
      // The first result keeps the file's identity: it is the source under a new name, where `feed` or `seo` finds it.
      meta: at === 0 && !stays ? {} : { [COPY_OF]: path },
    }),
  );
  if (!stays) return made;
  const original = {
    ...(settings.keepOriginals !== true && withoutPosition(file, wants !== undefined || isSized)),
    ...(shared && { meta: { [SHARED_AS]: beside(path, shared) } }),
  };
  return [original, ...made];
}

/** The PNG of an SVG that is shared starts as a new file, so that the SVG is left alone and a server need not wait to send it. */
async function offerDrawing(ctx: Context, file: File, options: Encoding): Promise<FileResult> {
  const { path } = file;
  const made = isMarked(ctx, 'shared', path) ? await sharedOf(ctx, path, options) : undefined;
  if (made === undefined) return undefined;
  const later = encoding(ctx, made, firstWith(ctx, 'shared', path));
  return { emit: { [beside(path, made)]: { [COPY_OF]: path, [DRAWN_FROM]: path, [TO_DRAW]: later } } };
}

export async function makeFiles(ctx: Context, photos: Pattern, settings: Settings): Promise<void> {
  await ctx.each('**/*.svg', (file) => offerDrawing(ctx, file, settings.encoding));
  await ctx.gather((path, items) => ({
    files: items.map(({ from, value }) => ({ path, bytes: ctx.bytes(from), meta: value })),
  }));
  await ctx.each(photos, (file) => {
    const later = file.meta[TO_DRAW];
    return later ? { later, meta: { [TO_DRAW]: undefined } } : replacePhoto(ctx, file, settings);
  });
}
