import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { i18n, metadata, permalinks, robots, sitemap } from 'brocsmith/nodes';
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

describe('robots', () => {
  const build = (options, pages, url = 'https://example.com') =>
    site({ 'a.md': '', ...pages }).build(
      moved({ url }).pipe(sitemap, { destination: 'maps/é.xml' }).pipe(robots, options),
    );
  const text = async (...args) => (await build(...args)).files['robots.txt'];
  const ADDRESS = 'Sitemap: https://example.com/maps/%C3%A9.xml\n';

  it('lets everyone in and names the sitemap', async () => {
    assert.equal(await text(), `User-agent: *\nAllow: /\n\n${ADDRESS}`);
    const { files, warnings } = await build({}, {}, ROOT);
    assert.deepEqual([files['robots.txt'].split('\n').at(-2), warnings], [`Sitemap: ${ROOT}maps/%C3%A9.xml`, []]);
  });

  it("shuts out a preview, whatever the site's own file says", async () => {
    for (const disallow of [true, '/'])
      assert.equal(
        await text({ disallow }, { 'robots.txt': 'User-agent: A\nAllow: /' }),
        'User-agent: *\nDisallow: /\n',
      );
  });

  it('writes rules, in which a path stays one path', async () => {
    assert.equal(
      await text({
        disallow: ['/é#\nAllow: /', '*.pdf$'],
        allow: '/a',
        agents: { SomeBot: { disallow: true } },
        sitemap: false,
      }),
      'User-agent: *\nAllow: /a\nDisallow: /%C3%A9%23%0AAllow:%20/\nDisallow: /*.pdf$\n\nUser-agent: SomeBot\nDisallow: /\n',
    );
    assert.throws(() => robots('src', { disallow: 'admin' }), /must start with \//);
    assert.throws(() => robots('src', { agents: { 'a\nb': {} } }), /"agents" must/);
  });

  it("adds to the site's own file only what that lacks", async () => {
    const own = 'User-agent: *\nDisallow: /x\n';
    assert.equal(await text({}, { 'robots.txt': own }), `${own}\n${ADDRESS}`);
    assert.equal(await text({}, { 'robots.txt': `${own}sitemap: /mine` }), `${own}sitemap: /mine`);
  });

  it('warns of rules that no crawler will find, and of a missing sitemap', async () => {
    const below = await build({ disallow: true }, {}, ROOT);
    assert.match(below.files['robots.txt'], /^Disallow: \/blog\/$/m);
    assert.match(below.warnings[0].message, /read only \/robots\.txt/);
    const early = await site({ 'a.md': '' }).build(moved().pipe(robots));
    assert.match(early.warnings[0].message, /Put robots after sitemap/);
  });
});
