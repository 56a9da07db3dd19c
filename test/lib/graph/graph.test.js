import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import brocsmith, { buildTree, merge, metal, serve, source } from 'brocsmith';
import fs from 'fs-extra';
import { afterTest, failure, Project } from '../../support/project.js';

const ranOf = ({ nodes }) => nodes.filter(({ ran }) => ran).map(({ name }) => name);
const into = (folder) => (_, ctx) => ctx.each('**', ({ path }) => ({ path: `${folder}/${path}` }));

describe('the graph', () => {
  it('can be required, and has metal as its default export', () => {
    assert.equal(createRequire(import.meta.url)('brocsmith').metal, metal);
    assert.equal(brocsmith, metal);
  });

  it('does no work until it is built, and runs a shared node once', async () => {
    let runs = 0;
    const shared = metal([], () => ({ a: String(++runs) }));
    const both = merge([metal(shared, into('x')), shared.pipe(metal, into('y'))]);
    assert.equal(runs, 0);
    assert.deepEqual((await buildTree(both)).files, { 'x/a': '1', 'y/a': '1' });
  });

  it('runs independent branches at the same time', async () => {
    const arrived = [];
    const meet = (name) =>
      metal(
        [],
        () => new Promise((resolve) => arrived.push(() => resolve({ [name]: '' })) === 2 && arrived.map((go) => go())),
      );
    assert.deepEqual((await buildTree([meet('a'), meet('b')])).files, { a: '', b: '' });
  });

  it('stops where a result is unchanged', async () => {
    const project = new Project({ 'src/a': 'x' });
    const upper = metal('src', (files) => ({ a: files.a.toUpperCase() }), { name: 'upper' });
    const builder = project.builder(metal(upper, into('out'), { name: 'after' }));
    assert.deepEqual((await builder.build()).changes, { added: ['out/a'], changed: [], removed: [] });
    assert.deepEqual(ranOf(await builder.build()), []);
    project.write({ 'src/a': 'X' });
    const result = await builder.build();
    assert.deepEqual(
      [ranOf(result), result.changes],
      [['source src', 'upper'], { added: [], changed: [], removed: [] }],
    );
  });

  it('runs a volatile node every time, and what follows only if it changed', async () => {
    const answers = ['a', 'a', 'b'];
    const fetched = metal(
      metal([], () => ({ out: '' })),
      (_, ctx) => {
        const text = answers.shift();
        return ctx.each('**', () => ({ text }));
      },
      { name: 'fetch', volatile: true },
    );
    const builder = new Project().builder(metal(fetched, (files) => ({ 'x/out': files.out }), { name: 'after' }));
    await builder.build();
    assert.deepEqual(ranOf(await builder.build()), ['fetch']);
    const result = await builder.build();
    assert.deepEqual([ranOf(result), result.files], [['fetch', 'after'], { 'x/out': 'b' }]);
  });

  it('never mixes two answers of a polled node when one of its files is saved', async () => {
    const project = new Project({ 'src/a': 'a', 'src/b': 'b' });
    let answers = 0;
    const stamp = (_, ctx) => {
      const answer = ++answers;
      return ctx.each('**', ({ text }) => ({ text: `${text} ${answer}` }));
    };
    const server = await serve(metal('src', stamp, { pollInterval: 3_600_000 }), {
      cwd: project.cwd,
      port: 0,
      onBuild() {},
    });
    afterTest(() => server.close());
    const get = async (path) => (await fetch(server.url + path)).text();
    project.write({ 'src/a': 'new' });
    while (!(await get('a')).startsWith('new')) await new Promise(setImmediate);
    assert.notEqual(await get('b'), 'b 1');
  });

  it('builds again after a failure, and never twice at once', async () => {
    const project = new Project({ 'src/a': 'bad' });
    let [inside, most] = [0, 0];
    const check = async (files) => {
      most = Math.max(most, ++inside);
      await new Promise(setImmediate);
      inside--;
      if (files.a === 'bad') throw new Error('Bad.');
    };
    const builder = project.builder(metal('src', check, { volatile: true }));
    await failure(builder.build());
    project.write({ 'src/a': 'good' });
    const results = await Promise.all([builder.build(), builder.build()]);
    assert.deepEqual([most, ...results.map(({ files }) => files.a)], [1, 'good', 'good']);
  });

  it('is stopped by its signal or by close, even in a callback that never settles', async () => {
    const stop = new AbortController();
    const stuck = (then) => metal([], () => new Promise(() => setImmediate(then)));
    await assert.rejects(
      buildTree(
        stuck(() => stop.abort(new Error('Enough.'))),
        { signal: stop.signal },
      ),
      /Enough/,
    );
    const builder = new Project().builder(stuck(() => builder.close()));
    await assert.rejects(builder.build(), /closed during the build/);
    await assert.rejects(builder.build(), /is closed/);
  });

  it('suggests the nearest option, and names a wrong type', () => {
    assert.throws(
      () => metal([], () => {}, { volatil: true }),
      /no option "volatil"\. Did you mean "volatile"\?\n.*graph\.test\.js:\d+/,
    );
    assert.throws(() => merge([], { overwrite: 'yes' }), /"overwrite" must be true or false, not 'yes'/);
    assert.throws(() => metal(7, () => {}), /An input is a node/);
  });
});

describe('merge', () => {
  const project = () => new Project({ 'one/a': '1', 'one/same': 's', 'two/a': '2', 'two/same': 's' });

  it('names both origins of a collision, unless the later may win', async () => {
    assert.match((await failure(project().build(['one', 'two']))).reason, /one\/a and two\/a would become "a"/);
    assert.deepEqual((await project().build(merge(['one', 'two'], { overwrite: true }))).files, { a: '2', same: 's' });
  });

  it('merges data deeply', async () => {
    const having = (site) =>
      metal([], (_, ctx) => {
        ctx.data.site = site;
      });
    const { data } = await buildTree([having({ a: 1, list: [1], in: { x: 1 } }), having({ list: [2], in: { y: 2 } })]);
    assert.deepEqual(data, { site: { a: 1, list: [2], in: { x: 1, y: 2 } } });
  });

  it('leads stored pages to the page, when its source is also merged as it is', async () => {
    const pages = metal('one', (_, ctx) => {
      ctx.data.first = ctx.page('a');
    }).pipe(metal, into('pages'));
    assert.equal((await project().build(['one', pages])).data.first.url, '/pages/a');
  });

  it('follows a file from one folder to another, and a folder that was missing', async () => {
    const site = new Project({ 'one/a': '1' });
    const builder = site.builder(['one', 'two']);
    await failure(builder.build());
    site.write({ 'one/a': null, 'two/a': '1' });
    assert.deepEqual((await builder.build()).files, { a: '1' });
  });
});

describe('source', () => {
  it('leaves out secrets, the folders of editors and backup copies, unless it is asked for them', async () => {
    const left = ['.env', 'a/.env.local', '.obsidian/a.json', '.Trash-1000/a.md', '.vscode/a', 'a.md.orig', 'a.MD.BAK'];
    const plain = ['.htaccess', '.well-known/a', 'a.md', 'bak/environment.md', 'old.md'];
    const hidden = ['.gitbook/a.png', '.gitignore'];
    const project = new Project(Object.fromEntries([...left, ...plain, ...hidden].map((name) => [`src/${name}`, ''])));
    const read = async (input) => Object.keys((await project.build(input)).files);
    assert.deepEqual(await read('src'), [...plain, ...hidden].sort());
    assert.deepEqual(await read(source('src', { keep: '**' })), [...left, ...plain, ...hidden].sort());
    assert.deepEqual(await read(source('src', { dotfiles: false, keep: '.gitbook/**' })), [hidden[0], ...plain]);
    assert.deepEqual([await read('src/.env'), await read('src/.obsidian')], [['.env'], ['a.json']]);
  });

  it('follows links and takes dotfiles, but no litter, output or cache', async () => {
    const litter = [
      '.git/HEAD',
      '.DS_Store',
      'a.md~',
      '.a.md.swp',
      '#a.md#',
      'Thumbs.db',
      'cache/x',
      'skip/a',
      'a.tmp',
    ];
    const project = new Project({
      '.htaccess': '',
      'real/a': '',
      ...Object.fromEntries(litter.map((name) => [name, ''])),
    });
    fs.symlinkSync('real', project.path('linked'));
    const builder = project.builder(source('.', { ignore: ['skip', '*.tmp'] }), {
      outputPath: 'dist',
      cacheDir: 'cache',
    });
    await builder.build();
    assert.deepEqual(Object.keys((await builder.build()).files), ['.htaccess', 'linked/a', 'real/a']);
  });

  it('names a missing folder, unless it is optional', async () => {
    const project = new Project({ 'posts/a': '' });
    assert.match(
      (await failure(project.build('post'))).reason,
      /The folder "post" does not exist\. Did you mean "posts"\?/,
    );
    assert.deepEqual((await project.build(source('post', { optional: true }))).files, {});
  });

  it('follows a path from file to folder to nothing, also over restarts', async () => {
    const project = new Project();
    const graph = () =>
      metal(
        source('a', { optional: true }),
        (files, ctx) => ({
          out: Object.keys(files)
            .map((path) => ctx.origin(path) + files[path])
            .join(),
        }),
        { cacheKey: 1 },
      );
    const seen = [];
    for (const files of [{ a: '1' }, { a: '1' }, { a: '2' }, {}, { a: '2' }, { 'a/a': '2' }, { a: '2' }]) {
      project.write({ a: null });
      project.write(files);
      const { files: made, nodes } = await project.build(graph(), { cacheDir: 'cache' });
      seen.push(`${made.out} ${nodes[1].ran}`);
    }
    assert.deepEqual(seen, ['a1 true', 'a1 false', 'a2 true', ' true', 'a2 true', 'a/a2 true', 'a2 true']);
  });

  it('takes a single file', async () => {
    assert.deepEqual((await new Project({ 'in/a.json': '1' }).build('in/a.json')).files, { 'a.json': '1' });
  });

  for (const [name, target, reason] of [
    ['to its own folder', '..', /link to a folder that holds it/],
    ['to itself', 'link', /links form a cycle/],
    ['to nothing', 'gone', /does not exist/],
  ]) {
    it(`names a link ${name}`, async () => {
      const project = new Project({ 'src/in/a': '' });
      fs.symlinkSync(target, project.path('src/in/link'));
      const error = await failure(project.build('src'));
      assert.equal(error.path, 'src/in/link');
      assert.match(error.reason, reason);
    });
  }

  it('sees an edit that keeps size and time', async () => {
    const project = new Project();
    for (const text of ['a', 'b', 'c']) {
      project.write({ 'src/a': text });
      fs.utimesSync(project.path('src/a'), 1000, 1000);
      assert.equal((await project.build('src', { cacheDir: 'cache' })).files.a, text);
    }
  });

  for (const [name, change, expected] of [
    ['changes', { 'src/a.bin': '\0new' }, { 'a.bin': '\0new', size: '4' }],
    ['vanishes', { 'src/a.bin': null }, { size: 'none' }],
  ]) {
    it(`starts again when a source ${name} in mid-build, even if the callback hides the error`, async () => {
      const project = new Project({ 'src/a.bin': '\0older' });
      const measure = (files, ctx) => {
        project.write(change);
        try {
          files.size = String(ctx.bytes('a.bin').length);
        } catch {
          files.size = 'none';
        }
      };
      await project.build(metal('src', measure), { outputPath: 'dist' });
      assert.deepEqual(project.contents(), expected);
    });
  }

  it('names a source that keeps changing', async () => {
    const project = new Project({ 'src/a.bin': '\0' });
    const churn = metal('src', () => project.write({ 'src/a.bin': `\0${Math.random()}` }), { volatile: true });
    const error = await failure(project.build(churn, { outputPath: 'dist' }));
    assert.deepEqual([error.path, error.reason], ['src/a.bin', 'It keeps changing while it is being built.']);
    assert.deepEqual(project.contents(), {});
  });
});
