import assert from 'node:assert/strict';
import {
  balanced,
  relativeUrl,
  replaceUrls,
  resolveReference,
  scanCss,
  scanHtml,
  subPathOf,
} from '../../../../build/nodes/shared/html/index.js';

const urls = (html) => scanHtml(html).references.map(({ url }) => url);

describe('scanning HTML', () => {
  it('finds URLs however they are quoted, with exact offsets', () => {
    const html = `😀<A HREF=a.html title=x><img src = ' b.png ' alt="c.png"><video poster="d?x=1&amp;y&copy=2"><a href>`;
    const { references } = scanHtml(html);
    assert.deepEqual(urls(html), ['a.html', 'b.png', 'd?x=1&y&copy=2']);
    assert.deepEqual(
      references.map(({ start, end }) => html.slice(start, end)),
      ['a.html', 'b.png', 'd?x=1&amp;y&copy=2'],
    );
  });

  it('splits a srcset as a browser does', () => {
    assert.deepEqual(urls('<img srcset="a.png, b,c.png 2x,d.png 300w ,\n e.png">'), [
      'a.png',
      'b,c.png',
      'd.png',
      'e.png',
    ]);
  });

  it('finds URLs in styles, refreshes and sharing tags', () => {
    const html = `<p style="background: url(&quot;a.png&quot;), url( b.png )"><style>/* url(no) */ p { x: url('c.png') }</style>
      <meta http-equiv="Refresh" content="0; url=/d/"><meta property="og:image" content="/e.png"><meta name="x" content="/no">`;
    assert.deepEqual(urls(html), ['a.png', 'b.png', 'c.png', '/d/', '/e.png']);
  });

  it('finds none in comments, scripts and code samples', () => {
    const html = `<!-- <a href="a"> --><script>'<a href="b">'</script><textarea><a href="c"></textarea>&lt;a href="d"&gt;`;
    assert.deepEqual(urls(`${html}<svg><title/><use href="e"/></svg>`), ['e']);
  });

  it('finds those of a stylesheet, and none in its strings', () => {
    const css = String.raw`@import "a.css"; @import url(b.css); p { content: "url(no)"; x: URL( c\ d.png ), url("");
      y: image-set("e.avif" type("image/avif"), url(f.png) 2x, 'g.png' 3x); font: "no"; z: url("it's.png") } /* url(no)`;
    assert.deepEqual(
      scanCss(css).map(({ url }) => url),
      ['a.css', 'b.css', 'c d.png', 'e.avif', 'f.png', 'g.png', "it's.png"],
    );
  });

  it('passes over a namespace, a function that only ends in url, and a url() that is broken', () => {
    const css = `@namespace url(no); p { x: my-url(no), url(it's.png), url(a.png) }`;
    assert.deepEqual(
      scanCss(css).map(({ url }) => url),
      ['a.png'],
    );
  });

  it('gives ids, and the names of anchors', () => {
    const { ids, names } = scanHtml('<a name="old"></a><h2 id="a&amp;b">A</h2><H3 class=x ID=c>C</H3><input name="q">');
    assert.deepEqual([ids, names], [['a&b', 'c'], ['old']]);
  });

  it('replaces URLs and no other byte', () => {
    const html = `<A  HREF=a>\r\n<img src='b' srcset="a 1x, b 2x"><a href="&#x2F;same">`;
    const changed = replaceUrls(
      html,
      scanHtml(html).references,
      ({ url }) => ({ a: 'x y', b: "it's?a&b" })[url] ?? url,
    );
    assert.equal(
      changed,
      `<A  HREF=x%20y>\r\n<img src='it%27s?a&amp;b' srcset="x%20y 1x, it%27s?a&amp;b 2x"><a href="&#x2F;same">`,
    );
  });
});

describe('balancing a cut', () => {
  it('closes what is open, and nothing that another tag ended or that needs no end', () => {
    const start = '<p>a<ul><li>b<li><img src=c></i><svg><path/></svg><table><tr><td>d<tr><td><b>e';
    assert.equal(balanced(`${start}<em> `), `${start}</b></td></tr></table></li></ul>`);
  });

  it('gets through any depth', () => {
    const start = `${'<b>'.repeat(100_000)}a${'</i>'.repeat(100_000)}`;
    assert.equal(balanced(start), start + '</b>'.repeat(100_000));
  });
});

describe('resolving a reference', () => {
  it('agrees with URL', () => {
    for (const url of [
      'a',
      './a/',
      '..',
      '.',
      '../../../x',
      '/',
      '/a/../b',
      'Mon%20%C3%A9t%C3%A9.md',
      '.well-known/x',
    ]) {
      const expected = decodeURIComponent(new URL(url, 'http://localhost/posts/trip/index.html').pathname.slice(1));
      assert.equal(resolveReference(url, 'posts/trip/index.html').path, expected);
    }
  });

  it('keeps the query and the fragment apart, and leaves other hosts alone', () => {
    assert.deepEqual(resolveReference('100%.html?a#%C3%A9', 'c#/x.html'), {
      path: 'c#/100%.html',
      suffix: '?a#%C3%A9',
      fragment: 'é',
      kind: 'relative',
    });
    for (const url of ['https://example.com/', '//example.com', 'mailto:a@example.com'])
      assert.equal(resolveReference(url, 'index.html'), undefined);
  });

  it('writes relative URLs and finds the sub-path', () => {
    assert.equal(relativeUrl('posts/a b.jpg', 'posts/trip/index.html'), '../a%20b.jpg');
    assert.equal(relativeUrl('posts/', 'posts/a.html'), './');
    assert.equal(relativeUrl('', 'posts/a.html'), '../');
    assert.deepEqual(['https://example.com/blog/', 'https://example.com', undefined].map(subPathOf), ['/blog', '', '']);
  });
});
