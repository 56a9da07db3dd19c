import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { serve, source } from 'brocsmith';
import {
  checkLinks,
  collections,
  excerpts,
  feed,
  fingerprint,
  frontMatter,
  gzip,
  images,
  layouts,
  links,
  markdown,
  metadata,
  minifyHtml,
  permalinks,
  seo,
} from 'brocsmith/nodes';
import sharp from 'sharp';
import { pixelOf, plain } from '../../support/pictures.js';
import { afterTest, failure, Project, page, processed } from '../../support/project.js';

const WIDTHS = { widths: [16, 32] };
const PHOTO = await plain(48, 24).jpeg().toBuffer();
const EXIF = { IFD0: { Make: 'Boxcam' }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } };

const inSrc = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]));
const build = (files, options) => new Project(inSrc(files)).build(images('src', { ...WIDTHS, ...options }));
const pictures = ({ files }) => Object.keys(files).filter((path) => /\.(jpg|png|gif|webp|avif|tiff)$/i.test(path));
const shown = (files, options) =>
  build(
    {
      ...files,
      'index.html': Object.keys(files)
        .map((name) => `<img src="${name}">`)
        .join(''),
    },
    options,
  );
/** What these do is tested in a browser. */
const withoutBoxes = (html) => html.replace(/<style>@layer.*?<\/style>| data-images-box="[^"]*"/g, '');
const markup = async (html, options, files) =>
  withoutBoxes((await build({ 'index.html': html, 'a.jpg': PHOTO, ...files }, options)).files['index.html']);
const made = (project) => project.contents('cache/made', 'hex');

function assertNear(actual, expected, message) {
  assert.ok(
    expected.every((value, at) => Math.abs(value - actual[at]) <= 8),
    `${message}: ${actual} is not ${expected}`,
  );
}

describe('images', () => {
  describe('markup', () => {
    it('offers each width in WebP, and loads all but the first image lazily', async () => {
      const html = '<img src="a.jpg" alt="A"><p><IMG src=/a.jpg?v=1#dark /></p>';
      const result = await build({ 'index.html': html, 'a.jpg': PHOTO });
      const sizes = '(max-width: 32px) 100vw, 32px';
      assert.equal(
        withoutBoxes(result.files['index.html']),
        `<img src="a-32w.jpg" alt="A" width="48" height="24" sizes="${sizes}" srcset="a-16w.jpg.webp 16w, a-32w.jpg.webp 32w">` +
          `<p><IMG src="/a-32w.jpg?v=1#dark" width="48" height="24" loading="lazy" sizes="auto, ${sizes}" srcset="/a-16w.jpg.webp 16w, /a-32w.jpg.webp 32w" /></p>`,
      );
      assert.deepEqual(pictures(result), ['a-16w.jpg.webp', 'a-32w.jpg', 'a-32w.jpg.webp']);
      const { format, width, height } = await sharp(result.bytes('a-16w.jpg.webp')).metadata();
      assert.deepEqual([format, width, height], ['webp', 16, 8]);
    });

    it('offers several formats in a <picture>', async () => {
      assert.equal(
        await markup('<img src="a.jpg" sizes="9em">', { formats: ['webp', 'auto'] }),
        '<picture><source type="image/webp" srcset="a-16w.jpg.webp 16w, a-32w.jpg.webp 32w" sizes="9em">' +
          '<img src="a-32w.jpg" sizes="9em" width="48" height="24" srcset="a-16w.jpg 16w, a-32w.jpg 32w"></picture>',
      );
    });

    it('is never wider than the source, and needs no <picture> for one format', async () => {
      assert.equal(
        await markup('<img src="a.jpg" alt=>', { widths: [96, 16, 64], formats: ['webp'], sizes: 'auto, 50vw' }),
        '<img src="a-48w.jpg.webp" alt="" width="48" height="24" sizes="50vw" srcset="a-16w.jpg.webp 16w, a-48w.jpg.webp 48w">',
      );
    });

    it("lets the author's attributes win", async () => {
      const own = await markup('<img src="a.jpg" height="5" sizes="9em" loading="lazy">', { sizes: '50vw' });
      assert.match(own, /<img src="a-32w.jpg" height="5" sizes="9em" loading="lazy" width="10" srcset/);
      assert.doesNotMatch(await markup('<img src="a.jpg" width="50%">'), /height/);
      assert.equal(
        await markup('<img src="a.jpg" srcset="b.jpg 2x">'),
        '<img src="a.jpg" srcset="b.jpg 2x" width="48" height="24">',
      );
      const art = '<picture><source media="print" srcset="b.jpg"><img src="a.jpg" sizes="1px"></picture>';
      const result = await build({ 'index.html': art, 'a.jpg': PHOTO, 'b.jpg': PHOTO });
      assert.equal(
        result.files['index.html'],
        art.replace('a.jpg', 'a-32w.jpg').replace('1px"', '$& srcset="a-32w.jpg 32w"'),
      );
      assert.deepEqual(pictures(result), ['a-32w.jpg', 'b.jpg']);
    });

    it('leaves alone what is remote, inline, missing, marked, no markup or outside the pattern', async () => {
      const html = `<img src="https://other.example/a.jpg"><img src="data:image/png;base64,AA"><img src="none.jpg"><img>
        <img src="a.jpg" data-images-ignore><img src="a.jpg" usemap="#m"><!-- <img src="a.jpg"> --><script>'<img src="a.jpg">'</script>`;
      const files = { 'index.html': html, 'mail.html': '<img src="a.jpg">', 'a.jpg': 'not read' };
      assert.deepEqual({ ...(await build(files, { pattern: 'index.html' })).files }, files);
    });

    it('gives an SVG its dimensions and nothing else', async () => {
      const result = await shown({
        'a.svg': '<?xml version="1.0"?><!-- <svg> --><svg viewBox="0,0, 30 10"/>',
        'b.svg': '<svg width="1in" height="100%" viewBox="0 0 2 1"/>',
        'c.svg': '<svg/>',
        'd.jpg': PHOTO,
      });
      const [svgs, raster] = withoutBoxes(result.files['index.html']).split('<img src="d-');
      assert.equal(
        svgs,
        '<img src="a.svg" width="30" height="10"><img src="b.svg" width="96" height="48"><img src="c.svg">',
      );
      assert.doesNotMatch(raster, /lazy/);
    });

    it('follows <base>, and takes no name that a file has', async () => {
      const files = { 'x y/a.jpg': PHOTO, 'x y/a-16w.jpg': 'mine' };
      const html = await markup('<base href="/z/"><img src="../x y/a.jpg">', { formats: ['auto'] }, files);
      assert.match(html, /srcset="..\/x%20y\/a-16w2.jpg 16w, ..\/x%20y\/a-32w.jpg 32w"/);
    });

    it('refuses wrong options', () => {
      assert.throws(() => images('src', { formats: ['wepb'] }), /Did you mean "webp"/);
      assert.throws(() => images('src', { widths: [] }), /"widths" is a list of whole numbers/);
      assert.throws(() => images('src', { quality: { webp: 0.8 } }), /from 1 to 100, not 0.8/);
    });
  });

  describe('pixels', () => {
    it('turns all eight orientations upright', async () => {
      const corner = { input: await plain(24, 12, 'white').png().toBuffer(), left: 0, top: 0 };
      const stored = await plain(48, 24, 'black').composite([corner]).png().toBuffer();
      // Where the stored top left corner is seen.
      const corners = [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ];
      for (const [at, [right, bottom]] of corners.entries()) {
        const photo = await sharp(stored)
          .withMetadata({ orientation: at + 1 })
          .jpeg()
          .toBuffer();
        const result = await shown({ 'a.jpg': photo }, { widths: [16], formats: ['auto'] });
        assert.match(result.files['index.html'], at < 4 ? /width="48" height="24"/ : /width="24" height="48"/);
        const [red] = await pixelOf(result.bytes('a-16w.jpg'), 0.2 + 0.6 * right, 0.2 + 0.6 * bottom);
        assert.ok(red > 200, `orientation ${at + 1}`);
      }
    });

    it('keeps the colours of other colour spaces and depths', async () => {
      const result = await shown({
        'p3.jpg': await plain(16, 8).withIccProfile('p3').jpeg().toBuffer(),
        'cmyk.jpg': await plain(16, 8, '#a06050').withIccProfile('cmyk').jpeg().toBuffer(),
        'deep.png': await plain(16, 8).toColourspace('rgb16').withIccProfile('p3').png().toBuffer(),
        'grey.png': await plain(16, 8, '#808080').toColourspace('b-w').png().toBuffer(),
        'scan.tiff': await plain(16, 8).tiff().toBuffer(),
      });
      assert.equal(pictures(result).length, 10);
      for (const path of pictures(result)) {
        const colour = { cmyk: [160, 96, 80], grey: [128, 128, 128] }[path.split('-')[0]] ?? [200, 60, 40];
        const inSrgb = await sharp(result.bytes(path)).png().toBuffer();
        assertNear(await pixelOf(inSrgb), colour, path);
      }
    });

    it('removes the place and the camera, also from an original that stays', async () => {
      const tagged = plain(48, 24).withExif(EXIF).withIccProfile('p3').withMetadata({ orientation: 6 });
      const photo = await tagged.clone().jpeg({ progressive: true }).toBuffer();
      const files = {
        'a.jpg': photo,
        'b.png': await tagged.clone().png().toBuffer(),
        'main.css': 'url(a.jpg) url(b.png)',
      };
      assert.ok(photo.includes('Boxcam'));
      const result = await shown(files);
      for (const path of pictures(result)) assert.ok(!result.bytes(path).includes('Boxcam'), path);
      const [before, after] = [photo, result.bytes('a.jpg')].map((bytes) => sharp(bytes, { autoOrient: true }));
      assert.deepEqual(await after.raw().toBuffer(), await before.raw().toBuffer());
      for (const path of ['a.jpg', 'b.png']) assert.equal((await sharp(result.bytes(path)).metadata()).orientation, 6);
      assert.deepEqual((await shown(files, { keepOriginals: true })).bytes('a.jpg'), photo);
    });

    it('keeps animations and transparency, whatever the formats', async () => {
      const frames = await Promise.all(['red', 'blue'].map((colour) => plain(48, 24, colour).png().toBuffer()));
      const control = Buffer.from('000000086163544c000000010000000000000000', 'hex');
      control.writeUInt32BE(crc32(control.subarray(4, 16)), 16);
      const apng = Buffer.concat([frames[0].subarray(0, 33), control, frames[0].subarray(33)]);
      const files = {
        'a.gif': await sharp(frames, { join: { animated: true } })
          .gif({ delay: [70, 300], loop: 3 })
          .toBuffer(),
        'b.png': await plain(48, 24, '#ff000080', 4).png().toBuffer(),
        'c.png': apng,
      };
      const result = await shown(files, { widths: [16], formats: ['jpeg', 'webp', 'avif'] });
      const [moving, clear] = [
        ['a-16w.gif', 'a-16w.gif.webp'],
        ['b-16w.png', 'b-16w.png.avif', 'b-16w.png.webp'],
      ];
      assert.deepEqual(pictures(result), [...moving, ...clear, 'c.png']);
      for (const path of moving) {
        const { width, height, delay, loop } = await sharp(result.bytes(path)).metadata();
        assert.deepEqual([width, height, delay, loop], [16, 8, [70, 300], 3]);
      }
      for (const path of clear) assertNear(await pixelOf(result.bytes(path)), [255, 0, 0, 128], path);
      assert.deepEqual(result.bytes('c.png'), apng);
      assert.match(
        withoutBoxes(result.files['index.html']),
        /image\/avif.*image\/webp.*<img src="c.png" width="48" height="24" loading="lazy">/,
      );
    });

    it('gives the same AVIF however many threads sharp was told to use, and heeds the quality', async () => {
      const noise = { type: 'gaussian', mean: 128, sigma: 40 };
      const photo = await sharp({ create: { width: 160, height: 160, channels: 3, noise } })
        .jpeg()
        .toBuffer();
      const encoded = async (threads, quality) => {
        sharp.concurrency(threads);
        return (await shown({ 'a.jpg': photo }, { widths: [160], formats: ['avif'], quality })).bytes(
          'a-160w.jpg.avif',
        );
      };
      const usual = await encoded(1);
      assert.deepEqual(await encoded(4), usual);
      assert.ok((await encoded(1, { avif: 10 })).length < usual.length / 2);
    });

    it('names the image and the page if an image is damaged or too large', async () => {
      const huge = Buffer.from(PHOTO);
      huge.writeUInt32BE(20_000 * 0x10001, huge.indexOf('ffc0', 0, 'hex') + 5);
      const faults = [
        ['text', /is damaged, or no image/],
        ['', /is damaged, or no image/],
        [PHOTO.subarray(0, -4), /is damaged: its end is missing/],
        [huge, /has 400 million pixels, and the limit is 250 million/],
      ];
      for (const [bytes, reason] of faults) {
        const error = await failure(build({ 'index.html': '<p>\n<img src="a.jpg">', 'a.jpg': bytes }));
        assert.match(error.reason, /^The image src\/a.jpg /);
        assert.match(error.reason, reason);
        assert.deepEqual([error.path, error.line], ['src/index.html', 2]);
      }
      const png = await plain(48, 24).png().toBuffer();
      const data = png.indexOf('IDAT') + 8;
      const { path, reason } = await failure(shown({ 'a.png': png.fill(0xff, data, data + 20) }));
      assert.equal(path, 'src/a.png');
      assert.match(reason, /is damaged.*It is shown on src\/index.html/s);
    });
  });

  describe('in a site', () => {
    it('keeps the originals that something names, and those that no page shows', async () => {
      const names = ['link', 'og', 'css', 'feed', 'script', 'my pic', 'gone', 'other/link'].map(
        (name) => `${name}.jpg`,
      );
      const result = await build({
        ...Object.fromEntries([...names, 'unused.jpg'].map((name) => [name, PHOTO])),
        'index.html': names.map((name) => `<img src="${name}" alt="${name}">`).join(''),
        'b.html':
          '<a href="link.jpg"></a><a href="my pic.jpg"></a><meta property="og:image" content="https://example.com/og.jpg">',
        'css/a.css': 'a { background: url(../css.jpg) }',
        'feed.xml': '<description>&lt;img src=&quot;https://example.com/feed.jpg&quot;&gt;</description>',
        'a.js': 'show(folder + "script.jpg")',
        'search-index/1.txt': '"gone.jpg"',
      });
      assert.deepEqual(
        pictures(result).filter((path) => !/\dw\./.test(path)),
        ['css', 'feed', 'link', 'my pic', 'og', 'script', 'unused'].map((name) => `${name}.jpg`),
      );
    });

    it('keeps the originals of a kind whose names a script puts together', async () => {
      const result = await shown({ 'a.jpg': PHOTO, 'b.jpeg': PHOTO, 'a.js': 'show(name + "-large.jpg")' });
      assert.deepEqual(['a.jpg' in result.files, 'b.jpeg' in result.files], [true, false]);
    });

    const blog = () =>
      new Project({
        'src/posts/one.md': page(
          { title: 'One', date: '2024-01-02', image: '/posts/Caf%C3%A9%20A%2Cb.JPG' },
          'See ![A](<Café A,b.JPG>)',
        ),
        'src/posts/Café A,b.JPG': PHOTO,
        'src/index.md': page({ title: 'Home', layout: 'list' }),
        'layouts/page.hbs': '<html><head><title>{{title}}</title></head><body>{{{contents}}}</body></html>',
        'layouts/list.hbs': '<html><head></head><body>{{#each collections.posts}}{{{excerpt}}}{{/each}}</body></html>',
      });
    const rendered = () =>
      source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { title: 'Site', url: 'https://example.com/sub/' } })
        .pipe(markdown)
        .pipe(collections, { posts: 'posts/*.html' })
        .pipe(permalinks)
        .pipe(links, { beforeLayouts: true })
        .pipe(excerpts)
        .pipe(layouts, { default: 'page' });
    const shared = (pages) => pages.pipe(feed, { collection: 'posts' }).pipe(seo);
    const finished = (pages) => pages.pipe(minifyHtml).pipe(checkLinks, { strict: true }).pipe(gzip);

    it('leaves no broken link under a sub-path, in lists, feeds and sharing tags, before or after them', async () => {
      const before = shared(rendered()).pipe(links).pipe(images, WIDTHS);
      const after = shared(rendered().pipe(links).pipe(images, WIDTHS));
      for (const site of [before, after]) {
        const { files, warnings } = await blog().build(finished(site.pipe(fingerprint)));
        assert.deepEqual(warnings, []);
        assert.match(files['index.html'], /srcset="\/sub\/posts\/Caf%C3%A9%20A%2Cb-16w\.JPG\.[\da-f]{10}\.webp 16w/);
        assert.match(files['posts/one/index.html'], /og:image"? content="?https:\/\/example.com\/sub\/posts\/Caf/);
        assert.ok(files[Object.keys(files).find((path) => path.endsWith('.xml'))].includes('b-32w.JPG'));
        assert.doesNotMatch(Object.keys(files).join() + files['posts/one/index.html'], /b(\.[\da-f]{10})?\.JPG/);
      }
    });

    it('names a made PNG or JPEG in feeds and sharing tags, for an SVG, a WebP and a photo that stays', async () => {
      const post = (image) => page({ title: image, date: '2024-01-02', image }, '[The photo](/c.jpg)');
      const project = blog();
      project.write({
        ...Object.fromEntries(
          ['a.svg', 'b.webp', 'c.jpg'].map((name) => [`src/posts/${name[0]}.md`, post(`../${name}`)]),
        ),
        'src/a.svg':
          '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 1"><path d="M0 0h4v1H0" fill="red"/></svg>',
        'src/b.webp': await plain(48, 24).webp().toBuffer(),
        'src/c.jpg': PHOTO,
      });
      const feeds = (pages) =>
        pages
          .pipe(feed, { collection: 'posts', images: true, destination: 'rss.xml' })
          .pipe(feed, { collection: 'posts', images: true, destination: 'atom.xml', format: 'atom' })
          .pipe(feed, { collection: 'posts', images: true, destination: 'feed.json', format: 'json' });
      const pictured = (pages) => pages.pipe(links).pipe(images, WIDTHS);
      for (const site of [pictured(feeds(rendered())).pipe(seo), feeds(pictured(rendered())).pipe(seo)]) {
        const result = await project.build(site.pipe(checkLinks, { strict: true }));
        for (const name of ['a-1200w.svg.png', 'b-32w.webp.jpg', 'c-32w.jpg'])
          for (const path of ['rss.xml', 'atom.xml', 'feed.json', `posts/${name[0]}/index.html`])
            assert.ok(result.files[path].includes(`"https://example.com/sub/${name}"`), `${name} in ${path}`);
        assert.doesNotMatch(result.files['rss.xml'] + result.files['atom.xml'], /image\/(svg|webp)/);
        assertNear(await pixelOf(result.bytes('a-1200w.svg.png')), [255, 0, 0], 'The drawing');
      }
      const { files } = await project.build(rendered().pipe(seo));
      assert.doesNotMatch(files['posts/a/index.html'], /og:image/);
    });

    it('warns of an image that links has yet to mend', async () => {
      const project = new Project(inSrc({ 'a.html': '<img src="a.jpg">', 'a.jpg': PHOTO }));
      const { warnings } = await project.build(source('src').pipe(permalinks).pipe(images).pipe(links));
      assert.match(warnings[0].message, /"a.jpg" is left as it is.* Put links before images/);
    });

    it('is encoded under serve when it is asked for, to the bytes of a build', async () => {
      const project = blog();
      const site = finished(shared(rendered().pipe(links).pipe(images, WIDTHS)).pipe(fingerprint));
      const server = await serve(site, { cwd: project.cwd, cacheDir: 'cache', port: 0, watch: false });
      afterTest(() => server.close());
      const get = async (path) => Buffer.from(await (await fetch(new URL(path, server.url))).arrayBuffer());
      const [, url] = /<img [^>]*srcset="(\S+)/.exec(await get('/sub/posts/one/'));
      assert.deepEqual(made(project), {});
      const bytes = await get(url);
      assert.deepEqual(Object.values(made(project)).length, 1);
      assert.deepEqual(bytes, (await project.build(site)).bytes(decodeURIComponent(url).slice('/sub/'.length)));
    });

    it('encodes nothing again after a rename, and reads only the page that was edited', async () => {
      const project = new Project(
        inSrc({ 'a.html': '<img src="a.jpg">', 'b.html': '<img src="a.jpg">', 'a.jpg': PHOTO }),
      );
      const run = (options) =>
        project.build(images('src', { ...WIDTHS, ...options }), { cacheDir: 'cache', outputPath: 'dist' });
      await run();
      const first = made(project);
      project.write(inSrc({ 'b.html': 'More <img src="a.jpg">' }));
      assert.deepEqual(processed(await run()), { 'images scan': 1, images: 1 });
      project.write(inSrc({ 'a.html': null, 'a.jpg': null, 'c/d.jpg': PHOTO, 'b.html': '<img src="c/d.jpg">' }));
      await run({ sizes: '50vw' });
      assert.ok('c/d-32w.jpg' in project.contents());
      assert.deepEqual(made(project), first);
    });

    it('looks only once at each page of a site without images', async () => {
      assert.deepEqual(processed(await build({ 'index.html': '<p>' })), { images: 1 });
    });
  });
});
