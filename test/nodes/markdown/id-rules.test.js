import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { markdown } from 'brocsmith/nodes';

const TEXT = ['Élan & `build.target`', '2. Low_tide -- now', 'Tide', 'Tide', '潮']
  .map((each) => `## ${each}`)
  .join('\n');
const GITHUB = ['élan--buildtarget', '2-low_tide----now', 'tide', 'tide-1', '潮'];

describe('headingIds', () => {
  for (const [headingIds, expected] of Object.entries({
    docusaurus: GITHUB,
    hugo: GITHUB,
    jekyll: GITHUB,
    mdbook: ['Élan--buildtarget', ...GITHUB.slice(1)],
    mkdocs: ['elan-buildtarget', '2-low_tide-now', 'tide', 'tide_1', '_1'],
    vitepress: ['elan-build-target', '_2-low-tide-now', 'tide', 'tide-1', '潮'],
  })) {
    it(`follows the rule of ${headingIds}`, async () => {
      const { files } = await buildTree(metal([], () => ({ 'a.md': TEXT })).pipe(markdown, { headingIds }));
      assert.deepEqual(
        [...files['a.html'].matchAll(/ id="(.*?)"/g)].map(([, id]) => id),
        expected,
      );
    });
  }
});
