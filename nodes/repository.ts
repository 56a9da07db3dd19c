import { posix } from 'node:path';
import {
  type Context,
  type File,
  type FileChange,
  feature,
  metal,
  type OptionsOf,
  type Pattern,
  refuse,
  rewrite,
} from 'brocsmith';
import { isExternal, type Reference, replaceUrls, scanHtml } from './kit.js';
import { encodePath, HTML } from './shared/html/index.js';
import { counted, warnOfCounted } from './shared/reading/one-warning.js';

const OPTIONS = {
  /**
   * Where the source folder is shown on the web, such as `https://github.com/owner/name/tree/main/docs`. In an address of
   * GitHub's or GitLab's form, `tree` becomes `blob` for links, `raw` for images and `edit` for `editUrl`. Such an image is then
   * loaded from that host. A link that comes back into the folder, as `../docs/setup.md` or `/docs/setup.md`, stays on the site.
   */
  url: 'string',
  /** Give each page `editUrl`. On by default. */
  edit: 'boolean',
  /** The pages. By default all HTML. */
  pattern: 'glob',
} as const;

/** The options of {@link repository}. */
export interface RepositoryOptions extends OptionsOf<typeof OPTIONS> {}

/** The address of a folder at GitHub or GitLab: the repository, the branch, and the path in it. */
const IN_BRANCH = /^(.+?\/[^/]+\/[^/]+(?:\/-)?)\/(?:tree|blob|edit)\/([^/]+\/)(.*)$/;

const leavesFolder = (url: string, { source }: File): boolean =>
  !isExternal(url) &&
  !url.startsWith('/') &&
  /^\.\.(\/|$)/.test(posix.join(posix.dirname(source), url.replace(/[?#].*/s, '')));

/** The address of `folder`, which ends in a slash, in a view such as `blob`. */
function shownAs(folder: string, view: string): string {
  const [, home, branch, inner] = IN_BRANCH.exec(folder) ?? [];
  return home ? `${home}/${view}/${branch}${inner}` : folder;
}

function linked(file: File, ctx: Context, folder: string): string {
  const inner = IN_BRANCH.exec(folder)?.[3];
  const own = encodePath(file.source);
  const destination = ({ url, attribute }: Reference): string | undefined => {
    // At GitHub a link from the root starts at the root of the repository.
    if (inner && url.startsWith(`/${inner}`) && ctx.list(`${inner}**`).length === 0) return url.slice(inner.length);
    if (!leavesFolder(url, file)) return undefined;
    const base = shownAs(folder, attribute === 'href' ? 'blob' : 'raw');
    const { href } = new URL(url, base + own);
    return href.startsWith(base) ? `/${href.slice(base.length)}` : href;
  };
  return replaceUrls(file.text, scanHtml(file.text).references, destination);
}

function withEditUrl({ isText, origin, source, meta }: File, folder: string): FileChange | undefined {
  if (!isText || origin === undefined || meta.editUrl !== undefined) return undefined;
  return { meta: { editUrl: shownAs(folder, 'edit') + encodePath(source) } };
}

async function warnOfLeavingLinks(ctx: Context, pattern: Pattern): Promise<void> {
  await ctx.each(pattern, (file) => {
    if (!file.isText || !file.text.includes('..')) return undefined;
    return scanHtml(file.text).references.some((each) => leavesFolder(each.url, file)) ? counted(file) : undefined;
  });
  await warnOfCounted(
    ctx,
    'page',
    (pages) => `Links leave the source folder in ${pages}. Give the address of its repository to send them there.`,
  );
}

/** Sends the links that leave the source folder to its repository, and gives each page `editUrl`. */
export const repository = feature('repository', OPTIONS, (input, options: RepositoryOptions) => {
  const { url = '', edit = true, pattern = HTML } = options;
  if (url !== '' && !(/^https?:\/\/[^?#]+$/.test(url) && URL.canParse(url)))
    refuse(
      'repository',
      `"url" must be an address such as https://github.com/owner/name/tree/main/docs, not "${url}".`,
    );
  // The front page of a repository shows its default branch.
  const named = url.replace(/^(https:\/\/github\.com\/[^/]+\/[^/]+?)(?:\.git)?\/?$/, '$1/tree/HEAD');
  const folder = named && new URL(named).href.replace(/\/*$/, '/');
  const common = { name: 'repository', foresees: ['path'] };
  if (folder === '') return metal(input, (_files, ctx) => warnOfLeavingLinks(ctx, pattern), { ...common, writes: {} });
  const relinked = rewrite(input, (_text, file, ctx) => linked(file, ctx, folder), { ...common, pattern });
  if (!edit) return relinked;
  return metal(relinked, (_files, ctx) => ctx.each(pattern, (file) => withEditUrl(file, folder)), {
    ...common,
    name: 'repository editUrl',
  });
});
