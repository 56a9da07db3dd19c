import assert from 'node:assert/strict';
import { metal, serve } from 'brocsmith';
import fs from 'fs-extra';
import { buildAsCommand } from '../../support/engine.js';
import { afterTest, failure, Project } from '../../support/project.js';

const FILES = { 'src/a.bin': 'abc', 'src/b.bin': 'de', 'src/page.txt': 'page' };

/** `made` collects what the maker was called for. */
function graph(made, { times = 2, cacheKey = {} } = {}) {
  const repeat = async (bytes, options) => {
    made.push(String(bytes));
    if (String(bytes) === 'bad') throw new Error('It is damaged.');
    return Buffer.from(String(bytes).repeat(options.times));
  };
  const later = { by: 'repeat', options: { times } };
  return metal('src', (_files, ctx) => ctx.each('*.bin', ({ path }) => ({ path: `${path}.out`, later })), {
    name: 'repeat',
    cacheKey: [cacheKey, times],
    makers: { repeat },
  });
}

describe('contents on demand', () => {
  it('are made once for the same bytes and options, whatever else changes', async () => {
    const project = new Project(FILES);
    const build = async (options) => {
      const made = [];
      await buildAsCommand(graph(made, options), { cwd: project.cwd, cacheDir: 'cache', outputPath: 'dist' });
      return made.sort();
    };
    assert.deepEqual(await build(), ['abc', 'de']);
    project.write({ 'src/a.bin': null, 'src/c.bin': 'abc', dist: null, 'cache/cache.index': null });
    assert.deepEqual(await build({ cacheKey: 'other' }), []);
    assert.deepEqual(project.contents(), { 'b.bin.out': 'dede', 'c.bin.out': 'abcabc', 'page.txt': 'page' });
    assert.deepEqual(await build({ times: 1 }), ['abc', 'de']);

    for (const name of fs.readdirSync(project.path('cache/made'))) project.write({ [`cache/made/${name}`]: 'damaged' });
    project.write({ 'dist/b.bin.out': null });
    assert.deepEqual(await build({ times: 1 }), ['abc', 'de']);
    assert.equal(project.read('dist/b.bin.out'), 'de');
  });

  it('are dropped once the site no longer has them and they have long been unused', async () => {
    const project = new Project(FILES);
    const build = () => project.build(graph([]), { cacheDir: 'cache' });
    await build();
    for (const name of fs.readdirSync(project.path('cache/made')))
      fs.utimesSync(project.path(`cache/made/${name}`), 1, 1);
    project.write({ 'src/a.bin': 'new' });
    await build();
    assert.deepEqual(Object.values(project.contents('cache/made')).sort(), ['dede', 'newnew']);
  });

  it('are there for a later node that reads them, even if it catches errors', async () => {
    const measure = (_files, ctx) =>
      ctx.each('*.out', (file) => {
        try {
          return { meta: { size: file.size } };
        } catch {}
      });
    const { meta, bytes } = await new Project(FILES).build(metal(graph([]), measure));
    assert.deepEqual([meta['a.bin.out'].size, String(bytes('b.bin.out'))], [6, 'dede']);
  });

  it('are not made under serve until they are asked for', async () => {
    const made = [];
    const server = await serve(graph(made), { cwd: new Project(FILES).cwd, port: 0, host: '127.0.0.1', watch: false });
    afterTest(() => server.close());
    const get = async (path) => (await fetch(new URL(path, server.url))).text();
    assert.deepEqual([await get('page.txt'), made], ['page', []]);
    assert.deepEqual([await Promise.all([get('b.bin.out'), get('b.bin.out')]), made], [['dede', 'dede'], ['de']]);
  });

  it('fail the build with their node and source', async () => {
    const error = await failure(new Project({ ...FILES, 'src/b.bin': 'bad' }).build(graph([])));
    assert.deepEqual([error.node, error.path], ['repeat', 'src/b.bin']);
    assert.match(error.reason, /It is damaged/);
  });
});

describe('a slow node that starts afresh in each process', () => {
  it('says so once, with the way out', async () => {
    const brocfile = (options) => `
      import { metal } from 'brocsmith';
      export default metal([], () => new Promise((done) => setTimeout(done, 550)), ${options});`;
    const project = new Project({ 'Brocfile.mjs': brocfile("{ name: 'slow' }") });
    assert.equal((await project.cli(['build'])).stderr, '');
    project.showsSpeedHints = true;
    const said = async () => Object.values(await project.cli(['build', '--strict'])).join('\n');
    assert.equal((await said()).match(/^0\n[\s\S]*slow \(Brocfile\.mjs:3\) took .* afresh .* cacheKey/g)?.length, 1);
    project.write({ 'Brocfile.mjs': brocfile('{ cacheKey: {} }') });
    assert.doesNotMatch(await said(), /afresh/);
  });
});
