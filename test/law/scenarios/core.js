import { merge, source } from 'brocsmith';
import { branch, collections, drafts, frontMatter, layouts, markdown, metadata, permalinks } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const often = (usual, ...rare) => fc.oneof({ weight: 4, arbitrary: pick(usual) }, pick(...rare));

export default {
  graph: () =>
    merge([
      source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { title: 'Notes', url: 'https://example.com/blog/' } })
        .pipe(markdown)
        .pipe(collections, {
          posts: { pattern: 'posts/**/*.html', reverse: true, metadata: 'about-posts.yaml' },
          latest: { pattern: 'posts/**/*.html', sortBy: 'title', limit: 2 },
        })
        .pipe(drafts)
        .pipe(branch, 'posts/**', (posts) => posts.pipe(permalinks, { pattern: ':category?/:slug' }).pipe(layouts))
        .pipe(branch, '*.html', (pages) => pages.pipe(permalinks).pipe(layouts, { default: 'list' })),
      'public',
    ]),
  groups: [
    {
      paths: [
        'src/posts/a.md',
        'src/posts/b.md',
        'src/posts/c.md',
        'src/posts/old/d é.md',
        'src/index.md',
        'src/about.md',
      ],
      contents: pick('', 'One.', 'Two *words*.', '## Setup\n\n## Setup\n', 'Line\r\nends\r\n'),
      fields: {
        title: pick('Ant', 'Bee', 'C & <D>', undefined),
        date: pick('2026-01-02', '2026-03-04T10:00:00Z', 'March 4, 2025', undefined),
        layout: pick('post', 'post.hbs', 'list', false, undefined),
        category: often(undefined, 'News', 'C++'),
        collection: often(undefined, 'picks', ['picks', 'posts']),
        draft: often(undefined, true, 'yes'),
        permalink: often(undefined, false, '/own/:slug/'),
        unused: pick(1, 2),
      },
    },
    {
      paths: ['layouts/post.hbs', 'layouts/list.hbs'],
      required: true,
      fields: { layout: pick('base', undefined) },
      contents: pick(
        '{{title}} {{formatDate date}} {{{contents}}} {{> nav}}',
        '{{#each collections.posts}}<a href="{{url}}">{{title}}</a>{{/each}} {{collections.posts.metadata.name}}',
        '{{#each collections.latest}}{{{contents}}}{{file.source}}{{/each}} {{collection.latest.next.url}}',
        '{{#each collections}}{{@key}}={{length}} {{/each}} {{#> extra}}none{{/extra}} {{absoluteUrl url}}',
        '{{#each collections.picks}}{{> nav x=1}}{{/each}} {{json previous}}',
      ),
    },
    {
      paths: ['layouts/base.hbs'],
      required: true,
      contents: pick('<main>{{{contents}}}</main>', '{{site.title}}: {{{contents}}}'),
    },
    {
      paths: ['layouts/partials/nav.hbs'],
      required: true,
      contents: pick('{{previous.title}}|{{next.url}}', '{{next.next.title}}', 'static'),
    },
    { paths: ['layouts/partials/extra.hbs', 'layouts/extra.hbs'], contents: pick('extra {{title}}', 'more') },
    { paths: ['about-posts.yaml'], required: true, contents: pick('name: Posts', 'name: Log\n') },
    {
      paths: ['src/logo.png', 'public/icon.png', 'public/deep/er/icon.png', 'src/old.md'],
      contents: pick(Buffer.from([137, 80, 0, 1]), Buffer.from([137, 80, 0, 2]), Buffer.from('caf\xe9', 'latin1')),
    },
  ],
};
