import assert from 'node:assert/strict';
import { drafts, frontMatter } from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';

const projectOf = (pages) =>
  new Project(Object.fromEntries(Object.entries(pages).map(([path, fields]) => [`src/${path}`, page(fields)])));

describe('drafts', () => {
  it('never publishes in silence a page that looks like a draft', async () => {
    for (const [fields, cause] of [
      ['Draft: true', /capital/],
      ['draft: \u00a0true', /is text/],
      ['draft: true\u3000', /is text/],
      ['draft\u00a0: true', /"draft" is not found.*no-break/],
      ['\u00a0draft: true', /"draft" is not found.*no-break/],
      ['draft:\u00a0true', /has a no-break space/],
      ['draft\uff1atrue', /has a full-width colon/],
    ]) {
      const { warnings } = await new Project({ 'src/a.md': `---\n${fields}\n---\n` }).build(drafts(frontMatter('src')));
      assert.match(
        warnings.map(({ line, message }) => `${line} ${message}`).join('\n'),
        new RegExp(`^2 .*${cause.source}.*$`),
      );
    }
  });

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
