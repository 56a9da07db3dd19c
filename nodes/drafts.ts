import { type Context, checkOptions, type File, type Input, matcher, metal, type Node } from 'brocsmith';
import { saysDraft, UNREAD } from './front-matter/unread.js';
import { counted, warnOfCounted } from './shared/reading/one-warning.js';
import { OTHER_MARKUP } from './shared/reading/other-markup.js';
import { folderPagesIn } from './shared/site/folder-pages.js';
import { PAGE_SOURCES } from './shared/site/pages.js';

/** The options of {@link drafts}. */
export interface DraftsOptions {
  /** Keep drafts, as for a preview. */
  include?: boolean;
}

const PAGES = [PAGE_SOURCES, OTHER_MARKUP];
const isPage = matcher(PAGES);
const isOtherMarkup = matcher(OTHER_MARKUP);

const isDraft = (path: string | undefined, ctx: Context): boolean =>
  path !== undefined && ctx.meta[path]?.draft === true;

/** Whether `folder`, or one above it, has a draft as its page and no page that is published. The root is nobody's own. */
function belongsToDraft(folder: string, ctx: Context): boolean {
  if (folder === '') return false;
  if (!isDraft(folderPagesIn(ctx, folder)[0], ctx)) return belongsToDraft(folderOf(folder.slice(0, -1)), ctx);
  return ctx.memo('pages', () => ctx.list(PAGES)).every((path) => !path.startsWith(folder) || isDraft(path, ctx));
}

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

const isUnreadDraft = (file: File): boolean =>
  (isOtherMarkup(file.path) || file.meta[UNREAD] === true) && file.isText && saysDraft(file.text);

/** Removes every file whose metadata has `draft: true`, and the files in a folder that a draft has to itself. */
export function drafts(input: Input, options: DraftsOptions = {}): Node {
  checkOptions('drafts', options, { include: 'boolean' });
  const { include = false } = options;
  return metal(
    input,
    async (_files, ctx) => {
      await ctx.each('**', (file) => {
        const { draft } = file.meta;
        if (typeof draft === 'string' && /^(true|yes|on)$/i.test(draft.trim())) {
          ctx.warn(`The page is built, since "${draft}" is text. Write draft: true to hold it back.`, { key: 'draft' });
        }
        if (draft === undefined && file.meta.Draft === true)
          ctx.warn('The page is built, since "Draft" has a capital. Write draft: true to hold it back.', {
            key: 'Draft',
          });
        if (include) return undefined;
        if (draft === true) return null;
        if (isPage(file.path)) return draft === undefined && isUnreadDraft(file) ? counted(file) : undefined;
        const folder = folderOf(file.path);
        return ctx.memo(`folder ${folder}`, () => belongsToDraft(folder, ctx)) ? null : undefined;
      });
      await warnOfCounted(
        ctx,
        'draft',
        (pages) => `${pages} will be published, since nothing read the front matter that says "draft".`,
      );
    },
    { name: 'drafts', cacheKey: { include } },
  );
}
