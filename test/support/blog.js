import { page } from './project.js';

/** The Brocfile of the benchmark blog. */
export const BLOG_BROCFILE = `import { source } from 'brocsmith';
import { collections, frontMatter, layouts, markdown, metadata, permalinks } from 'brocsmith/nodes';

const newest = { pattern: 'posts/**/*.html', sortBy: 'date', reverse: true };

export default source('src')
  .pipe(frontMatter)
  .pipe(metadata, { site: { title: 'Bench' } })
  .pipe(markdown)
  .pipe(permalinks)
  .pipe(collections, { posts: newest, latest: { ...newest, limit: 5, refer: false } })
  .pipe(layouts);
`;

export function post(number, { title = `Post ${number}`, body = `Text *${number}*.` } = {}) {
  return {
    [`src/posts/post-${number}.md`]: page({ title, date: new Date(number * 3_600_000), layout: 'post.hbs' }, body),
  };
}

/** A blog of the benchmark's shape: an index of all posts, and on each post its neighbours and the five newest. */
export function blog(count) {
  const link = '<a href="{{url}}">{{title}}</a>';
  const frame = (main) =>
    `<title>{{title}} | {{site.title}}</title>${main}{{#each collections.latest}}${link}{{/each}}`;
  return Object.assign(
    {
      'Brocfile.ts': BLOG_BROCFILE,
      'src/index.md': page({ title: 'All posts', layout: 'index.hbs' }),
      'layouts/post.hbs': frame(`{{{contents}}}{{#with previous}}${link}{{/with}}{{#with next}}${link}{{/with}}`),
      'layouts/index.hbs': frame(`{{#each collections.posts}}${link}{{/each}}`),
    },
    ...Array.from({ length: count }, (_, number) => post(number)),
  );
}
