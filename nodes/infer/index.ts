import { type Context, type Data, type File, feature, metal, type OptionsOf } from 'brocsmith';
import { isMarkdown } from '../shared/markdown/extension.js';
import { folderPagesIn } from '../shared/site/folder-pages.js';
import { PAGE_SOURCES } from '../shared/site/pages.js';
import { committedAt, gitHistory } from './git.js';
import { openingHeading, titleHeading } from './heading.js';
import { dateInPath, nameAfterDate, readableName } from './names.js';

const OPTIONS = {
  /** The pages to read. By default Markdown, HTML and templates. */
  pattern: 'glob',
  /**
   * Set `title` from the page's own heading or the file's name, and `titleInBody` if the body shows it. On by default. The first
   * heading is the page's own if it is an `<h1>` that opens the page or is its only one, or if it opens the page and all others
   * are below it. Otherwise it heads a section. A logo as the `<h1>` gives its `alt`. A folder's page without a heading is named
   * after its folder, and the home page `Home`. `title: ''` keeps a page without one.
   */
  title: 'boolean',
  /**
   * Set `date` and `slug` from a name such as `2020-01-02-first.md`. On by default. `2020-01-02-first/index.md` gets both too.
   * `2020-01-02-first/notes.md`, `2020/01/02/notes.md`, `2020-01-02.md`, and a page whose `permalink` or `path` holds
   * `2020/01/02/` get only the date.
   */
  date: 'boolean',
  /**
   * Make `README.md` or `_index.md` the page of a folder that has no `index`. On by default. If there is a `guide.md`, it has the
   * URL `/guide/`, so `guide/README.md` is not renamed.
   */
  index: 'boolean',
  /**
   * Set `updated` to the date of the file's last commit. It takes the author's date from one call of `git log` in each build, and
   * while watching once a minute. A file that is not committed in the repository around the project, such as one in a submodule,
   * gets none. Nor does one that last changed in or before the oldest commit of a shallow clone. Without git or a repository it
   * warns.
   */
  git: 'boolean',
} as const;

/** The options of {@link infer}. */
export interface InferOptions extends OptionsOf<typeof OPTIONS> {}

/** A later node may give these to a page that has none, and so comes in no wrong order. */
const FILLED_LATER = ['date', 'publishDate', 'slug', 'permalink', 'path', 'updated', 'lastmod', 'modifyDate'];

const lacks = (meta: Readonly<Data>, ...keys: string[]): boolean => keys.every((key) => (meta[key] ?? null) === null);

function titleOf(file: File): Data {
  const { meta, path, text } = file;
  if (!lacks(meta, 'title')) {
    const opening = openingHeading(text, isMarkdown(path));
    return opening !== undefined && opening === String(meta.title).trim() ? { titleInBody: true } : {};
  }
  const heading = titleHeading(text, isMarkdown(path));
  // What a template will print there is not known yet.
  const title = !isMarkdown(path) && /\{[{%]|<%/.test(heading ?? '') ? undefined : heading;
  return {
    title: title || (readableName(path) ?? 'Home'),
    ...(heading === undefined ? {} : { titleInBody: true }),
  };
}

function dateOf({ meta, path }: File, ctx: Context): Data {
  const slug = nameAfterDate(path);
  let date: Date | undefined;
  try {
    if (lacks(meta, 'date', 'publishDate')) {
      // Some tools keep the date nowhere but in the page's address.
      const address = [meta.permalink, meta.path].find((each) => typeof each === 'string');
      date = dateInPath(path) ?? dateInPath(address ?? '');
    }
  } catch (error) {
    ctx.warn(`${(error as Error).message} So the page gets none from its name.`);
    return {};
  }
  return { ...(date ? { date } : {}), ...(slug ? { slug } : {}) };
}

/** The path of its folder's page, if `path` is to be that. */
function asIndex(path: string, ctx: Context): string | undefined {
  const [, folder = '', extension] = /^(.*\/)?(?:_index|readme)(\.[^./]+)$/is.exec(path) ?? [];
  if (extension === undefined || folderPagesIn(ctx, folder)[0] !== path) return undefined;
  // `permalinks` gives the address of the folder `guide` to `guide.md`.
  const hasRival =
    folder !== '' && ['md', 'markdown', 'mdx', 'html'].some((each) => ctx.page(`${folder.slice(0, -1)}.${each}`));
  return hasRival ? undefined : `${folder}index${extension}`;
}

/** Fills in what a page's name and text imply: its title, date and slug, and its being a folder's page. Front matter wins. */
export const infer = feature('infer', OPTIONS, (input, options: InferOptions) => {
  const { pattern = PAGE_SOURCES, title = true, date = true, index = true, git = false } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if (!file.isText) return undefined;
        const found = { ...(title ? titleOf(file) : {}), ...(date ? dateOf(file, ctx) : {}) };
        const { history } = ctx.inputs;
        if (history && file.origin !== undefined && lacks(file.meta, 'updated', 'lastmod', 'modifyDate'))
          found.updated = committedAt(history, ctx.cwd, file.origin);
        const added = Object.entries(found).filter(([key, value]) => value !== undefined && lacks(file.meta, key));
        return {
          path: index ? asIndex(file.path, ctx) : undefined,
          meta: added.length > 0 ? Object.fromEntries(added) : undefined,
        };
      }),
    {
      name: 'infer',
      foresees: FILLED_LATER,
      uses: git ? { history: gitHistory() } : {},
    },
  );
});
