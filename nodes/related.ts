import { type Context, feature, matcher, metal, type OptionsOf, type Page, type Pattern, refuse } from 'brocsmith';
import { HTML } from './shared/html/index.js';
import { publishedAt } from './shared/site/dates.js';
import { IS_STAND_IN, isCopy, isList } from './shared/site/marks.js';
import { isPrivate } from './shared/site/switches.js';
import { urlSlug } from './shared/site/url-slug.js';
import { termNamesOf } from './tags/terms.js';

const OPTIONS = {
  /** The front matter key with a page's terms, or several keys. By default `tags`. */
  key: ['string', 'strings'],
  /** How many related pages each gets at most. By default 3. */
  limit: 'number',
  /** The pages to relate to one another. By default all HTML. */
  pattern: 'glob',
} as const;

/** The options of {@link related}. */
export interface RelatedOptions extends OptionsOf<typeof OPTIONS> {}

interface Post {
  page: Page;
  source: string;
  time: number;
  terms: Set<string>;
  /** Its place in the order of time. */
  rank: number;
  /** The lists that it is in, each with its place there. */
  places: [list: Post[], at: number][];
}

/** Pairs grow with the square of a page's terms, so only its first ones are paired. */
const MOST_PAIRED = 8;

function postsIn(ctx: Context, keys: readonly string[], pattern: Pattern): Post[] {
  const paths = new Set(keys.flatMap((key) => ctx.having(key.split('.')[0] as string)));
  const slugs = new Map<string, string>();
  const slugOf = (name: string): string =>
    slugs.get(name) ?? (slugs.set(name, urlSlug(name) || name).get(name) as string);
  const posts = [...paths].filter(matcher(pattern)).flatMap((path): Post[] => {
    const page = ctx.page(path) as Page;
    if (page.related === false || isPrivate(page) || isCopy(page) || page[IS_STAND_IN] || isList(page)) return [];
    // The language is a part of each term, so that no page leads to another language.
    const terms = keys.flatMap((key) => termNamesOf(page, key).map((name) => `${page.lang} ${key} ${slugOf(name)}`));
    const time = publishedAt(page)?.getTime() ?? 0;
    return [{ page, source: page.file.source, time, terms: new Set(terms), rank: 0, places: [] }];
  });
  return posts.sort((a, b) => a.time - b.time || (a.source < b.source ? -1 : Number(a.source > b.source)));
}

/** Lists the posts, in the order of time, under each term, each pair of terms, and all their terms together. */
function listByTerms(posts: readonly Post[]): void {
  const lists = new Map<string, Post[]>();
  for (const [rank, post] of posts.entries()) {
    post.rank = rank;
    const paired = [...post.terms].slice(0, MOST_PAIRED).sort();
    const pairs = paired.flatMap((first, at) => paired.slice(at + 1).map((second) => `${first}\n${second}`));
    for (const name of new Set([...post.terms, ...pairs, [...post.terms].sort().join('\n')])) {
      const list = lists.get(name) ?? [];
      lists.set(name, list);
      post.places.push([list, list.push(post) - 1]);
    }
  }
}

/**
 * Only a post's nearest neighbours in each of its lists are compared with it. That keeps the work linear where all posts
 * share a term, and a new post can change none but its own neighbours. For that reason rare terms count like common ones.
 */
function closestTo(post: Post, limit: number): Page[] {
  const steps = new Map<Post, number>();
  for (const [list, at] of post.terms.size > 0 ? post.places : []) {
    for (let index = Math.max(0, at - limit); index <= at + limit && index < list.length; index++) {
      const other = list[index] as Post;
      if (other !== post) steps.set(other, Math.min(steps.get(other) ?? limit, Math.abs(index - at)));
    }
  }
  const terms = [...post.terms];
  return [...steps]
    .map(([other, step]) => {
      const shared = terms.filter((term) => other.terms.has(term)).length;
      return { other, step, shared, gap: Math.abs(other.time - post.time) };
    })
    .sort((a, b) => b.shared - a.shared || a.gap - b.gap || a.step - b.step || a.other.rank - b.other.rank)
    .slice(0, limit)
    .map(({ other }) => other.page);
}

function relate(ctx: Context, keys: readonly string[], limit: number, pattern: Pattern): void {
  const posts = postsIn(ctx, keys, pattern);
  listByTerms(posts);
  for (const post of posts) {
    const meta = ctx.meta[post.page.file.path];
    if (meta) meta.related ??= closestTo(post, limit);
  }
}

/**
 * Gives each page with terms `related`: the pages that share the most terms with it, and of those the nearest in time.
 *
 * A page is compared only with its `limit` neighbours in time on either side: under each term, each pair of its first eight
 * terms, and all its terms together. So the work is linear, and a new post changes only its neighbours. The price is that a far
 * page with three of four terms can be missed.
 */
export const related = feature('related', OPTIONS, (input, options: RelatedOptions) => {
  const { key = 'tags', limit = 3, pattern = HTML } = options;
  if (!Number.isInteger(limit) || limit < 1) refuse('related', 'The option "limit" must be a whole number from 1.');
  const keys = [key].flat();
  return metal(input, (_files, ctx) => relate(ctx, keys, limit, pattern), { name: 'related' });
});
