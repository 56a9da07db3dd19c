import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import { collections, drafts, frontMatter, layouts, markdown, permalinks } from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../../support/project.js';

const pages = () => source('src').pipe(frontMatter).pipe(markdown);
const POSTS = {
  'posts/a': { date: '2026-03-01' },
  'posts/b': { date: '2026-01-01' },
  'posts/c': { date: '2026-02-01' },
};

/** Each page has its name as its title and body. */
function project(documents, others = {}) {
  const files = Object.entries(documents).map(([path, fields]) => {
    const title = path.split('/').at(-1);
    return [`src/${path}.md`, page({ title, ...fields }, `Body ${title}`)];
  });
  return new Project({ ...Object.fromEntries(files), ...others });
}

const titlesIn = ({ data }) =>
  Object.fromEntries(
    Object.entries(data.collections).map(([name, list]) => [name, list.map(({ title }) => title).join(' ')]),
  );
const listed = async (documents, options) =>
  titlesIn(await project(documents).build(pages().pipe(collections, options)));
const order = async (documents, options) => (await listed(documents, { all: { pattern: '**', ...options } })).all;
const rendered = async (documents, layout, pipeline) =>
  (await project(documents, { 'layouts/page.hbs': layout }).build(pipeline(pages()).pipe(layouts, { default: 'page' })))
    .files;

describe('collections', () => {
  describe('members', () => {
    it('come from a pattern, a list of patterns, or the collection key', async () => {
      const documents = {
        ...POSTS,
        x: { collection: 'posts', date: '2025-01-01' },
        y: { collection: ['picks', 'more'] },
      };
      assert.deepEqual(
        await listed(documents, { posts: 'posts/*.html', some: ['posts/*', '!**/c.html'], none: 'no/*' }),
        {
          posts: 'x b c a',
          some: 'b a',
          none: '',
          picks: 'y',
          more: 'y',
        },
      );
    });

    it('need no options, and count once', async () => {
      assert.deepEqual(await listed({ a: { collection: ['news', 'news'] }, b: {} }), { news: 'a' });
      assert.deepEqual(await listed({ a: { collection: 'news' } }, { news: '*.html' }), { news: 'a' });
    });

    it('may be binary files, which stay as they are', async () => {
      const image = Buffer.from([137, 80, 0, 255]);
      const folder = new Project({ 'src/photos/a.png': image, 'src/photos/b.txt': '' });
      const built = await folder.build(collections('src', { gallery: 'photos/**/*.{jpg,png}' }));
      assert.deepEqual(
        built.data.collections.gallery.map(({ url }) => url),
        ['/photos/a.png'],
      );
      assert.deepEqual(built.bytes('photos/a.png'), image);
    });

    it('may be in a collection of any name', async () => {
      const names = ['__proto__', 'constructor', 'length', 'été #1'];
      assert.deepEqual(
        Object.entries(await listed({ a: { collection: names } })),
        names.map((name) => [name, 'a']),
      );
    });

    it('drop out when a later node removes them', async () => {
      const documents = { ...POSTS, 'posts/c': { draft: true } };
      const built = await project(documents).build(pages().pipe(collections, { posts: 'posts/*' }).pipe(drafts));
      assert.deepEqual(titlesIn(built), { posts: 'b a' });
    });
  });

  describe('order', () => {
    it('is by date, oldest first, however dates are written, with undated pages last', async () => {
      const folder = project(
        {
          a: {},
          b: { date: 'March 4, 2025' },
          c: { date: '2026-01-01T23:00:00-05:00' },
          d: { date: '2026-01-02T01:00:00Z' },
        },
        {
          'src/e.md': '+++\ntitle = "e"\ndate = 2025-12-31T10:00:00Z\n+++\n',
          'src/f.md': '---\ntitle: f\ndate: 2024-05-06\n---\n',
        },
      );
      const graph = pages().pipe(collections, { old: '**', new: { pattern: '**', reverse: true } });
      assert.deepEqual(titlesIn(await folder.build(graph)), { old: 'f b e d c a', new: 'c d e b f a' });
    });

    it('is by a key, a key path or a function', async () => {
      const documents = {
        a: { name: 'Zoo', display: { order: 10 }, pubdate: 'May 1, 2026' },
        b: { name: 'émile', display: { order: 9 }, pubdate: '2026-06-01' },
        c: { name: 'apple', display: { order: 100 }, pubdate: '2026-04-01' },
      };
      assert.equal(await order(documents, { sortBy: 'name' }), 'c b a');
      assert.equal(await order(documents, { sortBy: 'display.order' }), 'b a c');
      assert.equal(await order(documents, { sortBy: 'pubdate' }), 'c a b');
      assert.equal(await order(documents, { sortBy: (x, y) => y.display.order - x.display.order }), 'c a b');
    });

    it('is sorted, reversed, filtered and then limited', async () => {
      assert.equal(await order(POSTS, { reverse: true, filterBy: ({ title }) => title !== 'a', limit: 1 }), 'c');
      assert.equal(await order(POSTS, { limit: 0 }), '');
      const defaults = { metadata: null, filterBy: () => true, reverse: false, limit: Infinity, refer: true };
      assert.equal(await order(POSTS, defaults), 'b c a');
    });
  });

  describe('neighbours', () => {
    const LINKS = '{{previous.url}}|{{#if next}}/{{next.path}}{{/if}}';
    const posts = { pattern: 'posts/**', reverse: true };

    it('follow the order of the list, whether pages move before or after', async () => {
      const expected = {
        'posts/a/index.html': '|/posts/c/',
        'posts/b/index.html': '/posts/c/|',
        'posts/c/index.html': '/posts/a/|/posts/b/',
      };
      assert.deepEqual(
        { ...(await rendered(POSTS, LINKS, (node) => node.pipe(collections, { posts }).pipe(permalinks))) },
        expected,
      );
      assert.deepEqual(
        { ...(await rendered(POSTS, LINKS, (node) => node.pipe(permalinks).pipe(collections, { posts }))) },
        expected,
      );
    });

    it('end at the limit, and are left out with refer: false', async () => {
      const ofC = async (options) =>
        (await rendered(POSTS, LINKS, (node) => node.pipe(collections, { posts: { ...posts, ...options } })))[
          'posts/c.html'
        ];
      assert.deepEqual([await ofC({ limit: 2 }), await ofC({ refer: false })], ['/posts/a.html|', '|']);
    });

    it('are kept for each collection, and the plain ones come from the first declared', async () => {
      const layout =
        '{{next.title}} {{collection.dated.next.title}} {{collection.named.previous.title}} {{collection}}';
      const [dated, named] = ['posts/*', { pattern: 'posts/*', sortBy: 'title' }];
      const once = await rendered(POSTS, layout, (node) => node.pipe(collections, { dated, named }));
      const twice = await rendered(POSTS, layout, (node) =>
        node.pipe(collections, { dated }).pipe(collections, { named }),
      );
      assert.equal(once['posts/c.html'], 'a a b dated,named');
      assert.deepEqual({ ...twice }, { ...once });
    });

    it('are lists of one page or none under collection.NAME with refer: lists', async () => {
      const layout =
        '{{#with collection.posts}}{{previous.length}} {{next.length}} {{next.[0].title}}{{/with}} {{next.title}}';
      const files = await rendered(POSTS, layout, (node) =>
        node.pipe(collections, { posts: { ...posts, refer: 'lists' } }),
      );
      assert.deepEqual([files['posts/a.html'], files['posts/b.html']], ['0 1 c c', '1 0  ']);
    });

    it('include the ends of the list, and read as the nearest page when they are lists', async () => {
      const layout = '{{#with collection.posts}}{{next.title}} {{next.url}} {{first.title}} {{last.title}}{{/with}}';
      for (const refer of [true, 'lists', 'all']) {
        const files = await rendered(POSTS, layout, (node) =>
          node.pipe(collections, { posts: { ...posts, refer } }).pipe(permalinks),
        );
        assert.equal(files['posts/a/index.html'], 'c /posts/c/ a b');
      }
    });

    it('give way to front matter', async () => {
      const files = await rendered({ ...POSTS, 'posts/a': { date: '2026-03-01', next: 'own' } }, '{{next}}', (node) =>
        node.pipe(collections, { posts }),
      );
      assert.equal(files['posts/a.html'], 'own');
    });
  });

  describe('metadata', () => {
    it('comes from an object, or a JSON or YAML file that is watched', async () => {
      const layout = '{{#each collections}}{{metadata.title}} {{/each}}';
      const folder = project(
        { a: {} },
        { 'layouts/page.hbs': layout, 'j.json': '{"title":"J"}', 'y.yml': 'title: Why' },
      );
      const options = { o: { metadata: { title: 'O' } }, j: { metadata: 'j.json' }, y: { metadata: 'y.yml' } };
      const builder = folder.builder(pages().pipe(collections, options).pipe(layouts, { default: 'page' }));
      assert.equal((await builder.build()).files['a.html'], 'O J Why ');
      folder.write({ 'y.yml': 'title: Changed' });
      assert.equal((await builder.build()).files['a.html'], 'O J Changed ');
    });
  });

  describe('over rebuilds', () => {
    async function blog(list, before = (node) => node) {
      const folder = project(
        { ...POSTS, 'posts/d': { date: '2026-04-01' }, 'z-index': { layout: 'list' } },
        {
          'layouts/post.hbs': '<main>{{title}}{{{contents}}}{{previous.title}}{{next.title}}</main>',
          'layouts/list.hbs': list,
        },
      );
      const graph = before(pages().pipe(collections, { posts: 'posts/*' })).pipe(layouts, { default: 'post' });
      const builder = folder.builder(graph);
      await builder.build();
      const edit = (title, body) => {
        folder.write({ 'src/posts/c.md': page({ title, date: '2026-02-01' }, body) });
        return builder.build();
      };
      return edit;
    }

    it('keeps the same members', async () => {
      const edit = await blog('');
      for (let round = 0; round < 5; round++)
        assert.deepEqual(titlesIn(await edit(`c${round}`, '')), { posts: `b c${round} a d` });
    });

    it('shows bodies without layouts, and an edit by another node once', async () => {
      const exclaim = (node) =>
        metal(node, (files) => {
          for (const path in files) files[path] += '!';
        });
      const edit = await blog('{{#each collections.posts}}{{{contents}}}{{/each}}', exclaim);
      const { files } = await edit('c', 'New');
      assert.equal(files['z-index.html'], '<p>Body b</p>\n!<p>New</p>\n!<p>Body a</p>\n!<p>Body d</p>\n!');
    });

    it('renders one page for a body, and for a title also the neighbours and the list', async () => {
      const edit = await blog('{{#each collections.posts}}{{title}}{{/each}}');
      const body = await edit('c', 'New');
      assert.deepEqual(
        [processed(body).layouts, body.nodes.find(({ name }) => name === 'collections').ran],
        [1, false],
      );
      const title = await edit('C', 'New');
      assert.equal(processed(title).layouts, 4);
      assert.deepEqual(title.changes.changed, ['posts/a.html', 'posts/b.html', 'posts/c.html', 'z-index.html']);
    });
  });

  describe('bad input', () => {
    for (const [what, fields, reason] of [
      ['a date that is none', { date: 'soon' }, /soon/],
      ['a collection key that is an object', { collection: { a: 1 } }, /a name or a list of names/],
    ]) {
      it(`names the file and line of ${what}`, async () => {
        const error = await failure(listed({ a: fields }, { all: '**' }));
        assert.match(error.reason, reason);
        assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
      });
    }

    it('names a metadata file that is broken or missing', async () => {
      const folder = project(POSTS, { 'about.yaml': 'a: 1\nb: [\n' });
      const failing = (metadata) => failure(folder.build(pages().pipe(collections, { posts: { metadata } })));
      assert.equal((await failing('about.yaml')).path, 'about.yaml');
      assert.match((await failing('gone.json')).message, /gone\.json/);
    });

    it('warns of a pattern for names that the pages no longer have', async () => {
      const { warnings } = await project(POSTS).build(pages().pipe(collections, { posts: 'posts/*.md' }));
      assert.match(warnings[0].message, /posts\/a\.md is called posts\/a\.html/);
    });

    it('refuses wrong options', () => {
      assert.throws(() => collections('src', { posts: { sortby: 'date' } }), /Did you mean "sortBy"/);
      assert.throws(() => collections('src', { posts: { limit: -1 } }), /whole number/);
      assert.throws(() => collections('src', 'posts/*'), /takes an object/);
    });
  });
});
