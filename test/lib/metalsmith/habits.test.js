import assert from 'node:assert/strict';
import { copyFile, mkdir } from 'node:fs';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { metalsmith } from 'brocsmith/nodes';
import { buildSync } from 'esbuild';
import Metalsmith from 'metalsmith';
import { afterTest, failure, Project } from '../../support/project.js';

const text = (value) => ({ contents: Buffer.from(String(value)) });

describe('Metalsmith plugins', () => {
  it('that skip an instance or metadata which they have seen give the same on a rebuild', async () => {
    const project = new Project({ 'src/a': 'one' });
    const seen = new WeakSet();
    const once = (key, objectOf) => (_files, smith) => {
      if (!seen.has(objectOf(smith))) smith.metadata({ [key]: key });
      seen.add(objectOf(smith));
    };
    const instance = Metalsmith(project.cwd);
    const held = instance.metadata();
    instance.use([
      once('a', (smith) => smith),
      once('b', (smith) => smith.metadata()),
      () => Object.assign(held, { c: `${held.a}c` }),
      (files, smith) => Object.assign(files, { out: text(Object.values(smith.metadata())) }),
    ]);
    const builder = project.builder(instance);
    const first = (await builder.build()).files.out;
    project.write({ 'src/a': 'two' });
    assert.deepEqual([first, (await builder.build()).files.out, instance.metadata()], ['a,b,ac', 'a,b,ac', {}]);
  });

  describe('that go on after done', () => {
    const copyLater = (from) => (_files, smith, done) => {
      const to = join(smith.destination(), 'deep');
      const copy = () => copyFile(smith.path(from), join(to, 'late.txt'), (error) => error && done(error));
      setTimeout(() => mkdir(to, { recursive: true }, copy), 120);
      done();
    };
    const build = (plugin) => new Project({ 'src/a': '', 'late.txt': 'late' }).build(metalsmith('src', [plugin]));

    it('are waited for', async () => {
      const { files, warnings } = await build(copyLater('late.txt'));
      assert.deepEqual([files['deep/late.txt'], warnings], ['late', []]);
    });

    it('can still fail', async () => {
      assert.match((await failure(build(copyLater('none.txt')))).reason, /plugin 1 of 1 failed: ENOENT/);
    });

    it('are named if they do not stop', async () => {
      const { warnings } = await build(function poll() {
        const timer = setInterval(() => {}, 10);
        afterTest(() => clearInterval(timer));
      });
      assert.match(warnings[0].message, /"poll".* still at work/);
    });
  });

  describe('that print the destination', () => {
    const prints = (files, smith) => {
      const [absWorkingDir, outdir] = [smith.directory(), join(smith.destination(), 'js')];
      const options = {
        absWorkingDir,
        outdir,
        entryPoints: ['lib/a.js', '../shared/b.js'],
        sourcemap: 'both',
        write: false,
      };
      for (const { path, text: code } of buildSync(options).outputFiles)
        files[relative(smith.destination(), path)] = text(code);
      files.where = text(`${smith.destination()} ${relative(smith.source(), outdir)} ../../site/`);
      files.zipped = { contents: gzipSync(files.where.contents.subarray(-11)) };
      smith.metadata({ outdir });
    };

    it('give what they give under Metalsmith', async () => {
      const project = new Project({ 'site/src/a': '', 'site/lib/a.js': 'a()', 'shared/b.js': 'b()' });
      const instance = () => Metalsmith(project.path('site')).destination('out/www').use(prints);
      const { files, data, warnings } = await project.build(instance(), { cwd: project.path('site') });
      const theirs = Object.entries(await instance().process()).filter(([path]) => path !== 'zipped');
      assert.equal(theirs.length, 6);
      for (const [path, { contents }] of theirs) assert.equal(files[path.replaceAll('\\', '/')], `${contents}`, path);
      assert.deepEqual([data.outdir, warnings], [project.path('site/out/www/js'), []]);
    });

    it('get a warning where the path cannot be mended', async () => {
      const binary = (files, smith) => {
        files.bin = { contents: Buffer.concat([Buffer.from([255, 0]), Buffer.from(smith.destination())]) };
      };
      const { warnings } = await new Project({ 'src/a': '' }).build(metalsmith('src', [binary]));
      assert.match(warnings[0].message, /temporary destination into bin/);
    });
  });

  it('on an instance from before 2.6 ask for a later one', async () => {
    const project = new Project({ 'src/a': '' });
    const old = Object.defineProperty(Metalsmith(project.cwd), 'matter', { value: undefined });
    assert.match((await failure(project.build(old))).reason, /2\.6 or later/);
  });
});
