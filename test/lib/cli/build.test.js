import assert from 'node:assert/strict';
import fs from 'fs-extra';
import { BIN, Project, page } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';

const IMPORTS =
  "import { merge, metal, source } from 'brocsmith';\nimport { frontMatter, layouts, markdown } from 'brocsmith/nodes';\n";
const SITE = {
  'Brocfile.ts': `${IMPORTS}\nconst folder: string = 'src';\nexport default source(folder)\n  .pipe(frontMatter)\n  .pipe(markdown)\n  .pipe(layouts);\n`,
  'src/a.md': page({ title: 'A', layout: 'post.hbs' }, 'Text'),
  'layouts/post.hbs': '{{title}}: {{{contents}}}',
};
const BUILT = { 'a.html': 'A: <p>Text</p>\n' };

describe('brocsmith build', () => {
  shareProcess();

  it('builds a TypeScript Brocfile, and says in one line what it wrote', async () => {
    const project = new Project(SITE);
    const { code, stdout, stderr } = await project.spawn(['build']);
    assert.deepEqual([code, stderr, project.contents()], [0, '', BUILT]);
    assert.match(stdout, /^built {2}dist for production: 1 written, 0 unchanged, 0 removed in [\d.]+ m?s\n$/);
    const again = await project.cli(['build', '--verbose'], { DEBUG: 'brocsmith*' });
    assert.match(
      again.stdout,
      /^node +time +processed +reused\n(.+\n)*markdown +cached +\d+ ms +0 +1\n(.+\n)*built.* 0 written, 1 unchanged/,
    );
    assert.match(again.stderr, /brocsmith:markdown cached in \d+ ms: 0 processed, 1 reused/);
  });

  it('loads no heavy library when everything is in the cache', async () => {
    const spy = `import { Session } from 'node:inspector';
      const session = new Session(), urls = [];
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
      session.post('Debugger.enable');
      process.on('exit', () => console.log(urls.join('\\n')));`;
    const project = new Project({ ...SITE, 'spy.mjs': spy });
    const libraries = async () => {
      const { stdout } = await project.node(['--import', './spy.mjs', BIN, 'build']);
      return [...new Set(stdout.match(/(?<=node_modules\/)[^/]+/g))];
    };
    assert.ok((await libraries()).includes('esbuild'));
    assert.deepEqual(await libraries(), []);
  });

  const brocfiles = {
    'Brocfile.mts':
      "export default async ({ env }: { env: string }) => (await import('brocsmith')).metal([], () => ({ env }));",
    'Brocfile.mjs': "import { metal } from 'brocsmith';\nexport default ({ env }) => [metal([], () => ({ env }))];",
    'Brocfile.js': "module.exports = ({ env }) => require('brocsmith').metal([], () => ({ env }));",
    'Brocfile.cjs':
      "exports.__esModule = true; exports.default = ({ env }) => require('brocsmith').metal([], () => ({ env }));",
  };
  for (const [name, code] of Object.entries(brocfiles)) {
    it(`gives ${name} its environment`, async () => {
      const project = new Project({ [name]: code });
      for (const [flags, env] of [
        [[], 'production'],
        [['--dev'], 'development'],
        [['-e', 'test'], 'test'],
      ]) {
        await project.cli(['build', ...flags]);
        assert.deepEqual(project.contents(), { env });
      }
    });
  }

  it('takes the folders from its flags, and keeps no cache when told so', async () => {
    const project = new Project({
      'site/other.mjs': "export default 'src';",
      'site/Brocfile.js': "export default 'src';",
      'site/src/a': '',
    });
    await project.cli(['build', 'one', '--brocfile-path', 'site/other.mjs', '--no-cache']);
    await project.cli(['--cwd', 'site', 'build', '--output-path=two', '--no-cache']);
    assert.deepEqual([project.contents('one'), project.contents('site/two')], [{ a: '' }, { a: '' }]);
    assert.equal(fs.existsSync(project.path('site/.brocsmith/cache')), false);
  });

  it("does not serve an old result after the user's own helper has changed", async () => {
    const project = new Project({
      'Brocfile.ts': `${IMPORTS}import { word } from './lib/word';\nexport default metal([], () => ({ a: word() }), { cacheKey: 1 });`,
    });
    for (const word of ['old', 'new']) {
      project.write({ 'lib/word.ts': `export const word = (): string => '${word}';` });
      await project.spawn(['build']);
      assert.deepEqual(project.contents(), { a: word });
    }
  });

  const brocfile = (code) => ({ 'Brocfile.ts': IMPORTS + code });
  const mistakes = {
    'a missing layout': [
      { 'src/a.md': page({ title: 'A', date: 1, layout: 'pots.hbs' }) },
      'layouts failed on src/a.md:4\n  The layout "pots.hbs" is not in layouts/. Did you mean "post.hbs"?\n  node created at Brocfile.ts:8\n',
    ],
    'a missing folder': [{ layouts: null }, 'The folder "layouts" does not exist.'],
    'broken front matter': [
      { 'src/a.md': '---\na: 1\nb: 2\nc: d: e\n---\n' },
      'frontMatter failed on src/a.md:4\n  The YAML cannot be read',
    ],
    'a throwing callback': [
      brocfile("const fail = () => { throw new Error('Oh.'); };\nexport default metal('src', fail);"),
      'Oh.\n  thrown at Brocfile.ts:3\n  node created at Brocfile.ts:4',
    ],
    'a colliding path': [{ 'src/a.html': '' }, 'Both src/a.html and src/a.md would become "a.html".'],
    'an unknown option': [
      brocfile("export default layouts('src', { dirctory: 'x' });"),
      'Did you mean "directory"?\n  node created at Brocfile.ts:3',
    ],
    'a Brocfile that exports nothing': [brocfile(''), 'Brocfile.ts\n  The default export must be a node'],
    'a syntax error': [brocfile('export default (;'), 'Brocfile.ts:3\n  Unexpected ";"'],
    'a Brocfile that throws': [
      brocfile('export default () => missing;'),
      'Brocfile.ts:3\n  ReferenceError: missing is not defined',
    ],
    'no Brocfile': [{ 'Brocfile.ts': null }, 'There is no Brocfile.ts'],
    'a callback that never settles': [
      brocfile("export default metal('src', () => new Promise(() => {}), { name: 'stuck' });"),
      'stuck failed\n  Its callback never finished',
    ],
  };
  for (const [name, [edits, message]] of Object.entries(mistakes)) {
    it(`explains ${name}, and leaves the output as it was`, async () => {
      const project = new Project({ ...SITE, 'dist/a.html': BUILT['a.html'] });
      project.write(edits);
      // Only a process of its own runs out of things to do.
      const { code, stdout, stderr } = await project[name.includes('never settles') ? 'spawn' : 'cli'](['build']);
      assert.ok(stderr.startsWith('error  ') && stderr.includes(message), stderr);
      assert.doesNotMatch(stderr, /^\s+at /m);
      assert.deepEqual([code, stdout, project.contents()], [1, '', BUILT]);
    });
  }

  it('fails on a warning with --strict, also one from the cache, and leaves the output as it was', async () => {
    const project = new Project({
      'Brocfile.js': `${IMPORTS}export default metal('src', (_, ctx) =>
        ctx.each('**', ({ text }) => { if (text === 'odd') ctx.warn('It is odd.'); }), { cacheKey: {} });`,
      'src/a.txt': 'even',
    });
    assert.equal((await project.cli(['build', '--strict'])).code, 0);
    project.write({ 'src/a.txt': 'odd' });
    for (const _run of ['afresh', 'from the cache']) {
      const { code, stderr } = await project.spawn(['build', '--strict']);
      assert.deepEqual([code, project.contents()], [1, { 'a.txt': 'even' }]);
      assert.match(
        stderr,
        /^warning {2}metal on src\/a.txt\n {2}It is odd.\nerror {2}.*a warning, and --strict allows none/,
      );
    }
    assert.deepEqual([(await project.cli(['build'])).code, project.contents()], [0, { 'a.txt': 'odd' }]);
  });

  it('shows the stack with --verbose', async () => {
    const { stderr } = await new Project({ ...SITE, 'src/a.html': '' }).cli(['build', '--verbose']);
    assert.match(stderr, /^\s+at /m);
  });

  for (const [args, message] of [
    [['biuld'], /Did you mean "build"/],
    [['build', '--verbos'], /Did you mean "--verbose"/],
    [['build', '--output-path'], /needs a value/],
    [['build', 'a', 'b'], /Write: brocsmith build \[target\]/],
    [['build', '--prod', '--dev'], /cannot be both/],
  ]) {
    it(`exits with 2 for "${args.join(' ')}"`, async () => {
      const { code, stderr } = await new Project(SITE).cli(args);
      assert.equal(code, 2);
      assert.match(stderr, message);
    });
  }
});
