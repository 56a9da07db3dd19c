import assert from 'node:assert/strict';
import { onPurpose } from 'brocsmith';
import { checkLinks, collections, feed, layouts, links, paginate, permalinks, sitemap, tags } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';
import { page, processed } from '../support/project.js';

describe('the work of links, checkLinks and sitemap in a new builder', () => {
  const posts = Array.from({ length: 200 }, (_, index) => [`posts/${index}.md`, `Post ${index}`]);
  const pages = {
    ...Object.fromEntries(posts),
    'about.md': '# Team',
    'a.md': '[b](posts/7.md)',
    'b.md': '[x](/gone/)',
  };
  const layout = { 'page.hbs': '<a href="/about.md#team">Team</a>{{{contents}}}' };
  const graph = () =>
    rendered().pipe(permalinks).pipe(layouts, { default: 'page' }).pipe(sitemap).pipe(links).pipe(checkLinks);

  it('follows an edit, and a file that comes, goes or moves', async () => {
    const project = site(pages, layout);
    const build = async () => {
      const builder = project.builder(graph(), { cacheDir: '.cache' });
      const { nodes, warnings } = await builder.build();
      await builder.close();
      const counts = Object.entries(processed({ nodes })).filter(([name]) => /^(links|checkLinks|sitemap)/.test(name));
      return [Math.max(0, ...counts.map(([, count]) => count)), warnings.map(({ path }) => path).join()];
    };
    assert.ok((await build())[0] > 200);
    for (const [change, broken] of [
      [{}, 'src/b.md'],
      [{ 'src/about.md': '# Team\n\n[More](/a/)' }, 'src/b.md'],
      [{ 'src/gone.md': '' }, ''],
      [{ 'src/posts/7.md': page({ permalink: '/seven/' }) }, ''],
      [{ 'src/posts/7.md': null }, 'src/a.md'],
    ]) {
      project.write(change);
      const [most, warned] = await build();
      assert.ok(most <= 8, `${most} files for ${JSON.stringify(change)}`);
      assert.equal(warned, broken);
    }
  });

  it('still finds each URL of a long sitemap that a later node breaks', async () => {
    const { warnings } = await site(pages).build(
      rendered()
        .pipe(sitemap)
        .pipe(onPurpose(permalinks), { match: 'posts/1?.html' })
        .pipe(checkLinks, { pattern: '*.xml' }),
    );
    assert.deepEqual(
      warnings.map(({ message }) => /posts\/(\d+)\.html leads nowhere: that file is now/.exec(message)[1]).join(),
      '10,11,12,13,14,15,16,17,18,19',
    );
  });
});

describe('the nodes that list pages', () => {
  it('do not run for a page that comes and goes and is in no list', async () => {
    const project = site({
      'index.md': page({ paginate: 'posts' }),
      'posts/a.md': page({ date: '2026-01-01', tags: ['sea'] }),
    });
    const ran = async (change) => {
      project.write(change);
      const graph = rendered()
        .pipe(permalinks)
        .pipe(collections, { posts: 'posts/**/*.html' })
        .pipe(paginate)
        .pipe(tags)
        .pipe(feed, { collection: 'posts' });
      const { nodes } = await project.build(graph, { cacheDir: '.cache' });
      const listing = /^(permalinks check|collections|paginate items|tags|feed entries)$/;
      return nodes.filter((node) => node.ran && listing.test(node.name)).map(({ name }) => name);
    };
    assert.equal((await ran({})).length, 5);
    assert.deepEqual(await ran({ 'src/about.md': 'About' }), []);
    assert.deepEqual(await ran({ 'src/about.md': page({ tags: ['sea'] }) }), ['tags']);
    assert.deepEqual(await ran({ 'src/about.md': null, 'src/photo.txt': '' }), ['tags']);
  });
});
