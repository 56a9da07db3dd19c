import assert from 'node:assert/strict';
import { serve } from 'brocsmith';
import { layouts, links, permalinks, redirects } from 'brocsmith/nodes';
import { rendered, site, urlsIn } from '../support/blog-site.js';
import { useBrowser } from '../support/browser.js';
import { afterTest, failure, page } from '../support/project.js';

describe('redirects', () => {
  const graph = () => rendered({ url: 'https://example.com/blog/' }).pipe(permalinks).pipe(redirects);

  it('sends each alias on, under a sub-path too', async () => {
    const project = site({ "it's.md": page({ title: '<b>', aliases: ['/2019/caf%C3%A9/', 'old.html', "/it's/"] }) });
    const { files } = await project.build(
      graph().pipe(layouts, { default: 'none', directory: [], pattern: '**/{old,café/index}.html' }).pipe(links),
    );
    assert.deepEqual(Object.keys(files), ['2019/café/index.html', "it's/index.html", 'old.html']);
    for (const [path, url] of [
      ['2019/café/index.html', '2019/café/'],
      ['old.html', 'old.html'],
    ]) {
      const [, way] = /http-equiv="refresh" content="0; url=([^"]*)"/.exec(files[path]);
      assert.equal(new URL(way, `https://example.com/blog/${url}`).pathname, '/blog/it%27s/');
      assert.deepEqual(urlsIn(files[path]), ['https://example.com/blog/it&#39;s/', way]);
      assert.match(files[path], /<title>&lt;b&gt;</);
    }
  });

  describe('in a browser', () => {
    const open = useBrowser();

    it('keeps the query and the fragment, and works without scripts', async () => {
      const project = site({ 'new é.md': page({ aliases: '/2019/old/' }, '# Here') });
      const server = await serve(graph().pipe(links), { cwd: project.cwd, port: 0 });
      afterTest(() => server.close());
      const at = (path) => new URL(path, server.url).href;
      for (const [javaScriptEnabled, rest] of [
        [true, '?a=1#here'],
        [false, ''],
      ]) {
        const tab = await open({ javaScriptEnabled });
        await tab.goto(at(`/blog/2019/old/${rest}`), { waitUntil: 'commit' });
        await tab.waitForURL(at(`/blog/new%20%C3%A9/${rest}`));
      }
    });
  });

  it('refuses an alias that is taken or leaves the site', async () => {
    for (const [alias, reason] of [
      ['/a/', /is the URL of a.md/],
      ['/old', /is an alias of a.md/],
      ['../up', /within the site/],
      ['https://example.org/', /within the site/],
    ]) {
      const project = site({ 'a.md': page({ aliases: '/old/' }), 'b.md': page({ aliases: [alias] }) });
      const error = await failure(project.build(graph()));
      assert.match(error.reason, reason);
      assert.deepEqual([error.path, error.line], ['src/b.md', 2]);
    }
  });
});
