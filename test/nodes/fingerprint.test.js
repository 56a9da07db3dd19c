import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { merge, source } from 'brocsmith';
import { fingerprint, metadata, minifyHtml, scripts, styles } from 'brocsmith/nodes';
import { Project, processed } from '../support/project.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255]);
const masked = (text) => text.replace(/\.[\da-f]{10}\./g, '.#.');
const inSrc = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]));
const nameLike = (result, name) => Object.keys(result.files).find((path) => path !== name && masked(path) === name);
const build = (files, url, options) =>
  new Project(inSrc(files)).build(fingerprint(metadata('src', { site: { url } }), options));

describe('fingerprint', () => {
  it('renames linked assets, and changes nothing else in pages and stylesheets', async () => {
    const page = `<link href="../css/a.css?v=1.2"><script src=/app.JS></script><a href="/about.html">
      <img srcset="/img/caf%C3%A9%20%231.png 1x, /none.png 2x" style="background:url('../img/b.png#x.y')">
      <img src="https://other.example/img/b.png">`;
    const result = await build({
      'blog/index.html': page,
      'about.html': '',
      'css/a.css': '@import "b.css"; a { background: url( ../img/b.png ); content: "url(x.png)" }',
      'css/b.css': 'b { background: image-set("../img/b.png" 1x) }',
      'app.JS': '// src/app.JS\n1',
      'img/café #1.png': PNG,
      'img/b.png': PNG,
      'img/unlinked.png': PNG,
      'favicon.ico': PNG,
    });
    assert.deepEqual(Object.keys(result.files).map(masked), [
      'about.html',
      'app.#.JS',
      'blog/index.html',
      'css/a.#.css',
      'css/b.#.css',
      'favicon.ico',
      'img/b.#.png',
      'img/b.png',
      'img/café #1.#.png',
      'img/unlinked.png',
    ]);
    const html = result.files['blog/index.html'];
    assert.equal(masked(html), page.replace(/a(?=\.css)|app|%231|\.\.\/img\/b/g, '$&.#'));
    assert.ok(html.includes(nameLike(result, 'css/a.#.css')));
    const image = nameLike(result, 'img/b.#.png');
    assert.deepEqual(result.bytes(image), PNG);
    assert.equal(
      result.files[nameLike(result, 'css/a.#.css')],
      `@import "${nameLike(result, 'css/b.#.css').slice(4)}"; a { background: url( ../${image} ); content: "url(x.png)" }`,
    );
    assert.ok(result.files[nameLike(result, 'css/b.#.css')].includes(image));
  });

  it("follows the site's own URL, its sub-path and <base>", async () => {
    const result = await build(
      {
        'index.html': '<meta property="og:image" content="https://example.com/blog/a.png"><img src="/blog/a.png">',
        'deep/page.html': '<base href="/blog/"><img src="a.png"><img src="/a.png">',
        'a.png': PNG,
      },
      'https://example.com/blog/',
    );
    const name = nameLike(result, 'a.#.png');
    for (const page of ['index.html', 'deep/page.html']) assert.equal(result.files[page].split(name).length, 3);
    assert.equal(result.files['a.png'], undefined);
  });

  it('keeps the old name for what a script, a feed or a manifest names', async () => {
    const result = await build({
      'index.html': '<img src="a.png"><img src="b c.png"><script type="module" src="shared.js"></script>',
      'site.webmanifest': '{ "icons": [{ "src": "/a.png" }] }',
      'feed.xml': '&lt;img src=&quot;https://example.com/b%20c.png&quot;&gt;',
      'lazy.js': 'import { a } from "./shared.js";',
      'shared.js': 'export const a = 1;',
      'a.png': PNG,
      'b c.png': PNG,
    });
    const assets = Object.keys(result.files).filter((path) => /\.(png|js)$/.test(path));
    assert.deepEqual(assets.map(masked).sort(), ['a.#.png', 'a.png', 'b c.#.png', 'b c.png', 'lazy.js', 'shared.js']);
  });

  it('keeps the old name for a script that puts it together, and for a text that is published', async () => {
    const assets = { 'a.png': PNG, 'b.gif': PNG, 'c.webp': PNG, 'd.jpg': PNG };
    const { files } = await build({
      ...assets,
      'index.html': Object.keys(assets)
        .map((name) => `<img src="${name}">`)
        .join(''),
      // biome-ignore lint/suspicious/noTemplateCurlyInString: It is the text of a script.
      'main.js': 'show(name + ".png", `${name}.gif`)',
      'llms.txt': '![C](/c.webp)',
    });
    assert.deepEqual(
      Object.keys(assets).filter((name) => name in files),
      ['a.png', 'b.gif', 'c.webp'],
    );
  });

  describe('integrity', () => {
    const hashOf = (bytes, algorithm = 'sha384') =>
      `${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}`;
    const [css, js] = ['a  { content: "é"; background: url(b.png) }', 'console.log( 1 + 1 );'];
    const wrong = hashOf('another file');
    const site = () =>
      new Project(
        inSrc({
          'index.html': `<!doctype html><link rel=stylesheet href="a.css" integrity="${hashOf(css, 'sha256')} ${hashOf(css)}">
            <script src=/a.js INTEGRITY=${hashOf(js)}></script><script src=a.js integrity="${wrong}"></script>`,
          'a.css': css,
          'a.js': js,
          'b.png': PNG,
        }),
      );
    const built = (tree) => tree.pipe(styles, { minify: true }).pipe(scripts, { minify: true });
    const [pages, assets] = ['*.{css,js}', '*.html'].map((ignore) => source('src', { ignore }));

    for (const [name, graph] of Object.entries({
      fingerprint: fingerprint('src'),
      'fingerprint of images alone': fingerprint('src', { pattern: '*.png' }),
      'the minifiers': built(source('src')).pipe(minifyHtml),
      'minifiers on another branch, then fingerprint': merge([pages, built(assets)])
        .pipe(fingerprint)
        .pipe(minifyHtml),
    }))
      it(`stays true through ${name}, and a wrong one stays wrong`, async () => {
        const result = await site().build(graph);
        const html = result.files['index.html'];
        const [sheet, script] = html.match(/a[.\da-f]*\.(css|js)/g).map((path) => result.bytes(path));
        assert.notEqual(sheet.toString(), css);
        assert.deepEqual(html.match(/sha\d+-[\w+/=]+/g), [
          hashOf(sheet, 'sha256'),
          hashOf(sheet),
          hashOf(script),
          wrong,
        ]);
      });
  });

  it('takes a pattern, and copes with stylesheets that import each other', async () => {
    const files = { 'index.html': '<link href=a.css><img src=a.png>', 'a.png': PNG };
    const result = await build({ ...files, 'a.css': '@import "b.css";', 'b.css': '@import "a.css";' }, undefined, {
      pattern: '*.css',
    });
    assert.deepEqual(Object.keys(result.files).map(masked).sort(), ['a.#.css', 'a.png', 'b.#.css', 'index.html']);
  });

  it('carries a changed image through its stylesheet to the pages that link to it, and no further', async () => {
    const project = new Project(
      inSrc({ 'a.html': '<link href="a.css">', 'b.html': 'plain', 'a.css': 'a{background:url(a.png)}', 'a.png': PNG }),
    );
    const builder = project.builder(fingerprint(source('src')));
    const before = nameLike(await builder.build(), 'a.#.css');
    project.write({ 'src/a.png': Buffer.from([0, 1]) });
    const result = await builder.build();
    assert.notEqual(nameLike(result, 'a.#.css'), before);
    assert.deepEqual(result.changes.changed, ['a.html']);
    assert.deepEqual(processed(result), { 'fingerprint scan': 1, fingerprint: 2, 'fingerprint pages': 1 });
    project.write({ 'src/b.html': 'edited' });
    const edited = await builder.build();
    assert.deepEqual(processed(edited), { 'fingerprint scan': 1 });
  });
});
