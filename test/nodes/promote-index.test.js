import assert from 'node:assert/strict';
import { promoteIndex } from 'brocsmith/nodes';
import { PNG, rendered, site, urlsIn } from '../support/blog-site.js';
import { failure, page } from '../support/project.js';

const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('promoteIndex', () => {
  const HOME = page({ index: true }, '![](p.png) [up](../)');

  it('copies the page, and its relative URLs still work', async () => {
    const { files } = await site({ 'posts/a.md': HOME, 'posts/p.png': PNG }).build(rendered().pipe(promoteIndex));
    assert.deepEqual(urlsIn(files['posts/a.html']), ['p.png', '../']);
    assert.deepEqual(urlsIn(files['index.html']), ['posts/p.png', './']);
  });

  it('names both of two rivals', async () => {
    for (const [other, text] of [
      ['b.md', HOME],
      ['index.md', ''],
    ]) {
      const error = await failure(site({ 'a.md': HOME, [other]: text }).build(rendered().pipe(promoteIndex)));
      assert.match(error.reason, new RegExp(`a\\.md .*${other}`));
      assert.equal(error.line, 2);
    }
  });

  it('has nothing to do for the index itself', async () => {
    assert.deepEqual(await pathsOf(site({ 'index.md': HOME }), rendered().pipe(promoteIndex)), ['index.html']);
  });
});
