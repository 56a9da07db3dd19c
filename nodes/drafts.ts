import { type Context, checkOptions, type Input, matcher, metal, type Node } from 'brocsmith';
import { folderPagesIn } from './reading/folder-pages.js';
import { OTHER_MARKUP } from './reading/other-markup.js';
import { PAGE_SOURCES } from './site/pages.js';

/** The options of {@link drafts}. */
export interface DraftsOptions {
  /** Keep drafts, as for a preview. */
  include?: boolean;
}

const PAGES = [PAGE_SOURCES, OTHER_MARKUP];
const isPage = matcher(PAGES);

const isDraft = (path: string | undefined, ctx: Context): boolean =>
  path !== undefined && ctx.meta[path]?.draft === true;

/** Whether `folder`, or one above it, has a draft as its page and no page that is published. The root is nobody's own. */
function belongsToDraft(folder: string, ctx: Context): boolean {
  if (folder === '') return false;
  if (!isDraft(folderPagesIn(ctx, folder)[0], ctx)) return belongsToDraft(folderOf(folder.slice(0, -1)), ctx);
  return ctx.list(PAGES).every((path) => !path.startsWith(folder) || isDraft(path, ctx));
}

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** Removes every file whose metadata has `draft: true`, and the files in a folder that a draft has to itself. */
export function drafts(input: Input, options: DraftsOptions = {}): Node {
  checkOptions('drafts', options, { include: 'boolean' });
  const { include = false } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', (file) => {
        const { draft } = file.meta;
        if (typeof draft === 'string' && /^(true|yes|on)$/i.test(draft)) {
          ctx.warn(`The page is built, since "${draft}" is text. Write draft: true to hold it back.`, { key: 'draft' });
        }
        if (include) return undefined;
        return draft === true || (!isPage(file.path) && belongsToDraft(folderOf(file.path), ctx)) ? null : undefined;
      }),
    { name: 'drafts', cacheKey: { include } },
  );
}
