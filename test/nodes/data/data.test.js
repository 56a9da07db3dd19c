import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { data, frontMatter, layouts, metadata } from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../../support/project.js';

const site = () => source('src').pipe(frontMatter).pipe(data).pipe(layouts);

describe('data', () => {
  it('mirrors the folders, and takes any name for a name', async () => {
    const project = new Project({
      'lib/data/v1.2.json': '{ "a": 1 }',
      'lib/data/my-team.yaml': '- Ann\r\n- Bo\r\n',
      'lib/data/maps/café #1.YML': 'zoom: 3',
      'lib/data/maps/eu/paris.toml': 'zoom = 4',
      'lib/data/constructor/a.json': '\ufeffnull',
      'lib/data/__proto__.json': '{ "polluted": true }',
      'lib/data/README.md': 'no data',
      'lib/data/.vscode/settings.json': '{ // no data',
    });
    const result = await project.build(data([]));
    assert.deepEqual(result.data.data, {
      'v1.2': { a: 1 },
      'my-team': ['Ann', 'Bo'],
      maps: { 'café #1': { zoom: 3 }, eu: { paris: { zoom: 4 } } },
      constructor: { a: null },
      ['__proto__']: { polluted: true },
    });
    assert.deepEqual({ ...result.files }, {});
  });

  it('keeps the data that is there', async () => {
    const project = new Project({ 'facts/maps/a.json': '1' });
    const result = await project.build(
      data(metadata([], { data: { cms: [1], maps: { b: 2 } } }), { directory: 'facts' }),
    );
    assert.deepEqual(result.data.data, { cms: [1], maps: { a: 1, b: 2 } });
  });

  for (const [name, text] of [
    ['a.json', '{\n  "a": 1,\n  "b" 2\n}'],
    ['a.yaml', 'a: 1\nb: 2\nc: d: e\n'],
  ]) {
    it(`names the line of a fault in ${name}`, async () => {
      const error = await failure(new Project({ [`lib/data/${name}`]: text }).build(data([])));
      assert.deepEqual([error.path, error.line], [`lib/data/${name}`, 3]);
    });
  }

  for (const rival of ['team.yaml', 'team/ann.json']) {
    it(`refuses team.json beside ${rival}`, async () => {
      const error = await failure(
        new Project({ 'lib/data/team.json': '1', [`lib/data/${rival}`]: '2' }).build(data([])),
      );
      assert.equal(error.reason, `Both team.json and ${rival} would fill data.team. Rename one.`);
    });
  }

  it('bounds the aliases and the nesting of YAML', async () => {
    const project = new Project({ 'lib/data/a.yaml': 'a: &a [[[1]]]\nb: *a\nc: *a' });
    await project.build(data([]));
    for (const option of ['maxAliases', 'maxNesting'])
      assert.match((await failure(project.build(data([], { [option]: 1 })))).reason, new RegExp(option));
  });

  it('warns of an empty default folder, and refuses a named one that is missing', async () => {
    const project = new Project();
    assert.match((await project.build(data([]))).warnings[0].message, /no data files in lib\/data/);
    assert.match((await failure(project.build(data([], { directory: 'dta' })))).message, /dta/);
  });

  it('renders again only the pages that read a file, or looked for it', async () => {
    const project = new Project({
      'lib/data/a.json': '{ "x": 1 }',
      'lib/data/b.json': '{ "x": 2 }',
      'layouts/show.hbs': '{{lookup (lookup data key) "x"}}',
      ...Object.fromEntries(['a', 'b', 'team'].map((key) => [`src/${key}.html`, page({ layout: 'show', key })])),
    });
    const builder = project.builder(site());
    await builder.build();
    for (const key of ['a', 'team']) {
      project.write({ [`lib/data/${key}.json`]: '{ "x": 33 }' });
      const result = await builder.build();
      assert.deepEqual(processed(result), { 'data files': 1, layouts: 1 });
      assert.equal(result.files[`${key}.html`], '33');
    }
  });
});

describe('data at the top', () => {
  it('fills chosen keys and spreads files, merging objects and joining lists', async () => {
    const project = new Project({
      'site.json': '{ "title": "T", "nav": ["a"] }',
      'src/nav.yaml': '- b',
      'src/kept.json': '{}',
      'people/1.yaml': 'cooks: [A]',
      'people/2.toml': 'cooks = ["B"]',
      'one/top.yaml': 'year: 2026\nsite: { lang: en }',
      'two/top.yaml': '__proto__: { polluted: true }',
    });
    const options = {
      keys: { site: 'site.json', 'site.nav': 'src/nav.yaml', people: 'people' },
      spread: ['one/top.yaml', 'two/top.yaml'],
    };
    const builder = project.builder(data(metadata('src', { site: { url: '/' } }), options));
    const { data: all, files, warnings } = await builder.build();
    assert.deepEqual(all.site, { url: '/', lang: 'en', title: 'T', nav: ['a', 'b'] });
    assert.deepEqual([all.people, all.year, {}.polluted], [{ cooks: ['A', 'B'] }, 2026, undefined]);
    assert.deepEqual([Object.keys(files), warnings], [['kept.json'], []]);
    project.write({ 'src/nav.yaml': '- cc' });
    assert.deepEqual((await builder.build()).data.site.nav, ['a', 'cc']);
  });

  it('refuses to spread a list, and a table that it was asked for and cannot read', async () => {
    const project = new Project({ 'list.json': '[1]', 'bad.csv': 'a,b\n1,2\n1,2,3' });
    assert.equal((await failure(project.build(data([], { spread: 'list.json' })))).path, 'list.json');
    const error = await failure(project.build(data([], { keys: { bad: 'bad.csv' } })));
    assert.deepEqual([error.path, error.line], ['bad.csv', 3]);
  });
});

describe('data helpers', () => {
  async function render(template, fields = {}) {
    const project = new Project({
      'lib/data/awards.yaml': '- { id: a, title: B }\n- { id: b, title: Second }\n- { title: Third }\n- { id: 4 }',
      'lib/data/maps/x.json': '{ "a": "<b>" }',
      'layouts/show.hbs': template,
      'src/index.html': page({ layout: 'show', ...fields }),
    });
    return (await project.build(site())).files['index.html'];
  }

  it('selects by id, else by title', async () => {
    const template = '{{#each (getSelections data.awards picks)}}[{{id}} {{title}}]{{/each}}';
    assert.equal(await render(template, { picks: [4, 'third', 'b', 'nothing'] }), '[b Second][ Third][4 ]');
    assert.equal(await render(template, { picks: 'a' }), '[a B]');
    assert.equal(await render(template), '');
  });

  it('lists keys and dumps values', async () => {
    assert.equal(await render('{{keys data}}|{{keys data.none}}'), 'awards,maps|');
    const dumped = await render('{{{dump data.maps}}}');
    assert.deepEqual(JSON.parse(dumped), { x: { a: '<b>' } });
    assert.doesNotMatch(dumped, /</);
  });

  it('renders a Markdown field', async () => {
    const template = '{{markdown prose}}|{{markdown prose inline=true}}|{{mdToHTML none}}';
    assert.equal(await render(template, { prose: '*a*' }), '<p><em>a</em></p>\n|<em>a</em>|');
  });
});
