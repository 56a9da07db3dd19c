import assert from 'node:assert/strict';
import { excerpts, layouts, more, permalinks } from 'brocsmith/nodes';
import { PNG, rendered, site, urlsIn } from '../support/blog-site.js';
import { page, processed } from '../support/project.js';

const metaOf = async (node, text, options, name = 'a.md') =>
  (await site({ [name]: text }).build(rendered().pipe(node, options))).meta['a.html'];

describe('excerpts', () => {
  for (const [what, html, expected] of [
    [
      'skips headings and images',
      '<h1>T</h1><p><img src="/a.png"></p><p>One <b>b</b>.</p><p>Two</p>',
      '<p>One <b>b</b>.</p>',
    ],
    [
      'skips what shows no text',
      '<p>&nbsp; <script>x</script></p><!-- <p>no</p> --><P class=a>Yes</P>',
      '<P class=a>Yes</P>',
    ],
    ['ends a paragraph without an end tag', '<div><p>One <em>two<p>Three</div>', '<p>One <em>two</em></p>'],
    ['ends one at the end of the text', '<p>One\r\ntwo', '<p>One\ntwo</p>'],
    ['gives none without a paragraph', '<pre>code</pre>', undefined],
  ]) {
    it(what, async () => assert.equal((await metaOf(excerpts, html, {}, 'a.html')).excerpt, expected));
  }

  it('leaves an excerpt of the front matter', async () => {
    assert.equal((await metaOf(excerpts, page({ excerpt: 'Mine' }, 'Body'))).excerpt, 'Mine');
  });

  it('reads the body and not the layout', async () => {
    const project = site({ 'a.md': 'Body' }, { 'page.hbs': '<p>Menu</p>{{{contents}}}' });
    const { meta } = await project.build(rendered().pipe(layouts, { default: 'page' }).pipe(excerpts));
    assert.equal(meta['a.html'].excerpt, '<p>Body</p>');
  });

  it('makes URLs work on other pages', async () => {
    const project = site({
      'posts/a.md': 'See ![](p.png) [b](../b.md#x) [n](#note) [later](new/)',
      'posts/p.png': PNG,
    });
    const { meta } = await project.build(rendered().pipe(excerpts));
    assert.deepEqual(urlsIn(meta['posts/a.html'].excerpt), ['/posts/p.png', '/b.md#x', '/posts/a.html#note', 'new/']);
  });

  it('also mends a URL that was written for the place that the page has moved to', async () => {
    const project = site({ 'posts/a.md': 'See [b](../b/)', 'posts/b.md': '' });
    const { meta } = await project.build(rendered().pipe(permalinks).pipe(excerpts));
    assert.deepEqual(urlsIn(meta['posts/a/index.html'].excerpt), ['/posts/b/']);
  });

  it('redoes only the page that changed', async () => {
    const project = site({ 'a.md': 'A', 'b.md': 'B' });
    const builder = project.builder(rendered().pipe(excerpts).pipe(more));
    await builder.build();
    project.write({ 'src/a.md': 'Changed' });
    assert.deepEqual(processed(await builder.build()), {
      frontMatter: 1,
      'markdown scan': 1,
      markdown: 1,
      excerpts: 1,
      more: 1,
    });
  });
});
