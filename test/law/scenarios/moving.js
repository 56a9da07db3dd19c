import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

export default {
  graph: () =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.collections, { news: { pattern: 'news/*.md', sort: 'rank:desc', metadata: { label: 'News' } } })
      .pipe(nodes.permalinks, {
        match: '**/*.md',
        slug: 'metalsmith',
        directoryIndex: 'index.md',
        duplicates: 'index',
        trailingSlash: true,
        linksets: [{ match: { collection: 'news' }, pattern: 'log/:big?/:title' }],
      })
      .pipe(nodes.inPlace)
      .pipe(nodes.markdown)
      .pipe(nodes.permalinks, { match: 'raw/**', pattern: 'raw/:path*' })
      .pipe(nodes.menu, { navExcludePatterns: [/two/] })
      .pipe(nodes.drafts)
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.redirects),
  groups: [
    {
      paths: ['index.md', 'news/a.md', 'news/b.md', 'news/c.md', 'book/x/One.md', 'book/two.md', 'raw/r.html'].map(
        (name) => `src/${name}`,
      ),
      contents: pick('', 'At {{ url }}.', '{% for post in collections.news %}{{ post.permalink }} {% endfor %}'),
      fields: {
        title: pick('Ant', 'Bee & Co'),
        rank: pick(undefined, 1, 2),
        big: pick(undefined, true, false),
        draft: pick(undefined, undefined, undefined, true),
        path: pick(undefined, undefined, 'Old/Name-1.2'),
        url: pick(undefined, undefined, undefined, '/log/ant/'),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{{contents}}}{{#with collection.news}}{{next.url}} {{previous.[0].title}} {{first.permalink}}{{/with}}',
        '{{#each mainMenu}}{{title}} {{url}}{{#each children}}{{url}}{{/each}}{{/each}}{{json navigation}}',
      ),
    },
  ],
};
