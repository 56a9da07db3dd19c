import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import funnel from 'broccoli-funnel';
import mergeTrees from 'broccoli-merge-trees';
import { UnwatchedDir, WatchedDir } from 'broccoli-source';
import { merge, metal, source } from 'brocsmith';
import { frontMatter, layouts, metadata } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { Inline, Shout, underBroccoli } from '../../support/broccoli.js';
import { failure, Project } from '../../support/project.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255, 254]);

const sign = (input) => metal(input, (_, ctx) => ctx.each('**/*.{txt,up}', ({ text }) => ({ text: `${text}!` })));

/** What `sign` does, as Broccoli would have it. */
const signByPlugin = (input) =>
  new Inline([input], (plugin) => {
    for (const { relativePath } of plugin.input.entries('./', { directories: false })) {
      const bytes = plugin.input.readFileSync(relativePath);
      fs.outputFileSync(join(plugin.outputPath, relativePath), /\.(txt|up)$/.test(relativePath) ? `${bytes}!` : bytes);
    }
  });

const copy = (plugin) => fs.copySync(plugin.inputPaths[0], plugin.outputPath, { dereference: true });

describe('Broccoli plugins', () => {
  const GRAPHS = {
    'before our node': (ours, src, lib) =>
      ours(mergeTrees([new Shout(funnel(src, { exclude: ['**/*.skip'] })), funnel(lib, { destDir: 'lib' })])),
    'after our node': (ours, src, lib) =>
      mergeTrees([new Shout(funnel(ours(src), { exclude: ['**/*.skip'] })), funnel(ours(lib), { destDir: 'lib' })]),
    'between our nodes, one of them used twice': (ours, src, lib) => {
      const shared = ours(funnel(src));
      return ours(mergeTrees([new Shout(shared), funnel(shared, { destDir: 'raw' }), lib], { overwrite: true }));
    },
  };
  const EDITS = [
    {},
    { 'src/a.txt': 'uno' },
    { 'src/new/café #1 [x].txt': 'new', 'src/.hidden': 'dot' },
    { 'src/deep': null, 'lib/x.js': 'changed' },
    { 'src/deep': 'now a file', 'src/logo.png': Buffer.concat([PNG, PNG]) },
    { 'src/deep': null, 'src/deep/again.txt': 'a folder again', 'src/a.txt': null },
  ];

  for (const [name, graph] of Object.entries(GRAPHS)) {
    it(`give Broccoli's own output ${name}, under both builders and through edits`, async () => {
      const project = new Project({
        'src/a.txt': 'one',
        'src/b.skip': 'skip',
        'src/deep/er/c.txt': 'three',
        'src/logo.png': PNG,
        'lib/x.js': 'x',
      });
      const folders = ['src', 'lib'].map((folder) => project.path(folder));
      const ours = project.builder(graph(sign, 'src', 'lib'), { outputPath: 'dist' });
      const theirs = underBroccoli(graph(sign, ...folders));
      for (const edit of EDITS) {
        // Plugins go by file times.
        await pause(15);
        project.write(edit);
        const expected = await underBroccoli(graph(signByPlugin, ...folders))();
        assert.ok(Object.keys(expected).length >= 4);
        await ours.build();
        assert.deepEqual(project.contents('dist', 'latin1'), expected);
        assert.deepEqual(await theirs(), expected);
      }
    });
  }

  it('are inputs anywhere', async () => {
    const project = new Project({
      'src/a.html': '---\nlayout: page\n---\nA',
      'theme/views/page.hbs': '<{{{contents}}}>',
    });
    const directory = funnel(new WatchedDir(project.path('theme')), { srcDir: 'views' });
    const pages = frontMatter(new UnwatchedDir(project.path('src'))).pipe(layouts, { directory });
    assert.deepEqual((await project.build([pages, directory])).files, {
      'a.html': '<A>',
      'page.hbs': '<{{{contents}}}>',
    });
  });

  it('let data through, and the metadata of files, also of those that they move', async () => {
    const project = new Project({ 'src/a.md': '---\ntitle: A\n---\na', 'lib/b': 'b' });
    const pages = frontMatter('src').pipe(metadata, { site: 'Site' });
    const plugin = new Inline([mergeTrees(['lib', pages, funnel(pages, { destDir: 'moved' })])], copy);
    const builder = project.builder(plugin);
    await builder.build();
    project.write({ 'src/a.md': '---\ntitle: B\n---\na' });
    const { meta, data } = await builder.build();
    assert.deepEqual([meta, data], [{ 'a.md': { title: 'B' }, b: {}, 'moved/a.md': { title: 'B' } }, { site: 'Site' }]);
    assert.equal(plugin.builds, 1);
  });

  it('see only the files that changed, also when size and tick are the same', async () => {
    const project = new Project({ 'src/a.txt': '0', 'src/b.txt': 'b' });
    const log = [];
    const builder = project.builder(new Shout(sign('src'), log));
    await builder.build();
    for (let i = 1; i < 10; i++) {
      log.length = 0;
      project.write({ 'src/a.txt': String(i) });
      assert.equal((await builder.build()).files['a.up'], `${i}!`);
      assert.deepEqual(log, ['a.txt']);
    }
  });

  it('run only when an input changed, unless volatile', async () => {
    const project = new Project({ 'src/a.txt': 'a', 'src/b.md': 'b', 'other/c': 'c' });
    const quiet = new Inline([funnel('src', { include: ['*.txt'] })], copy);
    const busy = new Inline(['other'], copy, { volatile: true });
    const after = new Inline([busy], copy);
    const builder = project.builder([quiet, after]);
    for (const edit of [{}, {}, { 'src/b.md': 'edited' }, { 'src/a.txt': 'edited' }]) {
      project.write(edit);
      await builder.build();
    }
    assert.deepEqual([quiet.builds, busy.builds, after.builds], [2, 4, 1]);
  });

  it("get the user's folders and each other's as they are, and are told which input changed", async () => {
    const project = new Project({ 'a/1': '1', 'b/2': '2' });
    const first = funnel('b');
    const told = [];
    const plugin = new Inline(['a', first], (_, { changedNodes }) => told.push(changedNodes), {
      trackInputChanges: true,
    });
    const builder = project.builder(plugin);
    await builder.build();
    project.write({ 'b/2': 'two' });
    await builder.build();
    assert.deepEqual(plugin.inputPaths, [project.path('a'), first.outputPath]);
    assert.deepEqual(told, [
      [true, true],
      [false, true],
    ]);
  });

  it('keep their cache folder, and their output only if it is persistent', async () => {
    const project = new Project({ 'src/a': '1' });
    const mark = (name) => (plugin) => {
      fs.appendFileSync(join(plugin.outputPath, name), 'o');
      if (plugin.cachePath === undefined) return;
      fs.appendFileSync(join(plugin.cachePath, 'count'), 'c');
      fs.copySync(join(plugin.cachePath, 'count'), join(plugin.outputPath, `${name}-cache`));
    };
    const wiped = new Inline(['src'], mark('wiped'));
    const builder = project.builder([
      wiped,
      new Inline(['src'], mark('kept'), { persistentOutput: true, needsCache: false }),
    ]);
    await builder.build();
    project.write({ 'src/a': '2' });
    assert.deepEqual((await builder.build()).files, { kept: 'oo', wiped: 'o', 'wiped-cache': 'cc' });
    await builder.close();
    assert.equal(fs.existsSync(dirname(wiped.outputPath)), false);
    assert.deepEqual(project.contents('src'), { a: '2' });
  });

  it('can be used by a second builder, after the first or beside it', async () => {
    const project = new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b', 'lib/c': 'c' });
    const node = mergeTrees([new Shout(funnel(sign('src'), { include: ['*'] })), 'lib']);
    const expected = { 'a.up': 'A!', 'b.up': 'B!', c: 'c' };
    assert.deepEqual((await project.build(node)).files, expected);
    const builder = project.builder(node);
    assert.deepEqual((await builder.build()).files, expected);
    project.write({ 'src/a.txt': 'other' });
    assert.equal((await project.build(node)).files['a.up'], 'OTHER!');
    project.write({ 'src/a.txt': 'a', 'lib/c': 'cc' });
    assert.deepEqual((await builder.build()).files, { ...expected, c: 'cc' });
    assert.match(
      (await failure(new Project({ 'src/a': '', 'lib/c': '' }).build(node))).reason,
      /another project folder/,
    );
  });

  it('are built again after a failure, even if the edit is undone', async () => {
    const project = new Project({ 'src/a': 'good', 'lib/b': '1' });
    const picky = new Inline(['src'], (plugin) => {
      assert.equal(plugin.input.readFileSync('a', 'utf8'), 'good');
      copy(plugin);
    });
    const builder = project.builder(mergeTrees([picky, 'lib']));
    await builder.build();
    project.write({ 'src/a': 'bad' });
    await failure(builder.build());
    project.write({ 'src/a': 'good', 'lib/b': '22' });
    assert.deepEqual((await builder.build()).files, { a: 'good', b: '22' });
  });

  it('fail with the source file, its true line, and the line that made the plugin', async () => {
    const project = new Project({ 'src/a.txt': '---\ntitle: A\n---\nfine\nwrong\n' });
    for (const input of ['src', frontMatter('src', { pattern: '**' })]) {
      const error = await failure(project.build(new Shout(input)));
      assert.deepEqual([error.node, error.path, error.line], ['Shout', 'src/a.txt', 5]);
      assert.match(error.reason, /^That is wrong\./);
      assert.match(error.createdAt, /plugins\.test\.js:\d+$/);
    }
  });

  it('may be written to the bare protocol, in its oldest form', async () => {
    let folders;
    const node = {
      __broccoliFeatures__: {},
      __broccoliGetInfo__: () => ({
        name: 'Old',
        inputNodes: [],
        setup(features, given) {
          assert.equal(features.persistentOutputFlag, true);
          folders = given;
        },
        getCallbackObject: () => ({
          build: () => fs.writeFileSync(join(folders.outputPath, 'a'), String(fs.existsSync(folders.cachePath))),
        }),
      }),
    };
    assert.deepEqual((await new Project().build(node)).files, { a: 'true' });
  });

  it('are refused if they form a circle or have the interface from before Broccoli 1.0', () => {
    const inputs = [];
    inputs.push(new Inline(inputs, copy));
    assert.throws(() => merge(inputs), /among its own inputs/);
    assert.throws(() => merge({ read() {}, cleanup() {} }), /ended with Broccoli 1\.0/);
  });
});

describe('our nodes under Broccoli', () => {
  it('redo only the files that changed, and take optional sources and single files', async () => {
    const project = new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b', 'data/one.json': '1' });
    const log = [];
    const inputs = [funnel(project.path('src')), project.path('data/one.json')];
    const optional = source(project.path('later'), { optional: true });
    const build = underBroccoli(
      metal([...inputs, optional], (_, ctx) => ctx.each('**', ({ path, text }) => void log.push(path + text))),
    );
    await build();
    log.length = 0;
    project.write({ 'src/a.txt': 'edited', 'later/c': 'c' });
    assert.deepEqual(await build(), { 'a.txt': 'edited', 'b.txt': 'b', c: 'c', 'one.json': '1' });
    assert.deepEqual(log, ['a.txtedited', 'cc']);
  });

  it('tell Broccoli the file and line of an error', async () => {
    const project = new Project({ 'src/a.md': '---\ntitle: A\nbad: [\n---\n' });
    await assert.rejects(underBroccoli(frontMatter(project.path('src')))(), /src\/a\.md:\d.*frontMatter: /);
  });
});
