import funnel from 'broccoli-funnel';
import mergeTrees from 'broccoli-merge-trees';
import { source } from 'brocsmith';
import { drafts, frontMatter, markdown } from 'brocsmith/nodes';
import fc from 'fast-check';
import { Shout } from '../../support/broccoli.js';

const pick = fc.constantFrom;

export default {
  graph() {
    const texts = source('src').pipe(frontMatter, { pattern: '**/*.{md,txt}' }).pipe(drafts);
    const loud = new Shout(funnel(texts, { exclude: ['**/*.png'] }));
    return markdown(mergeTrees([loud, funnel(texts, { destDir: 'raw' })]));
  },
  groups: [
    {
      paths: ['src/a.txt', 'src/b.txt', 'src/deep/er/c é.txt', 'src/d.md', 'src/deep/e.md'],
      contents: pick('', 'one', 'two', '*three*'),
      fields: { draft: pick(undefined, undefined, true), unused: pick(1, 2) },
    },
    { paths: ['src/rare.txt'], contents: pick('fine', 'fair', 'good', 'wrong') },
    {
      paths: ['src/logo.png', 'src/deep/icon.png'],
      contents: pick(Buffer.from([137, 0, 1]), Buffer.from([137, 0, 2])),
    },
  ],
};
