import assert from 'node:assert/strict';
import { join } from 'node:path';
import theirCollections from '@metalsmith/collections';
import theirLayouts from '@metalsmith/layouts';
import theirMarkdown from '@metalsmith/markdown';
import theirPermalinks from '@metalsmith/permalinks';
import { BuildError, merge, metal, source } from 'brocsmith';
import {
  collections,
  frontMatter,
  layouts,
  markdown,
  menu,
  metadata,
  metalsmith,
  permalinks,
  regexReplace,
  search,
  toMetalsmith,
} from 'brocsmith/nodes';
import fs from 'fs-extra';
import Metalsmith from 'metalsmith';
import { failure, Project, page } from '../../support/project.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255, 254]);
const POSTS = {
  'src/posts/a.md': page({ title: 'A', date: '2026-01-01' }, 'a'),
  'src/posts/b.md': page({ title: 'B', date: '2026-01-02' }, 'b'),
};
const ran = ({ nodes }) => nodes.find(({ name }) => name === 'metalsmith').ran;
const append = (word) => (files) => {
  files.a.contents = Buffer.from(`${files.a.contents} ${word}`);
};

describe('metalsmith', () => {
  it('runs synchronous, promise and callback plugins in order, and leaves other files as they are', async () => {
    const later = (files, _, done) => setImmediate(() => done(append('callback')(files)));
    const plugins = [append('sync'), [async (files) => append('promise')(files), later]];
    const result = await new Project({ 'src/a': 'a', 'src/b.png': PNG }).build(metalsmith('src', plugins));
    assert.equal(result.files.a, 'a sync promise callback');
    assert.deepEqual(result.bytes('b.png'), PNG);
  });

  it('gives plugins a real instance and real files', async () => {
    const project = new Project({ 'pages/a.md': page({ title: 'A' }, 'a'), 'pages/b.txt': 'b' });
    let seen;
    const look = (files, smith) => {
      const { title, stats, mode } = files['a.md'];
      seen = [smith instanceof Metalsmith, smith.source(), smith.path('x'), smith.match('*.md'), smith.env('mode')];
      seen.push(title, stats.isFile(), /^0\d{3}$/.test(mode), files.made.stats.mtime.getTime(), smith.metadata().n);
    };
    const input = merge(['pages', metal([], () => ({ made: '' }))]);
    await project.build(metalsmith(input, [look], { env: { MODE: 'test' }, metadata: { n: 1 } }));
    assert.deepEqual(seen, [true, project.path('pages'), project.path('x'), ['a.md'], 'test', 'A', true, true, 0, 1]);
  });

  it('takes metadata, data and collections in', async () => {
    const project = new Project({
      ...POSTS,
      'layouts/p.hbs': '{{site.name}} {{title}}: {{#each collections.posts}}{{title}}{{/each}} {{next.title}}',
    });
    const node = source('src')
      .pipe(frontMatter)
      .pipe(metadata, { site: { name: 'Site' } })
      .pipe(collections, { posts: { pattern: 'posts/*', sortBy: 'title' } })
      .pipe(metalsmith, [theirLayouts({ transform: 'handlebars', pattern: '**', default: 'p.hbs' })]);
    assert.deepEqual((await project.build(node)).files, {
      'posts/a.html': 'Site A: AB B',
      'posts/b.html': 'Site B: AB ',
    });
  });

  it('lets metadata, data and cyclic collections out, as pages that follow later moves', async () => {
    const project = new Project({
      ...POSTS,
      'layouts/p.hbs': '{{#each collections.posts}}{{url}} {{/each}}{{collection.[0]}} {{collection.posts.next.title}}',
    });
    const node = metalsmith('src', [
      theirMarkdown(),
      theirCollections({ posts: { pattern: 'posts/*', sort: 'title:asc' } }),
    ])
      .pipe(metalsmith, [(files) => assert.equal(files[join('posts', 'a.html')].collection.posts.last.title, 'B')])
      .pipe(permalinks)
      .pipe(layouts, { default: 'p' });
    const { files, meta } = await project.build(node);
    assert.equal(files['posts/a/index.html'], '/posts/a/ /posts/b/ posts B');
    assert.deepEqual(Object.keys(meta['posts/a/index.html']).sort(), ['collection', 'date', 'title']);
  });

  it('copes with a long chain of neighbours, and with a list that holds itself', async () => {
    const tangle = (files) => {
      const links = Array.from({ length: 20_000 }, (_, n) => ({ n }));
      for (const link of links) Object.assign(link, { next: links[link.n + 1], previous: links[link.n - 1] });
      const list = [1];
      list.push(list);
      Object.assign(files.a, { chain: links[0], list });
    };
    const { meta } = await new Project({ 'src/a': '' }).build(metalsmith('src', [tangle]).pipe(metalsmith, []));
    assert.deepEqual([meta.a.chain.next.next.previous.n, meta.a.list[0], meta.a.list[1][0]], [1, 1, 1]);
  });

  it("keeps a file's identity through renames, swaps and copies", async () => {
    const shuffle = (files) => {
      [files.a, files.b, files.copy] = [files.b, files.a, files.c];
      files.d = { contents: 'replaced' };
    };
    const blame = (input) =>
      metal(input, (files, ctx) => {
        for (const path of Object.keys(files)) ctx.warn(`${path} ${files[path]} ${ctx.meta[path].n}`, { path });
      });
    const project = new Project({ 'src/a': 'A', 'src/b': 'B', 'src/c': page({ n: 1 }, 'C'), 'src/d': page({ n: 2 }) });
    const { warnings } = await project.build(metalsmith('src', [shuffle]).pipe(blame));
    assert.deepEqual(
      warnings.map(({ message, path }) => `${message} ${path}`),
      ['a B undefined src/b', 'b A undefined src/a', 'c C 1 src/c', 'copy C 1 copy', 'd replaced undefined src/d'],
    );
  });

  it('reads front matter once, or not at all', async () => {
    const project = new Project({ 'src/a.md': page({ a: 1 }, page({ b: 2 }, 'body')) });
    for (const input of ['src', frontMatter('src')])
      assert.deepEqual((await project.build(metalsmith(input, []))).meta, { 'a.md': { a: 1 } });
    assert.deepEqual((await project.build(metalsmith('src', [], { frontmatter: false }))).meta, { 'a.md': {} });
  });

  it('collects what plugins write into the destination, and forgets it when they stop', async () => {
    const project = new Project({ 'src/a': 'from files', 'src/name': 'one' });
    const direct = (files, smith) => {
      for (const path of ['a', `deep/${files.name.contents}`])
        fs.outputFileSync(join(smith.destination(), path), 'direct');
    };
    const builder = project.builder(metalsmith('src', [direct]));
    await builder.build();
    project.write({ 'src/name': 'two' });
    assert.deepEqual((await builder.build()).files, { a: 'from files', 'deep/two': 'direct', name: 'two' });
    assert.deepEqual(fs.readdirSync(project.cwd), ['src']);
  });

  it('is never stale for what plugins read, inside the project or not', async () => {
    const [project, elsewhere] = [new Project({ 'src/a': '', 'data/x': '1' }), new Project({ y: '1' })];
    const read = (files) => {
      files.a.contents = project.read('data/x') + elsewhere.read('y');
    };
    const builder = project.builder(metalsmith('src', [read]), { cacheDir: '.cache' });
    await builder.build();
    project.write({ 'data/x': '2' });
    assert.equal((await builder.build()).files.a, '21');
    elsewhere.write({ y: '2' });
    assert.equal((await builder.build()).files.a, '22');
  });

  it('is remembered where the user declares what it reads', async () => {
    const project = new Project({ ...POSTS, 'layouts/p.hbs': 'one {{title}}' });
    const build = (options) => {
      const plugins = [
        theirCollections({ posts: 'posts/*' }),
        theirLayouts({ transform: 'handlebars', pattern: '**', default: 'p.hbs' }),
      ];
      return project.build(metalsmith('src', plugins, options), { cacheDir: '.cache' });
    };
    const declared = { reads: ['layouts'], cacheKey: 'development', keep: ['title'] };
    for (const options of [{}, {}, { reads: ['layouts'] }, { reads: ['layouts'] }, declared])
      assert.ok(ran(await build(options)));
    project.write({ unrelated: '' });
    const again = await build(declared);
    assert.deepEqual([ran(again), again.meta['posts/a.html']], [false, { title: 'A' }]);
    project.write({ 'layouts/p.hbs': 'two {{title}}' });
    assert.equal((await build(declared)).files['posts/a.html'], 'two A');
    assert.ok(ran(await build({ ...declared, cacheKey: 'production' })));
  });

  it('names the plugin that failed, however it fails', async () => {
    const project = new Project({ 'src/a': '' });
    const fail = () => assert.fail('No.');
    for (const broken of [
      () => fail(),
      async () => fail(),
      (_, __, done) => done(new Error('No.')),
      async (_, __, _done) => fail(),
    ]) {
      Object.defineProperty(broken, 'name', { value: 'broken' });
      const error = await failure(project.build(metalsmith('src', [() => {}, broken])));
      assert.match(error.reason, /^The plugin "broken" \(2 of 2\) failed: .*No\./);
    }
    const empty = (files) => Object.assign(files, { b: {} });
    assert.match((await failure(project.build(metalsmith('src', [empty])))).reason, /contents of "b" must be a Buffer/);
    const stray = (files) => Object.assign(files, { '../b': files.a });
    assert.match((await failure(project.build(metalsmith('src', [stray])))).reason, /leaves the tree/);
  });

  it('refuses wrong use', () => {
    assert.throws(() => metalsmith('src', theirMarkdown()), /must be a list/);
    assert.throws(() => metalsmith('src', [], { read: [] }), /Did you mean "reads"/);
    assert.throws(() => metalsmith('src', [], { cacheKey: 1 }), /list what the plugins read/);
  });

  it('takes a configured instance as an input, and starts each run from the same metadata', async () => {
    const project = new Project({ 'src/a.md': 'a', 'src/raw/b.md': 'b', 'public/c': 'c' });
    const smith = Metalsmith(project.cwd).metadata({ runs: [] }).statik('raw').use(theirMarkdown());
    smith.use((files) => {
      files['a.html'].contents += smith.metadata().runs.push('run');
    });
    const builder = project.builder(merge([smith, 'public']));
    for (const _ of [1, 2])
      assert.deepEqual((await builder.build()).files, { 'a.html': '<p>a</p>\n1', c: 'c', 'raw/b.md': 'b' });
    assert.deepEqual([smith.metadata(), smith.destination()], [{ runs: [] }, project.path('build')]);
    assert.equal(fs.existsSync(project.path('build')), false);
  });
});

describe('toMetalsmith', () => {
  it("runs our nodes among Metalsmith's plugins, whose references stay live", async () => {
    const project = new Project({
      ...POSTS,
      'src/logo.png': PNG,
      'src/gone.txt': '',
      'layouts/p.hbs':
        '{{{contents}}}{{site.name}} {{#each collections.posts}}{{permalink}}={{words}} {{/each}}{{#each picks}}{{permalink}}{{/each}}',
    });
    const count = (input) =>
      metal(input, async (files, ctx) => {
        await ctx.each('**/*.html', ({ text }) => ({ meta: { words: text.length } }));
        files['made.txt'] = ctx.data.collections.posts.map(({ url }) => url).join();
        ctx.data.picks = [ctx.page('posts/b.html')];
        delete files['gone.txt'];
      });
    await Metalsmith(project.cwd)
      .use(theirCollections({ posts: { pattern: 'posts/*', sort: 'title:asc' } }))
      .use(
        toMetalsmith((pages) =>
          pages
            .pipe(markdown)
            .pipe(metadata, { site: { name: 'Site' } })
            .pipe(count),
        ),
      )
      .use(theirPermalinks())
      .use(theirLayouts({ transform: 'handlebars', pattern: '**/*.html', default: 'p.hbs' }))
      .build();
    assert.deepEqual(project.contents('build', 'latin1'), {
      'logo.png': PNG.toString('latin1'),
      'made.txt': '/posts/a.html,/posts/b.html',
      'posts/a/index.html': '<p>a</p>\nSite posts/a=9 posts/b=9 posts/b',
      'posts/b/index.html': '<p>b</p>\nSite posts/a=9 posts/b=9 posts/b',
    });
  });

  it('brings search and the replace nodes to a Metalsmith site', async () => {
    const project = new Project({ 'src/a.md': page({ title: 'Terns' }, 'Sea birds of COLOUR plumage.') });
    const subs = [{ search: 'COLOUR', replace: 'grey' }];
    await Metalsmith(project.cwd)
      .use(theirMarkdown())
      .use(theirPermalinks())
      .use(toMetalsmith((pages) => pages.pipe(regexReplace, { subs }).pipe(search)))
      .build();
    assert.equal(project.read('build/a/index.html'), '<p>Sea birds of grey plumage.</p>\n');
    assert.match(project.read('build/search-index.json'), /"\/a\/".*grey plumage/s);
  });

  it('hands over a menu with its URLs, which a later call keeps', async () => {
    const project = new Project({ 'src/about.html': page({ title: 'About' }) });
    const smith = Metalsmith(project.cwd).use(toMetalsmith((pages) => pages.pipe(permalinks).pipe(menu)));
    await smith.use(toMetalsmith(markdown)).process();
    assert.deepEqual(
      smith.metadata().mainMenu.map(({ title, url }) => [title, url]),
      [['About', '/about/']],
    );
  });

  it('redoes only the files that changed, given a cache', async () => {
    const project = new Project({ 'src/a': 'a', 'src/b': 'b' });
    const log = [];
    const loud = (input) =>
      metal(input, (_, ctx) => ctx.each('**', ({ path, text }) => log.push(path) && { text: `${text}!` }), {
        cacheKey: 1,
      });
    const build = () =>
      Metalsmith(project.cwd)
        .use(toMetalsmith(loud, { cacheDir: '.cache' }))
        .build();
    await build();
    await build();
    project.write({ 'src/a': 'edited' });
    await build();
    assert.deepEqual([log, project.contents('build')], [['a', 'b', 'a'], { a: 'edited!', b: 'b!' }]);
  });

  it("fails Metalsmith's build with our error", async () => {
    const project = new Project({ 'src/a.html': page({ layout: 'absent' }), 'layouts/p.hbs': '' });
    await assert.rejects(
      Metalsmith(project.cwd).use(toMetalsmith(layouts)).build(),
      (error) => error instanceof BuildError && error.path === 'a.html',
    );
  });
});
