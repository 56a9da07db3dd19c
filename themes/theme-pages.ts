/** The pages that a theme brings, such as the search page. A page of the site at the same URL takes their place. */
import {
  type Context,
  type Data,
  type Input,
  metal,
  type Node,
  onPurpose,
  plainCopy,
  type TreeReader,
} from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';

export interface PageSettings {
  /** The site's languages. Each gets its own copy. */
  codes: readonly string[];
  /** The pages of features that are switched off. */
  without: readonly (string | false)[];
  /** Where a list goes if the site has a page in its place, and no list of its own. Its title is then that of `posts`. */
  elsewhere?: Readonly<Record<string, string>>;
}

/** `blog` for `blog.md`, `blog/index.html` and `/blog/`. */
const bareUrlOf = (path: string): string => path.replace(/(^|\/)index\.\w+$|\.\w+$/, '').replace(/^\/|\/$/g, '');

/** The site's own page at the URL of `path`. */
function ownPageAt(ctx: Context, path: string): string | undefined {
  const stem = bareUrlOf(path);
  const byName = ctx.list(`${stem ? `${stem}{,/index}` : 'index'}.{md,markdown,mdx,html,htm}`);
  return [...byName, ...ctx.having('permalink')].find((each) => {
    const { permalink } = ctx.meta[each] as Data;
    return bareUrlOf(typeof permalink === 'string' ? permalink : each) === stem;
  });
}

function warnOfLostSearch(ctx: Context, path: string): void {
  const { layout, sections } = ctx.meta[path] as Data;
  const isSearch = (section: Data | null): boolean => section?.sectionType === 'search-only';
  if (layout === 'search' || (Array.isArray(sections) && sections.some(isSearch))) return;
  const advice = 'Give it another name, or "layout: search" to show the results below its text.';
  ctx.warn(`This page takes the place of the theme's search page, so a search finds nothing. ${advice}`, { path });
}

function addPage(ctx: Context, name: string, path: string, titleKey: string, langs: readonly string[]): void {
  const pages = ctx.inputs.pages as TreeReader;
  const meta = plainCopy(pages.meta[name] as Data);
  const titles = langs.map((lang) => ctx.data.data.strings[lang]?.titles?.[titleKey]);
  const title = titles.find(Boolean) ?? meta.title;
  // Layouts link to these pages, so no option of `permalinks` may move them.
  const inFolder = path.replace(/(?<!(^|\/)(index|404))(\.\w+)$/, '/index$3');
  ctx.write(inFolder, pages.bytes(name), { permalink: false, ...meta, title });
}

function addPages(ctx: Context, { codes, without, elsewhere = {} }: PageSettings): void {
  const pages = ctx.inputs.pages as TreeReader;
  const [first = 'en'] = codes;
  const hasList = ctx.having('paginate').length > 0;
  for (const name of pages.list('**').filter((each) => !without.includes(each))) {
    const names = hasList ? [name] : [name, elsewhere[name] ?? []].flat();
    for (const code of codes) {
      const paths = names.map((each) => (code === first ? each : `${code}/${each}`));
      const taken = ownPageAt(ctx, paths[0] as string);
      const free = paths.find((path) => ownPageAt(ctx, path) === undefined);
      if (free !== undefined) addPage(ctx, name, free, taken === undefined ? bareUrlOf(name) : 'posts', [code, first]);
      else if (pages.meta[name]?.layout === 'search') warnOfLostSearch(ctx, taken as string);
    }
  }
}

/** Adds the pages in `directory`. Their titles are the strings under `titles`. */
export function addThemePages(input: Input, directory: Input, settings: PageSettings): Node {
  // The nodes before this one are meant for the site's own pages alone.
  return onPurpose(metal)(input, (_files, ctx) => addPages(ctx, settings), {
    name: 'theme pages',
    uses: { pages: frontMatter(directory) },
    cacheKey: settings,
    foresees: ['path', 'permalink', 'paginate'],
  });
}
