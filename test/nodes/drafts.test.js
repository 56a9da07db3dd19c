import assert from 'node:assert/strict';
import { drafts, frontMatter } from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';

const projectOf = (pages) =>
  new Project(Object.fromEntries(Object.entries(pages).map(([path, fields]) => [`src/${path}`, page(fields)])));

describe('drafts', () => {
  it('holds back only draft: true, unless drafts are included', async () => {
    const project = projectOf({ 'a.md': { draft: true }, 'b.md': { draft: 'true' }, 'c.md': { date: '2999-01-01' } });
    const { files, warnings } = await project.build(frontMatter('src').pipe(drafts));
    assert.deepEqual(
      [Object.keys(files), warnings.map(({ path, line }) => [path, line])],
      [['b.md', 'c.md'], [['src/b.md', 2]]],
    );
    assert.equal(
      Object.keys((await project.build(frontMatter('src').pipe(drafts, { include: true }))).files).length,
      3,
    );
  });
});
