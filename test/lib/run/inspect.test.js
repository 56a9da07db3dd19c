import assert from 'node:assert/strict';
import { Session } from 'node:inspector/promises';
import { inspect } from 'node:util';
import { buildTree, metal } from 'brocsmith';
import { collections, frontMatter, metadata } from 'brocsmith/nodes';

const site = frontMatter({ 'a.md': '---\ntitle: A\ntags: [x]\n---\none', 'b.md': 'two' }).pipe(metadata, {
  site: { name: 'N' },
});
const HELD = [
  { 'a.md': 'one', 'b.md': 'two' },
  { 'a.md': { title: 'A', tags: ['x'] }, 'b.md': {} },
  { site: { name: 'N' } },
];
const inNode = (input, look) => buildTree(metal(input, async (_files, ctx) => void (await look(ctx))));

describe('an inspector', () => {
  it('prints what files, meta and data hold, also after a change and inside each', () =>
    inNode(site, async (ctx) => {
      const { files, meta, data } = ctx;
      assert.equal(inspect([files, meta, data], { depth: 5 }), inspect(HELD, { depth: 5 }));
      delete files['b.md'];
      assert.equal(inspect(files), "{ 'a.md': 'one' }");
      // The REPL shows a proxy as its target and its handler.
      assert.match(inspect(files, { showProxy: true }), /'a\.md': 'one'/);
      assert.match(inspect(ctx), /files: \{ 'a\.md': 'one' \}/);
      await ctx.each('**', (file) =>
        assert.match(inspect(file), /path: 'a\.md',\s+text: 'one',\s+meta: \{ title: 'A'/),
      );
    }));

  it('prints pages that refer to each other as a circle', () =>
    inNode(site.pipe(collections, { all: '*.md' }), ({ data }) => {
      const shown = inspect(data, { depth: null });
      assert.match(shown, /title: 'A'/);
      assert.match(shown, /\[Circular/);
    }));

  it('finds them in a debugger, as the contents of the target', async () => {
    const session = new Session();
    session.connect();
    const contentsOf = async (view) => {
      globalThis.inspected = view;
      const { result } = await session.post('Runtime.evaluate', { expression: 'inspected' });
      const { internalProperties } = await session.post('Runtime.getProperties', { objectId: result.objectId });
      const { objectId } = internalProperties.find(({ name }) => name === '[[Target]]').value;
      const getters = await session.post('Runtime.getProperties', { objectId, accessorPropertiesOnly: true });
      assert.ok(getters.result.some(({ name }) => name === 'contents'));
      const functionDeclaration = 'function () { return JSON.stringify(this.contents) }';
      return JSON.parse((await session.post('Runtime.callFunctionOn', { objectId, functionDeclaration })).result.value);
    };
    await inNode(site, async ({ files, meta, data }) => {
      assert.deepEqual([await contentsOf(files), await contentsOf(meta), await contentsOf(data)], HELD);
    }).finally(() => {
      delete globalThis.inspected;
      session.disconnect();
    });
  });
});
