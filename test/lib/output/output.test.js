import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { metal } from 'brocsmith';
import fs from 'fs-extra';
import { Output } from '../../../build/lib/output/output.js';
import { Content } from '../../../build/lib/tree/content.js';
import { Meta } from '../../../build/lib/tree/meta.js';
import { buildAsCommand } from '../../support/engine.js';
import { failure, Project } from '../../support/project.js';

const sync = (project, input = 'src') => project.build(input, { outputPath: 'dist' });
const recordOf = (project) =>
  project.path(`.brocsmith/written/${fs.readdirSync(project.path('.brocsmith/written'))[0]}`);

describe('the output folder', () => {
  it('is not made, nor anything else, without outputPath', async () => {
    const project = new Project({ 'src/a': '' });
    await project.build('src');
    assert.deepEqual(fs.readdirSync(project.cwd), ['src']);
  });

  it('gets what changed, loses what is obsolete with its folders, and keeps the rest untouched', async () => {
    const project = new Project({ 'src/keep': 'k', 'src/edit': '1', 'src/old/deep/gone': 'g' });
    await sync(project);
    const before = fs.statSync(project.path('dist/keep'));
    project.write({ 'src/edit': '2', 'src/old': null, 'src/new/file': 'n', 'dist/CNAME': 'mine' });
    const { changes, warnings } = await sync(project);
    assert.deepEqual([changes, warnings], [{ added: ['new/file'], changed: ['edit'], removed: ['old/deep/gone'] }, []]);
    assert.deepEqual(project.contents(), { CNAME: 'mine', edit: '2', keep: 'k', 'new/file': 'n' });
    const after = fs.statSync(project.path('dist/keep'));
    assert.deepEqual([after.ino, after.mtimeMs], [before.ino, before.mtimeMs]);
  });

  it('gets back what was altered or deleted by hand', async () => {
    const project = new Project({ 'src/a': 'a', 'src/b/c': 'c' });
    const builder = project.builder('src', { outputPath: 'dist', cacheDir: 'cache' });
    await builder.build();
    project.write({ 'dist/a': 'x', 'dist/b': null });
    assert.deepEqual((await builder.build()).changes, { added: ['b/c'], changed: ['a'], removed: [] });
    assert.deepEqual(project.contents(), { a: 'a', 'b/c': 'c' });
  });

  it('comes back whole from the cache and the record, also after an edit, and not from a record that was changed', async () => {
    const project = new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b', 'src/in/c.png': '\0' });
    project.write({
      'Brocfile.mjs': `import { setTimeout as sleep } from 'node:timers/promises';
import { metal } from 'brocsmith';
      export default metal('src', (_, ctx) => ctx.each('*.txt', ({ text }) => ({ text: text + '!' })), { cacheKey: 1 });`,
    });
    const restore = async (edits) => {
      project.write({ dist: null, ...edits });
      await project.cli(['build']);
      return project.contents();
    };
    const first = await restore({});
    assert.deepEqual([first, await restore({})], [{ 'a.txt': 'a!', 'b.txt': 'b!', 'in/c.png': '\0' }, first]);
    assert.deepEqual(await restore({ 'src/b.txt': 'B' }), { ...first, 'b.txt': 'B!' });
    fs.writeFileSync(recordOf(project), fs.readFileSync(recordOf(project), 'utf8').replace('a.txt', 'z.txt'));
    assert.deepEqual(await restore({}), { ...first, 'b.txt': 'B!' });
    const pack = `.brocsmith/cache/${fs.readdirSync(project.path('.brocsmith/cache')).find((name) => name.endsWith('.pack'))}`;
    const damaged = Buffer.from(project.read(pack, 'latin1').replaceAll('a!', 'x!'), 'latin1');
    assert.deepEqual(await restore({ [pack]: damaged }), { ...first, 'b.txt': 'B!' });
  });

  it('gets a large file that is joined from parts, and knows it as its own', async () => {
    const [a, b] = ['a'.repeat(700_000), 'b'.repeat(700_000)];
    const project = new Project({ 'src/1': a, 'src/2': b, 'src/3': 'c' });
    const joined = metal('src', async (_, ctx) => {
      await ctx.each('*', ({ text }) => ({ emit: { all: text } }));
      await ctx.gather((key, items) => ({ files: [{ path: `in/${key}`, parts: [...items] }] }));
    });
    const options = { cwd: project.cwd, outputPath: 'dist', cacheDir: 'cache' };
    for (const last of ['c', 'c', 'd', 'longer']) {
      project.write({ 'src/3': last });
      assert.deepEqual(await buildAsCommand(joined, options), []);
      assert.ok(project.read('dist/in/all') === a + b + last);
    }
    const { changes, warnings } = await sync(project);
    assert.deepEqual([changes.removed, warnings], [['in/all'], []]);
  });

  it('looks at no file of the tree but those that may differ, and needs no lock if none does', async () => {
    const project = new Project();
    const output = new Output(project.path('dist'), project.cwd);
    const options = {
      verify: true,
      reads: { sources: [], files: [] },
      signal: new AbortController().signal,
      progress() {},
    };
    const entryAt = (path) => ({ path, id: path, origin: path, content: Content.fromText(path), meta: Meta.empty });
    const entries = ['Ant', 'bee', 'cat', 'dog'].map(entryAt);
    const get = (path) => entries.find((entry) => entry.path === path);
    await output.sync({ version: '1', tree: { entries, get }, since() {} }, options);
    // A file that was written a moment ago is looked at once more, since its time cannot be trusted yet.
    await sleep(50);
    await output.sync({ version: '1', tree: { entries, get }, since: () => new Set() }, options);
    project.write({ '.brocsmith/lock': '1 elsewhere name/kernel/group' });
    const idle = await output.sync({ version: '1', tree: {}, since: () => new Set() }, options);
    assert.equal(idle.unchanged, 4);
    project.write({ '.brocsmith/lock': null });
    entries.splice(1, 1, entryAt('ant'));
    const asked = new Set();
    const tree = { get: (path) => asked.add(path) && get(path) };
    const { changes, warnings } = await output.sync(
      { version: '2', tree, since: () => new Set(['bee', 'ant']) },
      options,
    );
    assert.deepEqual(
      [changes, [...asked].sort()],
      [{ added: ['ant'], changed: [], removed: ['bee'] }, ['Ant', 'ant', 'bee']],
    );
    assert.match(warnings.join(), /Ant.* and .*ant.* letter case/);
  });

  it('keeps unknown files when the record is lost, and names them in every build', async () => {
    const project = new Project({ 'src/a': 'a', 'src/b': 'b' });
    await sync(project);
    project.write({ '.brocsmith': null, 'src/b': null, 'dist/CNAME': '', 'dist/.git/HEAD': '' });
    const { warnings, changes } = await sync(project);
    assert.match(warnings.map(({ message }) => message).join('|'), /no record.*: b\.\n[^|]*$/);
    assert.deepEqual([project.contents(), changes.changed], [{ '.git/HEAD': '', CNAME: '', a: 'a', b: 'b' }, []]);
    assert.deepEqual((await sync(project)).warnings, warnings);
    project.write({ 'dist/b': null });
    assert.deepEqual((await sync(project)).warnings, []);
  });

  it('stays as it was when a build fails', async () => {
    const project = new Project({ 'src/a': '1' });
    await sync(project);
    project.write({ 'src/a': '2' });
    const tooLong = metal('src', (files) => {
      files[`new/${'x'.repeat(300)}`] = '';
    });
    assert.match((await failure(sync(project, tooLong))).reason, /cannot be written: the name is too long/);
    await failure(
      sync(
        project,
        metal('src', () => Promise.reject(new Error('No.'))),
      ),
    );
    assert.deepEqual(project.contents(), { a: '1' });
  });

  for (const outputPath of ['.', '..', 'site/src', 'site', 'link']) {
    it(`is refused at "${outputPath}"`, async () => {
      const project = new Project({ 'site/src/a': 'a' });
      fs.symlinkSync('site', project.path('link'));
      const { reason } = await failure(project.build('site/src', { outputPath }));
      assert.ok(reason.includes(`"${outputPath}"`) && reason.includes('"site/src"'), reason);
      assert.deepEqual([fs.readdirSync(project.cwd), project.contents('site')], [['link', 'site'], { 'src/a': 'a' }]);
    });
  }

  it('follows a file that becomes a folder, the reverse, and a change of letter case', async () => {
    const project = new Project();
    for (const files of [{ a: '1' }, { 'a/b/c': '2' }, { a: '3' }, { A: '3' }, { 'Dir/x': '' }, { 'dir/x': '' }]) {
      await sync(
        project,
        metal([], () => files),
      );
      assert.deepEqual(project.contents(), files);
    }
  });

  it('cannot hold a file and a folder of one name', async () => {
    const { reason } = await failure(
      sync(
        new Project(),
        metal([], () => ({ a: '', 'a/b': '' }), { name: 'maker' }),
      ),
    );
    assert.match(reason, /"a" would be both a file, from a \(made by maker\), and the folder of a\/b/);
  });

  it("does not remove someone's file to make room", async () => {
    for (const [mine, built] of [
      ['a', 'a/b'],
      ['a/b', 'a'],
    ]) {
      const project = new Project({ [`dist/${mine}`]: 'mine', [`src/${built}`]: '' });
      assert.match((await failure(sync(project))).reason, /is in the way/);
      assert.deepEqual(project.contents(), { [mine]: 'mine' });
    }
  });

  it('deletes nothing outside, whatever the record says', async () => {
    const project = new Project({ 'src/a': '', 'precious/x': 'x' });
    await sync(project);
    const record = fs.readJsonSync(recordOf(project));
    const paths = ['../precious/x', project.path('precious/x'), 'a/../../precious/x', '..', '', '.', 7, null];
    fs.writeJsonSync(recordOf(project), { ...record, files: [...paths.map((path) => [path, 'h', 1, 1, 1, 1]), null] });
    fs.writeJsonSync(recordOf(project).replace('.json', '.pending.json'), paths);
    await sync(project);
    assert.deepEqual([project.contents('precious'), project.contents()], [{ x: 'x' }, { a: '' }]);
  });

  it('neither writes nor deletes through a link inside it', async () => {
    const project = new Project({ 'src/in/x': 'new', 'src/file': 'new', 'precious/x': 'x' });
    await sync(project);
    for (const [link, target] of [
      ['in', '../precious'],
      ['file', '../precious/x'],
      ['.brocsmith-staging', '../precious'],
    ]) {
      fs.removeSync(project.path(`dist/${link}`));
      fs.symlinkSync(target, project.path(`dist/${link}`));
    }
    assert.match((await failure(sync(project))).reason, /dist\/in is in the way/);
    project.write({ 'src/in': null });
    await sync(project);
    assert.deepEqual([project.contents('precious'), project.read('dist/file')], [{ x: 'x' }, 'new']);
  });

  it('opens a record of format 1', async () => {
    const project = new Project({ 'src/a': 'a', 'dist/a': 'a', 'dist/old/b': 'b', 'dist/mine': '' });
    const files = '[["a","ypeBEsobvcr6wjGzmiPcTa",1,0,0,0],["old/b","PiPoFgA5WUoziU9lZOGxNI",1,0,0,0]]';
    project.write({
      '.brocsmith/written/bcae0416621b3db4.json': `{"version":1,"output":"dist","tree":"x","check":"x","files":${files}}`,
    });
    assert.deepEqual((await sync(project)).changes, { added: [], changed: [], removed: ['old/b'] });
    assert.deepEqual(project.contents(), { a: 'a', mine: '' });
  });
});
