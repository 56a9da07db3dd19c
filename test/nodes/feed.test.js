import assert from 'node:assert/strict';
import { collections, excerpts, feed, layouts, links, more, permalinks } from 'brocsmith/nodes';
import { parseAtomFeed, parseJsonFeed } from 'feedsmith';
import Parser from 'rss-parser';
import { PNG, rendered, site, textsOf, urlsIn } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

const ABOUT = { title: 'Q&A <b>', url: 'https://example.com/blog/', author: 'The desk <desk@example.com>' };
const HOSTILE = ['</title><script>alert(1)</script>', 'a ]]> b <![CDATA[', '&amp; "q" \'s\' &nbsp;', '😀 عربي $& $1'];
const collected = (about = ABOUT) => rendered(about).pipe(permalinks).pipe(collections, { posts: 'posts/**/*.html' });
const read = (xml) => new Parser().parseString(xml);
const dated = (titles) =>
  Object.fromEntries(
    titles.map((title, at) => [`posts/${at} &#%é.md`, page({ title, date: `2026-01-0${9 - at}` }, 'Text')]),
  );
const urlAt = (at) => `https://example.com/blog/posts/${at}%20%26%23%25%C3%A9/`;

describe('feed', () => {
  const expected = HOSTILE.map((title, at) => [title, urlAt(at)]);
  const built = async (options, pages = dated(HOSTILE)) =>
    (await site(pages).build(collected().pipe(feed, { collection: 'posts', ...options }))).files;

  it('writes RSS that another parser reads back', async () => {
    const xml = (await built())['rss.xml'];
    assert.deepEqual(textsOf(xml, 'title'), [ABOUT.title, ...HOSTILE]);
    const { link, lastBuildDate, managingEditor, items } = await read(xml);
    assert.deepEqual(
      items.map(({ title, link }) => [title, link]),
      expected,
    );
    assert.deepEqual([link, lastBuildDate], [ABOUT.url, 'Fri, 09 Jan 2026 00:00:00 GMT']);
    assert.equal(managingEditor, 'desk@example.com (The desk)');
  });

  it("leaves out private pages and comments, and gives an author's URL in full", async () => {
    const author = { name: 'The desk', url: '/about/' };
    const pages = {
      'posts/a.md': page({ private: true, date: '2026-01-03' }, 'Secret'),
      'posts/b.md': page({ Private: 'yes', date: '2026-01-02' }, 'Secret'),
      'posts/c.md': page(
        { private: 'no', date: '2026-01-01', author },
        'One <!-- secret -->`<!-- shown -->`\n\n<!--\nsecret',
      ),
    };
    const graph = collected({ ...ABOUT, author }).pipe(feed, { collection: 'posts', format: 'json', limit: 1 });
    const { authors, items } = JSON.parse((await site(pages).build(graph)).files['feed.json']);
    const full = [{ ...author, url: 'https://example.com/blog/about/' }];
    assert.deepEqual(
      [authors, items.map((item) => [item.content_html, item.authors])],
      [full, [['<p>One <code>&lt;!-- shown --&gt;</code></p>', full]]],
    );
  });

  it('writes Atom that another parser reads back', async () => {
    const xml = (await built({ format: 'atom' }))['atom.xml'];
    assert.deepEqual(textsOf(xml, 'title'), [ABOUT.title, ...HOSTILE]);
    const { updated, authors, entries } = parseAtomFeed(xml);
    assert.deepEqual(
      entries.map(({ id }) => id),
      HOSTILE.map((_, at) => urlAt(at)),
    );
    assert.equal(updated, '2026-01-09T00:00:00.000Z');
    assert.deepEqual(authors, [{ name: 'The desk', email: 'desk@example.com' }]);
  });

  it('writes a JSON Feed that another parser reads back', async () => {
    const { items, feed_url } = parseJsonFeed((await built({ destination: 'all.json' }))['all.json']);
    assert.deepEqual(
      items.map(({ title, url }) => [title, url]),
      expected,
    );
    assert.equal(feed_url, 'https://example.com/blog/all.json');
  });

  it('drops characters that XML cannot hold', async () => {
    const xml = (await built({}, dated(['a\u0008b\uffffc'])))['rss.xml'];
    assert.equal(textsOf(xml, 'title')[1], 'abc');
  });

  it('takes the newest, tomorrow included, however the collection is sorted', async () => {
    const pages = {
      ...dated(['b', 'c']),
      'posts/x.md': page({ title: 'a', date: '2999-01-01' }),
      'posts/y.md': 'Undated',
    };
    assert.deepEqual(textsOf((await built({ limit: 2 }, pages))['rss.xml'], 'title').slice(1), ['a', 'b']);
  });

  it('summarises with less, else the excerpt, else the body without its layout', async () => {
    const project = site(
      { 'posts/a.md': 'One\n\nTwo<!-- more -->\n\nThree', 'posts/b.md': 'One\n\nTwo', 'posts/c.md': '- item' },
      { 'page.hbs': '<nav></nav>{{{contents}}}' },
    );
    const wrapped = collected().pipe(excerpts).pipe(more).pipe(layouts, { default: 'page' });
    const xml = (await project.build(wrapped.pipe(feed, { collection: 'posts', content: true }))).files['rss.xml'];
    assert.deepEqual(textsOf(xml, 'description').slice(1), [
      '<p>One</p>\n<p>Two</p>',
      '<p>One</p>',
      '<ul>\n<li>item</li>\n</ul>',
    ]);
    assert.equal(textsOf(xml, 'encoded')[1], '<p>One</p>\n<p>Two</p>');
  });

  it('makes every URL in an entry absolute, with the sub-path once, before or after links', async () => {
    const body =
      'See <img src="photo.jpg"> [a](/about/) [b](../about.md#x) [c](#n) [d](//example.org/) [e](mailto:a@example.org)';
    const project = site({ 'posts/trip.md': body, 'posts/photo.jpg': PNG, 'about.md': '' });
    for (const before of [collected(), collected().pipe(excerpts), collected().pipe(links)]) {
      const { files } = await project.build(before.pipe(feed, { collection: 'posts' }).pipe(links));
      assert.deepEqual(urlsIn((await read(files['rss.xml'])).items[0].content), [
        ...['posts/photo.jpg', 'about/', 'about/#x', 'posts/trip/#n'].map((path) => ABOUT.url + path),
        'https://example.org/',
        'mailto:a@example.org',
      ]);
    }
  });

  it('says what is missing or in the way', async () => {
    const fails = (graph, pages = dated(['a'])) => failure(site(pages).build(graph));
    const options = { collection: 'posts' };
    assert.match((await fails(collected({}).pipe(feed, options))).reason, /needs site.url/);
    assert.match((await fails(collected().pipe(feed, { collection: 'post' }))).reason, /Did you mean "posts"/);
    assert.equal((await fails(collected().pipe(feed, options), { 'rss.xml': 'mine' })).path, 'src/rss.xml');
    const error = await fails(collected().pipe(feed, options), { 'posts/a.md': page({ title: 'a', updated: 'soon' }) });
    assert.deepEqual([error.path, error.line], ['src/posts/a.md', 3]);
    assert.throws(() => feed('src'), /needs a collection/);
  });

  it('runs only for an edit that it shows', async () => {
    const project = site(dated(['a', 'b']));
    const builder = project.builder(collected().pipe(feed, { collection: 'posts', limit: 1 }));
    await builder.build();
    const edit = (name, from, to) => project.write({ [name]: project.read(name).replace(from, to) });
    edit('src/posts/1 &#%é.md', 'Text', 'More');
    assert.deepEqual(processed(await builder.build()), { frontMatter: 1, 'markdown scan': 1, markdown: 1 });
    edit('src/posts/0 &#%é.md', '"a"', '"new"');
    assert.deepEqual((await builder.build()).changes.changed, ['rss.xml']);
  });
});
