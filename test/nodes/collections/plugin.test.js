import assert from 'node:assert/strict';
import theirCollections from '@metalsmith/collections';
import { metal, source } from 'brocsmith';
import { collections, frontMatter, inPlace } from 'brocsmith/nodes';
import Metalsmith from 'metalsmith';
import { Project, page, processed } from '../../support/project.js';

const FILES = {
  'src/a.md': page({ title: 'part 9', rank: 2, at: { day: '2026-02-01' } }),
  'src/b.md': page({ title: 'part 10', rank: 0, at: { day: '2026-02-01' } }),
  'src/c.md': page({ title: 'Zoo', rank: 10 }),
  'src/0/d.md': page({ title: 'd', rank: 2, collection: 'all' }),
  'src/about.yaml': 'label: All of it\n',
};
const ours = (options) =>
  source('src')
    .pipe(frontMatter)
    .pipe(collections, { all: { pattern: '*.md', ...options } });

describe("collections with the plugin's options", () => {
  for (const options of [
    { sort: 'title' },
    { sort: 'title:asc', limit: 3 },
    { sort: 'rank:asc' },
    { sort: 'at.day:desc', metadata: 'about.yaml' },
    { sort: 'path:asc', metadata: { label: 'Given' } },
    { sort: (a, b) => b.rank - a.rank },
    { filter: ({ path }) => !path.endsWith('b.md') },
  ]) {
    it(`give its members, order and keys for ${Object.values(options)[0]}`, async () => {
      const project = new Project(FILES);
      const smith = Metalsmith(project.cwd).use(theirCollections({ all: { pattern: '*.md', ...options } }));
      await smith.process();
      const seen = ({ all }) => [
        all.label,
        ...all.map(({ title, collection: { all: own } }) => [
          title,
          ...[own.previous, own.next].map((list) => list.map((each) => each.title)),
          own.first.title,
          own.last.title,
        ]),
      ];
      assert.deepEqual(seen((await project.build(ours(options))).data.collections), seen(smith.metadata().collections));
    });
  }

  it('say so when a collection is too large to list every neighbour', async () => {
    const many = metal([], () => Object.fromEntries(Array.from({ length: 501 }, (_, at) => [`${at}.md`, ''])));
    const build = (refer) => new Project().build(collections(many, { all: { pattern: '*', sort: 'path', refer } }));
    const { warnings, meta } = await build();
    assert.match(warnings[0].message, /over 500 members/);
    assert.equal(meta['7.md'].collection.all.next.length, 1);
    assert.deepEqual((await build('lists')).warnings, []);
  });

  it("show a long list's ends to templates, which alone a new first member touches", async () => {
    const names = Array.from({ length: 501 }, (_, at) => `src/${1000 + at}.html`);
    const project = new Project({
      ...Object.fromEntries(names.map((name) => [name, ''])),
      'src/1200.html':
        '{{ collection.all.first.url }} {{ collection.all.last.url }} {{ collection.all.next.url }} {{ collection }}',
    });
    const builder = project.builder(
      collections('src', { all: '*' })
        .pipe(inPlace)
        .pipe((node) =>
          metal(node, (_files, ctx) => ctx.each('*', ({ meta }) => void meta.collection), { name: 'reader' }),
        ),
    );
    assert.equal((await builder.build()).files['1200.html'], '/1000.html /1500.html /1201.html all');
    project.write({ 'src/0.html': '' });
    const result = await builder.build();
    assert.deepEqual([result.files['1200.html'], processed(result).reader], ['/0.html /1500.html /1201.html all', 2]);
  });

  it('refuse an order that is unclear', () => {
    assert.throws(() => ours({ sort: 'date:down' }), /"date:desc"/);
    assert.throws(() => ours({ sort: 'date', sortBy: 'date' }), /not both/);
    assert.throws(() => collections('src', { limit: 3 }), /under that one's name/);
  });
});
