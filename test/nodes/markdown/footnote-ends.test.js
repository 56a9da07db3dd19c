import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { markdown } from 'brocsmith/nodes';

async function noteOf(note) {
  const { files } = await buildTree(metal([], () => ({ 'a.md': `Eel[^a]\n\n[^a]: ${note}\n` })).pipe(markdown));
  assert.match(files['a.html'], /next/);
  return files['a.html'].split('<section')[1];
}

describe('a line after a footnote that is not indented', () => {
  it('continues its paragraph', async () => {
    const lines = ['<em>next</em> day', '<https://next.example>', '```a``` next', '[b]: /next', '===\nnext', '-next'];
    for (const line of lines) assert.match(await noteOf(`One\n${line}`), /<p>One\n[\s\S]*next/, line);
    assert.match(await noteOf('One\n\n    - item\nnext'), /item\nnext/);
  });

  it('ends the note if it starts a block, or follows one that is no paragraph', async () => {
    for (const line of ['<div>next</div>', '<!-- c -->next', '_ _ _\nnext', '2. next'])
      assert.doesNotMatch(await noteOf(`One\n${line}`), /next/, line);
    for (const block of ['# Head', '***', '    code', '| a |\n    |---|'])
      assert.doesNotMatch(await noteOf(`One\n\n    ${block}\nnext`), /next/, block);
  });
});
