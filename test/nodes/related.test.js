import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { layouts, permalinks, related } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';
import { page } from '../support/project.js';

const day = (number) => new Date(Date.UTC(2020, 0, 1 + number));

/** The names of each page's related pages. */
async function relatedIn(pages, options) {
  const input = metal([], (_files, ctx) => {
    for (const [name, meta] of Object.entries(pages)) ctx.write(`${name}.html`, '', { title: name, ...meta });
  });
  const { meta } = await buildTree(input.pipe(related, options));
  return Object.fromEntries(
    Object.values(meta).map((each) => [each.title, each.related?.map?.(({ title }) => title).join()]),
  );
}

describe('related', () => {
  it('puts the most shared terms first, and then the nearest date', async () => {
    const found = await relatedIn({
      a: { tags: ['Sea', 'Birds'], date: day(10) },
      b: { tags: 'sea', date: day(5) },
      c: { tags: ['SEA'], date: day(11) },
      d: { tags: 'birds, sea', date: day(90) },
      e: { tags: ['Moss'] },
      f: { tags: [] },
      g: { tags: [] },
      h: {},
    });
    assert.deepEqual(found, { a: 'd,c,b', b: 'a,c,d', c: 'a,b,d', d: 'a,c,b', e: '', f: '', g: '', h: undefined });
  });

  it('finds a page with two shared terms behind many with one', async () => {
    const between = Array.from({ length: 40 }, (_, at) => [
      `p${at}`,
      { tags: [at % 2 ? 'x' : 'y'], date: day(at + 1) },
    ]);
    const ends = { first: { tags: ['x', 'y', 'p'], date: day(0) }, last: { tags: ['q', 'y', 'x'], date: day(99) } };
    assert.equal((await relatedIn({ ...ends, ...Object.fromEntries(between) }, { limit: 2 })).first, 'last,p0');
  });

  it("keeps to a page's language, leaves out private pages, and keeps an author's own list", async () => {
    const tags = ['Sea'];
    const found = await relatedIn(
      {
        a: { tags },
        b: { tags, related: [{ title: 'mine' }] },
        de: { tags, lang: 'de' },
        hush: { tags, private: true },
        apart: { tags, related: false },
        other: { about: { topics: tags } },
        outside: { tags },
      },
      { key: ['tags', 'about.topics'], pattern: '!outside.html' },
    );
    const none = undefined;
    assert.deepEqual(found, { a: 'b', b: 'mine', de: '', hush: none, apart: none, other: '', outside: none });
  });

  it('changes only the neighbours of a new post where all share a tag, and does not run for a body', async () => {
    const post = (at, body) => page({ title: `P${at}`, tags: ['All'], date: day(at) }, body);
    const posts = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`${at * 2}.md`, post(at * 2)]));
    const project = site(posts, { 'post.hbs': '{{#each related}}{{url}}{{/each}}' });
    const builder = project.builder(rendered().pipe(related).pipe(permalinks).pipe(layouts, { default: 'post' }));
    assert.equal((await builder.build()).files['0/index.html'], '/2//4//6/');
    project.write({ 'src/51.md': post(51) });
    assert.deepEqual(
      (await builder.build()).changes.changed,
      [48, 50, 52, 54].map((at) => `${at}/index.html`),
    );
    project.write({ 'src/51.md': post(51, 'More.') });
    assert.equal((await builder.build()).nodes.find(({ name }) => name === 'related').ran, false);
  });

  it('refuses a limit that is no count', () => {
    assert.throws(() => related([], { limit: 0 }), /"limit" must be a whole number from 1/);
  });
});
