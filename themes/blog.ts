import { checkOptions, type Node, type OptionsOf, onPurpose, refuse } from 'brocsmith';
import {
  checkLinks,
  collections,
  excerpts,
  feed,
  fileMetadata,
  infer,
  markdown,
  menu,
  metadata,
  paginate,
  permalinks,
  related,
  repository,
  tags,
} from 'brocsmith/nodes';
import { addBylines } from './bylines.js';
import { EXAMPLE_ADDRESS } from './notices.js';
import { checkValues, THEME_TYPES, type ThemeOptions } from './options.js';
import {
  addLanguages,
  finishSite,
  indexPages,
  linkPages,
  markdownOptions,
  onlyIf,
  readPages,
  renderPages,
  stage,
} from './steps.js';
import { openTheme } from './theme.js';
import { addThemePages } from './theme-pages.js';

const OPTIONS = {
  /** The folder of posts in `source`, or `.` if all pages are posts. By default both `blog` and `posts`. */
  posts: 'string',
  /** How many posts a page of a list has. By default 10. */
  postsPerPage: 'count',
  /** Show whole posts in lists, and not their descriptions. */
  wholePosts: 'boolean',
  /** A page for each tag, and one that lists them. On by default. */
  tags: 'boolean',
  /** A page for each author. On by default. */
  authors: 'boolean',
  /** A page with all posts by year. On by default. */
  archive: 'boolean',
  /** Below a post, the three that share the most tags with it. On by default. */
  related: 'boolean',
  /** An RSS feed for each language. On by default. */
  feed: 'boolean',
} as const;

/** The options of {@link blog}. */
export interface BlogOptions extends OptionsOf<typeof OPTIONS>, ThemeOptions {}

const PAGES = '{md,markdown,mdx,html}';

function checkBlog(options: BlogOptions): void {
  checkOptions('blog', options, { ...OPTIONS, ...THEME_TYPES });
  checkValues('blog', options);
  if (options.postsPerPage === 0) refuse('blog', 'The option "postsPerPage" must be 1 or more.');
}

/** A blog: posts with tags, authors, an archive and feeds, beside plain pages and pages made of sections. */
export function blog(options: BlogOptions = {}): Node {
  checkBlog(options);
  const { url, postsPerPage: perPage = 10, wholePosts = false, archive = true } = options;
  const theme = openTheme('blog', { ...options, title: options.title ?? 'Blog' });
  const [hasTags, hasFeed] = [options.tags ?? true, Boolean(url) && (options.feed ?? true)];
  const series = { perPage, maxPageLinks: 5 };

  // Each language has its posts in the same folder of its own, and the index there lists them.
  const postsIn = (options.posts ?? '{blog,posts}').replace(/^\.(\/|$)|\/$/g, '').replace(/.$/, '$&/');
  const inEachLanguage = (glob: string): string[] =>
    theme.codes.map((code, at) => (at === 0 ? glob : `${code}/${glob}`));
  const notPosts = ['{index,404}.*', '{search,tags,archive}{,/index}.*', '{tags,authors}/**'];
  const lists = inEachLanguage(`${postsIn}{index,_index,README}.${PAGES}`);
  const others = [...lists, ...notPosts.flatMap(inEachLanguage)].map((glob) => `!${glob}`);
  const postsAs = (ending: string): string[] => [...inEachLanguage(`${postsIn}**/*.${ending}`), ...others];
  const posts = postsAs('html');

  // Read the pages, fill in what their names and headings imply, and add those that the theme brings.
  const pages = readPages(theme, { tags: hasTags, archive, feed: hasFeed, wholePosts })
    .pipe(infer)
    .pipe(stage(theme, 'beforeMarkdown'))
    // The theme's own pages come later, and name their layouts themselves.
    .pipe(onPurpose(fileMetadata), [
      { pattern: postsAs(PAGES), metadata: { layout: 'post' }, preserve: true },
      { pattern: lists, metadata: { layout: 'blog', paginate: 'posts' }, preserve: true },
    ])
    .pipe(addThemePages, theme.files.pages, {
      codes: theme.codes,
      without: [options.search === false && 'search.html', !hasTags && 'tags.html', !archive && 'archive.html'],
      elsewhere: { 'index.html': `${options.posts === undefined ? 'blog/' : postsIn}index.html` },
    })
    .pipe(addLanguages(theme))
    // Shortcodes look here before `collections` has filled it, which would pass for a wrong order.
    .pipe(metadata, { byLanguage: Object.fromEntries(theme.codes.map((code) => [code, {}])) })
    .pipe(markdown, markdownOptions(theme))
    .pipe(addBylines)
    .pipe(onlyIf(options.repository, repository), { url: options.repository, edit: options.edit });

  // Give them their URLs, and list them: the blog, its tags, its authors and the menu.
  const listed = pages
    .pipe(collections, { posts: { pattern: posts, sortBy: 'date', reverse: true, perLanguage: true } })
    .pipe(onlyIf(options.related ?? true, related), { pattern: posts })
    .pipe(permalinks, { ...options.permalinks })
    .pipe(paginate, series)
    .pipe(onlyIf(hasTags, tags), { layout: 'blog', perLanguage: true, ...series })
    .pipe(onlyIf(options.authors ?? true, tags), {
      key: 'byline',
      path: 'authors/:tag',
      layout: 'author',
      perLanguage: true,
      ...series,
    })
    .pipe(menu, { depth: 1, perLanguage: true });

  // Render them. What needs every page comes last, and the feed too names the pictures that are made.
  const withoutText = ['tags/**', 'authors/**', '**/page/+([0-9])/**', 'search/*', '404.html'].flatMap(inEachLanguage);
  return listed
    .pipe(renderPages(theme, (bodies) => bodies.pipe(excerpts), 'page'))
    .pipe(linkPages(theme, ['**/*.html', ...withoutText.map((glob) => `!${glob}`)]))
    .pipe(onlyIf(hasFeed, feed), { collection: 'posts', perLanguage: true, images: true, content: true })
    .pipe(indexPages(theme, { ignore: withoutText, filters: hasTags ? ['tags'] : [] }))
    .pipe(finishSite(theme))
    .pipe(checkLinks, { strict: theme.production, ignore: [EXAMPLE_ADDRESS], duplicateIds: !wholePosts });
}
