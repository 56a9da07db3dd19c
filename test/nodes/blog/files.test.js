import assert from 'node:assert/strict';
import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import * as v from 'valibot';
import { z } from 'zod';
import { PNG, rendered, site, urlsIn } from '../../support/blog-site.js';
import { failure, page, processed } from '../../support/project.js';

const {
  branch,
  collections,
  elevate,
  fileMetadata,
  frontMatter,
  funnel,
  gzip,
  ignore,
  layouts,
  permalinks,
  promoteIndex,
  validate,
} = nodes;

const named = (...paths) => site(Object.fromEntries(paths.map((path) => [path, path])));
const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('branch', () => {
  it('selects posts/**.html, nests, and puts the rest back', async () => {
    const graph = source('src')
      .pipe(branch, 'posts/**.html', (posts) => posts.pipe(permalinks, { pattern: 'p/:slug' }))
      .pipe(branch, '!p/**.html', (rest) => rest.pipe(branch, '!keep.html', (pages) => pages.pipe(permalinks)));
    assert.deepEqual(
      await pathsOf(named('posts/a.html', 'posts/old/b.html', 'about.html', 'keep.html', 'x.css'), graph),
      ['about/index.html', 'keep.html', 'p/a/index.html', 'p/b/index.html', 'x.css'],
    );
  });

  it('still reaches the pages that it left out, and runs only for its own', async () => {
    const project = site(
      { 'index.md': '', 'posts/a.md': page({ title: 'A' }) },
      { 'list.hbs': '{{collections.posts.[0].title}}' },
    );
    const builder = project.builder(
      rendered()
        .pipe(collections, { posts: 'posts/*' })
        .pipe(branch, '*.html', (pages) => pages.pipe(layouts, { default: 'list' })),
    );
    assert.equal((await builder.build()).files['index.html'], 'A');
    project.write({ 'src/posts/a.md': page({ title: 'A' }, 'Body') });
    assert.equal(processed(await builder.build()).layouts, undefined);
    project.write({ 'src/posts/a.md': page({ title: 'B' }) });
    assert.equal((await builder.build()).files['index.html'], 'B');
  });

  it('refuses a file that comes back onto another', async () => {
    const graph = source('src').pipe(branch, 'posts/*', (posts) => posts.pipe(elevate));
    assert.match((await failure(named('a.txt', 'posts/a.txt').build(graph))).reason, /src\/a.txt.*src\/posts\/a.txt/);
  });
});

describe('ignore', () => {
  it('removes what matches, but for negations', async () => {
    const graph = source('src').pipe(ignore, ['templates/*', '**/.*', '!.htaccess']);
    assert.deepEqual(await pathsOf(named('a', 'b/.hidden', '.htaccess', 'templates/t'), graph), ['.htaccess', 'a']);
    assert.throws(() => ignore('src'), /takes a glob/);
  });
});

describe('funnel', () => {
  const project = () => named('lib/a.js', 'lib/a.test.js', 'lib/b.css', 'lib/[x]/c.js', 'library.js');

  it('picks, renames and moves', async () => {
    const options = {
      srcDir: './lib/',
      include: '**/*.js',
      exclude: '*.test.js',
      destDir: '/js',
      rename: (path) => path.replace('.js', '.mjs'),
    };
    assert.deepEqual(await pathsOf(project(), source('src').pipe(funnel, options)), ['js/[x]/c.mjs', 'js/a.mjs']);
    assert.deepEqual(await pathsOf(project(), source('src').pipe(funnel, { srcDir: 'lib/[x]' })), ['c.js']);
  });

  it('tells of an empty srcDir, a missing name and a collision', async () => {
    const build = (options) => project().build(source('src').pipe(funnel, options));
    assert.match((await build({ srcDir: 'libs' })).warnings[0].message, /srcDir "libs\/"/);
    assert.match((await failure(build({ rename: () => {} }))).reason, /must return a path/);
    assert.match((await failure(build({ rename: () => 'one' }))).reason, /Both .* would become "one"/);
  });
});

describe('fileMetadata', () => {
  it('applies rules in order, and preserves on request', async () => {
    const rules = [
      { pattern: 'posts/*', metadata: { a: 'rule', b: 'rule', constructor: 'rule' }, preserve: true },
      { pattern: '**/*.html', metadata: { b: 'late' }, preserve: true },
      { pattern: '**/*.html', metadata: { c: 'forced' } },
    ];
    const project = site({ 'posts/x.md': page({ a: false, c: 'own' }), 'y.md': '' });
    const { meta } = await project.build(rendered().pipe(fileMetadata, rules));
    assert.deepEqual({ ...meta['posts/x.html'] }, { a: false, b: 'rule', c: 'forced', constructor: 'rule' });
    assert.deepEqual({ ...meta['y.html'] }, { b: 'late', c: 'forced' });
    assert.throws(() => fileMetadata('src', [{ pattern: '*', metdata: {} }]), /Did you mean "metadata"/);
  });
});

describe('elevate', () => {
  for (const [options, path, expected] of [
    [{ pattern: 'posts/*.html', depth: -1 }, 'posts/a.html', 'a.html'],
    [{ pattern: 'posts/**' }, 'posts/trip/index.html', 'trip/index.html'],
    [{ pattern: ['x/*', 'blog/posts/*'] }, 'blog/posts/a', 'blog/a'],
    [{ depth: 2 }, 'a/b/c/d', 'a/d'],
    [{ depth: -5 }, 'a/b', 'b'],
    [{ pattern: 'posts/*' }, 'pages/a', 'pages/a'],
  ]) {
    it(`gives ${expected} for ${path} with ${JSON.stringify(options)}`, async () => {
      assert.deepEqual(await pathsOf(named(path), source('src').pipe(elevate, options)), [expected]);
    });
  }

  it('names both files of a collision', async () => {
    const error = await failure(named('pages/a', 'posts/a').build(source('src').pipe(elevate)));
    assert.match(error.reason, /src\/pages\/a and src\/posts\/a/);
  });
});

describe('promoteIndex', () => {
  const HOME = page({ index: true }, '![](p.png) [up](../)');

  it('copies the page, and its relative URLs still work', async () => {
    const { files } = await site({ 'posts/a.md': HOME, 'posts/p.png': PNG }).build(rendered().pipe(promoteIndex));
    assert.deepEqual(urlsIn(files['posts/a.html']), ['p.png', '../']);
    assert.deepEqual(urlsIn(files['index.html']), ['posts/p.png', './']);
  });

  it('names both of two rivals', async () => {
    for (const [other, text] of [
      ['b.md', HOME],
      ['index.md', ''],
    ]) {
      const error = await failure(site({ 'a.md': HOME, [other]: text }).build(rendered().pipe(promoteIndex)));
      assert.match(error.reason, new RegExp(`a\\.md .*${other}`));
      assert.equal(error.line, 2);
    }
  });

  it('has nothing to do for the index itself', async () => {
    assert.deepEqual(await pathsOf(site({ 'index.md': HOME }), rendered().pipe(promoteIndex)), ['index.html']);
  });
});

describe('gzip', () => {
  const TEXT = Array.from({ length: 3000 }, (_, index) => `.c${(index * 7919) % 1013} { top: ${index}px }`).join('\n');
  const build = (options) => site({ 'a.css': TEXT, 'b.png': PNG, CNAME: 'x' }).build(source('src').pipe(gzip, options));

  it('uses level 6 unless told, with no time or system in the header', async () => {
    for (const [options, level] of [
      [{}, 6],
      [{ gzip: { level: 1 } }, 1],
      [{ gzip: { level: 0 } }, 0],
    ]) {
      const result = await build(options);
      assert.deepEqual(Object.keys(result.files), ['CNAME', 'a.css', 'a.css.gz', 'b.png']);
      const zipped = result.bytes('a.css.gz');
      assert.equal(String(gunzipSync(zipped)), TEXT);
      assert.ok(zipped.subarray(10).equals(gzipSync(TEXT, { level }).subarray(10)));
      assert.deepEqual([zipped.readUInt32LE(4), zipped[9]], [0, 255]);
    }
    assert.throws(() => gzip('src', { gzip: { level: 10 } }), /from 0 to 9/);
  });

  it("passes on zlib's options", async () => {
    const options = { level: 9, memLevel: 1, windowBits: 9, strategy: 2, chunkSize: 1024, flush: 0 };
    const zipped = (await build({ gzip: options })).bytes('a.css.gz').subarray(10);
    assert.ok(zipped.equals(gzipSync(TEXT, options).subarray(10)));
    assert.ok(!zipped.equals(gzipSync(TEXT, { level: 9 }).subarray(10)));
    assert.throws(() => gzip('src', { gzip: { windowBits: 16 } }), /from 9 to 15/);
  });

  it('gives a large file the same bytes after an edit as in a new process, and about the size of plain gzip', async () => {
    const lines = Array.from(
      { length: 60_000 },
      (_, index) => `{"id":${index},"text":"${(index * 7919) ** 2} ${TEXT.slice(index % 999, (index % 999) + 30)}"}`,
    );
    const project = site({
      'a.json': lines.join('\n'),
      'line.json': lines.join(''),
      'same.txt': 'abc\n'.repeat(600_000),
    });
    const builder = project.builder(source('src').pipe(gzip));
    await builder.build();
    project.write({ 'src/a.json': lines.toSpliced(30_000, 2, 'edited').join('\n') });
    const result = await builder.build();
    for (const path of ['a.json', 'line.json', 'same.txt']) {
      const [bytes, zipped] = [result.bytes(path), result.bytes(`${path}.gz`)];
      assert.ok(bytes.length > 2 << 20 && gunzipSync(zipped).equals(bytes), path);
      assert.ok(zipped.length < gzipSync(bytes).length * 1.02, path);
    }
    const { gzipInBlocks } = await import('../../../build/nodes/gzip/blocks.js?afresh');
    assert.ok(
      gzipInBlocks('a.json', result.bytes('a.json'), { level: 6 })
        .subarray(10)
        .equals(result.bytes('a.json.gz').subarray(10)),
    );
  });

  it('adds Brotli, and overwrites, on request', async () => {
    const result = await build({ brotli: true, overwrite: true });
    assert.deepEqual(Object.keys(result.files), ['CNAME', 'a.css', 'a.css.br', 'b.png']);
    assert.equal(String(gunzipSync(result.bytes('a.css'))), TEXT);
    assert.equal(String(brotliDecompressSync(result.bytes('a.css.br'))), TEXT);
  });

  it('compresses the very bytes, and only those that changed', async () => {
    const project = site({ 'a.txt': 'a', 'b.txt': 'b' });
    const builder = project.builder(source('src').pipe(gzip));
    await builder.build();
    const wide = Buffer.from('\ufeffwide\r\n', 'utf16le');
    project.write({ 'src/a.txt': wide });
    const result = await builder.build();
    assert.deepEqual([processed(result), gunzipSync(result.bytes('a.txt.gz'))], [{ gzip: 1 }, wide]);
  });
});

describe('validate', () => {
  const SCHEMAS = {
    Zod: z.object({
      title: z.string(),
      rank: z.coerce.number().default(1),
      seo: z.object({ words: z.array(z.string()) }).optional(),
    }),
    Valibot: v.objectAsync({
      title: v.string(),
      rank: v.optional(v.pipe(v.unknown(), v.transform(Number)), 1),
      seo: v.optional(v.object({ words: v.array(v.string()) })),
    }),
  };
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    const graph = () => source('src').pipe(frontMatter).pipe(validate, { schema });

    it(`types front matter with ${name}, one page at a time`, async () => {
      const project = site({ 'a.md': page({ title: 'A', rank: '7', other: true }), 'b.md': page({ title: 'B' }) });
      const builder = project.builder(graph());
      const { meta } = await builder.build();
      assert.deepEqual([{ ...meta['a.md'] }, meta['b.md'].rank], [{ title: 'A', rank: 7, other: true }, 1]);
      project.write({ 'src/b.md': page({ title: 'C' }) });
      assert.equal(processed(await builder.build()).validate, 1);
    });

    it(`reports every problem of a page, with a line, from ${name}`, async () => {
      const error = await failure(site({ 'a.md': '---\nrank: 2\nseo:\n  words: [a, 5]\n---\n' }).build(graph()));
      assert.deepEqual([error.path, error.line], ['src/a.md', 4]);
      assert.match(error.reason, /\ntitle: .*\nseo\.words\.1: /);
      assert.equal((await failure(site({ 'a.md': page({ rank: 1 }) }).build(graph()))).line, 1);
    });
  }

  it('refuses what is no schema', () => assert.throws(() => validate('src', { schema: {} }), /Standard Schema/));
});

describe('binary files', () => {
  const NODES = { ...nodes };
  const all = { pattern: '**' };
  for (const [name, options] of Object.entries({
    excerpts: all,
    more: all,
    links: all,
    checkLinks: all,
    gzip: { ...all, overwrite: true, brotli: true },
    validate: { ...all, schema: z.object({ title: z.string() }) },
    fileMetadata: [{ ...all, metadata: { a: 1 } }],
    funnel: { include: '**' },
    elevate: all,
    tags: all,
    menu: all,
    paginate: {},
    redirects: {},
    promoteIndex: {},
  })) {
    it(`pass through ${name} unharmed`, async () => {
      const bytes = Buffer.concat([PNG, Buffer.from('<p>a<!-- more --><a href="/x">')]);
      const result = await site({ 'a.png': bytes, 'b.html': bytes }).build(source('src').pipe(NODES[name], options));
      assert.deepEqual(
        Object.keys(result.files).map((path) => result.bytes(path)),
        [bytes, bytes],
      );
    });
  }
});
