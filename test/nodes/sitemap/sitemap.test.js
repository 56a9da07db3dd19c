import assert from 'node:assert/strict';
import { collections, permalinks, redirects, sitemap } from 'brocsmith/nodes';
import { elementsOf, PNG, rendered, site, textsOf } from '../../support/blog-site.js';
import { failure, page } from '../../support/project.js';

const ABOUT = { title: 'Q&A <b>', url: 'https://example.com/blog/', author: 'The desk <desk@example.com>' };
const HOSTILE = ['</title><script>alert(1)</script>', 'a ]]> b <![CDATA[', '&amp; "q" \'s\' &nbsp;', '😀 عربي $& $1'];
const collected = (about = ABOUT) => rendered(about).pipe(permalinks).pipe(collections, { posts: 'posts/**/*.html' });
const dated = (titles) =>
  Object.fromEntries(
    titles.map((title, at) => [`posts/${at} &#%é.md`, page({ title, date: `2026-01-0${9 - at}` }, 'Text')]),
  );
const urlAt = (at) => `https://example.com/blog/posts/${at}%20%26%23%25%C3%A9/`;

describe('sitemap', () => {
  it('lists pages under the sub-path, as a strict parser reads it', async () => {
    const project = site({
      ...dated(HOSTILE),
      "it's.md": page({
        date: '2020-01-01',
        updated: '2026-02-03 04:05',
        sitemap: { priority: 0.8 },
        aliases: '/old/',
      }),
      '404.md': '',
      'hidden.md': page({ sitemap: false }),
      'private.md': page({ noindex: true }),
      'logo.png': PNG,
    });
    const xml = (await project.build(collected().pipe(redirects).pipe(sitemap))).files['sitemap.xml'];
    assert.deepEqual(textsOf(xml, 'loc'), ["https://example.com/blog/it's/", ...HOSTILE.map((_, at) => urlAt(at))]);
    assert.deepEqual(textsOf(xml, 'lastmod').slice(0, 2), ['2026-02-03T04:05:00.000Z', '2026-01-09']);
    assert.deepEqual(textsOf(xml, 'priority'), ['0.8']);
    assert.equal(elementsOf(xml)[0].xmlns, 'http://www.sitemaps.org/schemas/sitemap/0.9');
  });

  it('splits a long list under an index', async () => {
    const { files } = await site(dated(HOSTILE)).build(collected().pipe(sitemap, { perFile: 3 }));
    assert.equal(elementsOf(files['sitemap.xml'])[0].name, 'sitemapindex');
    assert.deepEqual(textsOf(files['sitemap.xml'], 'loc'), [`${ABOUT.url}sitemap-1.xml`, `${ABOUT.url}sitemap-2.xml`]);
    assert.deepEqual(textsOf(files['sitemap-2.xml'], 'loc'), [urlAt(3)]);
  });

  it('names the line of a wrong hint', async () => {
    const project = site({ 'a.md': '---\nsitemap:\n  changefreq: often\n---\n' });
    const error = await failure(project.build(collected().pipe(sitemap)));
    assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
  });
});
