import assert from 'node:assert/strict';
import { layouts, permalinks, tags } from 'brocsmith/nodes';
import { LIST, lists, posts, rendered, site } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

describe('tags', () => {
  const tagged = (values, templates, key = 'tags') =>
    site(
      posts(values.length, (index) => ({ [key]: values[index] })),
      { 'list.hbs': '{{tag}}:{{#each pagination.items}}{{title}}{{/each}}', ...templates },
    );
  const graph = (options) => rendered().pipe(tags, { layout: 'list', ...options });

  it('keeps C, C++ and C# apart, and joins Node and node', async () => {
    const project = tagged([['C', 'node'], 'C++, Node, ', ['C#', 'Node', 'NODE'], ['__proto__', 'constructor', 2026]]);
    assert.deepEqual(lists(await project.build(graph().pipe(layouts))), {
      'tags/2026/index.html': '2026:d',
      'tags/c-plus-plus/index.html': 'C++:b',
      'tags/c-sharp/index.html': 'C#:c',
      'tags/c/index.html': 'C:a',
      'tags/constructor/index.html': 'constructor:d',
      'tags/node/index.html': 'Node:cba',
      'tags/proto/index.html': '__proto__:d',
    });
  });

  it('links a page to its terms, as the slug helper would, and lists all terms', async () => {
    const project = tagged([['Été', 'C#'], ['Été'], undefined], {
      'post.hbs': '{{#each terms.tags}}{{url}} {{/each}}|{{#each tags}}{{slug this}} {{/each}}',
      'all.hbs': '{{title}}:{{#each allTerms.tags}} {{tag}}={{count}}{{/each}}',
    });
    const { files } = await project.build(graph({ indexLayout: 'all' }).pipe(layouts, { default: 'post' }));
    assert.equal(files['posts/1.html'], '/tags/%C3%A9t%C3%A9/ /tags/c-sharp/ |été c-sharp ');
    assert.equal(files['posts/3.html'], '|');
    assert.equal(files['tags/index.html'], 'Tags: C#=1 Été=2');
  });

  it('paginates, and serves for several keys at once', async () => {
    const project = site(
      posts(3, () => ({ category: 'News', author: { name: 'The desk' } })),
      { 'list.hbs': LIST, 'post.hbs': '{{terms.category.[0].url}} {{terms.author.[0].url}}' },
    );
    const both = graph({ key: 'category', perPage: 2 }).pipe(tags, { key: 'author', path: 'by/:tag', layout: 'list' });
    const built = await project.build(
      both.pipe(permalinks, { pattern: 'posts/:title' }).pipe(layouts, { default: 'post' }),
    );
    assert.deepEqual(lists(built), {
      'by/the-desk/index.html': '1/1 cba < >',
      'category/news/index.html': '1/2 cb < >/category/news/page/2/',
      'category/news/page/2/index.html': '2/2 a </category/news/ >',
    });
    assert.equal(built.files['posts/a/index.html'], '/category/news/ /by/the-desk/');
  });

  it('uses a page that the author wrote for a term', async () => {
    const project = tagged(['x'], { 'list.hbs': '{{title}} {{count}} {{{contents}}}' });
    project.write({ 'src/tags/x.md': page({ title: 'About x' }, 'Mine') });
    const built = await project.build(graph().pipe(permalinks).pipe(layouts));
    assert.deepEqual(lists(built), { 'tags/x/index.html': 'About x 1 <p>Mine</p>\n' });
  });

  it('gives a term of emoji its page', async () => {
    const { files } = await tagged([['🐚', '❤️', '🇳🇴'], ['❤']]).build(graph());
    assert.deepEqual(
      Object.keys(files).filter((path) => /^tags\/.+\//.test(path)),
      ['tags/❤/index.html', 'tags/🇳🇴/index.html', 'tags/🐚/index.html'],
    );
  });

  it('names the line of terms that it cannot use', async () => {
    for (const [value, reason] of [
      [['++'], /"\+\+" has no letter or digit/],
      [[['nested']], /must be a list of names/],
    ]) {
      const error = await failure(tagged([value]).build(graph()));
      assert.match(error.reason, reason);
      assert.deepEqual([error.path, error.line], ['src/posts/1.md', 4]);
    }
    assert.throws(() => graph({ path: 'tags' }), /:tag/);
  });

  it('does not run for a body edit, and a new term rewrites only its pages', async () => {
    const project = tagged(['x', 'y']);
    const builder = project.builder(graph().pipe(layouts));
    await builder.build();
    project.write({ 'src/posts/1.md': `${project.read('src/posts/1.md')}!` });
    assert.deepEqual(processed(await builder.build()), { frontMatter: 1, 'markdown scan': 1, markdown: 1 });
    project.write({ 'src/posts/1.md': project.read('src/posts/1.md').replace('"x"', '"z"') });
    const { changes } = await builder.build();
    assert.deepEqual({ ...changes }, { added: ['tags/z/index.html'], changed: [], removed: ['tags/x/index.html'] });
  });
});
