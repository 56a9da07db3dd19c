import assert from 'node:assert/strict';
import { collections, frontMatter, layouts, markdown } from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';

const SITE = { 'src/a.md': page({ layout: 'post' }, 'Text'), 'layouts/post.hbs': '<main>\n{{ contents }}</main>' };

async function warningsOf(graph, files = {}) {
  const { warnings } = await new Project({ ...SITE, ...files }).build(graph);
  return warnings.map(({ path, line, message }) => `${path}:${line} ${message}`).join('|');
}

describe('a slip in a first Brocfile gets a warning:', () => {
  it('no frontMatter', async () => {
    assert.match(await warningsOf(markdown('src')), /^src\/a\.md:1 .*Put \.pipe\(frontMatter\) before markdown\.$/);
    assert.equal(await warningsOf(frontMatter('src').pipe(markdown)), '');
  });

  it('a page that is not text, but no other such file', async () => {
    const files = { 'src/b.md': '---\ndraft: true\n---\n\0', 'src/c.png': '\0' };
    assert.match(
      await warningsOf(frontMatter('src', { pattern: '**' }), files),
      /^src\/b\.md:\w+ [^|]*zero byte[^|]*$/,
    );
  });

  it('two braces around contents', async () => {
    assert.match(
      await warningsOf(frontMatter('src').pipe(markdown).pipe(layouts)),
      /^layouts\/post\.hbs:2 .*Write \{\{\{contents\}\}\}\.$/,
    );
  });

  it('no safe in Nunjucks, unless nothing is escaped', async () => {
    const files = { 'src/a.md': page({ layout: 'n' }, 'Text'), 'layouts/n.njk': '{{ contents }}' };
    const pages = frontMatter('src').pipe(markdown);
    assert.match(await warningsOf(layouts(pages), files), /^layouts\/n\.njk:1 .*Write \{\{ contents \| safe \}\}\.$/);
    assert.equal(await warningsOf(layouts(pages, { engineOptions: { autoescape: false } }), files), '');
  });

  it('content for contents, unless the page has such a key', async () => {
    const [graph, files] = [frontMatter('src').pipe(markdown).pipe(layouts), { 'layouts/post.hbs': '{{{content}}}' }];
    assert.match(await warningsOf(graph, files), /^layouts\/post\.hbs:1 .*called "contents"/);
    assert.equal(await warningsOf(graph, { ...files, 'src/a.md': page({ layout: 'post', content: 'x' }, 'Text') }), '');
  });

  it('layouts before markdown', async () => {
    const files = { 'layouts/post.hbs': '<!doctype html>{{{contents}}}' };
    assert.match(await warningsOf(frontMatter('src').pipe(layouts), files), /Put \.pipe\(markdown\) before layouts/);
    assert.equal(await warningsOf(frontMatter('src').pipe(markdown).pipe(layouts), files), '');
  });

  it('a pattern that starts above the source folder', async () => {
    for (const posts of ['src/*.md', './src/*.md', '/*.md'])
      assert.match(await warningsOf(collections('src', { posts })), /inside the source folder, so write \*\.md\.$/);
    assert.equal(await warningsOf(collections('src', { posts: 'posts/*.md' })), '');
  });

  it('a picture where there is no post yet, which is none', async () => {
    assert.equal(await warningsOf(collections({ 'posts/a.svg': '<svg/>' }, { posts: 'posts/*.html' })), '');
  });

  it('no markdown before a collection of HTML', async () => {
    assert.match(
      await warningsOf(collections('src', { posts: '*.html' })),
      /There is a\.md\. Does markdown come before/,
    );
  });
});
