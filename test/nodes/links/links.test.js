import assert from 'node:assert/strict';
import { merge, source } from 'brocsmith';
import { collections, excerpts, funnel, layouts, links, markdown, paginate, permalinks } from 'brocsmith/nodes';
import { PNG, rendered, site, urlsIn } from '../../support/blog-site.js';
import { page, processed } from '../../support/project.js';

const BELOW = { url: 'https://example.com/blog/' };
const moved = (about) => rendered(about).pipe(permalinks);
const anchors = (...urls) => urls.map((url) => `<a href="${url}"></a>`).join('\n');

describe('links', () => {
  /** What becomes of URLs that are written in posts/trip.md. */
  async function published(urls, others, about) {
    const { files } = await site({ 'posts/trip.md': anchors(...urls), ...others }).build(moved(about).pipe(links));
    return urlsIn(files['posts/trip/index.html']);
  }

  it('keeps the image of a moved page loading', async () => {
    assert.deepEqual(await published(['photo.jpg', 'later.jpg'], { 'posts/photo.jpg': PNG }), [
      '/posts/photo.jpg',
      '/posts/later.jpg',
    ]);
  });

  it('leads links to source files to their pages', async () => {
    const others = { 'Mon e\u0301te\u0301.md': '', 'posts/b/index.md': page({ permalink: '/c/' }), 'index.md': '' };
    assert.deepEqual(
      await published(
        ['../Mon%20été.md#plan', 'b/', 'b/index.md?x', '/posts/trip.md', 'trip.html', '../index.md'],
        others,
      ),
      ['/Mon%20e%CC%81te%CC%81/#plan', '/c/', '/c/?x', '/posts/trip/', '/posts/trip/', '/'],
    );
  });

  it('leaves alone what needs no change', async () => {
    const urls = [
      '#a',
      '?b',
      '',
      'https://example.org/a.md',
      '//example.org',
      'mailto:a@example.org',
      '/x',
      '../b/',
      '/toString',
    ];
    assert.deepEqual(await published(urls, { 'posts/b.md': '' }), urls);
  });

  it('applies the sub-path once', async () => {
    const urls = ['/', '/about/', '/blog/about/', '/blog', '/blogroll/', '/blog/a/', '/blog/about.md', '../about.md'];
    assert.deepEqual(await published(urls, { 'about.md': '', 'blog/a.md': '' }, BELOW), [
      '/blog/',
      '/blog/about/',
      '/blog/about/',
      '/blog/',
      '/blog/blogroll/',
      '/blog/blog/a/',
      '/blog/about/',
      '/blog/about/',
    ]);
  });

  it('changes no other byte', async () => {
    const html = (root) =>
      `<!DOCTYPE html>\r\n<A  HREF = '${root}/a?b&amp;c' title="/a">&copy;<img src=${root}/i srcset="${root}/i 1x,\n${root}/j 2x">` +
      `<p style="background:url(${root}/i)"><!-- <a href="/a"> --><script>go("/a")</script><code>href="/a"</code></div>`;
    const { files } = await site({ 'index.html': html('') }).build(rendered(BELOW).pipe(links));
    assert.equal(files['index.html'], html('/blog'));
  });

  it("starts a layout's relative URLs at the final place, and obeys <base>", async () => {
    const project = site(
      {
        'a.md': anchors('x.png'),
        'x.png': PNG,
        'a/y.png': PNG,
        'y.png': PNG,
        'b.md': `<base href="/">${anchors('x.png')}`,
      },
      { 'page.hbs': `${anchors('y.png', 'z.png')}{{{contents}}}` },
    );
    const { files } = await project.build(moved(BELOW).pipe(layouts, { default: 'page' }).pipe(links));
    assert.deepEqual(urlsIn(files['a/index.html']), ['y.png', 'z.png', '/blog/x.png']);
    assert.deepEqual(urlsIn(files['b/index.html']), ['y.png', 'z.png', '/blog/', 'x.png']);
  });

  it('mends what other pages quote', async () => {
    const project = site(
      {
        'posts/a/index.md': 'See ![](p.png) [b](../b.md)',
        'posts/a/p.png': PNG,
        'posts/b.md': '',
        'index.md': page({ layout: 'list' }),
      },
      { 'list.hbs': '{{#each collections.posts}}{{{excerpt}}}{{{contents}}}{{/each}}' },
    );
    const collected = rendered(BELOW).pipe(excerpts).pipe(permalinks).pipe(collections, { posts: 'posts/**/*.html' });
    const { files } = await project.build(collected.pipe(links, { beforeLayouts: true }).pipe(layouts).pipe(links));
    const urls = ['/blog/posts/a/p.png', '/blog/posts/b/'];
    assert.deepEqual(urlsIn(files['index.html']), [...urls, ...urls]);
  });

  it('mends the bodies that a list prints, each from its own page', async () => {
    const posts = ['a', 'b'].flatMap((name) => [
      [`posts/${name}/index.md`, `${name} ![](p.png) [c](../c.md)`],
      [`posts/${name}/p.png`, PNG],
    ]);
    const project = site(
      { ...Object.fromEntries(posts), 'posts/c.md': '', 'index.md': page({ layout: 'list' }) },
      { 'list.hbs': '<img src="p.png">{{#each collections.posts}}{{{contents}}}{{/each}}' },
    );
    const listed = rendered(BELOW).pipe(permalinks).pipe(collections, { posts: 'posts/**/*.html' });
    const { files } = await project.build(listed.pipe(layouts).pipe(links));
    const urls = ['a', 'b'].flatMap((name) => [`/blog/posts/${name}/p.png`, '/blog/posts/c/']);
    assert.deepEqual(urlsIn(files['index.html']), ['p.png', ...urls]);
  });

  it('leads to the first page of a list, and keeps merged folders apart', async () => {
    const project = site({ 'a.md': anchors('b.md'), 'b.md': page({ paginate: 'all' }) });
    project.write({ 'manual/a.md': anchors('b.md'), 'manual/b.md': '' });
    const manual = source('manual').pipe(markdown).pipe(permalinks).pipe(funnel, { destDir: 'docs' });
    const main = moved().pipe(collections, { all: '**' }).pipe(paginate, { perPage: 1 });
    const { files } = await project.build(merge([main, manual]).pipe(links));
    assert.deepEqual(urlsIn(files['a/index.html'] + files['docs/a/index.html']), ['/b/', '/docs/b/']);
  });

  it('redoes the edited page, and those whose target moved', async () => {
    const project = site({ 'a.md': anchors('b.md'), 'b.md': 'B', 'c.md': anchors('a.md') });
    const builder = project.builder(moved().pipe(links));
    await builder.build();
    project.write({ 'src/b.md': 'Changed' });
    assert.equal(processed(await builder.build()).links, 1);
    project.write({ 'src/b.md': page({ permalink: '/new/' }, 'Changed') });
    const result = await builder.build();
    assert.deepEqual([processed(result).links, urlsIn(result.files['a/index.html'])], [2, ['/new/']]);
  });
});
