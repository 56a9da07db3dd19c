import { merge, source } from 'brocsmith';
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
  redirects,
  robots,
  search,
  seo,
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
// The posts of each language, which get the layout "post" unless they name another.
const posts = ['blog/**/*.html', '!blog/index.html'];
const postLayout = { pattern: '{,*/}blog/**/*.html', metadata: { layout: 'post' }, preserve: true };
const themes = { light: 'github-light-high-contrast', dark: 'github-dark-high-contrast' };

export default ({ env }: { env: string }) => {
  const production = env === 'production';

  // Read the pages, fill in what their names and headings imply, and give each its language.
  const pages = source('fixtures/site/src')
    .pipe(frontMatter, { fileKeys: ['image'] })
    .pipe(drafts, { include: !production })
    .pipe(infer)
    .pipe(metadata, { site, byLanguage })
    .pipe(data, { directory: 'fixtures/site/data' })
    .pipe(markdown, { accessible: true, highlight: { themes, defaultColor: false } })
    .pipe(fileMetadata, [postLayout])
    .pipe(i18n);

  // Give them their URLs, and list them: the blog, its tags and the menu.
  const listed = pages
    .pipe(collections, { posts: { pattern: posts, sortBy: 'date', reverse: true, perLanguage: true } })
    .pipe(permalinks)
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
    .pipe(search, { ignore: '**/tags/**', shards: true })
    .pipe(feed, { collection: 'posts', perLanguage: true, images: true })
    .pipe(sitemap)
    .pipe(redirects);

  // Make every link right, give each photo several sizes, and add the tags for sharing, which name one of those.
  const linked = merge([rendered, 'fixtures/site/public']).pipe(robots).pipe(links).pipe(images).pipe(seo);
  // For publishing, assets get names that browsers may cache for good, and pages get smaller.
  const finished = production ? linked.pipe(fingerprint).pipe(minifyHtml) : linked;
  // A link that leads nowhere is a warning while you write, and fails a production build.
  return finished.pipe(checkLinks, { strict: production });
};
