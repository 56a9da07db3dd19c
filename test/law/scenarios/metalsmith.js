import { accessSync } from 'node:fs';
import theirCollections from '@metalsmith/collections';
import theirLayouts from '@metalsmith/layouts';
import theirMarkdown from '@metalsmith/markdown';
import { source } from 'brocsmith';
import { drafts, frontMatter, metalsmith, permalinks } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

/** Their layouts plugin renders all pages at once, so without the layout it names whichever fails first. */
const needsLayout = (_files, instance) => accessSync(instance.path('layouts/page.hbs'));

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(drafts)
      .pipe(metalsmith, [theirMarkdown()], { reads: [], cacheKey: 1 })
      .pipe(metalsmith, [theirCollections({ posts: { pattern: 'posts/*', sort: 'title:asc' } })], {
        reads: [],
        cacheKey: 2,
      })
      .pipe(
        metalsmith,
        [needsLayout, theirLayouts({ transform: 'handlebars', pattern: '**/*.html', default: 'page.hbs' })],
        {
          reads: ['layouts'],
          cacheKey: 3,
          keep: ['permalink'],
        },
      )
      .pipe(permalinks),
  groups: [
    {
      paths: ['src/posts/a.md', 'src/posts/b.md', 'src/posts/c é.md', 'src/about.md'],
      contents: pick('', 'One.', 'Two *words*.'),
      fields: {
        title: pick('Ant', 'Bee', 'Cat'),
        draft: pick(undefined, undefined, true),
        layout: pick(undefined, false),
        permalink: pick(undefined, undefined, false),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{title}} {{{contents}}}',
        '{{#each collections.posts}}{{title}}{{/each}} {{collection.posts.next.title}}',
      ),
    },
    { paths: ['src/logo.png', 'src/icon.png'], contents: pick(Buffer.from([137, 0, 1]), Buffer.from([137, 0, 2])) },
  ],
};
