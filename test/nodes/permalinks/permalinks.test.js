import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import {
  collections,
  frontMatter,
  inPlace,
  layouts,
  links,
  markdown,
  metadata,
  paginate,
  permalinks,
  tags,
} from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../../support/project.js';

const projectOf = (pages) =>
  new Project(Object.fromEntries(Object.entries(pages).map(([path, fields]) => [`src/${path}`, page(fields)])));
const graph = (options) => source('src').pipe(frontMatter).pipe(markdown).pipe(permalinks, options);
const pathsOf = async (pages, options) => Object.keys((await projectOf(pages).build(graph(options))).files);

describe('permalinks', () => {
  it('keeps pages as files with style: file, unless a slash asks for a folder', async () => {
    const pages = { 'a.md': {}, 'b/index.md': {}, 'c.md': { permalink: '/sea/' }, 'd.md': { permalink: '/bay' } };
    assert.deepEqual(await pathsOf(pages, { style: 'file' }), ['a.html', 'b/index.html', 'bay.html', 'sea/index.html']);
    assert.deepEqual(await pathsOf({ 'a.md': {} }, { style: 'file', pattern: 'posts/:slug' }), ['posts/a.html']);
  });

  it('lets links without an extension find such files', async () => {
    const project = new Project({ 'src/guide/a.md': '[1](./b#x) [2](/guide/b)', 'src/guide/b.md': '' });
    const { files } = await project.build(graph({ style: 'file' }).pipe(links));
    assert.deepEqual(files['guide/a.html'].match(/(?<=href=")[^"]+/g), ['/guide/b.html#x', '/guide/b.html']);
  });

  it('gives each page a folder, but for indexes, 404.html and other files', async () => {
    const pages = {
      'about.md': {},
      'index.md': {},
      '404.md': {},
      'docs/index.md': {},
      'docs/404.md': {},
      'docs/50% [a] #1.md': {},
      'a.css': {},
    };
    assert.deepEqual(await pathsOf(pages), [
      '404.html',
      'a.css',
      'about/index.html',
      'docs/404.html',
      'docs/50% [a] #1/index.html',
      'docs/index.html',
      'index.html',
    ]);
  });

  const post = { title: 'Hello, Wörld!', date: '2026-03-04T23:30:00Z', author: { name: 'A B' } };
  for (const [options, fields, path] of [
    [{ pattern: 'posts/:title' }, {}, 'posts/hello-wörld/index.html'],
    [{ pattern: ':date/:category?/:slug' }, {}, '2026/03/04/first-post/index.html'],
    [
      { pattern: ':date/:category?/:slug', date: 'YYYY-MM' },
      { category: 'C++', slug: 'Own' },
      '2026-03/c-plus-plus/own/index.html',
    ],
    [{ pattern: '/:dirname/:year/:author.name/:basename.html' }, {}, 'posts/2026/a-b/First Post.html'],
    [{ pattern: 'x/:title', match: 'pages/**' }, {}, 'posts/First Post.html'],
    [{ pattern: 'x/:title' }, { permalink: false }, 'posts/First Post.html'],
    [{ pattern: 'x/:title' }, { permalink: '/caf%C3%A9/' }, 'café/index.html'],
    [':title', {}, 'hello-wörld/index.html'],
    [{ pattern: ':title', relative: false }, { title: '🌊 👩🏽‍🔬!' }, '🌊👩🏽‍🔬/index.html'],
    [{ pattern: ':path*' }, { path: '/2026/03/Tide_Tables-1.2/' }, '2026/03/Tide_Tables-1.2/index.html'],
    [{ pattern: ':path*' }, {}, 'posts/First Post/index.html'],
    [{ pattern: ':url*' }, { url: '/Old/Page.html' }, 'Old/Page.html'],
    [{ pattern: ':area*?/:author.name*/:slug*' }, {}, 'A B/First Post/index.html'],
    [{ linksets: [{ match: { kind: 'a' }, pattern: 'k/:year' }] }, { kind: ['b', 'a'] }, 'k/2026/index.html'],
    [{}, { permalink: '/' }, 'index.html'],
    [{}, { permalink: 'feed.xml' }, 'feed.xml'],
    [{}, { permalink: 'notes/node.js' }, 'notes/node.js/index.html'],
  ]) {
    it(`makes ${path} from ${JSON.stringify({ ...options, ...fields })}`, async () => {
      assert.deepEqual(await pathsOf({ 'posts/First Post.md': { ...post, ...fields } }, options), [path]);
    });
  }

  for (const [name, pages, pattern, message] of [
    ['one URL', { 'a.md': { title: 'Hi!' }, 'b.md': { title: 'hi' } }, ':title', /src\/a\.md and src\/b\.md/],
    [
      'URLs that differ in case',
      { 'a.md': { permalink: 'Hi' }, 'b.md': { permalink: 'hi' } },
      undefined,
      /a\.md and b\.md get URLs that differ only in letter case/,
    ],
    ['a typed value that leaves the site', { 'a.md': { path: 'x/../../y' } }, ':path*', /a\.md:2\n.*within the site/],
    ['a missing key', { 'a.md': { title: 'A' } }, ':category/:title', /on src\/a\.md\n.*needs "category"/],
    ['an ambiguous date', { 'a.md': { title: 'A', date: '03/04/2026' } }, ':date', /on src\/a\.md:3\n.*ambiguous/],
    [
      'a permalink that leaves the site',
      { 'a.md': { permalink: '../x' } },
      undefined,
      /on src\/a\.md:2\n.*within the site/,
    ],
  ]) {
    it(`explains ${name}`, async () => assert.match((await failure(pathsOf(pages, { pattern }))).message, message));
  }

  it("places a moment on the day of the site's time zone", async () => {
    const site = graph({ match: 'none' }).pipe(metadata, { site: { timeZone: 'Asia/Tokyo' } });
    const { files } = await projectOf({ 'a.md': post }).build(site.pipe(permalinks, { match: 'a*', pattern: ':date' }));
    assert.deepEqual(Object.keys(files), ['2026/03/05/index.html']);
  });

  it('leaves a page where an earlier pattern put it', async () => {
    const project = projectOf({ 'posts/a.md': { title: 'Post' }, 'b.md': { title: 'Page' } });
    const { files } = await project.build(
      graph({ match: 'posts/**', pattern: 'log/:title' }).pipe(permalinks, ':title'),
    );
    assert.deepEqual(Object.keys(files), ['log/post/index.html', 'page/index.html']);
  });

  it('moves a placed page again if a later one singles it out', async () => {
    const project = projectOf({ 'a.md': { title: 'One' }, 'posts/b.md': { title: 'Two' } });
    const { files } = await project.build(
      graph(':dirname?/:title').pipe(permalinks, { match: 'posts/**', pattern: 'blog/:title' }),
    );
    assert.deepEqual(Object.keys(files), ['blog/two/index.html', 'one/index.html']);
  });

  it('moves Markdown before it is rendered, and templates only if they are named', async () => {
    const sources = {
      'src/a.md': '*a*',
      'src/404.md': '',
      'src/b.md': page({ permalink: 'x/b.html' }),
      'src/c.njk': '',
      'src/d.xml.njk': '',
    };
    const build = (match) => new Project(sources).build(frontMatter('src').pipe(permalinks, { match }).pipe(markdown));
    const { files } = await build('**');
    assert.deepEqual(Object.keys(files), ['404.html', 'a/index.html', 'c.njk', 'd.xml.njk', 'x/b.html']);
    assert.match(files['a/index.html'], /<em>a/);
    assert.deepEqual(Object.keys((await build('*.njk')).files), [
      '404.html',
      'a.html',
      'b.html',
      'c/index.njk',
      'd.xml.njk',
    ]);
  });

  it('warns of a url that no page has', async () => {
    const urls = ['/old/', '/0/', '/2/', 'https://example.com/x/', '/paper.pdf'];
    const project = projectOf(Object.fromEntries(urls.map((url, at) => [`${at}.md`, { url }])));
    const { warnings } = await project.build(graph());
    assert.deepEqual(
      warnings.map(({ path, line }) => [path, line]),
      [['src/0.md', 2]],
    );
    assert.match(warnings[0].message, /write "permalink"/);
  });

  it('keeps its results from builder to builder with a function that captures, until that answers otherwise', async () => {
    const project = projectOf({ 'a.md': { title: 'A' }, 'b.md': { title: 'B' } });
    const build = async (names) => {
      const options = { linksets: [{ pattern: ':title', slug: (text) => names[text] ?? text }] };
      const result = await project.build(graph(options), { cacheDir: 'cache' });
      return [Object.keys(result.files).join(), processed(result).permalinks];
    };
    await build({});
    assert.deepEqual(await build({}), ['A/index.html,B/index.html', undefined]);
    assert.deepEqual(await build({ B: 'bee' }), ['A/index.html,bee/index.html', 1]);
  });

  it('gives a page its final URL while it is Markdown', async () => {
    const project = new Project({ 'src/a.md': '{{ url }} {{ permalink }}' });
    const { files } = await project.build(permalinks('src', { match: '*.md' }).pipe(inPlace).pipe(markdown));
    assert.deepEqual({ ...files }, { 'a/index.html': '<p>/a/ a</p>\n' });
  });

  it('gives the pages of lists their permalink, before or after them', async () => {
    const project = projectOf({
      'log.md': { paginate: 'all' },
      'a.md': { tags: 'x', collection: 'all' },
      'b.md': { collection: 'all' },
    });
    project.write({ 'layouts/p.hbs': '{{permalink}}' });
    const listed = (node) => node.pipe(collections).pipe(paginate, { perPage: 1 }).pipe(tags);
    for (const [trailingSlash, end] of [
      [false, ''],
      [true, '/'],
    ]) {
      const pages = frontMatter('src').pipe(markdown);
      for (const site of [listed(graph({ trailingSlash })), listed(pages).pipe(permalinks, { trailingSlash })]) {
        const { files } = await project.build(site.pipe(layouts, { default: 'p' }));
        assert.deepEqual(
          Object.values(files),
          ['a', 'b', 'log', 'log/page/2', 'tags/x'].map((each) => each + end),
        );
      }
    }
  });

  it('leaves nothing at an old URL', async () => {
    const project = projectOf({ 'a.md': { permalink: 'old/place' } });
    const builder = project.builder(graph(), { outputPath: 'dist' });
    await builder.build();
    project.write({ 'src/a.md': page({ permalink: 'new' }) });
    await builder.build();
    assert.deepEqual(project.contents(), { 'new/index.html': '' });
  });
});
