// The cost of a rebuild follows the edit. It is counted here in what is read of the cache, never timed.
import assert from 'node:assert/strict';
import nodeFs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { merge, metal } from 'brocsmith';
import { buildAsCommand } from '../../support/engine.js';
import { afterTest, Project, processed } from '../../support/project.js';

const FILES = 6000;
const cached = { cacheDir: 'cache' };
const noise = (seed) =>
  Array.from({ length: 40 }, (_, at) => Math.imul(seed * 41 + at, 2654435761).toString(36)).join(' ');

function graph(called) {
  const each = (input, name, map) => {
    const callback = async (_files, ctx) => {
      await ctx.each('**/*.txt', (file) => {
        called.push(`${name} ${file.path}`);
        return map(file, ctx);
      });
      await ctx.gather((key, items) => ({ files: [{ path: `${key}.list`, text: `${items.length}` }] }));
    };
    return metal(input, callback, { name, cacheKey: {} });
  };
  const moved = each('src', 'move', ({ path, text }) => ({ path: `pages/${path}`, text: text.toUpperCase() }));
  return each(merge([moved, 'more']), 'check', ({ path, text }, ctx) => {
    if (path.endsWith('7.txt')) ctx.warn('Seven.');
    return { text: `${text}${'pages/0.txt' in ctx.files}`, emit: { [path.slice(0, 8).replace('/', '-')]: true } };
  });
}

/** Counts the bytes that are read at a position, as only the cache's pack is. */
function countReads() {
  const [{ readSync }, counter] = [nodeFs, { bytes: 0 }];
  nodeFs.readSync = (...args) => {
    if (typeof args[4] === 'number') counter.bytes += args[3];
    return readSync(...args);
  };
  syncBuiltinESMExports();
  afterTest(() => {
    nodeFs.readSync = readSync;
    syncBuiltinESMExports();
  });
  return counter;
}

describe('a rebuild in a new process', () => {
  it('works on what changed and loads little of the cache, whether a file is edited, added, moved or removed', async () => {
    const project = new Project({ 'more/style.css': '' });
    for (let at = 0; at < FILES; at++) project.write({ [`src/${at}.txt`]: noise(at) });
    await buildAsCommand(graph([]), { cwd: project.cwd, ...cached });
    const size = Object.values(project.contents('cache', 'latin1')).join('').length;
    const counter = countReads();
    for (const [edits, expected] of [
      [{ 'src/17.txt': 'edited' }, ['move 17.txt', 'check pages/17.txt']],
      [{ 'src/new.txt': 'new' }, ['move new.txt', 'check pages/new.txt']],
      [{ 'src/new.txt': null, 'src/newer.txt': 'new' }, ['move newer.txt', 'check pages/newer.txt']],
      [{ 'src/18.txt': null }, []],
      [{ 'more/style.css': 'a {}' }, []],
    ]) {
      const called = [];
      project.write(edits);
      counter.bytes = 0;
      const warnings = await buildAsCommand(graph(called), { cwd: project.cwd, ...cached });
      assert.deepEqual([called, warnings.length], [expected, FILES / 10]);
      assert.ok(counter.bytes > 0 && counter.bytes < size / 3, `${counter.bytes} of ${size} bytes`);
    }
  });

  it('costs later nodes nothing when a node runs again and gives the same tree', async () => {
    const project = new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b' });
    const build = () => {
      const afresh = metal('src', (_files, ctx) => ctx.each('**', ({ text }) => ({ text: text.toUpperCase() })), {
        name: 'afresh',
        cacheKey: new WeakMap(),
      });
      const later = metal(afresh, (files) => ({ all: Object.values(files).join() }), { name: 'later', cacheKey: {} });
      return project.build(later, cached);
    };
    await build();
    assert.deepEqual(processed(await build()), { afresh: 2 });
  });
});
