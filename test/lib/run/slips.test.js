// biome-ignore-all lint/suspicious/noAssignInExpressions: these are the slips under test
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildTree, metal, metalsmith, source } from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';
import { failure, Project } from '../../support/project.js';

const PNG = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff, 0xfe, 0x61, 0x62]);
const page = (title, body) => `---\ntitle: ${title}\n---\n${body}`;
const PAGES = {
  'src/a/one.md': page('A', 'same'),
  'src/b/one.md': page('B', 'same'),
  'src/two.md': page('C', 'other'),
};

describe('renaming through files', () => {
  const renamed = (files, change) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => change(path, text)));
  const ways = {
    'storing and then deleting': (files) => {
      for (const path of Object.keys(files)) {
        files[`new/${path}`] = files[path];
        delete files[path];
      }
    },
    'deleting and then storing': (files) => {
      for (const [path, text] of Object.entries(files)) {
        delete files[path];
        files[`new/${path}`] = text;
      }
    },
    'returning new keys': (files) => renamed(files, (path, text) => [`new/${path}`, text]),
    'returning new keys and texts': (files) => renamed(files, (path, text) => [`new/${path}`, text.toUpperCase()]),
  };
  for (const [name, callback] of Object.entries(ways)) {
    it(`keeps metadata and origin when ${name}`, async () => {
      const origins = metal(source('src').pipe(frontMatter).pipe(metal, callback), (_files, ctx) =>
        ctx.each('**', ({ origin, meta }) => ({ text: `${origin} ${meta.title}` })),
      );
      assert.deepEqual(
        { ...(await new Project(PAGES).build(origins)).files },
        { 'new/a/one.md': 'src/a/one.md A', 'new/b/one.md': 'src/b/one.md B', 'new/two.md': 'src/two.md C' },
      );
    });
  }

  it('shows the metadata at once, and keeps what is set on the new path', async () => {
    const node = metal(frontMatter('src'), (files, ctx) => {
      files['x.html'] = files['two.md'];
      delete files['two.md'];
      ctx.meta['x.html'].title += '!';
      files['one.html'] = `<p>${files['a/one.md']}`;
      ctx.meta['one.html'].layout = 'post';
      delete files['a/one.md'];
    });
    const { meta } = await new Project(PAGES).build(node);
    assert.deepEqual(
      [{ ...meta['x.html'] }, { ...meta['one.html'] }],
      [{ title: 'C!' }, { title: 'A', layout: 'post' }],
    );
  });

  it('gives no metadata to a copy, or to files that are joined', async () => {
    const node = metal(frontMatter('src'), (files) => {
      files['copy.md'] = files['two.md'];
      files['all.md'] = files['a/one.md'] + files['b/one.md'];
      delete files['a/one.md'];
      delete files['b/one.md'];
    });
    const { meta } = await new Project(PAGES).build(node);
    assert.deepEqual([{ ...meta['copy.md'] }, { ...meta['all.md'] }, meta['two.md'].title], [{}, {}, 'C']);
  });

  it('follows later edits of the metadata', async () => {
    const project = new Project(PAGES);
    const builder = project.builder(metal(frontMatter('src'), ways['returning new keys']));
    await builder.build();
    project.write({ 'src/two.md': page('D', 'other') });
    assert.equal((await builder.build()).meta['new/two.md'].title, 'D');
    await builder.close();
  });
});

describe('a callback that returns what it has stored', () => {
  const ways = [
    (_files, ctx) => (ctx.data.release = { version: '1' }),
    (_files, ctx) => (ctx.data.names = ['a']),
    (_files, ctx) => Object.assign(ctx.data, { version: '1' }),
    (_files, ctx) => Object.assign(ctx.meta['a.txt'], { title: 'A' }),
    (_files, ctx) => (ctx.meta['a.txt'] = { title: 'A' }),
    (_files, ctx) => (ctx.meta['a.txt'].author = { name: 'A' }),
    (_files, ctx) => ((ctx.data.site ??= {}).links = { home: '/' }),
  ];
  for (const callback of ways) {
    it(`keeps the files: ${callback}`, async () => {
      assert.deepEqual(
        { ...(await new Project({ 'src/a.txt': 'a' }).build(metal('src', callback))).files },
        { 'a.txt': 'a' },
      );
    });
  }
});

describe('the text of a binary file', () => {
  const gathered = (file) =>
    metal('src', async (_files, ctx) => {
      await ctx.each('*.png', ({ text }) => ({ emit: { all: text } }));
      await ctx.gather((_key, [{ value }]) => ({ files: [{ path: 'b.png', ...file(value) }] }));
    });
  const inData = metal('src', (files, ctx) => void (ctx.data.icon = files['a.png']));
  const roads = {
    'an earlier build': (cwd) => metal([], async () => ({ 'b.png': (await buildTree('src', { cwd })).files['a.png'] })),
    readFile: () => metal([], (_files, ctx) => ({ 'b.png': ctx.readFile('src/a.png') })),
    emit: () => gathered((text) => ({ text })),
    parts: () => gathered((text) => ({ parts: [text] })),
    data: () => metal(inData, (_files, ctx) => ({ 'b.png': ctx.data.icon })),
    JSON: () => metal('src', (files) => ({ 'b.png': JSON.parse(JSON.stringify(files))['a.png'] })),
  };
  for (const [name, make] of Object.entries(roads)) {
    it(`keeps its bytes through ${name}`, async () => {
      const project = new Project({ 'src/a.png': PNG });
      assert.deepEqual((await project.build(make(project.path('')))).bytes('b.png'), PNG);
    });
  }

  it('is refused once edited, also in another node', async () => {
    const node = metal(inData, (_files, ctx) => ({ 'b.png': ctx.data.icon.replace('ab', 'ba') }));
    assert.match((await failure(new Project({ 'src/a.png': PNG }).build(node))).message, /"b\.png".*edited as text/);
  });

  it('is not confused with text that was cut within an emoji', async () => {
    assert.equal((await buildTree(metal([], () => ({ a: '👍 good'.slice(1) })))).files.a, '\ufffd good');
  });
});

describe('work that a callback does not wait for', () => {
  const shout = async (files, path) => {
    await null;
    files[path] = await sleep(30, files[path].toUpperCase());
  };
  const ways = {
    forEach: (files) => Object.keys(files).forEach((path) => void shout(files, path)),
    'a forgotten await': async (files) => {
      await sleep(1);
      shout(files, 'a.txt');
    },
    'a chain': (files) => void sleep(30, 'A').then((text) => (files['a.txt'] = text)),
    'a timer': (files) => void setTimeout(() => (files['a.txt'] = 'A'), 30),
    'a read with a callback': (files) => fs.stat('.', () => (files['a.txt'] = 'A')),
  };
  for (const [name, callback] of Object.entries(ways)) {
    it(`counts: ${name}`, async () => {
      assert.equal((await new Project({ 'src/a.txt': 'a' }).build(metal('src', callback))).files['a.txt'], 'A');
    });
  }

  it('counts also while reads of files are being noted', async () => {
    const node = metal('src', ways['a read with a callback'], { calls: { any() {} } });
    assert.equal((await new Project({ 'src/a.txt': 'a' }).build(node, { cacheDir: 'cache' })).files['a.txt'], 'A');
  });

  it('is not the time limit that lost a race', async () => {
    let timer;
    const node = metal([], async () => {
      const limit = new Promise((resolve) => (timer = setTimeout(resolve, 60_000)));
      return { a: await Promise.race([sleep(1, 'won'), limit]) };
    });
    assert.equal((await buildTree(node).finally(() => clearTimeout(timer))).files.a, 'won');
  });

  it('is an error with its line if it does not end', async () => {
    const project = new Project({
      'Brocfile.js': `import { metal } from 'brocsmith';\nexport default metal([], () => {\n  new Promise(() => {});\n});`,
    });
    const { stderr, code } = await project.node([
      new URL('../../../build/lib/cli/bin.js', import.meta.url).pathname,
      'build',
    ]);
    assert.equal(code, 1);
    assert.match(stderr, /Brocfile\.js:3[\s\S]*does not wait for/);
  });
});

describe('a spread file', () => {
  it('has its text and metadata, and changes only what is given', async () => {
    const node = metal(frontMatter('src'), (_files, ctx) =>
      ctx.each('**', (file) => {
        const copy = { ...file };
        if (file.path === 'a.png') return { ...file, path: 'b.png' };
        return [
          { ...file, bytes: PNG },
          { ...copy, path: 'b.md', text: `${copy.meta.title} ${copy.text}` },
        ];
      }),
    );
    const { files, meta, bytes } = await new Project({ 'src/a.md': page('A', 'a'), 'src/a.png': PNG }).build(node);
    assert.deepEqual([files['b.md'], meta['b.md'].title, bytes('a.md'), bytes('b.png')], ['A a', 'A', PNG, PNG]);
  });
});

describe('the executable bit', () => {
  const runs = (project, name) => (fs.statSync(project.path(`dist/${name}`)).mode & 0o100) !== 0;

  it('stays through edits and moves, follows chmod, and is not listed as metadata', async () => {
    const project = new Project({ 'src/a.sh': 'a', 'src/b.sh': 'b' });
    const node = metal('src', (_files, ctx) =>
      ctx.each('**', ({ path, meta }) => ({ path: `bin/${path}`, text: Object.keys(meta).join() })),
    );
    const build = () => project.build(node, { outputPath: 'dist', cacheDir: 'cache' });
    fs.chmodSync(project.path('src/a.sh'), 0o755);
    assert.equal((await build()).files['bin/a.sh'], '');
    assert.deepEqual([runs(project, 'bin/a.sh'), runs(project, 'bin/b.sh')], [true, false]);
    fs.chmodSync(project.path('src/a.sh'), 0o644);
    fs.chmodSync(project.path('src/b.sh'), 0o755);
    await build();
    assert.deepEqual([runs(project, 'bin/a.sh'), runs(project, 'bin/b.sh')], [false, true]);
  });

  it('is set by a node, or by a Metalsmith plugin', async () => {
    const project = new Project({ 'src/b': 'b' });
    const own = metal('src', (_files, ctx) => ctx.write('a', 'a', { 'file:executable': true }));
    await project.build(metalsmith(own, [(files) => void (files.b.mode = '0755')]), { outputPath: 'dist' });
    assert.deepEqual([runs(project, 'a'), runs(project, 'b')], [true, true]);
  });
});
