import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 3, arbitrary: pick(undefined) }, pick(...values));

export default {
  variants: fc.record({
    headingIds: pick(true, 'github'),
    index: fc.boolean(),
    fileKeys: pick([], ['image']),
    timeZone: pick('UTC', 'America/Lima'),
  }),
  graph: (_project, { headingIds, index, fileKeys, timeZone }) =>
    source('src')
      .pipe(nodes.frontMatter, { fileKeys })
      .pipe(nodes.infer, { index })
      .pipe(nodes.drafts)
      .pipe(nodes.metadata, { site: { url: 'https://example.com/', timeZone } })
      .pipe(nodes.data, { directory: 'data' })
      .pipe(nodes.markdown, { headingIds, extensions: [['./rules.mjs', { sign: '#' }]] })
      .pipe(nodes.inPlace)
      .pipe(nodes.excerpts)
      .pipe(nodes.collections, { posts: '**/*.html' })
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.feed, { collection: 'posts', limit: 2, images: true })
      .pipe(nodes.links),
  groups: [
    {
      paths: ['README', 'a/index', 'a/README', 'a/b/_index', 'a/2020-01-02-c', 'de/d'].map((name) => `src/${name}.md`),
      contents: pick(
        '',
        '# Ant\n\nOne.[^1] [up](/README.md)\n\n[^1]: Note.',
        '![](p.png) ![](/a/p.png)',
        '## Use\n## Use {#use}\n## Use\n\n[^lost]: Unused.',
        '> [!NOTE]\n> {{ 1 < 2 }}\n\n***\n***',
      ),
      fields: {
        title: rarely('Ant'),
        date: rarely('2021-03-04', '2021-03-04T01:00:00Z', '2999-01-01'),
        draft: rarely(true, 'yes'),
        published: rarely(true, false),
        image: rarely('p.png', '../p.png'),
      },
    },
    {
      paths: ['src/e.mdx', 'src/a/f.mdx', 'src/g.md'],
      contents: pick('Text', '---js\ndraft = true\n---\n', '---\ndraft: true\n---\n'),
    },
    { paths: ['src/p.png', 'src/a/p.png', 'src/a/b/p.png'], contents: pick(Buffer.from([137, 80, 0, 1])) },
    {
      paths: ['data/strings/de.yaml', 'data/strings/en.yaml'],
      required: true,
      contents: pick('a: b', 'markdown: { note: Hinweis }', 'markdown: { footnotes: Notes }'),
    },
    {
      paths: ['rules.mjs'],
      required: true,
      contents: pick(
        'export default ({ sign }) => { let count = 0; return { renderer: { hr: () => sign + count++ } }; };',
        'export const rules = () => [];',
      ),
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{title}} {{titleInBody}} {{this.slug}} {{formatDate date "D HH"}} {{{contents}}}',
        '{{#each collections.posts}}<img src="{{image}}">{{{excerpt}}}{{/each}}',
      ),
    },
  ],
};
