import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 3, arbitrary: pick(undefined) }, pick(...values));

export default {
  variants: pick('netlify', 'cloudflare', 'vercel', 'github'),
  graph: (_project, host) =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.metadata, { site: { url: 'https://example.com/' } })
      .pipe(nodes.markdown)
      .pipe(nodes.permalinks)
      .pipe(nodes.related, { limit: 1 })
      // Drawing is slow, so at most one page has a card.
      .pipe(nodes.cards, { pattern: 'c/**' })
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.seo)
      .pipe(nodes.links)
      .pipe(nodes.fingerprint)
      .pipe(nodes.llms)
      .pipe(nodes.hosting, { host })
      .pipe(nodes.checkLinks),
  groups: [
    {
      paths: ['index', 'posts/index', 'posts/a', 'posts/b', 'c'].map((name) => `src/${name}.md`),
      contents: pick('', '# Top <!-- note -->', '[old](/old/#top) [gone](/gone/) ![](/p.png)'),
      fields: {
        title: pick('Ant', 'Bee', '海', undefined),
        tags: pick(['Sea'], ['Sea', 'Fog'], 'fog', undefined),
        date: rarely('2026-01-02', '2026-03-04'),
        aliases: rarely('/old/', '/older.html'),
        private: rarely(true),
        image: rarely('/p.png'),
        cards: pick(false, false, undefined),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '<!doctype html><link rel="stylesheet" href="/a.css"><main>{{{contents}}}</main>',
        '<title>{{title}}</title>{{{contents}}}{{#each related}}<a href="{{url}}">{{title}}</a>{{/each}}',
      ),
    },
    { paths: ['src/a.css', 'src/p.png', 'src/llms.txt'], contents: pick('p {}', 'a {}') },
    {
      paths: ['src/_redirects', 'src/_headers', 'src/vercel.json'],
      contents: pick(
        '/gone /posts/a/',
        '/old /c/ 302\n/* /gone',
        '/*.css\n  Cache-Control: no-store',
        '{ "cleanUrls": true }',
      ),
    },
  ],
};
