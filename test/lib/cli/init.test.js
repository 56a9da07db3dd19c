import assert from 'node:assert/strict';
import { join, resolve, sep } from 'node:path';
import fs from 'fs-extra';
import { Project, ROOT } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';
import { Starter } from '../../support/starter.js';

const PEERS = ['@fontsource/noto-sans', '@takumi-rs/wasm', 'sharp', 'shiki'];

describe('brocsmith init', () => {
  shareProcess();

  it('writes a short Brocfile and sample pages, and no file of the theme', async () => {
    const project = await Starter.create();
    assert.ok(project.read('Brocfile.ts').split('\n').length < 20);
    assert.deepEqual(fs.readdirSync(project.cwd).sort(), [
      '.gitignore',
      'Brocfile.ts',
      'data',
      'package.json',
      'public',
      'src',
    ]);
  });

  it('adds a workflow with --deploy github, whose address the site takes', async () => {
    const project = await Starter.create('--template', 'docs', '--deploy', 'github');
    assert.match(Object.values(project.contents('.github/workflows')).join(), /SITE_URL/);
    const { code, stdout } = await project.cli(['build', '--strict'], { SITE_URL: 'https://example.org/handbook/' });
    assert.deepEqual([code, /example\.com/.test(stdout)], [0, false]);
    assert.match(project.read('dist/index.html'), /href="?\/handbook\/guide\/writing\//);
  });

  it('makes the folder, adds package.json and .gitignore, and prints the next steps', async () => {
    const project = new Project();
    const { code, stdout } = await project.cli(['init', 'sites/Café #1']);

    assert.equal(code, 0);
    assert.match(stdout, /cd ['"]sites.Café #1['"]\n {2}npm install\n {2}npm start .*\n {2}npm run build /);
    assert.deepEqual(JSON.parse(project.read('sites/Café #1/package.json')), {
      name: 'cafe-1',
      private: true,
      type: 'module',
      scripts: { build: 'brocsmith build', start: 'brocsmith serve' },
      dependencies: {
        brocsmith: `file:${resolve(ROOT).replaceAll(sep, '/')}`,
        ...Object.fromEntries(
          PEERS.map((name) => [name, fs.readJsonSync(join(ROOT, 'package.json')).devDependencies[name]]),
        ),
      },
    });
    assert.equal(project.read('sites/Café #1/.gitignore'), 'node_modules/\ndist/\n.brocsmith/\n');
  });

  it('takes the current folder, and leaves other files in it alone', async () => {
    const project = new Project({ 'README.md': 'Mine.', 'src/mine.md': 'Mine too.' });
    const { code, stdout } = await project.cli(['init']);

    assert.equal(code, 0);
    assert.doesNotMatch(stdout, /\bcd /);
    assert.deepEqual([project.read('README.md'), project.read('src/mine.md')], ['Mine.', 'Mine too.']);
    assert.ok(fs.existsSync(project.path('src/index.md')));
  });

  it('keeps a package.json and a .gitignore, and prints steps that need no scripts', async () => {
    const own = { 'package.json': '{ "type": "commonjs" }', '.gitignore': 'mine' };
    const project = new Starter(own);
    const { code, stdout } = await project.cli(['init']);

    assert.equal(code, 0);
    assert.match(
      stdout,
      /left alone.*npm install .brocsmith@file:.*npm install \S+ \S+ sharp shiki.*npx brocsmith serve/s,
    );
    for (const name in own) assert.equal(project.read(name), own[name]);
    assert.match((await project.publish('--dev'))['index.html'], /Field notes/);
  });

  it('asks for brocsmith from where the running copy came', async () => {
    const project = new Project();
    const copy = project.path('node_modules/brocsmith');
    for (const name of ['package.json', 'build/lib', 'fixtures/site/data'])
      fs.copySync(join(ROOT, name), join(copy, name));
    fs.symlinkSync(fs.realpathSync(join(ROOT, 'node_modules')), join(copy, 'node_modules'), 'junction');
    for (const [site, request, expected] of [
      ['a', 'file:packed.tgz', `file:${project.path('packed.tgz').replaceAll(sep, '/')}`],
      ['b', 'git+file:///repository', 'git+file:///repository'],
      ['c', undefined, `^${fs.readJsonSync(join(ROOT, 'package.json')).version}`],
    ]) {
      project.write({ 'package.json': JSON.stringify({ devDependencies: { brocsmith: request } }) });
      await project.node([join(copy, 'build/lib/cli/bin.js'), 'init', site]);
      assert.equal(JSON.parse(project.read(`${site}/package.json`)).dependencies.brocsmith, expected);
    }
  });

  for (const folder of ['笔记', 'brocsmith']) {
    it(`starts at --cwd, and finds a name that npm accepts for "${folder}"`, async () => {
      const project = new Project({ 'sites/keep.txt': '' });
      assert.equal((await project.cli(['init', folder, '--cwd', 'sites'])).code, 0);
      assert.equal(JSON.parse(project.read(`sites/${folder}/package.json`)).name, 'site');
    });
  }

  for (const [what, path] of [
    ['a Brocfile', 'site/Brocfile.ts'],
    ['the last file to be written', 'site/src/index.md'],
    ['a file where a folder must go', 'site/public'],
    ['a file in place of the folder', 'site'],
  ]) {
    it(`refuses ${what}, and writes nothing`, async () => {
      const project = new Project({ [path]: 'Mine.' });
      const { code, stdout, stderr } = await project.cli(['init', 'site']);

      assert.deepEqual({ code, stdout }, { code: 1, stdout: '' });
      assert.ok(stderr.includes(`this is in the way:\n    ${join(path)}\n`), stderr);
      assert.deepEqual(project.contents('.'), { [path]: 'Mine.' });
    });
  }

  it('does not write through a link that leads nowhere', async function () {
    if (process.platform === 'win32') this.skip();
    const project = new Project();
    fs.symlinkSync('elsewhere.txt', project.path('.gitignore'));
    const { code, stderr } = await project.cli(['init']);

    assert.equal(code, 1);
    assert.match(stderr, /in the way:\n +\.gitignore\n/);
    assert.deepEqual(fs.readdirSync(project.cwd), ['.gitignore']);
  });

  it('takes back what it wrote when a later file cannot be written', async () => {
    const project = new Project({
      'site/src/mine.md': 'Mine.',
      'full-disk.cjs': `const fs = require('node:fs');
        const { writeFileSync } = fs;
        fs.writeFileSync = (file, contents, options) => {
          if (file.endsWith('guide.md') && contents.length > 0) throw Object.assign(new Error(), { code: 'ENOSPC' });
          writeFileSync(file, contents, options);
        };
        require('node:module').syncBuiltinESMExports();`,
    });
    const { code, stderr } = await project.cli(['init', 'site'], { NODE_OPTIONS: '--require ./full-disk.cjs' });

    assert.equal(code, 1);
    assert.match(stderr, /guide\.md: the disk is full\. Nothing was written\./);
    assert.deepEqual(project.contents('site'), { 'src/mine.md': 'Mine.' });
  });

  it('refuses a second run with a short list, and keeps edits', async () => {
    const project = await Starter.create();
    project.edit('Brocfile.ts', 'Field notes', 'My notes');
    const before = project.contents('.');
    const { code, stderr } = await project.cli(['init']);

    assert.equal(code, 1);
    assert.match(stderr, /these are in the way:\n +Brocfile\.ts\n(.*\n){7} +and \d+ more\n/);
    assert.deepEqual(project.contents('.'), before);
  });
});
