import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import {
  collections,
  data,
  drafts,
  frontMatter,
  layouts,
  markdown,
  metadata,
  pagesFromData,
  permalinks,
  sitemap,
  tags,
} from 'brocsmith/nodes';

import { failure, Project, page, processed } from '../support/project.js';

const OPTIONS = { from: 'data.birds', path: 'birds/:name', layout: 'bird', body: 'notes' };
const table = (notes) => `name,tags,notes\nGrey Heron,"tall, grey",*Waits*\nWren,small,${notes}\n`;
const build = (files, options) => new Project(files).build(pagesFromData(data([]), { from: 'data.birds', ...options }));

describe('pagesFromData', () => {
  it('makes pages that join the site, and renders one for an edit to one row', async () => {
    const project = new Project({
      'lib/data/birds.csv': table('Sings'),
      'src/index.html': page({ layout: 'list' }),
      'layouts/bird.hbs': '{{name}}: {{{contents}}}',
      'layouts/list.hbs': '{{#each collections.birds}}[{{url}}]{{/each}}',
    });
    const builder = project.builder(
      source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { url: 'https://example.com' } })
        .pipe(data)
        .pipe(pagesFromData, OPTIONS)
        .pipe(markdown)
        .pipe(permalinks, { pattern: 'posts/:title' })
        .pipe(collections, { birds: { pattern: 'birds/**', sortBy: 'name' } })
        .pipe(tags, { layout: 'list' })
        .pipe(layouts)
        .pipe(sitemap),
    );
    const { files } = await builder.build();
    assert.equal(files['birds/grey-heron/index.html'], 'Grey Heron: <p><em>Waits</em></p>\n');
    assert.equal(files['index.html'], '[/birds/grey-heron/][/birds/wren/]');
    assert.ok('tags/tall/index.html' in files);
    assert.match(files['sitemap.xml'], /example.com\/birds\/wren\//);
    project.write({ 'lib/data/birds.csv': table('Sings loudly') });
    const result = await builder.build();
    assert.deepEqual([processed(result).markdown, processed(result).layouts], [1, 1]);
    assert.deepEqual(result.changes.changed, ['birds/wren/index.html']);
  });

  it('takes the items of an object, plain values, dates and any name of a column', async () => {
    const paths = async (files, path) => Object.keys((await build(files, { path })).files);
    const folder = { 'lib/data/birds/Wren.yaml': 'date: 2026-03-04', 'lib/data/birds/owl.json': '{}' };
    assert.deepEqual(await paths(folder, ':year?/:key.html'), ['2026/wren.html', 'owl.html']);
    assert.deepEqual(await paths({ 'lib/data/birds.json': '["../Owl"]' }, '/b/:value/'), ['b/owl/index.html']);
    assert.deepEqual(await paths({ 'lib/data/birds.csv': 'Common name\nOwl' }, ':{Common name}'), ['owl/index.html']);
  });

  it('keeps dates, and pages within an item that follow their file', async () => {
    const project = new Project({ 'src/a.html': 'A', 'layouts/shelf.hbs': '{{since}}{{#each books}}{{url}}{{/each}}' });
    const shelves = source('src').pipe(metal, (_files, ctx) => {
      ctx.data.shelves = { old: { since: new Date(0) }, new: { books: [ctx.page('a.html')] } };
    });
    const site = shelves.pipe(pagesFromData, { from: 'shelves', path: ':key', layout: 'shelf' }).pipe(permalinks);
    const { files, meta } = await project.build(site.pipe(layouts));
    assert.deepEqual(Object.keys(files), ['a/index.html', 'new/index.html', 'old/index.html']);
    assert.deepEqual([files['new/index.html'], meta['old/index.html'].since.getTime()], ['/a/', 0]);
  });

  it('names both items of one URL, with their file', async () => {
    const error = await failure(build({ 'lib/data/birds.csv': 'name\nOwl\nWren\nOWL!' }, { path: ':name' }));
    assert.equal(
      error.reason,
      'Item 1 of data.birds ("Owl" in lib/data/birds.csv) and item 3 of data.birds ("OWL!" in lib/data/birds.csv) would both be /owl/.',
    );
  });

  it("takes a table's TRUE and FALSE as switches, and as text under other keys", async () => {
    const project = new Project({
      'lib/data/birds.csv': 'name,draft,sitemap,rare\nOwl,TRUE,,\nWren,FALSE,No,TRUE\n',
    });
    const { meta, warnings } = await project.build(
      drafts(pagesFromData(data([]), { from: 'data.birds', path: ':name' })),
    );
    const [[path, { draft, sitemap, rare }], ...others] = Object.entries(meta);
    assert.deepEqual([path, draft, sitemap, rare, others, warnings], ['wren/index.html', false, false, 'TRUE', [], []]);
  });

  it('says what is missing or taken', async () => {
    const files = { 'lib/data/birds.json': '[{ "name": "Owl", "notes": "" }]', 'src/owl/index.md': 'Hoot.' };
    const reason = async (options) => (await failure(build(files, { path: ':name', ...options }))).reason;
    assert.match(await reason({ from: 'birds' }), /Did you mean "data.birds"/);
    assert.match(await reason({ path: ':nmae' }), /^Item 1 .*birds.json.*Did you mean "name"/);
    assert.match((await build(files, { path: ':name', body: 'note' })).warnings[0].message, /Did you mean "notes"/);
    const over = pagesFromData(data('src'), { from: 'data.birds', path: ':name' });
    assert.match((await failure(new Project(files).build(over))).reason, /would replace the page src\/owl\/index.md/);
    const late = pagesFromData(data(markdown('src')), OPTIONS);
    const said = async (graph) => (await new Project(files).build(graph)).warnings.map(({ message }) => message);
    assert.deepEqual(
      (await said(late)).map((text) => /Put pagesFromData before markdown/.test(text)),
      [true],
    );
    assert.match(String(await said(pagesFromData(data('src'), OPTIONS))), /".md" files that no later node renders/);
    assert.throws(() => pagesFromData([], { from: 'a', path: '../:name' }), /within the site/);
    assert.throws(() => pagesFromData([]), /"from" and "path"/);
  });
});
