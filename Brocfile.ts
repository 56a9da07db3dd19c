// The example site as a graph of plain nodes. It borrows the layouts of the blog theme, whose own graph is themes/blog.ts.
import { type Input, merge, metal, type Node, source } from 'brocsmith';
import {
  bundledComponents,
  checkLinks,
  collections,
  data,
  drafts,
  feed,
  fileMetadata,
  fingerprint,
  frontMatter,
  i18n,
  images,
  infer,
  layouts,
  links,
  markdown,
  menu,
  metadata,
  minifyHtml,
  paginate,
  permalinks,
  search,
  seo,
  sitemap,
  tags,
} from 'brocsmith/nodes';

const site = {
  title: 'Field notes',
  description: 'A notebook from the edge of the sea.',
  url: 'https://example.com/',
  logo: '/icon.svg',
  features: { search: true, feed: true },
};
const posts = ['blog/**/*.html', '!blog/index.html'];
const postLayout = { pattern: '{,*/}blog/**/*.html', metadata: { layout: 'post' }, preserve: true };
const languages = [
  { code: 'en', label: 'English' },
  { code: 'de', label: 'Deutsch' },
];
const themes = { light: 'github-light-high-contrast', dark: 'github-dark-high-contrast' };
const theme = (name: string): string[] => [`themes/files/common/${name}`, `themes/files/blog/${name}`];
const strings = (lang: string): string => `themes/files/common/strings/${lang}.yaml`;

/** A node of our own: a function that changes the tree. It gives each language a search page. */
function addSearchPages(input: Input, titles: Record<string, string>): Node {
  const meta = { layout: 'search', bodyClass: 'search-page', search: false, noindex: true, navigation: false };
  return metal(
    input,
    (_files, ctx) => {
      for (const [path, title] of Object.entries(titles)) ctx.write(path, '', { ...meta, title });
    },
    { name: 'addSearchPages', cacheKey: titles },
  );
}

export default ({ env }: { env: string }): Node => {
  const production = env === 'production';

  // Read the pages, fill in what their names and headings imply, and give each its language.
  const pages = source('fixtures/site/src')
    .pipe(frontMatter, { fileKeys: ['image'] })
    .pipe(metadata, { site })
    .pipe(data, { directory: 'fixtures/site/data', keys: { 'strings.en': strings('en'), 'strings.de': strings('de') } })
    .pipe(drafts, { include: !production })
    .pipe(infer)
    .pipe(addSearchPages, { 'search.html': 'Search', 'de/search.html': 'Suche' })
    .pipe(markdown, { accessible: true, highlight: { themes, defaultColor: false } })
    .pipe(fileMetadata, [postLayout])
    .pipe(i18n, { available: languages });

  // Give them their URLs, and list them: the blog, its tags and the menu.
  const listed = pages
    .pipe(collections, { posts: { pattern: posts, sortBy: 'date', reverse: true, perLanguage: true } })
    .pipe(permalinks)
    .pipe(paginate, { perPage: 4 })
    .pipe(tags, { layout: 'blog', perLanguage: true })
    .pipe(menu, { depth: 1, perLanguage: true });

  // Render them, with the styles and scripts that they use.
  const rendered = listed
    .pipe(bundledComponents, {
      layoutsPath: theme('layouts'),
      sectionsPath: 'themes/files/blog/layouts/components/sections',
      mainCSSEntry: theme('styles'),
      minifyOutput: production,
    })
    .pipe(layouts, { directory: theme('layouts'), default: 'page' });

  // Make every link right, give each photo several sizes, and write what machines read.
  const whole = merge([rendered, 'themes/files/blog/public', 'fixtures/site/public'])
    .pipe(links)
    .pipe(images)
    .pipe(seo)
    .pipe(feed, { collection: 'posts', perLanguage: true, images: true })
    .pipe(sitemap)
    .pipe(search, { ignore: '**/tags/**', shards: true });
  // For publishing, assets get names that browsers may cache for good, and pages get smaller.
  const finished = production ? whole.pipe(fingerprint).pipe(minifyHtml) : whole;
  // A link that leads nowhere is a warning while you write, and fails a production build.
  return finished.pipe(checkLinks, { strict: production });
};
