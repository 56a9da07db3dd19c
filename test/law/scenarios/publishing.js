import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 4, arbitrary: pick(undefined) }, pick(...values));

export default {
  variants: pick('https://example.com/', 'https://example.com/blog/'),
  graph: (_project, url) =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.metadata, { site: { title: 'Notes', url } })
      .pipe(nodes.markdown)
      .pipe(nodes.permalinks)
      .pipe(nodes.i18n, { available: ['en', 'de'] })
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.seo)
      .pipe(nodes.sitemap, { perFile: 3 })
      .pipe(nodes.robots)
      .pipe(nodes.links, { external: true, hostnames: true })
      .pipe(nodes.minifyHtml)
      .pipe(nodes.checkLinks),
  groups: [
    {
      paths: ['index', 'de/index', 'posts/index', 'posts/a', 'de/posts/a', 'posts/b'].map((name) => `src/${name}.md`),
      contents: pick(
        '',
        '## Top\n\n<p class="poem">a   b</p>',
        '<meta name="robots" content="noindex">',
        '[a](a.md#top) [out](https://example.org/) [own](https://example.com/blog/posts/b.md)',
        '`[b](/posts/b/)`\n\n[b](/posts/b/) [a](/posts/a.md)',
      ),
      fields: {
        title: pick('Ant', 'B & </C>', undefined),
        date: rarely('2026-01-02'),
        image: rarely('p.png', '/p.png'),
        permalink: rarely(false, '/:dirname/own/:slug/'),
        noindex: rarely(true),
        private: rarely(true),
        seo: rarely(false, { title: 'Other' }, { canonicalURL: '/posts/a/' }),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '<!doctype html><head>\n  <link rel="stylesheet" href="/a.css"></head>\n  <a href="/posts/a/#top">A</a>{{{contents}}}',
        '<title>{{title}}</title><meta name="description" content="Mine"><p id="top">  </p><a href="/posts/b.md">B</a>{{{contents}}}',
      ),
    },
    {
      paths: ['src/a.css', 'src/b.css'],
      contents: pick('.poem { white-space: pre }', 'p { background: url(/p.png) }'),
    },
    { paths: ['src/p.png', 'src/posts/p.png', 'src/robots.txt'], contents: pick('User-agent: *', 'Sitemap: /a') },
  ],
};
