import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import fs from 'fs-extra';
import { loadBrocfile } from '../../../build/lib/cli/brocfile.js';
import { modulesOf } from '../../../build/lib/modules/failed-load.js';
import { afterTest, BIN, failure, Project, ROOT } from '../../support/project.js';

const BROCCOLI = join(ROOT, 'node_modules', 'broccoli', 'dist', 'index.js');

/** A project in which Broccoli's packages and brocsmith are installed. */
function installed(files) {
  const project = new Project(files);
  for (const name of ['broccoli-funnel', 'broccoli-merge-trees', 'broccoli-plugin'])
    fs.ensureSymlinkSync(join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`), 'junction');
  fs.ensureSymlinkSync(ROOT, project.path('node_modules/brocsmith'), 'junction');
  return project;
}

/** Builds with both command lines, and gives what they agree on. */
async function buildWithBoth(project, ...flags) {
  project.write({ 'broccoli.cjs': `require(${JSON.stringify(BROCCOLI)}).cli();` });
  for (const run of [
    await project.node(['broccoli.cjs', 'build', 'theirs', ...flags]),
    await project.cli(['build', ...flags]),
  ])
    assert.equal(run.code, 0, run.stderr);
  assert.deepEqual(project.contents(), project.contents('theirs'));
  return project.contents();
}

describe('a Brocfile written for Broccoli', () => {
  it('builds unchanged: sloppy CommonJS, computed requires and a package that is not installed', async () => {
    const project = installed({
      'app/a.js': 'a',
      'Brocfile.js': `
        merge = require('broccoli-merge-trees');
        var mode = 0644;
        module.exports = function (options) {
          if (options.env === 'test') require('not-installed');
          return merge(require('./build/all')(options.env + mode));
        };`,
      'build/all.js': `module.exports = (to) => require('fs').readdirSync(__dirname + '/steps').map((name) => {
          const file = ['.', 'steps', name].join('/');
          return require(require.resolve(file))(to);
        });`,
      'build/steps/app.js': `module.exports = (to) => require('broccoli-funnel').default('app', { destDir: to });`,
    });
    assert.deepEqual(await buildWithBoth(project, '--prod'), { 'production420/a.js': 'a' });
  });

  it('is served, through an edit to a source and one to itself', async () => {
    const Brocfile = (to) => `module.exports = require('broccoli-funnel').default('app', { destDir: '${to}' });`;
    const project = installed({ 'app/a.txt': 'one', 'Brocfile.js': Brocfile('first') });
    const child = spawn(process.execPath, [BIN, 'serve', '--host', '127.0.0.1', '--port', '0'], { cwd: project.cwd });
    afterTest(() => child.kill() && once(child, 'exit'));
    let printed = '';
    child.stdout.on('data', (text) => {
      printed += text;
    });
    const serves = async (path, text) => {
      for (;;) {
        const url = /http:\/\/127\.0\.0\.1:\d+/.exec(printed)?.[0];
        if (url && (await (await fetch(`${url}/${path}`)).text()) === text) return;
        assert.equal(child.exitCode ?? child.signalCode, null);
        await pause(50);
      }
    };
    await serves('first/a.txt', 'one');
    project.write({ 'app/a.txt': 'three' });
    await serves('first/a.txt', 'three');
    project.write({ 'Brocfile.js': Brocfile('second') });
    await serves('second/a.txt', 'three');
  });

  it('takes our metal for broccoli-metal, by import and by require', async () => {
    const body = `metal('src', (files) => { files['new.js'] = files['a.js'] + 1; delete files['b.js']; })`;
    const expected = { 'a.js': 'a', 'new.js': 'a1' };
    const project = installed({
      'src/a.js': 'a',
      'src/b.js': 'b',
      'brocfile.js': `const metal = require('brocsmith').default;\nmodule.exports = ${body};`,
    });
    assert.deepEqual(await buildWithBoth(project), expected);
    project.write({ 'brocfile.js': `import metal from 'brocsmith';\nexport default () => ${body};`, dist: null });
    await project.cli(['build']);
    assert.deepEqual(project.contents(), expected);
  });
});

describe('loading a Brocfile', () => {
  const load = (project, name) => loadBrocfile({ brocfile: project.path(name), cwd: project.cwd, env: 'development' });
  const textOf = async (project, name) => (await project.build((await load(project, name)).root)).files.out;
  const HEAD = `const { metal } = require('brocsmith');\n`;

  it('follows a computed require, and loads it anew after an edit', async () => {
    const project = new Project({
      'Brocfile.js': `${HEAD}const name = './word';\nconst out = require(name);\nmodule.exports = metal([], () => ({ out }));`,
      'word.js': 'module.exports = "one";',
    });
    assert.deepEqual(
      (await load(project, 'Brocfile.js')).modules,
      ['Brocfile.js', 'word.js'].map((name) => project.path(name)),
    );
    project.write({ 'word.js': 'module.exports = "two";' });
    assert.equal(await textOf(project, 'Brocfile.js'), 'two');
    project.write({ 'word.js': null, 'word/index.js': 'module.exports = "three";' });
    assert.equal(await textOf(project, 'Brocfile.js'), 'three');
  });

  it('mixes CommonJS and TypeScript either way', async () => {
    const project = new Project({
      'Brocfile.cjs': `${HEAD}module.exports = metal([], () => ({ out: require('./typed').word }));`,
      'typed.ts': `import plain from './plain.cjs';\nexport const word: string = plain + import.meta.resolve('./x').slice(-2);`,
      'plain.cjs': 'module.exports = "one";',
    });
    assert.equal(await textOf(project, 'Brocfile.cjs'), 'one/x');
    project.write({ 'plain.cjs': 'module.exports = "two";' });
    assert.equal(await textOf(project, 'Brocfile.cjs'), 'two/x');
  });

  for (const [what, name, files, place, watched] of [
    ['a syntax error', 'Brocfile.ts', { 'Brocfile.ts': "import './a.js';", 'a.ts': '\nlet let;' }, ['a.ts', 2], 'a.ts'],
    ['a missing import', 'Brocfile.ts', { 'Brocfile.ts': "\nimport './a.js';" }, ['Brocfile.ts', 2], 'a.ts'],
    ['a missing require', 'Brocfile.js', { 'Brocfile.js': "\nrequire('./a');" }, ['Brocfile.js', 2], 'a.js'],
    ['a throw', 'Brocfile.js', { 'Brocfile.js': "require('./a');", 'a.js': '\n\nnull.x;' }, ['a.js', 3], 'a.js'],
    [
      'broken CommonJS',
      'Brocfile.js',
      { 'Brocfile.js': "require('./a');", 'a.js': '\nlet = = 1;' },
      ['a.js', 2],
      'a.js',
    ],
  ]) {
    it(`tells the line of ${what}, and what to watch`, async () => {
      const project = new Project(files);
      const error = await failure(load(project, name));
      assert.deepEqual([error.path, error.line], place);
      for (const file of [name, watched]) assert.ok(modulesOf(error).includes(project.path(file)), file);
    });
  }
});
