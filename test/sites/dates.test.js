import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { z } from 'zod';
import { site, textsOf } from '../support/blog-site.js';
import { failure } from '../support/project.js';

const LAYOUT = { 'page.hbs': '{{formatDate date "D MMM HH:mm Z"}}, {{formatDate date "medium"}}' };

const graph = (timeZone, checked = (pages) => pages) =>
  checked(source('src').pipe(nodes.frontMatter))
    .pipe(nodes.metadata, { site: { url: 'https://example.com', timeZone } })
    .pipe(nodes.markdown)
    .pipe(nodes.permalinks, { pattern: ':date/:slug' })
    .pipe(nodes.collections, { posts: '**/*.html' })
    .pipe(nodes.layouts, { default: 'page' })
    .pipe(nodes.feed, { collection: 'posts' })
    .pipe(nodes.feed, { collection: 'posts', format: 'atom' })
    .pipe(nodes.sitemap);

describe('a date', () => {
  for (const [head, timeZone, day, shown, stamp] of [
    ['date: 2021-07-09', 'Pacific/Honolulu', '09', '00:00 -10:00', '09T00:00:00.000-10:00'],
    ['date: July 9, 2021 11:45 pm', 'Asia/Kolkata', '09', '23:45 +05:30', '09T23:45:00.000+05:30'],
    ['date: 2021-07-09 01:00\nx: {}', 'Asia/Tokyo', '09', '01:00 +09:00', '09T01:00:00.000+09:00'],
    ['date = 2021-07-09T01:00:00', 'America/Denver', '09', '01:00 -06:00', '09T01:00:00.000-06:00'],
    ['date = 2021-07-09T00:00:00Z', 'America/Denver', '08', '18:00 -06:00', '08T18:00:00.000-06:00'],
    ['date: 2021-07-09 23:00 +02:00', 'Europe/Berlin', '09', '23:00 +02:00', '09T21:00:00.000Z'],
    ['date: 2021-07-09 10:00', undefined, '09', '10:00 +00:00', '09T10:00:00.000Z'],
  ]) {
    it(`is the same day everywhere, also from the cache: ${JSON.stringify(head)} in ${timeZone}`, async () => {
      const fence = head.includes('=') ? '+++' : '---';
      const project = site({ 'a.md': `${fence}\n${head}\n${fence}\n` }, LAYOUT);
      await project.build(source('src').pipe(nodes.frontMatter), { cacheDir: 'cache' });
      const { files } = await project.build(graph(timeZone), { cacheDir: 'cache' });
      assert.equal(files[`2021/07/${day}/a/index.html`], `${Number(day)} Jul ${shown}, Jul ${Number(day)}, 2021`);
      assert.deepEqual(textsOf(files['atom.xml'], 'published'), [`2021-07-${stamp}`]);
      const [published] = textsOf(files['rss.xml'], 'pubDate');
      assert.deepEqual([published.slice(5, 7), Date.parse(published)], [day, Date.parse(`2021-07-${stamp}`)]);
      assert.equal(textsOf(files['sitemap.xml'], 'lastmod')[0].slice(0, 10), `2021-07-${day}`);
    });
  }

  it('sorts by the moment that it means, and prints as typed in an hour that the clocks skip', async () => {
    const pages = { 'a.md': '---\ndate: 2021-03-14 02:30\n---\n', 'b.md': '---\ndate: 2021-03-14T06:00:00Z\n---\n' };
    const { files, data } = await site(pages, LAYOUT).build(graph('America/New_York'));
    assert.deepEqual(
      data.collections.posts.map(({ file }) => file.source),
      ['b.md', 'a.md'],
    );
    assert.match(files['rss.xml'], /\/a\/.*\/b\//s);
    assert.match(files['2021/03/14/a/index.html'], /^14 Mar 02:30 -05:00/);
  });

  it('stays as it was typed through a schema', async () => {
    const checked = (pages) => pages.pipe(nodes.validate, { schema: z.object({ date: z.coerce.date() }) });
    const pages = { 'a.md': '---\ndate: 2021-07-09\n---\n', 'b.md': '---\ndate: "2021-07-09"\n---\n' };
    const { files } = await site(pages, LAYOUT).build(graph('America/Denver', checked));
    for (const name of 'ab') assert.match(files[`2021/07/09/${name}/index.html`], /^9 Jul 00:00/);
  });

  it('names a time zone that does not exist', async () => {
    const { reason } = await failure(
      site({ 'a.md': '---\ndate: 2021-07-09T00:00Z\n---\n' }, LAYOUT).build(graph('Berlin')),
    );
    assert.match(reason, /no time zone "Berlin"/);
  });
});
