import assert from 'node:assert/strict';
import { checkLinks, links, permalinks } from 'brocsmith/nodes';
import { PNG, rendered, site, urlsIn } from '../../support/blog-site.js';
import { page } from '../../support/project.js';

const BELOW = { url: 'https://example.com/blog/' };
const report = ({ warnings }) => warnings.map(({ path, line, message }) => `${path}:${line} ${message}`);

describe('links with hosts', () => {
  const linked = async (html, options, about) =>
    (await site({ 'index.html': html, 'b.md': '' }).build(rendered(about).pipe(permalinks).pipe(links, options))).files[
      'index.html'
    ];

  it('gives outside links rel and target, and keeps what they have', async () => {
    const same = '<a href="/b/"><a href="https://example.com/x"><a href="mailto:a@b.test"><img src="//c.test/i">';
    assert.equal(
      await linked(
        `<a href="https://c.test/"><A rel='me NoOpener' href=//c.test target=_self><area rel href=http://c.test>${same}`,
        {
          external: true,
        },
      ),
      '<a href="https://c.test/" rel="noopener noreferrer" target="_blank"><A rel="me NoOpener noreferrer" href=//c.test target=_self>' +
        `<area rel="noopener noreferrer" href=http://c.test target="_blank">${same}`,
    );
    assert.equal(
      await linked('<a href="//c.test">', { external: { rel: 'nofollow' } }),
      '<a href="//c.test" rel="nofollow">',
    );
    assert.throws(() => links('src', { external: { taget: '_top' } }), /Did you mean "target"/);
  });

  it("takes the site's own hosts out of links, but not out of the head's", async () => {
    const kept = ['https://example.com/shop/', 'https://example.com.c.test/blog/', 'https://old.test//c.test'];
    const html = ['https://EXAMPLE.com/blog/b.md?q#f', 'http://example.com/blog', '//old.test/b/', ...kept]
      .map((url) => `<a href="${url}">`)
      .join('');
    const canonical = 'https://example.com/blog/';
    assert.deepEqual(
      urlsIn(await linked(`<link rel=canonical href="${canonical}">${html}`, { hostnames: ['old.test'] }, BELOW)),
      [canonical, '/blog/b/?q#f', '/blog/', '/blog/b/', ...kept],
    );
  });
});

describe('a link to a folder', () => {
  it('follows its page as soon as that leaves, and no longer once it is back', async () => {
    const project = site({ 'a.md': '[b](/b/)', 'b/index.md': '' });
    const builder = project.builder(rendered().pipe(permalinks).pipe(links));
    for (const permalink of [undefined, '/c/', undefined]) {
      project.write({ 'src/b/index.md': page({ title: 'B', permalink }) });
      assert.deepEqual(urlsIn((await builder.build()).files['a/index.html']), [permalink ?? '/b/']);
    }
  });
});

describe('links in stylesheets', () => {
  it('gives URLs from the root the sub-path, once', async () => {
    const css = (root) =>
      `@import "${root}/b.css"; a { x: url(${root}/p.png#a), url('/blog/p.png'), url(p.png), url(//c.test/p); content: "url(/p.png)" }`;
    const project = site({ 'a.css': css(''), 'b.css': '', 'p.png': PNG });
    const result = await project.build(rendered(BELOW).pipe(links).pipe(links).pipe(checkLinks));
    assert.deepEqual([result.files['a.css'], result.warnings], [css('/blog'), []]);
    assert.match(report(await project.build(rendered(BELOW).pipe(checkLinks)))[0], /after what brings a\.css\?/);
  });

  it('keeps a byte order mark, which may be all that names the encoding', async () => {
    const result = await site({ 'a.css': '\ufeffé{x:url(/p)}' }).build(rendered(BELOW).pipe(links));
    assert.equal(Buffer.from(result.bytes('a.css')).toString(), '\ufeffé{x:url(/blog/p)}');
  });
});
