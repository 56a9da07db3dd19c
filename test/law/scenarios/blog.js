import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 6, arbitrary: pick(undefined) }, pick(...values));
const perLanguage = true;

export default {
  graph: () =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.metadata, { site: { title: 'Notes', url: 'https://example.com/blog/' } })
      .pipe(nodes.markdown)
      .pipe(nodes.excerpts)
      .pipe(nodes.more)
      .pipe(nodes.i18n, { available: ['en', 'de'] })
      .pipe(nodes.collections, { posts: { pattern: 'posts/*.html', reverse: true, perLanguage } })
      .pipe(nodes.paginate, { collection: 'posts', path: 'archive', perPage: 2 })
      .pipe(nodes.permalinks)
      .pipe(nodes.tags, { perPage: 1, indexLayout: 'page', perLanguage })
      .pipe(nodes.tags, { key: 'category' })
      .pipe(nodes.menu, { perLanguage })
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.redirects)
      .pipe(nodes.feed, { collection: 'posts', limit: 2, perLanguage })
      .pipe(nodes.feed, { collection: 'posts', format: 'json', content: true })
      .pipe(nodes.sitemap, { perFile: 12 })
      .pipe(nodes.links)
      .pipe(nodes.checkLinks),
  groups: [
    {
      paths: ['posts/a', 'posts/b', 'posts/c é', 'de/posts/a', 'index', 'de/index', 'about', 'tags/x'].map(
        (name) => `src/${name}.md`,
      ),
      contents: pick(
        '',
        '## Plan\n\nOne.\n\nTwo.',
        'One.\n\n- a <!-- more -->\n- [b](b.md#plan)',
        'See ![](p.png) and [c](c%20é.md).',
        '[about](/about.md#plan) [up](../about/) [blog](/blog/about/) [old](/old/a/#plan)',
      ),
      fields: {
        title: pick('Ant', 'B & <C>', undefined),
        date: pick('2026-01-02', '2026-03-04', undefined),
        tags: pick(undefined, 'x', 'X, y', ['y', 'C++', '🌊']),
        category: rarely('News'),
        paginate: rarely('posts', { collection: 'posts', perPage: 1 }),
        permalink: rarely(false, '/:localePrefix?/own/:slug/'),
        aliases: fc.oneof({ weight: 20, arbitrary: pick(undefined) }, pick('/old/a/', ['/old.html'])),
        navigation: rarely(false, { navIndex: 1 }, { navLabel: 'Label' }),
        sitemap: rarely(false),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{{contents}}}{{#each pagination.items}}<a href="{{url}}">{{title}}</a>{{{excerpt}}}{{{less}}}{{/each}}',
        '{{#each mainMenu}}<a href="{{url}}">{{title}} {{children.length}}</a>{{/each}}{{json navigation}}{{{contents}}}',
        '{{#each allTerms.tags}}{{url}} {{count}}{{/each}}{{#each terms.tags}}{{tag}}{{/each}}{{json alternates}}{{{contents}}}',
        '{{#each pagination.pages}}<a href="{{url}}">{{pageNumber}}</a>{{/each}}<img src="p.png">{{{contents}}}',
      ),
    },
    {
      paths: ['src/posts/p.png', 'src/p.png', 'src/blog/about/index.html'],
      contents: pick(Buffer.from([137, 80, 0, 1]), 'text'),
    },
  ],
};
