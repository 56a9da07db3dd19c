import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { i18n, metadata, permalinks, sitemap } from 'brocsmith/nodes';
import { elementsOf, rendered, site, textsOf } from '../../support/blog-site.js';
import { failure, Project, page } from '../../support/project.js';

const ROOT = 'https://example.com/blog/';
const moved = (about) => rendered({ url: ROOT, ...about }).pipe(permalinks);
const listed = async (pages, graph) => (await site(pages).build(graph)).files['sitemap.xml'];
const canonical = (url) => `<link rel="canonical" href="${url}">`;

describe('what a sitemap lists', () => {
  it('is only what a search engine should index', async () => {
    const out = [
      page({ private: true }),
      page({ sitemap: { private: true } }),
      page({ seo: { noIndex: true } }),
      page({ robots: 'none' }),
      page({ seo: { canonicalURL: 'https://c.test/a' } }),
      '<head><META content="follow,NOINDEX" name=Robots></head>',
      '<p>Text</p><meta name="robots" content="noindex">',
      '<meta http-equiv="refresh" content="0; url=/in-0/">',
      canonical('../in-0/'),
    ];
    const kept = [
      canonical(`${ROOT}in-0/index.html`),
      canonical('/in-1'),
      canonical('http://www.example.com/blog/in-2/'),
      page({ private: false, seo: { canonicalURL: '' } }),
      '<!-- <meta name="robots" content="noindex"> --><code>&lt;meta name="robots" content="noindex"></code>',
      '<meta name="robots" content="noimageindex, max-image-preview: none"><meta http-equiv="refresh" content="300">',
      '<noscript><meta http-equiv="refresh" content="0; url=/"></noscript>',
    ];
    const named = (name, texts) => texts.map((text, index) => [`${name}-${index}.html`, text]);
    const xml = await listed(Object.fromEntries([...named('out', out), ...named('in', kept)]), moved().pipe(sitemap));
    assert.deepEqual(
      textsOf(xml, 'loc'),
      kept.map((_, index) => `${ROOT}in-${index}/`),
    );
  });

  it('can be nothing, with a warning', async () => {
    const { files, warnings } = await site({ 'a.html': canonical('https://c.test/') }).build(moved().pipe(sitemap));
    assert.deepEqual(
      elementsOf(files['sitemap.xml']).map(({ name }) => name),
      ['urlset'],
    );
    assert.match(warnings[0].message, /The sitemap is empty/);
  });

  it('comes with a warning if a layout makes every page defer to the home page', async () => {
    const same = canonical(`${ROOT}/`);
    const project = site({ 'index.html': canonical(ROOT), 'a.html': same, 'b.html': same, '404.html': same });
    const { warnings } = await project.build(moved().pipe(sitemap));
    assert.match(
      warnings.map(({ path, message }) => `${path} ${message}`).join('\n'),
      /^src\/a.html This page and 1 more are left out.*$/,
    );
  });

  it('holds for alternates too', async () => {
    const pages = {
      ...{ 'a.md': '', 'de/a.md': '', 'fr/a.md': '<meta name="robots" content="noindex">' },
      ...{ 'b.md': '', 'de/b.md': page({ sitemap: false }) },
    };
    const xml = await listed(
      pages,
      moved()
        .pipe(i18n, { available: ['en', 'de', 'fr'] })
        .pipe(sitemap),
    );
    assert.deepEqual(
      elementsOf(xml).flatMap(({ href }) => href?.slice(ROOT.length) ?? []),
      ['a/', 'de/a/', 'a/', 'de/a/'],
    );
  });

  it("takes hints from the page, then the options, then the site's", async () => {
    const pages = {
      'a.md': page({ date: '2020-01-01', sitemap: { lastmod: '2026-01-02', priority: 0, changefreq: 'never' } }),
      'b.md': page({ date: '2020-01-01' }),
      'c.md': '',
    };
    const about = { sitemap: { changefreq: 'weekly', priority: 0.1 } };
    const xml = await listed(pages, moved(about).pipe(sitemap, { priority: 0.5, lastmod: new Date('2021-02-03') }));
    assert.deepEqual(
      ['lastmod', 'priority', 'changefreq'].map((name) => textsOf(xml, name).join()),
      ['2026-01-02,2020-01-01,2021-02-03', '0,0.5,0.5', 'never,weekly,weekly'],
    );
    assert.throws(() => sitemap('src', { priority: 2 }), /"priority" must be a number from 0 to 1/);
    const error = await failure(listed({ 'a.md': '---\nsitemap:\n  lastmod: soon\n---\n' }, moved().pipe(sitemap)));
    assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
  });

  it('is split before it has 50 MB', async () => {
    const pages = metal([], () => Object.fromEntries(Array.from({ length: 54 }, (_, index) => [`${index}.html`, ''])));
    const graph = pages.pipe(metadata, { site: { url: `https://example.com/${'a'.repeat(1_000_000)}` } }).pipe(sitemap);
    const result = await new Project().build(graph);
    const sizes = [1, 2].map((part) => result.bytes(`sitemap-${part}.xml`).length);
    assert.deepEqual(
      sizes.map((size) => Math.floor(size / 1e6)),
      [52, 2],
    );
    assert.ok(sizes[0] <= 52_428_800);
  });
});
