import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { collections, frontMatter, infer, markdown, permalinks, redirects } from 'brocsmith/nodes';
import { site } from '../support/blog-site.js';
import { failure, page } from '../support/project.js';

const pages = () => source('src').pipe(frontMatter).pipe(infer).pipe(markdown).pipe(permalinks);

describe('content from Hugo', () => {
  it('has its relative aliases beside the page', async () => {
    const aliases = ['was', '../up.html', '/top'];
    const project = site({ 'log/may/eel.md': page({ aliases, from: 'old' }), 'index.md': page({ aliases: 'home' }) });
    const { files } = await project.build(pages().pipe(redirects).pipe(redirects, { key: 'from' }));
    assert.deepEqual(
      Object.keys(files).filter((path) => files[path].includes('refresh')),
      ['home/index.html', 'log/may/was/index.html', 'log/up.html', 'old/index.html', 'top/index.html'],
    );
    const outside = site({ 'eel.md': page({ aliases: '../out' }) });
    assert.match((await failure(outside.build(pages().pipe(redirects)))).reason, /within the site/);
  });

  it('has no section page among its posts', async () => {
    const project = site({ 'log/may/_index.md': '', 'log/may/eel.md': '', 'log/june/_index.md': '' });
    const { data } = await project.build(
      pages().pipe(collections, { posts: 'log/**/*.html', months: 'log/*/index.html' }),
    );
    const urls = (name) => data.collections[name].map(({ url }) => url);
    assert.deepEqual([urls('posts'), urls('months')], [['/log/may/eel/'], ['/log/june/', '/log/may/']]);
  });
});
