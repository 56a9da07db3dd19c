import assert from 'node:assert/strict';
import { blog, post } from '../support/blog.js';
import { Project } from '../support/project.js';

/** Builds in a new process. Gives the files that each node worked on, and the pages that were written. */
async function rebuild(project, edits, env) {
  const before = project.contents();
  project.write(edits);
  const { stdout } = await project.cli(['build', '--verbose'], env);
  // A step with parts is left out, since they follow it.
  const NODE = /^( *)(\S.*?) +(?:ran|cached) .* (\d+) +\d+$(?!\n\1 )/gm;
  const rows = [...stdout.matchAll(NODE)].filter(([, , , count]) => count !== '0');
  const changed = Object.entries(project.contents()).filter(([path, text]) => before[path] !== text);
  assert.match(stdout, new RegExp(` ${changed.length} written`));
  return [Object.fromEntries(rows.map(([, , name, count]) => [name, Number(count)])), changed.map(([path]) => path)];
}

describe('on a blog, a new process', () => {
  let project;
  beforeEach(async () => {
    project = new Project(blog(30));
    await project.cli(['build']);
  });

  it('does nothing when nothing changed, in any time zone and locale', async () => {
    const elsewhere = { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' };
    assert.deepEqual(await rebuild(project, {}, elsewhere), [{}, []]);
    assert.deepEqual((await rebuild(project, { '.brocsmith/cache': null }, elsewhere))[1], []);
  });

  it('works on one file for a body edit', async () => {
    assert.deepEqual(await rebuild(project, post(10, { body: 'New.' })), [
      { 'source src': 1, frontMatter: 1, 'markdown scan': 1, markdown: 1, layouts: 1 },
      ['posts/post-10/index.html'],
    ]);
  });

  it("rewrites an old post, its neighbours and the index for that post's title", async () => {
    assert.deepEqual(await rebuild(project, post(11, { title: 'New' })), [
      { 'source src': 1, frontMatter: 1, layouts: 4 },
      ['index.html', 'posts/post-10/index.html', 'posts/post-11/index.html', 'posts/post-12/index.html'],
    ]);
  });

  it("renders only a layout's pages for an edit to it", async () => {
    assert.deepEqual(await rebuild(project, { 'layouts/index.hbs': 'New' }), [
      { 'source layouts': 1, frontMatter: 1, layouts: 1 },
      ['index.html'],
    ]);
  });
});
