import { merge, source } from 'brocsmith';
import { collections, drafts, frontMatter, layouts, markdown, metadata, permalinks } from 'brocsmith/nodes';

const site = 'fixtures/site';

export default ({ env }: { env: string }) => {
  const pages = source(`${site}/src`)
    .pipe(frontMatter)
    .pipe(drafts, { include: env === 'development' })
    .pipe(metadata, { site: { title: 'Field notes', url: 'https://example.com' } })
    .pipe(markdown)
    .pipe(permalinks)
    .pipe(collections, { posts: { pattern: 'posts/**/*.html', sortBy: 'date', reverse: true } })
    .pipe(layouts, { directory: `${site}/layouts` });

  return merge([pages, `${site}/public`]);
};
