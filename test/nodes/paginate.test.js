import assert from 'node:assert/strict';
import { collections, excerpts, layouts, paginate, permalinks } from 'brocsmith/nodes';
import { LIST, lists, posts, rendered, site } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

const collected = () => rendered().pipe(collections, { posts: 'posts/**', none: 'none/**' });

describe('paginate', () => {
  const blog = (fields, count = 5, list = LIST) =>
    site({ ...posts(count), 'blog.md': page({ layout: 'list', ...fields }) }, { 'list.hbs': list });
  const THREE = {
    'blog/index.html': '1/3 ab < >/blog/page/2/',
    'blog/page/2/index.html': '2/3 cd </blog/ >/blog/page/3/',
    'blog/page/3/index.html': '3/3 e </blog/page/2/ >',
  };

  it("follows a page's key, before or after permalinks", async () => {
    const project = blog({ paginate: 'posts', permalink: '/blog/' });
    const options = { perPage: 2 };
    assert.deepEqual(
      lists(await project.build(collected().pipe(permalinks).pipe(paginate, options).pipe(layouts))),
      THREE,
    );
    assert.deepEqual(
      lists(await project.build(collected().pipe(paginate, options).pipe(permalinks).pipe(layouts))),
      THREE,
    );
  });

  it("takes the page's own size", async () => {
    const project = blog({ paginate: { collection: 'posts', perPage: 2 } });
    assert.deepEqual(lists(await project.build(collected().pipe(permalinks).pipe(paginate).pipe(layouts))), THREE);
  });

  it('makes the first page from its options, or uses the one that is there', async () => {
    const options = { collection: 'posts', perPage: 2, path: '/blog/', layout: 'list' };
    const graph = () => collected().pipe(paginate, options).pipe(permalinks).pipe(layouts);
    assert.deepEqual(lists(await site(posts(5), { 'list.hbs': LIST }).build(graph())), THREE);
    assert.deepEqual(lists(await blog({}).build(graph())), THREE);
  });

  it('makes no second list of a collection that a page asks for', async () => {
    const graph = collected().pipe(permalinks).pipe(paginate, { collection: 'posts', perPage: 2 }).pipe(layouts);
    const { files } = await blog({ paginate: true }).build(graph);
    assert.equal(Object.keys(files).length, 5 + 3);
  });

  it('gives an empty collection one page', async () => {
    const built = await blog({ paginate: 'none' }).build(
      collected().pipe(paginate, { perPage: Infinity }).pipe(layouts),
    );
    assert.deepEqual(lists(built), { 'blog.html': '1/1  < >' });
  });

  it('fills in the sections that ask for paging parameters', async () => {
    const sections = [{ text: 'a' }, { hasPagingParams: true, pagingParams: { own: 1, pageStart: '' } }];
    const { meta } = await blog({ paginate: 'posts', sections }).build(collected().pipe(paginate, { perPage: 2 }));
    const pagingParams = { own: 1, pageStart: 4, numberOfBlogs: 5, numberOfPages: 3, pageLength: 2, pageNumber: 3 };
    assert.deepEqual(meta['blog/page/3/index.html'].sections, [{ text: 'a' }, { hasPagingParams: true, pagingParams }]);
  });

  it('lists the nearest pages', async () => {
    const project = blog({ paginate: 'posts' }, 5, '{{#each pagination.pages}}{{pageNumber}}{{/each}}');
    const graph = (more) =>
      collected()
        .pipe(paginate, { perPage: 1, pagePath: ':num.html', ...more })
        .pipe(layouts);
    assert.equal((await project.build(graph())).files['blog/4.html'], '12345');
    const near = lists(await project.build(graph({ maxPageLinks: 3 })));
    assert.deepEqual(Object.values(near), ['123', '123', '234', '345', '345']);
  });

  it('names the line of a wrong key', async () => {
    for (const [value, reason] of [
      ['post', /no collection "post". Did you mean "posts"/],
      [5, /must be the name of a collection/],
      [{ collection: 'posts', perPage: 0 }, /"perPage" must be a whole number/],
    ]) {
      const error = await failure(blog({ paginate: value }).build(collected().pipe(paginate)));
      assert.match(error.reason, reason);
      assert.deepEqual([error.path, error.line], ['src/blog.md', 3]);
    }
    assert.throws(() => paginate('src', { perPage: 0 }), /1 or more/);
    assert.throws(() => paginate('src', { pagePath: 'page' }), /:num/);
  });

  it('rewrites only what quotes an edited body, and drops a page that is no longer needed', async () => {
    const project = blog({ paginate: 'posts' }, 5, '{{#each pagination.items}}{{{excerpt}}}{{/each}}');
    const builder = project.builder(collected().pipe(excerpts).pipe(paginate, { perPage: 2 }).pipe(layouts));
    await builder.build();
    project.write({ 'src/posts/3.md': `${project.read('src/posts/3.md')}!` });
    const edited = await builder.build();
    assert.deepEqual(edited.changes.changed, ['blog/page/2/index.html', 'posts/3.html']);
    assert.deepEqual(processed(edited), { frontMatter: 1, 'markdown scan': 1, markdown: 1, excerpts: 1, layouts: 1 });
    project.write({ 'src/posts/5.md': null });
    assert.deepEqual((await builder.build()).changes.removed, ['blog/page/3/index.html', 'posts/5.html']);
  });
});
