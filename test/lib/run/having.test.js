import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';
import { Project, page } from '../../support/project.js';

describe('ctx.having', () => {
  it('is asked again only when the files with that key are others', async () => {
    const project = new Project({ 'src/a.md': page({ pinned: false }), 'src/b.md': page({ title: 'B' }) });
    const build = async (edits) => {
      project.write(edits);
      const list = (_files, ctx) => ctx.write('list', ctx.having('pinned').join());
      const graph = metal(frontMatter('src'), list, { name: 'list', cacheKey: {} });
      const { files, nodes } = await project.build(graph, { cacheDir: 'cache' });
      return [files.list, nodes.at(-1).ran];
    };
    const many = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`src/${at}.md`, page({ at })]));

    assert.deepEqual(await build({}), ['a.md', true]);
    assert.deepEqual(await build({ 'src/a.md': page({ pinned: true }), 'src/c.md': 'New' }), ['a.md', false]);
    assert.deepEqual(await build({ ...many, 'src/c.md': null }), ['a.md', false]);
    assert.deepEqual(await build({ 'src/b.md': page({ pinned: 1 }) }), ['a.md,b.md', true]);
    assert.deepEqual(await build({ 'src/a.md': null }), ['b.md', true]);
    assert.deepEqual(await build({ 'src/b.md': page({ title: 'B' }) }), ['', true]);
  });

  it('sees what the callback has changed', async () => {
    const project = new Project({ 'src/a.md': page({ n: 1 }), 'src/b.md': page({ n: 1 }), 'src/c.md': '' });
    const graph = metal(frontMatter('src'), (_files, ctx) => {
      ctx.move('a.md', 'z.md');
      delete ctx.meta['b.md'].n;
      ctx.meta['c.md'].n = 1;
      ctx.write('d.md', '', { n: 1 });
      ctx.write('list', ctx.having('n').join());
    });
    assert.equal((await project.build(graph)).files.list, 'c.md,d.md,z.md');
  });
});
