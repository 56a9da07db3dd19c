import assert from 'node:assert/strict';
import { collections, frontMatter, layouts, markdown } from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';

const SITE = { 'src/a.md': page({ layout: 'post' }, 'Text'), 'layouts/post.hbs': '<main>\n{{ contents }}</main>' };

async function warningsOf(graph) {
  const { warnings } = await new Project(SITE).build(graph);
  return warnings.map(({ path, line, message }) => `${path}:${line} ${message}`).join('|');
}

describe('a slip in a first Brocfile gets a warning:', () => {
  it('no frontMatter', async () => {
    assert.match(await warningsOf(markdown('src')), /^src\/a\.md:1 .*Put \.pipe\(frontMatter\) before markdown\.$/);
    assert.equal(await warningsOf(frontMatter('src').pipe(markdown)), '');
  });

  it('two braces around contents', async () => {
    assert.match(
      await warningsOf(frontMatter('src').pipe(markdown).pipe(layouts)),
      /^layouts\/post\.hbs:2 .*Write \{\{\{contents\}\}\}\.$/,
    );
  });

  it('no markdown before a collection of HTML', async () => {
    assert.match(
      await warningsOf(collections('src', { posts: '*.html' })),
      /There is a\.md\. Does markdown come before/,
    );
  });
});
