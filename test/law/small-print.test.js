// What docs/guarantees.md says, and no test of a single area shows.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { metal } from 'brocsmith';
import {
  collections,
  frontMatter,
  layouts,
  markdown,
  metalsmith,
  permalinks,
  regexReplace,
  remote,
} from 'brocsmith/nodes';
import fs from 'fs-extra';
import { withLock } from '../../build/lib/disk/lock.js';
import { Inline } from '../support/broccoli.js';
import { intercept, systemError } from '../support/disk.js';
import { afterTest, BIN, failure, Project, page } from '../support/project.js';

/** Until the test ends, `object[name]` is what `make` makes of the real one. */
function replace(object, name, make) {
  const before = Object.getOwnPropertyDescriptor(object, name);
  Object.defineProperty(object, name, { value: make(object[name]), configurable: true, writable: true });
  afterTest(() => (before ? Object.defineProperty(object, name, before) : delete object[name]));
}

/** The files of a first build, and of the next after `edits`. */
async function twoBuilds(files, node, edits) {
  const project = new Project(files);
  const builder = project.builder(node);
  const first = { ...(await builder.build()).files };
  project.write(edits);
  return [first, { ...(await builder.build()).files }];
}

async function serving(answer) {
  const server = createServer((_request, response) => answer(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/a.txt`;
}

const sync = (project, input = 'src') => project.build(input, { outputPath: 'dist' });
const sha256 = (text, encoding) => createHash('sha256').update(text).digest(encoding);
const RECORD = `.brocsmith/written/${sha256('dist', 'hex').slice(0, 16)}`;

describe('the small print', () => {
  describe('of the promises', () => {
    it('gives the same output however a directory is listed', async () => {
      const posts = ['b', 'A', 'é', '10', '9', 'in/c'].map((name) => [`src/${name}.md`, page({ date: '2026-01-01' })]);
      const project = new Project({
        ...Object.fromEntries(posts),
        'layouts/list.hbs': '{{#each collections.all}}{{url}} {{/each}}{{next.url}}',
      });
      const site = markdown(frontMatter('src'))
        .pipe(collections, { all: '**' })
        .pipe(layouts, { default: 'list' })
        .pipe(metal, (files) => ({ ...files, list: Object.keys(files).join() }));
      const expected = Object.entries((await project.build(site)).files);
      let turned = 0;
      intercept('readdirSync', (real, ...args) => ++turned && real(...args).reverse());
      assert.deepEqual(Object.entries((await project.build(site)).files), expected);
      assert.ok(turned >= 3);
    });

    it('drops stored results for another callback, another Node and another brocsmith', async () => {
      const brocfile = (mark) => `import { metal } from 'brocsmith';
        export default metal([], () => ({ a: '${mark}' + process.pid }), { cacheKey: 1 });`;
      const project = new Project({
        'node.cjs': "Object.defineProperty(process, 'version', { value: 'v99.0.0' });",
        'brocsmith.cjs': `const fs = require('node:fs'), real = fs.readFileSync;
          fs.readFileSync = (file, ...rest) => (String(file).endsWith('code-hash') ? Buffer.from('next') : real(file, ...rest));
          require('node:module').syncBuiltinESMExports();`,
      });
      const outputs = [];
      for (const [mark, ...others] of [['a'], ['a'], ['b'], ['b', 'node'], ['b', 'node', 'brocsmith']]) {
        project.write({ 'Brocfile.mjs': brocfile(mark) });
        const { stderr } = await project.node([...others.flatMap((name) => ['-r', `./${name}.cjs`]), BIN, 'build']);
        assert.equal(stderr, '');
        outputs.push(project.read('dist/a'));
      }
      assert.deepEqual(
        outputs.map((output) => outputs.indexOf(output)),
        [0, 0, 2, 3, 4],
      );
    });

    it('tries a source four times', async () => {
      const project = new Project({ 'src/a.bin': '\0' });
      let tries = 0;
      const churn = metal('src', () => project.write({ 'src/a.bin': `\0${++tries}` }), { volatile: true });
      assert.equal((await failure(sync(project, churn))).path, 'src/a.bin');
      assert.equal(tries, 4);
    });
  });

  describe('of the output folder', () => {
    it('builds on after the copies were deleted', async () => {
      const project = new Project({ 'src/a': 'a', 'dist/a': 'mine' });
      await sync(project);
      project.write({ '.brocsmith/replaced': null, 'dist/a': 'again' });
      await sync(project);
      assert.deepEqual(Object.values(project.contents('.brocsmith/replaced')), ['again']);
    });

    it('keeps the newest copies even if they are over 200 MB', async () => {
      const project = new Project({ 'src/a': 'a', 'dist/a': '' });
      fs.truncateSync(project.path('dist/a'), 210_000_000);
      const [, folder] = /Copies are in (\S+)\./.exec((await sync(project)).warnings[0].message);
      assert.equal(fs.statSync(project.path(`${folder}a`)).size, 210_000_000);
    });

    it('takes an equal file for its own where there is no record', async () => {
      const project = new Project({ 'src/a': 'a', 'src/b': 'b', 'dist/a': 'a', 'dist/b': 'b' });
      await sync(project);
      project.write({ 'src/b': null });
      assert.deepEqual([(await sync(project)).warnings, project.contents()], [[], { a: 'a' }]);
    });

    it('does not write over a module that the Brocfile imports', async () => {
      const project = new Project({
        'dist/mine.mjs': 'export default "built";',
        'Brocfile.mjs': `import { metal } from 'brocsmith';
          import text from './dist/mine.mjs';
          export default metal([], () => ({ 'mine.mjs': text }));`,
      });
      const { code, stderr } = await project.cli(['build']);
      assert.match(stderr, /dist\/mine\.mjs/);
      assert.deepEqual([code, project.contents()], [1, { 'mine.mjs': 'export default "built";' }]);
    });

    it('moves each file from the staging folder, and announces it first', async () => {
      const project = new Project({ 'src/a': 'text' });
      const moves = [];
      intercept('renameSync', (real, from, to) => {
        if (to === project.path('dist/a')) moves.push([from, JSON.parse(project.read(`${RECORD}.pending.json`))]);
        real(from, to);
      });
      await sync(project);
      const [[from, pending]] = moves;
      assert.ok(from.startsWith(project.path('dist/.brocsmith-staging')), from);
      assert.deepEqual(pending, [['a', sha256('text', 'base64url').slice(0, 22)]]);
      assert.equal(fs.existsSync(project.path(`${RECORD}.pending.json`)), false);
    });

    it('tries a blocked move for 20 seconds on Windows', async () => {
      replace(process, 'platform', () => 'win32');
      const { rename } = await import('../../build/lib/disk/move.js?windows');
      let waited = 0;
      replace(Atomics, 'wait', () => (_array, _at, _value, ms) => (waited += ms));
      intercept('renameSync', () => assert.fail(systemError('EACCES')));
      assert.throws(() => rename('a', 'b'), { code: 'EACCES' });
      assert.equal(Math.floor(waited / 1000), 20);
    });

    it('takes over from another machine after a minute of silence', async () => {
      const project = new Project({ lock: '1 elsewhere name/kernel/group' });
      fs.utimesSync(project.path('lock'), Date.now() / 1000 - 61, Date.now() / 1000 - 61);
      assert.equal(await withLock(project.path('lock'), () => 'taken', AbortSignal.timeout(40_000)), 'taken');
    });
  });

  describe('of your code', () => {
    it('sees a file that a library read only if dependOn names it', async () => {
      for (const [tells, expected] of [
        [true, 'new'],
        [false, 'old'],
      ]) {
        const node = metal([], (_files, ctx) => {
          if (tells) ctx.dependOn('note');
          return { a: fs.readFileSync(`${ctx.cwd}/note`, 'utf8') };
        });
        assert.equal((await twoBuilds({ note: 'old' }, node, { note: 'new' }))[1].a, expected);
      }
    });

    it('does not copy a class instance', async () => {
      const tide = new (class Tide {})();
      const { data } = await new Project().build(metal([], (_files, ctx) => void Object.assign(ctx.data, { tide })));
      assert.equal(data.tide, tide);
    });

    it("follows the machine's zone in local time only", async () => {
      const project = new Project({
        'src/a.md': '---\ndate: 2026-03-04\n---\n',
        'Brocfile.mjs': `import { metal } from 'brocsmith';
          import { frontMatter } from 'brocsmith/nodes';
          const days = ({ date }) => ({ days: [date.getUTCDate(), date.getDate()].join() });
          export default metal(frontMatter('src'), (_files, ctx) => days(ctx.meta['a.md']));`,
      });
      await project.cli(['build'], { TZ: 'America/Adak' });
      assert.deepEqual(project.contents(), { days: '4,3' });
    });

    it('does not call a named helper to check it', async () => {
      const project = new Project({
        'src/a.html': '',
        'layouts/page.hbs': '{{note}}',
        'helpers.mjs': 'export const note = () => globalThis.smallPrintNote;',
      });
      const builder = project.builder(layouts('src', { default: 'page', helpers: './helpers.mjs' }));
      replace(globalThis, 'smallPrintNote', () => 'old');
      await builder.build();
      globalThis.smallPrintNote = 'new';
      assert.equal((await builder.build()).files['a.html'], 'old');
    });
  });

  describe('outside the law', () => {
    it('lets a Metalsmith plugin count on, unless a function makes it anew', async () => {
      const counting = (count) => (files) => {
        files.count = { contents: Buffer.from(String(++count)) };
      };
      const countAfterEdit = async (plugins) =>
        (await twoBuilds({ 'src/a': '1' }, metalsmith('src', plugins), { 'src/a': '2' }))[1].count;
      assert.deepEqual([await countAfterEdit([counting(0)]), await countAfterEdit(() => [counting(0)])], ['2', '1']);
    });

    it('lets a Broccoli plugin count on', async () => {
      const plugin = new Inline(['src'], ({ output, builds }) => output.writeFileSync('count', String(builds)));
      const [first, second] = await twoBuilds({ 'src/a': '1' }, plugin, { 'src/a': '2' });
      assert.equal(second.count - first.count, 1);
    });

    it('lets a Markdown extension count on, unless a named module makes it', async () => {
      const make = (count = 0) => ({ hooks: { postprocess: () => String(++count) } });
      const files = { 'src/a.md': '', 'src/b.md': '', 'count.mjs': `export default ${make};` };
      const afterEdit = async (extension) =>
        Object.values((await twoBuilds(files, markdown('src', { extensions: [extension] }), { 'src/a.md': 'A' }))[1]);
      assert.deepEqual(await afterEdit(make()), ['3', '2']);
      assert.deepEqual(await afterEdit('./count.mjs'), ['1', '1']);
    });

    it('asks the server within maxAge when there is no cache', async () => {
      let answers = 0;
      const url = await serving((response) => response.end(String(++answers)));
      const project = new Project({
        'Brocfile.mjs': `import { remote } from 'brocsmith/nodes';\nexport default remote('${url}', { maxAge: 1e9 });`,
      });
      const outputs = [];
      for (const flags of [[], [], ['--no-cache']]) {
        await project.cli(['build', ...flags]);
        outputs.push(project.read('dist/a.txt'));
      }
      assert.deepEqual(outputs, ['1', '1', '2']);
    });
  });

  describe('of files', () => {
    it('tells binary files by their first 8 KB', async () => {
      const files = {
        pdf: '%PDF-1.4',
        zero: `${'a'.repeat(8191)}\0`,
        both: Buffer.from([1, 0xe9]),
        'text, late zero': `${'a'.repeat(8192)}\0`,
        'text, control': '\x01',
        'text, invalid': Buffer.from([0xe9]),
      };
      const texts = metal('.', (_files, ctx) => ctx.each('**', ({ isText }) => (isText ? undefined : null)));
      assert.deepEqual(Object.keys((await new Project(files).build(texts)).files), [
        'text, control',
        'text, invalid',
        'text, late zero',
      ]);
    });

    it('warns of a binary page, and of no other binary file', async () => {
      const { warnings } = await new Project({ 'src/a.md': 'a\0', 'src/a.png': '\0' }).build(frontMatter('src'));
      assert.deepEqual(
        warnings.map(({ path }) => path),
        ['src/a.md'],
      );
    });

    it('writes a changed page as UTF-8, and says so in it', async () => {
      const project = new Project({ 'src/a.html': Buffer.from('\ufeff<meta charset="utf-16">é', 'utf16le') });
      await sync(
        project,
        metal('src', (files) => ({ 'a.html': `${files['a.html']}!` })),
      );
      assert.equal(project.read('dist/a.html'), '<meta charset="utf-8">é!');
    });

    it('copies no permission but the executable bit', async () => {
      const project = new Project({ 'src/run.sh': '' });
      fs.chmodSync(project.path('src/run.sh'), 0o500);
      await sync(project);
      assert.equal(fs.statSync(project.path('dist/run.sh')).mode & 0o700, 0o700);
    });

    it('copies a large asset in pieces', async () => {
      const project = new Project({ 'src/film.mp4': Buffer.alloc(5_000_000), 'src/a.md': '' });
      const sizes = [];
      intercept('readFileSync', (real, file, ...rest) => {
        if (String(file).endsWith('.mp4')) sizes.push(Infinity);
        return real(file, ...rest);
      });
      intercept('readSync', (real, ...args) => sizes[sizes.push(real(...args)) - 1]);
      await project.build(markdown('src'), { outputPath: 'dist', cacheDir: 'cache' });
      assert.equal(Math.max(...sizes), 2 ** 20);
      assert.equal(fs.statSync(project.path('dist/film.mp4')).size, 5_000_000);
    });
  });

  describe('of the limits', () => {
    it('gives the replace nodes 5,000 ms', async () => {
      let spent = 0;
      replace(performance, 'now', (real) => () => real.call(performance) + spent);
      replace(process, 'threadCpuUsage', () => () => ({ user: spent * 1000, system: 0 }));
      const taking = (ms) => {
        const slowly = () => {
          spent += ms;
          return 'b';
        };
        return regexReplace('src', { subs: [{ search: 'a', replace: slowly }] });
      };
      const project = new Project({ 'src/a': 'a' });
      await project.build(taking(5000));
      assert.match((await failure(project.build(taking(5001)))).reason, /after 5000 ms.*raise timeout/);
    });

    it('gives an answer to remote 50 MB', async () => {
      const body = gzipSync(Buffer.alloc(50_000_001), { level: 1 });
      const url = await serving((response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(body));
      assert.match((await failure(new Project().build(remote(url)))).reason, /over 50000000 bytes.*"maxSize"/);
    });

    it('gives an answer to remote 30 seconds', async () => {
      const url = await serving(() => {});
      const isWhole = (ms) => ms > 29_000 && ms <= 30_000;
      replace(
        globalThis,
        'setTimeout',
        (real) =>
          (run, ms, ...rest) =>
            real(run, isWhole(ms) ? 20 : ms, ...rest),
      );
      assert.match((await failure(new Project().build(remote(url)))).reason, /after 30000 ms.*"timeout"/);
    });

    it('gives a callback 300 seconds', async () => {
      const waits = [];
      replace(globalThis, 'setInterval', (real) => (tick, ms) => real(() => waits.push(ms) && tick(), 1));
      const { reason } = await failure(new Project().build(metal([], () => new Promise(() => {}))));
      assert.match(reason, /no progress for 300 s.*BROCSMITH_TIMEOUT/);
      assert.ok(waits.reduce((sum, ms) => sum + ms) >= 300_000);
    });

    it('nests data 1,000 levels', async () => {
      const nesting = (levels) =>
        metal([], (_files, ctx) => {
          ctx.data.deep = JSON.parse(`${'['.repeat(levels)}[]${']'.repeat(levels)}`);
        });
      await new Project().build(nesting(1000));
      assert.match((await failure(new Project().build(nesting(1001)))).reason, /nested over 1000 deep/);
    });

    it('takes a permalink of 4,096 characters', async () => {
      const placing = (length) =>
        permalinks(metal([], (_files, ctx) => ctx.write('a.html', '', { permalink: 'a'.repeat(length) })));
      await new Project().build(placing(4096));
      assert.match((await failure(new Project().build(placing(4097)))).reason, /over 4096/);
    });
  });

  describe('of the record', () => {
    it('is written as the manual says, with --no-cache too', async () => {
      const project = new Project({ 'src/a': 'a', 'Brocfile.mjs': "export default 'src';" });
      await project.cli(['build', '--no-cache']);
      project.write({ 'src/Found': 'found', 'dist/Found': 'found' });
      await project.cli(['build', '--no-cache']);
      const text = project.read(`${RECORD}.json`);
      const { version, output, tree, check, spellings, files, ...others } = JSON.parse(text);
      const short = (of) => sha256(of, 'base64url').slice(0, 22);
      assert.deepEqual(
        [version, output, typeof tree, check, spellings, others],
        [1, 'dist', 'string', short(text.slice(text.indexOf('"spellings"'))), [['found', ['Found']]], {}],
      );
      const rows = Object.fromEntries(files.map(([path, ...row]) => [path, row]));
      const { size, mtimeMs, ctimeMs, ino } = fs.statSync(project.path('dist/a'));
      assert.deepEqual(rows.a, [short('a'), size, Math.round(mtimeMs * 1000), Math.round(ctimeMs * 1000), ino]);
      assert.deepEqual([rows.Found[0], rows.Found.slice(5)], [short('found'), [1]]);
    });
  });
});
