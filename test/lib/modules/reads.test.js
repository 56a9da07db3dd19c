import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { layouts } from 'brocsmith/nodes';
import { Project } from '../../support/project.js';
import { eventually, started } from '../../support/server.js';

const READS = (name) => `import { readFileSync } from 'node:fs';
  const word = readFileSync(new URL('word.txt', import.meta.url), 'utf8') + (process.env.TIDE_MARK ?? '');
  ${name}`;

describe('a named module', () => {
  const task = (_files, ctx) => ctx.each('**', { module: 'code.mjs' });
  for (const [name, code, node] of [
    ['helpers', 'export const say = () => word;', layouts('src', { default: 'page', helpers: './code.mjs' })],
    ['a task', 'export default () => ({ text: word });', metal('src', task, { cacheKey: {} })],
  ])
    it(`is loaded again when a file or a variable that it read changes, as ${name}`, async () => {
      const project = new Project({ 'src/a.html': '', 'layouts/page.hbs': '{{say}}', 'code.mjs': READS(code) });
      const said = async (word) => {
        project.write({ 'word.txt': word });
        return (await project.build(node, { cacheDir: 'cache' })).files['a.html'];
      };
      assert.deepEqual([await said('low'), await said('high')], ['low', 'high']);
      process.env.TIDE_MARK = '!';
      assert.equal(await said('high').finally(() => delete process.env.TIDE_MARK), 'high!');
    });
});

describe('a file that a helper reads', () => {
  it('is watched, also when the page came from the cache', async () => {
    const project = new Project({
      'src/a.html': '',
      'layouts/page.hbs': '{{#note}}{{/note}}',
      'note.txt': 'ebb',
      'Brocfile.mjs': `import fs from 'node:fs/promises';
        import { layouts } from 'brocsmith/nodes';
        export default layouts('src', { default: 'page', helpers: { note: () => fs.readFile('note.txt', 'utf8') } });`,
    });
    await project.cli(['build']);
    await started(project, ['build', '--watch']).prints(/watching/);
    project.write({ 'note.txt': 'flood' });
    await eventually(() => assert.equal(project.read('dist/a.html'), 'flood'));
  });

  it('counts for a function that is not called again to check it', async () => {
    const project = new Project({
      'src/a.html': '',
      'layouts/page.hbs': '{{note}}',
      'code.mjs': `import { readFileSync } from 'node:fs';
        export const note = () => readFileSync(new URL('note.txt', import.meta.url), 'utf8');`,
      'Brocfile.mjs': `import { layouts } from 'brocsmith/nodes';
        export default layouts('src', { default: 'page', helpers: './code.mjs' });`,
    });
    for (const note of ['ebb', 'flood']) {
      project.write({ 'note.txt': note });
      await project.cli(['build']);
      assert.equal(project.read('dist/a.html'), note);
    }
  });
});

describe("a project's code", () => {
  it('is not taken to import what it only prints', async () => {
    const project = new Project({
      'Brocfile.ts': `import { metal } from 'brocsmith';
        // import(\`./\${name}\`)
        const line = (name: string): string => \`await import('./\${name}'); import a from './dist/a.js';\`;
        export default metal([], () => (console.log('ran'), { 'a.js': line('b') }), { cacheKey: {} });`,
    });
    assert.match((await project.cli(['build'])).stdout, /^ran/);
    assert.doesNotMatch((await project.cli(['build'])).stdout, /^ran/);
  });

  it('runs again after an install that wrote no lock file', async () => {
    const project = new Project({
      'Brocfile.mjs': `import { metal } from 'brocsmith';
        export default metal([], () => ({ a: String(process.pid) }), { cacheKey: {} });`,
    });
    const outputs = [];
    for (const record of ['1', '1', '2']) {
      project.write({ 'node_modules/.package-lock.json': record });
      await project.cli(['build']);
      outputs.push(project.read('dist/a'));
    }
    assert.deepEqual([outputs[0] === outputs[1], outputs[1] === outputs[2]], [true, false]);
  });

  it('has its own files and lines in stack traces, and a map for debuggers', async () => {
    const project = new Project({
      'fail.ts': 'type Unused = string;\n\nexport function fail(): never {\n  throw new Error("Aground.");\n}',
      'Brocfile.ts': `import { metal } from 'brocsmith';
        import { fail } from './fail.ts';
        export default metal([], () => { console.log(new Error().stack); fail(); });`,
    });
    assert.match((await project.cli(['build', '--verbose'])).stderr, /at fail \(\S+fail\.ts:4:/);
    const { stdout } = await project.cli(['build'], { NODE_OPTIONS: '--enable-source-maps' });
    assert.match(stdout, /Brocfile\.ts:3:/);
  });
});
