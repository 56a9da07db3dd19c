import { posix } from 'node:path';
import {
  type Context,
  checkOptions,
  type File,
  type FileChange,
  type Input,
  metal,
  type Node,
  type Pattern,
  refuse,
} from 'brocsmith';
import {
  encodePath,
  HTML,
  isExternal,
  keepingMark,
  type Reference,
  replaceUrls,
  scanHtml,
} from './shared/html/index.js';
import { counted, warnOfCounted } from './shared/reading/one-warning.js';

/** The options of {@link repository}. */
export interface RepositoryOptions {
  /** Where the source folder is shown on the web, such as `https://github.com/owner/name/tree/main/docs`. */
  url?: string;
  /** Give each page `editUrl`. On by default. */
  edit?: boolean;
  /** The pages. By default all HTML. */
  pattern?: Pattern;
}

/** The address of a folder at GitHub or GitLab: the repository, the branch, and the path in it. */
const IN_BRANCH = /^(.+?\/[^/]+\/[^/]+(?:\/-)?)\/(?:tree|blob|edit)\/([^/]+\/)(.*)$/;

const leavesFolder = (url: string, { source }: File): boolean =>
  !isExternal(url) &&
  !url.startsWith('/') &&
  /^\.\.(\/|$)/.test(posix.join(posix.dirname(source), url.replace(/[?#].*/s, '')));

/** `folder` ends in a slash. */
function linked(file: File, ctx: Context, folder: string, edit: boolean): FileChange {
  const [, home, branch, inner] = IN_BRANCH.exec(folder) ?? [];
  const shownAs = (view: string): string => (home ? `${home}/${view}/${branch}${inner}` : folder);
  const own = encodePath(file.source);
  const destination = ({ url, attribute }: Reference): string | undefined => {
    // At GitHub a link from the root starts at the root of the repository.
    if (inner && url.startsWith(`/${inner}`) && ctx.list(`${inner}**`).length === 0) return url.slice(inner.length);
    if (!leavesFolder(url, file)) return undefined;
    const base = shownAs(attribute === 'href' ? 'blob' : 'raw');
    const { href } = new URL(url, base + own);
    return href.startsWith(base) ? `/${href.slice(base.length)}` : href;
  };
  const text = replaceUrls(file.text, scanHtml(file.text).references, destination);
  const isEditable = edit && file.origin !== undefined && file.meta.editUrl === undefined;
  return {
    text: text === file.text ? undefined : keepingMark(file, text),
    meta: isEditable ? { editUrl: shownAs('edit') + own } : undefined,
  };
}

/** Sends the links that leave the source folder to its repository, and gives each page `editUrl`. */
export function repository(input: Input, options: RepositoryOptions = {}): Node {
  checkOptions('repository', options, { url: 'string', edit: 'boolean', pattern: 'glob' });
  const { url = '', edit = true, pattern = HTML } = options;
  if (url !== '' && !(/^https?:\/\/[^?#]+$/.test(url) && URL.canParse(url)))
    refuse(
      'repository',
      `"url" must be an address such as https://github.com/owner/name/tree/main/docs, not "${url}".`,
    );
  // The front page of a repository shows its default branch.
  const named = url.replace(/^(https:\/\/github\.com\/[^/]+\/[^/]+?)(?:\.git)?\/?$/, '$1/tree/HEAD');
  const folder = named && new URL(named).href.replace(/\/*$/, '/');
  return metal(
    input,
    async (_files, ctx) => {
      await ctx.each(pattern, (file) => {
        if (!file.isText) return undefined;
        if (folder !== '') return linked(file, ctx, folder, edit);
        const leaves =
          file.text.includes('..') && scanHtml(file.text).references.some((each) => leavesFolder(each.url, file));
        return leaves ? counted(file) : undefined;
      });
      await warnOfCounted(
        ctx,
        'page',
        (pages) => `Links leave the source folder in ${pages}. Give the address of its repository to send them there.`,
      );
    },
    { name: 'repository', cacheKey: { folder, edit, pattern }, foresees: ['path'] },
  );
}
