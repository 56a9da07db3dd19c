/** The pages that a theme brings, such as the search page. A page of the site at the same URL takes their place. */
import { type Context, type Data, type Input, metal, type Node, plainCopy, type TreeReader } from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';

export interface PageSettings {
  /** The site's languages. Each gets its own copy. */
  codes: readonly string[];
  /** The pages of features that are switched off. */
  without: readonly (string | false)[];
  /** Where a list goes if the site has a page in its place, and no list of its own. */
  elsewhere?: Readonly<Record<string, string>>;
}

/** `blog` for `blog.md`, `blog/index.html` and `/blog/`. */
const stemOf = (path: string): string => path.replace(/(^|\/)index\.\w+$|\.\w+$/, '').replace(/^\/|\/$/g, '');

/** The site's own page at the URL of `path`. */
function ownPageAt(ctx: Context, path: string): string | undefined {
  const stem = stemOf(path);
  const byName = ctx.list(`${stem ? `${stem}{,/index}` : 'index'}.{md,markdown,mdx,html,htm}`);
  return [...byName, ...ctx.having('permalink')].find((each) => {
    const { permalink } = ctx.meta[each] as Data;
    return stemOf(typeof permalink === 'string' ? permalink : each) === stem;
  });
}

function warnOfLostSearch(ctx: Context, path: string): void {
  const { layout, sections } = ctx.meta[path] as Data;
  const isSearch = (section: Data | null): boolean => section?.sectionType === 'search-only';
  if (layout === 'search' || (Array.isArray(sections) && sections.some(isSearch))) return;
  const advice = 'Give it another name, or "layout: search" to show the results below its text.';
  ctx.warn(`This page takes the place of the theme's search page, so a search finds nothing. ${advice}`, { path });
}

function addPages(ctx: Context, { codes, without, elsewhere = {} }: PageSettings): void {
  const pages = ctx.inputs.pages as TreeReader;
  const hasList = ctx.having('paginate').length > 0;
  for (const name of pages.list('**').filter((each) => !without.includes(each))) {
    const meta = pages.meta[name] as Data;
    const names = hasList ? [name] : [name, elsewhere[name] ?? []].flat();
    for (const code of codes) {
      const prefix = code === codes[0] ? '' : `${code}/`;
      const free = names.find((each) => ownPageAt(ctx, prefix + each) === undefined);
      if (free !== undefined) {
        const titleIn = (lang = ''): string | undefined =>
          ctx.data.data.strings[lang]?.titles?.[stemOf(name) || 'home'];
        const title = titleIn(code) ?? titleIn(codes[0]) ?? meta.title;
        ctx.write(prefix + free, pages.bytes(name), { ...plainCopy(meta), title: stemOf(free) ? title : meta.title });
      } else if (meta.layout === 'search') warnOfLostSearch(ctx, ownPageAt(ctx, prefix + name) as string);
    }
  }
}

/** Adds the pages in `directory`. Their titles are the strings under `titles`. */
export function addThemePages(input: Input, directory: Input, settings: PageSettings): Node {
  return metal(input, (_files, ctx) => addPages(ctx, settings), {
    name: 'theme pages',
    uses: { pages: frontMatter(directory) },
    cacheKey: settings,
    foresees: ['path', 'permalink', 'paginate'],
  });
}
