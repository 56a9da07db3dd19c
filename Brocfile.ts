import { merge, source } from 'brocsmith';
import {
  bundledComponents,
  checkLinks,
  collections,
  data,
  drafts,
  feed,
  frontMatter,
  i18n,
  layouts,
  links,
  markdown,
  menu,
  metadata,
  paginate,
  permalinks,
  search,
  sitemap,
  tags,
} from 'brocsmith/nodes';

const site = {
  title: 'Field notes',
  description: 'A notebook from the edge of the sea.',
  // Where the site is published. A sub-path works too: https://example.com/notes/
  url: 'https://example.com/',
};
const byLanguage = { de: { site: { description: 'Ein Notizbuch vom Rand des Meeres.' } } };

export default ({ env }: { env: string }) => {
  const production = env === 'production';

  // Read the pages, and give each its URL and its language.
  const pages = source('fixtures/site/src')
    .pipe(frontMatter)
    .pipe(drafts, { include: !production })
    .pipe(metadata, { site, byLanguage })
    .pipe(data, { directory: 'fixtures/site/data' })
    .pipe(markdown)
    .pipe(permalinks)
    .pipe(i18n);

  // List them: the blog, its tags and the menu.
  const listed = pages
    .pipe(collections, { posts: { pattern: 'blog/*/**/*.html', sortBy: 'date', reverse: true, perLanguage: true } })
    .pipe(paginate, { perPage: 4 })
    .pipe(tags, { layout: 'blog', perLanguage: true })
    .pipe(menu, { depth: 1, perLanguage: true });

  // Render them, with the styles and scripts that they use, and write the files that machines read.
  const rendered = listed
    .pipe(bundledComponents, {
      layoutsPath: 'fixtures/site/layouts',
      mainCSSEntry: 'fixtures/site/styles/main.css',
      minifyOutput: production,
    })
    .pipe(layouts, { directory: 'fixtures/site/layouts', default: 'page' })
    .pipe(search, { ignore: '**/tags/**', perLanguage: true })
    .pipe(feed, { collection: 'posts', perLanguage: true })
    .pipe(sitemap);

  // A link that leads nowhere is a warning while you write, and fails a production build.
  return merge([rendered, 'fixtures/site/public']).pipe(links).pipe(checkLinks, { strict: production });
};
