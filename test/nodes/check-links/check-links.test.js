import assert from 'node:assert/strict';
import { onPurpose } from 'brocsmith';
import { checkLinks, collections, feed, layouts, links, permalinks, redirects, sitemap } from 'brocsmith/nodes';
import { PNG, rendered, site } from '../../support/blog-site.js';
import { failure, page, processed } from '../../support/project.js';

const BELOW = { url: 'https://example.com/blog/' };
const moved = (about) => rendered(about).pipe(permalinks);
const anchors = (...urls) => urls.map((url) => `<a href="${url}"></a>`).join('\n');

describe('checkLinks', () => {
  const report = ({ warnings }) => warnings.map(({ path, line, message }) => `${path}:${line} ${message}`);

  it('reports links, images and fragments with the source line', async () => {
    const body = 'Fine [b](b.md#there).\n\n[x](gone.md)\n\n![](é.png)\n\n[y](b.md#nowhere)\n\n[z](#mine)\n\n[home](/)';
    const project = site({ 'a.md': page({ title: 'A' }, body), 'b.md': '## There' });
    assert.deepEqual(report(await project.build(moved(BELOW).pipe(links).pipe(checkLinks))), [
      'src/a.md:6 The link gone.md leads nowhere: there is no gone.md.',
      'src/a.md:8 The link é.png leads nowhere: there is no é.png.',
      'src/a.md:10 The link b.md#nowhere leads to /b/, which has no id "nowhere".',
      'src/a.md:12 The link #mine leads to /a/, which has no id "mine".',
      'src/a.md:14 The link / leads nowhere: there is no index.html.',
    ]);
  });

  it('accepts what a browser would find, and changes nothing', async () => {
    const urls = [
      '/b',
      '/b/?q#old',
      '../b/index.html#%C3%A9',
      '#',
      '#top',
      '/b/#:~:text=x',
      '/p.png#x',
      '/was/#é',
      'tel:1',
      'https://example.org/x',
    ];
    const project = site({
      'a.md': anchors(...urls),
      'b.md': page({ aliases: '/was/' }, '<a name="old"></a>\n\n# É'),
      'p.png': PNG,
    });
    const before = moved().pipe(redirects);
    const [plain, checked] = [
      await project.build(before),
      await project.build(before.pipe(checkLinks, { strict: true })),
    ];
    assert.deepEqual({ ...checked.files }, { ...plain.files });
    assert.deepEqual(Object.keys(checked.meta['a/index.html']), []);
  });

  it("follows the site's own full URLs, and knows its sub-path", async () => {
    const project = site({
      'index.md': anchors('https://example.com/blog/x/', 'https://example.com/shop/', '/y/', '/blog/'),
    });
    const [missing, outside, ...rest] = report(await project.build(moved(BELOW).pipe(checkLinks)));
    assert.match(missing, /:1 .* there is no x\/index.html/);
    assert.match(outside, /:3 The link \/y\/ leaves the site, which is under \/blog\//);
    assert.deepEqual(rest, []);
  });

  it("reports a layout's link once", async () => {
    const project = site({ 'a.md': '', 'b.md': '', 'c.md': '' }, { 'page.hbs': anchors('/gone/') });
    const lines = report(await project.build(moved().pipe(layouts, { default: 'page' }).pipe(checkLinks)));
    assert.equal(lines.length, 1);
    assert.match(lines[0], /\/gone\/ on \/a\/ leads nowhere.* 2 more pages/);
  });

  it('checks feeds of every format, sitemaps and stylesheets', async () => {
    const project = site({
      'index.md': '',
      'posts/a.md': '![](/lost.png)',
      'a.css': 'p {\n  background: url(no.png) }',
    });
    let early = rendered().pipe(collections, { posts: 'posts/*' }).pipe(sitemap);
    for (const format of ['rss', 'atom', 'json']) early = early.pipe(feed, { collection: 'posts', format });
    const lines = (pattern) =>
      project.build(early.pipe(onPurpose(permalinks)).pipe(checkLinks, { pattern })).then(report);
    for (const name of ['rss.xml', 'atom.xml', 'feed.json']) {
      const [entry, image] = await lines(name);
      assert.match(entry, /posts\/a.html leads nowhere: that file is now at \/posts\/a\//);
      assert.match(image, /there is no lost.png/);
    }
    assert.match((await lines('sitemap.xml'))[0], /What makes sitemap.xml must come after/);
    assert.deepEqual(await lines('*.css'), ['src/a.css:2 The link no.png leads nowhere: there is no no.png.']);
  });

  it('checks a JSON feed of any size and name', async () => {
    const items = [{ url: '/lost/', content_text: 'word '.repeat(250_000) }];
    const project = site({ 'posts.json': JSON.stringify({ version: 'https://jsonfeed.org/version/1.1', items }) });
    assert.match(String(report(await project.build(rendered().pipe(checkLinks)))), /\/lost\/.* leads nowhere/);
  });

  it('fails when strict, unless the links are ignored', async () => {
    const project = site({ 'a.md': `Text\n\n${anchors('/api/', '/api/v1/x', '/b.pdf')}` });
    const error = await failure(project.build(moved().pipe(checkLinks, { strict: true })));
    assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
    assert.match(error.reason, /^3 links are broken.*b\.pdf/s);
    const { warnings } = await project.build(moved().pipe(checkLinks, { ignore: ['/api/**', /\.pdf$/g] }));
    assert.deepEqual(warnings, []);
  });

  it('reads one page after an edit, and notices an id that went', async () => {
    const project = site({ 'a.md': anchors('/b/#x'), 'b.md': '# X' });
    const builder = project.builder(moved().pipe(checkLinks));
    await builder.build();
    project.write({ 'src/b.md': '# X\n\nMore' });
    assert.deepEqual(processed(await builder.build()), {
      frontMatter: 1,
      'markdown scan': 1,
      markdown: 1,
      checkLinks: 2,
    });
    project.write({ 'src/b.md': '# Y' });
    assert.match(report(await builder.build()).join(), /^src\/a.md:1 .* no id "x"/);
  });
});
