import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { listenForKeys } from '../../../build/lib/terminal/keys.js';
import { selfSigned } from '../../support/certificate.js';
import { Project } from '../../support/project.js';
import { eventually, servedByCommand, started } from '../../support/server.js';

const brocfile = (body, imports = '') => `import { metal } from 'brocsmith';\n${imports}\nexport default ${body};\n`;
const PLAIN = { 'Brocfile.ts': "export default 'src';", 'src/a.txt': 'a' };

describe('brocsmith serve', () => {
  it('uses an edited Brocfile and its modules without a restart', async () => {
    const project = new Project({
      'Brocfile.ts': brocfile("metal([], () => ({ 'a.txt': word }))", "import { word } from './lib/word.ts';"),
      'lib/word.ts': "export const word = 'one';",
      'src/a.txt': 'from a folder',
    });
    const { shows } = await servedByCommand(project);
    await shows('/a.txt', 'one');
    project.write({ 'lib/word.ts': "export const word = 'two';" });
    await shows('/a.txt', 'two');
    project.write(PLAIN);
    await shows('/a.txt', 'a');
    project.write({ 'src/a.txt': 'b' });
    await shows('/a.txt', 'b');
  });

  it('starts with a Brocfile that fails, and follows each way of mending it', async () => {
    const project = new Project({ 'Brocfile.ts': 'const a = 1;\nexport default = ;' });
    const { shows, prints } = await servedByCommand(project);
    await prints(/error {2}Brocfile\.ts:2\n.*1 \| const a = 1;\n {2}> 2 \| export default = ;/s);
    project.write({
      'Brocfile.ts': brocfile("metal([], () => ({ 'a.txt': word }))", "import { word } from './lib/word.js';"),
    });
    await shows('/a.txt', /lib\/word\.js/);
    project.write({ 'lib/word.js': "export const word = 'one'; throw new Error('not yet');" });
    await shows('/a.txt', /not yet/);
    project.write({ 'lib/word.js': "export const word = 'one';" });
    await shows('/a.txt', 'one');
  });

  it('still has a file in parts from the cache while the Brocfile is broken', async () => {
    const project = new Project({
      'src/a.txt': 'a'.repeat(100_000),
      'Brocfile.js': `import { metal } from 'brocsmith';
        export default metal('src', async (_, ctx) => {
          await ctx.each('**', ({ text }) => ({ emit: { all: text.toUpperCase() } }));
          await ctx.gather((path, parts) => ({ files: [{ path, parts: [...parts, '!'] }] }));
        }, { cacheKey: {} });`,
    });
    await project.cli(['build']);
    const server = await servedByCommand(project);
    project.write({ 'Brocfile.js': 'export default (' });
    await server.prints(/error/);
    assert.equal((await server.get('/all')).text, `${'A'.repeat(100_000)}!`);
  });

  it('gets out of a callback that never ends when the Brocfile is edited', async () => {
    const project = new Project(PLAIN);
    const { shows, prints } = await servedByCommand(project);
    project.write({ 'Brocfile.ts': brocfile("metal('src', () => new Promise(() => console.log('stuck')))") });
    await prints(/stuck/);
    const waiting = shows('/a.txt', 'free');
    project.write({ 'Brocfile.ts': brocfile("metal([], () => ({ 'a.txt': 'free' }))") });
    await waiting;
  });

  it('prints a warning when it first appears, and outlives a promise left unattended', async () => {
    const project = new Project({
      'Brocfile.ts': brocfile(`metal('src', (_, ctx) => ctx.each('**', ({ text }) => {
        if (text === 'odd') ctx.warn('It is odd.');
        if (text === 'stray') Promise.reject(new Error('unattended'));
      }))`),
      'src/a.txt': 'odd',
    });
    const server = await servedByCommand(project);
    project.write({ 'src/b.txt': 'stray' });
    await server.prints(/unattended/);
    project.write({ 'src/c.txt': 'odd' });
    await server.prints(/rebuilt {2}c\.txt in/);
    await server.prints(/on src\/c\.txt/);
    assert.deepEqual(server.printed.match(/warning .*/g), [
      'warning  metal on src/a.txt',
      'warning  metal on src/c.txt',
    ]);
  });

  it('ends on Ctrl-C with its cache saved, and writes no output', async () => {
    const project = new Project({
      ...PLAIN,
      'Brocfile.ts': brocfile("metal('src', () => console.log('running'), { cacheKey: 1 })"),
    });
    const server = await servedByCommand(project);
    assert.equal(await server.stop(), 0);
    assert.match(server.printed, /running/);
    assert.deepEqual(project.contents(), {});
    assert.doesNotMatch((await project.cli(['build'])).stdout, /running/);
  });

  it('ends on Ctrl-C while the Brocfile is still loading', async () => {
    const project = new Project({ 'Brocfile.ts': "export default () => new Promise(() => console.log('loading'));" });
    for (const args of [
      ['serve', '--port', '0'],
      ['build', '--watch'],
    ]) {
      const running = started(project, args);
      await running.prints(/loading/);
      assert.equal(await running.stop(), 0);
    }
  });

  it('leaves the output of an earlier build out of its sources', async () => {
    const project = new Project({ 'Brocfile.ts': "export default '.';", 'a.txt': 'a', 'dist/a.txt': 'a' });
    const { get } = await servedByCommand(project);
    assert.deepEqual([(await get('/a.txt')).status, (await get('/dist/a.txt')).status], [200, 404]);
  });

  it('does not rebuild with --no-watch', async () => {
    const project = new Project(PLAIN);
    const { get } = await servedByCommand(project, ['--no-watch']);
    project.write({ 'src/a.txt': 'b' });
    assert.equal((await get('/a.txt')).text, 'a');
  });

  it('serves HTTPS with the files beside the Brocfile, or with those named', async () => {
    const { key, cert } = selfSigned();
    const project = new Project({
      ...PLAIN,
      'ssl/server.key': key,
      'ssl/server.crt': cert,
      'k.pem': key,
      'c.pem': cert,
    });
    for (const args of [['--ssl'], ['--ssl-key', 'k.pem', '--ssl-cert', 'c.pem']]) {
      const { url, get } = await servedByCommand(project, args);
      assert.match(url, /^https:/);
      assert.equal((await get('/a.txt', { ca: cert })).text, 'a');
      project.write({ ssl: null });
    }
  });

  it('explains wrong flags and a port in use', async () => {
    const project = new Project(PLAIN);
    const { port } = new URL((await servedByCommand(project)).url);
    for (const [args, code, message] of [
      [['--port', 'x'], 2, /--port takes a number/],
      [['--ssl'], 2, /ssl\/server\.key, which does not exist.*--ssl-key/],
      [['--port', port], 1, /is in use.*--port/],
    ]) {
      const result = await project.cli(['serve', ...args]);
      assert.equal(result.code, code);
      assert.match(result.stderr, message);
    }
  });

  it('takes keys from a terminal, and gives the terminal back', () => {
    const terminal = Object.assign(new PassThrough(), {
      isTTY: true,
      setRawMode: (isRaw) => Object.assign(terminal, { isRaw }),
    });
    const done = [];
    const end = listenForKeys({ rebuild: () => done.push('rebuild'), quit: () => done.push('quit') }, terminal);
    for (const key of ['r', 'x', '\r', 'q', '\x03']) terminal.emit('data', key);
    assert.deepEqual([done, terminal.isRaw], [['rebuild', 'rebuild', 'quit', 'quit'], true]);
    end();
    assert.equal(terminal.isRaw, false);
  });
});

describe('brocsmith build --watch', () => {
  it('keeps the output in step, and the last good one through a failure', async () => {
    const project = new Project({ ...PLAIN, 'src/old/b.txt': 'b' });
    const running = started(project, ['build', 'out', '--watch']);
    await running.prints(/built {2}out for development: 2 written.*watching/s);
    project.write({ 'src/a.txt': 'new', 'src/old': null });
    await eventually(() => assert.deepEqual(project.contents('out'), { 'a.txt': 'new' }));
    project.write({ 'Brocfile.ts': "export default 'gone';" });
    await running.prints(/"gone" does not exist/);
    assert.deepEqual(project.contents('out'), { 'a.txt': 'new' });
    project.write({ 'gone/c.txt': 'c' });
    await eventually(() => assert.deepEqual(project.contents('out'), { 'c.txt': 'c' }));
    assert.equal(await running.stop('SIGTERM'), 0);
  });
});
