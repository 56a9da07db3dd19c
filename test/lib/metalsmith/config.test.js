import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { builtByMetalsmith, withPlugins } from '../../support/metalsmith.js';
import { afterTest, BIN, page } from '../../support/project.js';
import { eventually } from '../../support/server.js';
import { shareProcess } from '../../support/shared-process.js';

const PLUGINS = [
  { '@metalsmith/markdown': {} },
  { '@metalsmith/collections': { posts: { pattern: 'posts/*.html', sort: 'date:desc', metadata: 'posts.yaml' } } },
  { '@metalsmith/permalinks': {} },
  { 'metalsmith-paths': { property: 'paths' } },
  { 'metalsmith-discover-partials': { directory: 'partials' } },
  { 'metalsmith-discover-helpers': {} },
  { './plugins/stamp.js': { word: 'stamped' } },
  { '@metalsmith/layouts': { transform: 'handlebars', pattern: '**/*.html', default: 'page.hbs' } },
  { 'metalsmith-sitemap': { hostname: 'https://example.com', omitIndex: true } },
  { 'metalsmith-assets': { source: 'public', destination: 'assets' } },
  { 'metalsmith-static-files': { source: 'fonts', destination: 'fonts' } },
];

const site = (plugins = PLUGINS) =>
  withPlugins({
    'metalsmith.json': JSON.stringify(
      {
        source: 'content',
        destination: 'out',
        metadata: { site: { title: 'Notes' } },
        ignore: ['**/*.tmp', 'private'],
        statik: ['raw'],
        frontmatter: { excerpt: true },
        env: { WHERE: '$PATH', PLAIN: 'plain' },
        plugins,
      },
      null,
      2,
    ),
    'content/index.md': page({ title: 'Home' }, 'Lead\n---\n# Hello\n'),
    'content/posts/café.md': `\ufeff${page({ title: 'Café', date: '2026-01-02' }, '*One*\n').replaceAll('\n', '\r\n')}`,
    'content/posts/two.md': page({ title: 'Two', date: '2026-02-03' }, 'Two\n'),
    'content/posts.yaml': 'label: Posts\n',
    'content/logo.png': Buffer.from([137, 80, 78, 71, 0, 255]),
    'content/raw/kept.md': page({ title: 'Kept' }, 'as it is'),
    'content/a.tmp': 'ignored',
    'content/private/b.md': 'ignored',
    'layouts/page.hbs':
      '{{> head}}{{{contents}}}{{excerpt}} {{stamp}} {{paths.dir}} {{collection.posts.next.title}}' +
      '{{collections.posts.label}}{{#each collections.posts}}<a href="/{{permalink}}">{{loud title}}</a>{{/each}}',
    'partials/head.hbs': '<title>{{site.title}}: {{title}}</title>',
    'helpers/loud.js': 'module.exports = (text) => text.toUpperCase();',
    'plugins/stamp.js': `module.exports = ({ word }) => (files, smith) => {
      smith.metadata({ stamp: [word, smith.env('PLAIN'), smith.env('WHERE') === process.env.PATH, smith.env('CLI')].join() });
    };`,
    'public/site.css': 'a {}',
    'fonts/a.woff': Buffer.from([0, 1, 200]),
  });

describe('a metalsmith.json', () => {
  shareProcess();

  for (const [form, plugins] of Object.entries({ list: PLUGINS, object: Object.assign({}, ...PLUGINS) })) {
    it(`gives Metalsmith's own output, byte for byte, with the plugins in ${form} form`, async () => {
      const project = site(plugins);
      const { code, stderr } = await project.cli(['build']);
      assert.deepEqual([code, stderr], [0, '']);
      const expected = await builtByMetalsmith(project, 'out');
      assert.match(expected['index.html'], /Notes: Home.*Lead stamped,plain,true,true.*Posts.*TWO/s);
      for (const path of ['sitemap.xml', 'assets/site.css', 'fonts/a.woff', 'raw/kept.md'])
        assert.ok(expected[path], path);
      assert.deepEqual(project.contents('out', 'latin1'), expected);
    });
  }

  it('still does under watch, after edits to a layout, a helper, a page, a plugin and itself', async () => {
    const project = site();
    const child = spawn(process.execPath, [BIN, 'build', '--watch'], { cwd: project.cwd, stdio: 'ignore' });
    afterTest(() => child.kill() && once(child, 'exit'));
    let before;
    for (const edit of [
      {},
      { 'layouts/page.hbs': `<main>${project.read('layouts/page.hbs')}</main>` },
      { 'helpers/loud.js': 'module.exports = (text) => text + "!";', 'content/posts.yaml': 'label: Log\n' },
      { 'content/posts/two.md': null, 'public/new/b.css': 'b {}' },
      { 'plugins/stamp.js': project.read('plugins/stamp.js').replace('[word,', '[word, word,') },
      { 'metalsmith.json': project.read('metalsmith.json').replace('Notes', 'Letters') },
    ]) {
      project.write(edit);
      const expected = await builtByMetalsmith(project, 'out');
      assert.notDeepEqual(expected, before);
      await eventually(() => assert.deepEqual(project.contents('out', 'latin1'), expected));
      before = expected;
    }
  });

  for (const [what, files, message] of [
    [
      'broken JSON',
      { 'metalsmith.json': '{\n"source": "src"\n"plugins": {}}' },
      /metalsmith\.json:3\n.*cannot be read/,
    ],
    ['a wrong type', { 'metalsmith.json': '{\n"source": 1}' }, /metalsmith\.json:2\n.*"source" cannot be 1/],
    [
      'a plugin that is not installed',
      { 'metalsmith.json': '{"plugins": {\n"@metalsmith/markdown": true,\n"metalsmith-absent": true}}' },
      /metalsmith\.json:3\n.*npm install metalsmith-absent/,
    ],
    [
      'a plugin that fails',
      { 'metalsmith.json': '{"plugins": {"./p.js": 1}}', 'p.js': 'module.exports = () => () => {\nnull.x; };' },
      /The plugin "\.\/p\.js" failed: TypeError.*thrown at p\.js:2/s,
    ],
    ['broken front matter', { 'metalsmith.json': '{}', 'src/a.md': '---\na: 1\nb: 2\nb: 3\n---\n' }, /src\/a\.md:4\n/],
  ]) {
    it(`tells the place of ${what}`, async () => {
      const { code, stderr } = await withPlugins({ 'src/a.md': '', ...files }).cli(['build']);
      assert.equal(code, 1);
      assert.match(stderr, message);
    });
  }

  it('names a plugin that never calls back', async () => {
    const plugin = 'module.exports = () => (files, smith, done) => {};';
    const project = withPlugins({ 'metalsmith.json': '{"plugins": {"./p.js": 1}}', 'p.js': plugin, 'src/a': '' });
    assert.match((await project.spawn(['build'])).stderr, /The plugin "\.\/p\.js" failed: It never finished/);
  });

  it('is not put off by a broken link elsewhere in the project', async () => {
    const project = withPlugins({ 'metalsmith.json': '{}', 'src/a': 'a' });
    symlinkSync(project.path('gone'), project.path('link'), 'junction');
    assert.equal((await project.cli(['build'])).stderr, '');
    assert.deepEqual(project.contents('build'), { a: 'a' });
  });

  it('gives way to a Brocfile', async () => {
    const project = withPlugins({ 'metalsmith.json': '{}', 'Brocfile.js': 'module.exports = "b";', 'b/c': 'c' });
    await project.cli(['build']);
    assert.deepEqual(project.contents(), { c: 'c' });
  });
});

describe('a module that exports a Metalsmith instance', () => {
  it('builds to its destination in the place of a Brocfile', async () => {
    const project = withPlugins({
      'site.mjs': `import Metalsmith from 'metalsmith';
        import markdown from '@metalsmith/markdown';
        export default Metalsmith(import.meta.dirname).destination('www').ignore((path) => path === 'b.md').use(markdown());`,
      'src/a.md': '*a*',
      'src/b.md': 'b',
    });
    await project.cli(['build', '--brocfile-path', 'site.mjs']);
    assert.deepEqual(project.contents('www'), { 'a.html': '<p><em>a</em></p>\n' });
    assert.deepEqual(project.contents('www'), await builtByMetalsmith(project, 'www', '-c', 'site.mjs'));
  });
});
