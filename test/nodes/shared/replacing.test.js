import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { oneReplace, regexReplace, substitute } from 'brocsmith/nodes';

const PATHS = ['a/b.css', 'a/c.MJS', 'a/d.md', 'a/e.scss'];

async function changedBy(node, options) {
  const tree = metal([], () => Object.fromEntries(PATHS.map((path) => [path, 'center'])));
  const { files } = await buildTree(tree.pipe(node, options));
  return PATHS.filter((path) => files[path] === 'centre');
}

describe('stylesheets and scripts', () => {
  for (const [name, node, rules] of [
    ['regexReplace', regexReplace, { subs: [{ search: 'center', replace: 'centre' }] }],
    ['substitute', substitute, { substitutes: [{ pattern: 'center', substitute: 'centre' }] }],
  ]) {
    it(`are left alone by ${name} unless a glob names them`, async () => {
      for (const pattern of [undefined, 'a/**', '!b/**'])
        assert.deepEqual(await changedBy(node, { ...rules, pattern }), ['a/d.md']);
      assert.deepEqual(await changedBy(node, { ...rules, pattern: ['**', '**/*.{css,mjs}'] }), PATHS.slice(0, 3));
    });
  }

  it('are left alone by oneReplace unless its filter names them', async () => {
    const changed = (fileFilter) =>
      changedBy(oneReplace, { actions: [{ type: 'replace', fileFilter, replacePatterns: { center: 'centre' } }] });
    for (const filter of [undefined, '^a/']) assert.deepEqual(await changed(filter), ['a/d.md']);
    assert.deepEqual(await changed('\\.s?css$'), ['a/b.css', 'a/e.scss']);
  });
});
