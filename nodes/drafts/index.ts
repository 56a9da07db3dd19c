import { type Context, type Data, feature, type Input, matcher, metal, type Node, type OptionsOf } from 'brocsmith';
import { saysDraft, UNREAD } from '../front-matter/unread.js';
import { dateInPath } from '../infer/names.js';
import { textsIn, usedIn } from '../shared/held-back/mentions.js';
import { HELD_BACK, MARK, type Mark, NAMED, pageMark, removeMarked } from '../shared/held-back/record.js';
import { type Reason, RULES, type Rules, whyHeldBack } from '../shared/held-back/rules.js';
import { removeUnusedFiles } from '../shared/held-back/unused-files.js';
import { OTHER_MARKUP } from '../shared/reading/other-markup.js';
import { folderPagesIn } from '../shared/site/folder-pages.js';
import { PAGE_SOURCES } from '../shared/site/pages.js';
import { folderOf } from '../shared/text/paths.js';
import { textToSearchIn } from '../shared/text/to-search.js';
import { usedInProject } from './project-files.js';

const OPTIONS = {
  /** Keep every page, as for a preview. */
  include: 'boolean',
  /** Keep pages that are dated in the future, as for a list of events. */
  future: 'boolean',
} as const;

/** The options of {@link drafts}. */
export interface DraftsOptions extends OptionsOf<typeof OPTIONS> {}

const PAGES = [PAGE_SOURCES, OTHER_MARKUP];
const isPage = matcher(PAGES);
const isOtherMarkup = matcher(OTHER_MARKUP);
/** Where Jekyll keeps them. */
const DRAFTS_FOLDER = /(^|\/)_drafts\//;

function reasonFor(ctx: Context, path: string, rules: Rules): Reason | undefined {
  const meta = ctx.meta[path] as Data;
  if (!isPage(path)) return whyHeldBack(ctx, { meta, path }, rules);
  const isUnread = (isOtherMarkup(path) || meta[UNREAD] === true) && ctx.isText(path);
  if (DRAFTS_FOLDER.test(path) || (isUnread && saysDraft(textToSearchIn(ctx, path)))) return 'draft';
  return whyHeldBack(ctx, { meta, path, dateInName: () => dateInPath(path) }, rules);
}

/** Whether `folder`, or one above it, has a held-back page as its own and no page that is published. The root is nobody's own. */
function belongsToDraft(ctx: Context, folder: string, rules: Rules): boolean {
  if (folder === '') return false;
  if (DRAFTS_FOLDER.test(folder)) return true;
  const [own] = folderPagesIn(ctx, folder);
  if (own === undefined || !reasonFor(ctx, own, rules))
    return belongsToDraft(ctx, folderOf(folder.slice(0, -1)), rules);
  return ctx
    .memo('pages', () => ctx.list(PAGES))
    .every((path) => !path.startsWith(folder) || reasonFor(ctx, path, rules));
}

function markFor(ctx: Context, path: string, rules: Rules): Mark | undefined {
  const why = reasonFor(ctx, path, rules);
  if (isPage(path)) return why && pageMark(why);
  const folder = folderOf(path);
  return why || ctx.memo(`folder ${folder}`, () => belongsToDraft(ctx, folder, rules)) ? { kind: 'file' } : undefined;
}

/** Tells layouts which pages would be held back, so that a preview can show it. */
function previewed(input: Input, rules: Rules): Node {
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(PAGES, ({ path, meta }) => {
        const heldBack = reasonFor(ctx, path, rules);
        return heldBack && meta.heldBack === undefined ? { meta: { heldBack } } : undefined;
      }),
    { name: 'drafts', foresees: ['date'] },
  );
}

/**
 * Removes drafts, pages whose time has not come or is over, and the files that only those use.
 *
 * In `draft` and `published`, letter case and quotes do not matter. Any `draft` that is no plain "no" counts, with a warning if
 * it is no plain "yes" either.
 *
 * If `trip/index.md` (or `_index.md` or `README.md`) is held back, so is `trip/map.jpg`, unless another page in or below `trip/`
 * is published. The root is never held back. A picture, recording or document that a held-back page names goes too, unless
 * another page or a layout, stylesheet, script or data file of the project has its name. One that joins the tree later, as from
 * `public/`, is taken out by `links`. The rules also hold for a later `pagesFromData`, and for a book's summary and includes.
 */
export const drafts = feature('drafts', OPTIONS, (input, options: DraftsOptions) => {
  const { include = false, future = false } = options;
  const rules = { future };
  if (include) return previewed(input, rules);
  const pages = metal(
    input,
    async (_files, ctx) => {
      await ctx.each('**', ({ path }) => {
        const mark = markFor(ctx, path, rules);
        return mark && { meta: { [MARK]: mark } };
      });
      removeMarked(ctx);
      ctx.data[RULES] = rules;
    },
    { name: 'drafts', foresees: ['date', HELD_BACK, NAMED] },
  );
  // A node of its own, so that an edit to a draft's text does not make it look at every file again.
  return metal(
    pages,
    (_files, ctx) =>
      removeUnusedFiles(ctx, (paths) => [
        ...textsIn(ctx.data).flatMap((text) => usedIn(text, paths)),
        ...usedInProject(ctx, paths),
      ]),
    { name: 'drafts files', foresees: ['path'] },
  );
});
