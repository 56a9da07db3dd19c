import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { branch, collections, elevate, layouts, permalinks } from 'brocsmith/nodes';
import { rendered, site } from '../../support/blog-site.js';
import { failure, page, processed } from '../../support/project.js';

const named = (...paths) => site(Object.fromEntries(paths.map((path) => [path, path])));
const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('branch', () => {
  it('selects posts/**.html, nests, and puts the rest back', async () => {
    const graph = source('src')
      .pipe(branch, 'posts/**.html', (posts) => posts.pipe(permalinks, { pattern: 'p/:slug' }))
      .pipe(branch, '!p/**.html', (rest) => rest.pipe(branch, '!keep.html', (pages) => pages.pipe(permalinks)));
    assert.deepEqual(
      await pathsOf(named('posts/a.html', 'posts/old/b.html', 'about.html', 'keep.html', 'x.css'), graph),
      ['about/index.html', 'keep.html', 'p/a/index.html', 'p/b/index.html', 'x.css'],
    );
  });

  it('still reaches the pages that it left out, and runs only for its own', async () => {
    const project = site(
      { 'index.md': '', 'posts/a.md': page({ title: 'A' }) },
      { 'list.hbs': '{{collections.posts.[0].title}}' },
    );
    const builder = project.builder(
      rendered()
        .pipe(collections, { posts: 'posts/*' })
        .pipe(branch, '*.html', (pages) => pages.pipe(layouts, { default: 'list' })),
    );
    assert.equal((await builder.build()).files['index.html'], 'A');
    project.write({ 'src/posts/a.md': page({ title: 'A' }, 'Body') });
    assert.equal(processed(await builder.build()).layouts, undefined);
    project.write({ 'src/posts/a.md': page({ title: 'B' }) });
    assert.equal((await builder.build()).files['index.html'], 'B');
  });

  it('refuses a file that comes back onto another', async () => {
    const graph = source('src').pipe(branch, 'posts/*', (posts) => posts.pipe(elevate));
    assert.match((await failure(named('a.txt', 'posts/a.txt').build(graph))).reason, /src\/a.txt.*src\/posts\/a.txt/);
  });
});
