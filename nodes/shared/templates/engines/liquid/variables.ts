/** Jekyll's variables, made of ours. Each counts only where the site has nothing of that name. */
import type { Data } from 'brocsmith';
import { isPageValue, namesIn } from '../../../site/pages.js';
import { memberByOtherName } from '../../other-names.js';
import type { Rendering } from '../../rendering.js';

const NO_SITE = Object.freeze({});

/** What to write for the keys of `site` that Jekyll fills in by itself. */
const ADD_POSTS = "Add .pipe(collections, { posts: { pattern: '_posts/**', sortBy: 'date', reverse: true } }).";
const ADVICE = new Map([
  ...['posts', 'tags', 'categories'].map((name) => [name, ADD_POSTS] as const),
  ['pages', "Add .pipe(collections, { pages: ['**/*.html', '!_posts/**'] })."],
  ['related_posts', 'The node related gives each page its related ones.'],
  ['static_files', 'Make a collection of the files.'],
]);

/** The posts under each name in either of two keys. In Jekyll, spaces part the names of the key in the plural. */
function postsBy(posts: readonly Data[], plural: string, singular: string): Data {
  const groups = new Map<string, Data[]>();
  for (const post of posts) {
    const names = typeof post[plural] === 'string' ? post[plural].split(/[\s,]+/) : post[plural];
    for (const name of new Set([...namesIn(names), ...namesIn([post[singular]])]))
      (groups.get(name) ?? (groups.set(name, []).get(name) as Data[])).push(post);
  }
  return Object.fromEntries(groups);
}

function paginatorOf(pagination: Data | undefined): Data | undefined {
  if (!pagination) return undefined;
  const { items, number, total, totalItems, previous, next } = pagination;
  return {
    posts: items,
    page: number,
    total_pages: total,
    total_posts: totalItems,
    previous_page: previous && number - 1,
    previous_page_path: previous?.url,
    next_page: next && number + 1,
    next_page_path: next?.url,
  };
}

/** In Jekyll, `page.path` is the file that a page was written in. */
export function sourceOf({ context, ctx }: Rendering, holder: unknown): string | undefined {
  if (holder === context || !isPageValue(holder)) return undefined;
  return ctx.meta[holder.file.path]?.path ?? holder.file.source;
}

/** The key `name` of `holder`, which lacks it. `warn` is told of one that Jekyll has and we have not. */
export function byJekyllsName(
  { context, ctx }: Rendering,
  holder: unknown,
  name: string,
  warn: (message: string) => void,
): unknown {
  if (holder === context) {
    if (name === 'content') return context.contents;
    if (name === 'paginator') return paginatorOf(context.pagination);
    if (name === 'jekyll') return { environment: ctx.env('JEKYLL_ENV') ?? 'development' };
    return name === 'site' ? NO_SITE : undefined;
  }
  if (holder !== NO_SITE && holder !== context.site) return memberByOtherName(holder, name);
  if (name === 'time') return 'now';
  if ((name === 'tags' || name === 'categories') && ctx.data.collections?.posts)
    return ctx.memo(`site.${name}`, () =>
      postsBy(ctx.data.collections.posts, name, name === 'tags' ? 'tag' : 'category'),
    );
  const value = name === 'data' ? context.data : context.collections?.[name];
  if (value === undefined && ADVICE.has(name)) warn(`site.${name} is not set. ${ADVICE.get(name)}`);
  return value;
}
