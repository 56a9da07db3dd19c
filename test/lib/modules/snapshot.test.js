import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import fs from 'fs-extra';
import { NamedCode } from '../../../build/lib/modules/by-name.js';
import { afterTest, Project, ROOT } from '../../support/project.js';
import { eventually, started } from '../../support/server.js';

const NODE = 'metal([], () => ({ out: word }), { cacheKey: {} })';
const built = async (project, ...flags) => {
  const { code, stderr } = await project.cli(['build', ...flags]);
  assert.equal(code, 0, stderr);
  return project.read('dist/out');
};

describe("the snapshot of a project's code", () => {
  /** `word.mjs` is saved after it was read, as by an editor during a slow start. */
  const SAVED = {
    'word.mjs': "export default 'old';",
    'site.mjs': `import { writeFileSync } from 'node:fs';
      import { metal } from 'brocsmith';
      import word from './word.mjs';
      if (word === 'old') writeFileSync('word.mjs', "export default 'new';");
      export default ${NODE};`,
  };

  it('is of the text that ran, for the command', async () => {
    const project = new Project({ ...SAVED, 'Brocfile.js': "export { default } from './site.mjs';" });
    assert.deepEqual([await built(project), await built(project)], ['old', 'new']);
  });

  it('is of the text that ran, for a program', async () => {
    const project = new Project({
      ...SAVED,
      'program.mjs': `import { buildTree } from 'brocsmith';
        import site from './site.mjs';
        console.log((await buildTree(site, { cacheDir: 'cache' })).files.out);`,
    });
    fs.ensureSymlinkSync(ROOT, project.path('node_modules/brocsmith'), 'junction');
    for (const word of ['old\n', 'new\n']) assert.equal((await project.node(['program.mjs'])).stdout, word);
  });

  it('gives a TSX module its own location', async () => {
    const project = new Project({
      'Brocfile.ts': `import { metal } from 'brocsmith'; import word from './parts/word.tsx'; export default ${NODE};`,
      'parts/word.tsx': 'export default import.meta.url;',
    });
    assert.equal(await built(project), pathToFileURL(project.path('parts/word.tsx')).href);
  });

  it('is not read with --no-cache, and needs no place in the project', async () => {
    const project = new Project({
      'Brocfile.js': `import { metal } from 'brocsmith';
        const { default: word } = await import('WORD'.toLowerCase());
        export default ${NODE};`,
      'node_modules/word/index.js': "module.exports = 'right';",
    });
    await built(project);
    const folder = project.path('.brocsmith/modules');
    const receipt = `${folder}/${fs.readdirSync(folder).find((name) => name.endsWith('.json'))}`;
    const inode = () => fs.statSync(receipt).ino;
    const before = inode();
    await built(project);
    assert.equal(inode(), before);
    await built(project, '--no-cache');
    assert.notEqual(inode(), before);
    // Unlike a lack of permission, this stops root too.
    project.write({ '.brocsmith/modules': null, dist: null });
    project.write({ '.brocsmith/modules': 'in the way' });
    assert.equal(await built(project, '--no-cache'), 'right');
  });

  it('loads again when a missing file arrives, not for what the load writes, and stops at an upgrade', async () => {
    const project = new Project({
      'Brocfile.js': `import fs from 'node:fs'; import { metal } from 'brocsmith'; import 'library';
        fs.appendFileSync('loads', '.');
        const word = fs.readFileSync('word.txt', 'utf8') + fs.readFileSync('loads', 'utf8');
        export default ${NODE};`,
      'node_modules/library/package.json': '{ "name": "library", "version": "1.0.0" }',
      'node_modules/library/index.js': '',
    });
    const watcher = started(project, ['build', '--watch']);
    await watcher.prints(/watching/);
    project.write({ 'word.txt': 'here' });
    await eventually(() => assert.match(project.read('dist/out'), /^here\.{2,3}$/));
    project.write({ 'node_modules/library/package.json': '{ "name": "library", "version": "2.0.0" }' });
    await watcher.prints(/"library" was changed while brocsmith was running/);
    assert.match(project.read('loads'), /^\.{2,3}$/);
  });
});

describe('code by name', () => {
  const FILES = {
    'node_modules/only-esm/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/only-esm/main.js': "export default 'package';",
    'helpers/index.ts': "import word from 'only-esm'; export default word as string;",
  };
  const resolve = (project, name) => {
    const code = new NamedCode(project.cwd, undefined);
    afterTest(() => code.close());
    return code.resolve(name);
  };

  for (const [name, decides] of [
    ['only-esm', 'node_modules/only-esm/package.json'],
    ['./helpers', 'helpers.ts'],
    ['helpers/index.ts', 'helpers/index.ts'],
  ]) {
    it(`finds ${name}, with a version that follows the code and not the place`, async () => {
      const [here, there] = [new Project(FILES), new Project(FILES)];
      const { url, version, modules } = await resolve(here, name);
      assert.equal((await import(url)).default, 'package');
      assert.ok(modules.includes(here.path(decides)));
      assert.equal((await resolve(there, name)).version, version);
      const changed = new Project({ ...FILES, [decides]: `${FILES[decides] ?? ''}\n` });
      assert.notEqual((await resolve(changed, name)).version, version);
    });
  }

  it('says what is missing', async () => {
    await assert.rejects(resolve(new Project(), '@scope/name/part'), /npm install @scope\/name\n/);
    await assert.rejects(resolve(new Project(), './gone.ts'), /The module gone.ts does not exist/);
  });
});
