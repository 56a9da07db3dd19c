import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { elementsOf, PNG, rendered, site, urlsIn } from '../support/blog-site.js';
import { page } from '../support/project.js';

describe('files beside a page', () => {
  const draft = page({ draft: true });
  const published = (options) => source('src').pipe(nodes.frontMatter).pipe(nodes.drafts, options);

  it('are held back with a draft that has their folder to itself', async () => {
    const kept = { 'a.css': '', 'shared/b.png': PNG, 'shared/deep/c.md': '', 'loose/d.png': PNG, 'secret2/e.png': PNG };
    const project = site({
      ...kept,
      'index.md': draft,
      'secret/index.md': draft,
      'secret/more.md': draft,
      'secret/[raw]/f.png': PNG,
      'shared/index.md': draft,
      'shared/own/README.md': draft,
      'shared/own/g.pdf': '',
      'loose/h.md': draft,
    });
    const builder = project.builder(published());
    assert.deepEqual(Object.keys((await builder.build()).files), Object.keys(kept).sort());
    assert.equal(Object.keys((await project.build(published({ include: true }))).files).length, 13);
    project.write({ 'src/secret/more.md': '' });
    assert.deepEqual((await builder.build()).changes.added, ['secret/[raw]/f.png', 'secret/more.md']);
  });

  it('are found as `image` from the page, a list and each kind of feed', async () => {
    const project = site(
      {
        'index.md': '',
        'log/crab.md': page({ image: 'pics/red crab.png' }),
        'log/pics/red crab.png': PNG,
        'log/other.md': page({ image: '/stock.png' }),
      },
      { 'page.hbs': '<img src="{{or image collections.log.[0].image}}">' },
    );
    const graph = (images) =>
      ['rss', 'atom', 'json']
        .reduce(
          (pages, format) => pages.pipe(nodes.feed, { collection: 'log', format, images }),
          rendered({ url: 'https://example.com/sub/' })
            .pipe(nodes.collections, { log: 'log/*.html' })
            .pipe(nodes.permalinks, { match: 'log/*.html', pattern: 'a/b/:slug' })
            .pipe(nodes.layouts, { default: 'page' }),
        )
        .pipe(nodes.links);
    const inJson = ({ files }) => JSON.parse(files['feed.json']).items.map(({ image }) => image);
    const path = '/sub/log/pics/red%20crab.png';
    const url = `https://example.com${path}`;
    const { files } = await project.build(graph(true));
    assert.deepEqual(urlsIn(files['index.html'] + files['a/b/crab/index.html']), [path, path]);
    const pictures = elementsOf(files['rss.xml'])
      .concat(elementsOf(files['atom.xml']))
      .filter(({ type }) => type === 'image/png');
    const urls = [url, 'https://example.com/sub/stock.png'];
    assert.deepEqual(
      pictures.map((element) => element.url ?? element.href),
      [...urls, ...urls],
    );
    assert.deepEqual(inJson({ files }), urls);
    assert.deepEqual(inJson(await project.build(graph())), [undefined, undefined]);
  });

  it('are found as `image: { src }` too, from a list, a feed and a sharing tag', async () => {
    const { files } = await site(
      { 'index.md': '', 'log/crab.md': page({ image: { src: 'crab.png', alt: 'A crab' } }), 'log/crab.png': PNG },
      { 'page.hbs': '<html><head></head><img src="{{collections.log.[0].image.src}}"></html>' },
    ).build(
      source('src')
        .pipe(nodes.frontMatter, { fileKeys: ['image'] })
        .pipe(nodes.metadata, { site: { title: 'Log', url: 'https://example.com/' } })
        .pipe(nodes.markdown)
        .pipe(nodes.collections, { log: 'log/*.html' })
        .pipe(nodes.layouts, { default: 'page' })
        .pipe(nodes.feed, { collection: 'log', format: 'json', images: true })
        .pipe(nodes.seo),
    );
    assert.match(files['index.html'], /<img src="\/log\/crab.png">/);
    assert.equal(JSON.parse(files['feed.json']).items[0].image, 'https://example.com/log/crab.png');
    assert.match(files['log/crab.html'], /"og:image" content="https:\/\/example.com\/log\/crab.png"/);
  });

  describe('that several pages name alike', () => {
    const posts = Object.fromEntries(
      ['a', 'b'].flatMap((name) => [
        [`log/${name}/index.md`, page({ image: 'cover.png' })],
        [`log/${name}/cover.png`, PNG],
      ]),
    );
    const listed = async (src, options) => {
      const layout = `{{#each collections.log}}<img src="${src}">{{/each}}`;
      const { files, warnings } = await site({ 'index.md': '', ...posts }, { 'page.hbs': layout }).build(
        source('src')
          .pipe(nodes.frontMatter, options)
          .pipe(nodes.markdown)
          .pipe(nodes.collections, { log: 'log/*/*.html' })
          .pipe(nodes.layouts, { default: 'page' })
          .pipe(nodes.links),
      );
      return [urlsIn(files['index.html']), warnings.map(({ message }) => message)];
    };
    const right = [['/log/a/cover.png', '/log/b/cover.png'], []];

    it("stay as typed for a layout that puts the page's URL first", async () => {
      assert.deepEqual(await listed('{{url}}{{image}}'), right);
    });

    it('need fileKeys in a list, and a warning says so', async () => {
      assert.deepEqual(await listed('{{image}}', { fileKeys: ['image'] }), right);
      const [urls, [warning]] = await listed('{{image}}');
      assert.deepEqual(urls, ['cover.png', 'cover.png']);
      assert.match(warning, /image of 2 pages.*fileKeys/);
    });
  });

  it('are looked for under the keys that are named, and only what names a file changes', async () => {
    const project = site({
      'a/b.md': page({ image: 'c.png', shots: ['../a/c.png#x', 'none.png', 3] }),
      'a/c.png': PNG,
    });
    const { meta } = await project.build(nodes.frontMatter('src', { fileKeys: ['shots'] }));
    assert.deepEqual({ ...meta['a/b.md'] }, { image: 'c.png', shots: ['/a/c.png#x', 'none.png', 3] });
  });
});
