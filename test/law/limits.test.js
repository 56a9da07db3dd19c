import assert from 'node:assert/strict';
import { BIN, Project } from '../support/project.js';

const yaml = (block) => `---\n${block}\n---\n`;
const laughs = (levels) =>
  [
    'a0: &a0 [x, x]',
    ...Array.from({ length: levels }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(8)}]`),
  ].join('\n');
const nested = (depth) => `a: ${'['.repeat(depth)}${']'.repeat(depth)}`;

/** Each has an input far past the limit, one just past it, and the option that lets that one through. */
const LIMITS = {
  maxFrontMatterSize: [yaml(`a:\n${'- x\n'.repeat(2_000_000)}`), yaml(`a: "${'x'.repeat(1_000_000)}"`), 1_100_000],
  maxAliases: [yaml(laughs(30)), yaml(`a: &a x\nb:\n${'- *a\n'.repeat(5001)}`), 5001],
  maxNesting: [yaml(nested(400_000)), yaml(nested(110)), 120],
  maxPageSize: ['x'.repeat(150_000_000), 'x'.repeat(10_000_001), 10_000_001],
};

function build(text, options) {
  const brocfile = `import { frontMatter } from 'brocsmith/nodes';\nexport default frontMatter('src', ${JSON.stringify(options)});`;
  return new Project({ 'src/a.md': text, 'Brocfile.mjs': brocfile }).node(['--max-old-space-size=96', BIN, 'build']);
}

describe('limits, under a heap of 96 MB', () => {
  for (const [option, [far, near, raised]] of Object.entries(LIMITS)) {
    it(`${option} refuses clearly, and can be raised`, async () => {
      for (const text of [far, near]) {
        const { code, stderr } = await build(text, {});
        assert.match(
          stderr,
          new RegExp(`^error {2}frontMatter failed on src/a\\.md.*raise the option ${option}\\.`, 's'),
        );
        assert.equal(code, 1);
      }
      assert.equal((await build(near, { [option]: raised })).stderr, '');
    });
  }
});
