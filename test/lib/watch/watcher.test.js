import assert from 'node:assert/strict';
import { mkdirSync, renameSync, symlinkSync, unlinkSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isWithin } from '../../../build/lib/tree/path.js';
import { Watcher } from '../../../build/lib/watch/watcher.js';
import { afterTest, Project } from '../../support/project.js';
import { eventually } from '../../support/server.js';

function watching(project, options) {
  const seen = new Set();
  const watcher = new Watcher({
    cwd: project.cwd,
    changed: (path) => seen.add(path),
    failed: (_folder, error) => assert.ifError(error),
    ...options,
  });
  afterTest(() => watcher.close());
  /** Waits until the file, or a folder that holds it, has been reported. */
  const reports = (name) =>
    eventually(() =>
      assert.ok(
        [...seen].some((path) => isWithin(path, project.path(name))),
        name,
      ),
    );
  /** Waits until a change to the file itself is noticed. */
  const notices = (name) =>
    eventually(async () => {
      seen.clear();
      project.write({ [name]: String(Math.random()) });
      await sleep(native(options) ? 80 : 5);
      assert.ok(seen.has(project.path(name)), name);
    });
  return {
    seen,
    reports,
    notices,
    add: (kind, names, since) =>
      watcher.add(
        kind,
        names.map((name) => project.path(name)),
        since,
      ),
  };
}

const native = (options) => options?.native ?? process.platform !== 'linux';

for (const options of [{ native: false }, { native: true }]) {
  describe(`Watcher, ${options.native ? 'through @parcel/watcher' : 'folder by folder'}`, () => {
    it('reports files at any depth', async () => {
      const project = new Project({ 'src/a/b/c.txt': '' });
      const { add, notices } = watching(project, options);
      await add('trees', ['src']);
      await notices('src/a/b/c.txt');
    });

    it('finds a folder that appears, and one that is deleted and made again', async () => {
      const project = new Project();
      const { add, notices, reports, seen } = watching(project, options);
      await add('trees', ['site/src']);
      for (let round = 0; round < 2; round++) {
        seen.clear();
        project.write({ site: null, 'site/src/a/b.txt': '' });
        await reports('site/src/a/b.txt');
        await notices('site/src/a/b.txt');
      }
    });

    it('follows a link that is pointed elsewhere', async () => {
      const project = new Project({ 'one/a.txt': '', 'two/a.txt': '' });
      symlinkSync(project.path('one'), project.path('src'), 'junction');
      const { add, notices } = watching(project, options);
      await add('trees', ['src']);
      await notices('one/a.txt');
      unlinkSync(project.path('src'));
      symlinkSync(project.path('two'), project.path('src'), 'junction');
      await notices('two/a.txt');
    });

    it('reports neither neighbours nor what is skipped or excluded', async () => {
      const project = new Project({ 'src/skip/a': '', 'src/out/a': '', 'one.txt': '' });
      const skips = (_root, path) => path.includes('skip');
      const { add, seen, reports } = watching(project, { ...options, skips, excluded: [project.path('src/out')] });
      await add('trees', ['src']);
      await add('singles', ['one.txt']);
      project.write({ 'src/skip/a': '1', 'src/out/a': '1', 'two.txt': '1', 'src/last': '1' });
      await reports('src/last');
      assert.deepEqual([...seen], [project.path('src/last')]);
    });
  });
}

describe('Watcher', () => {
  it('watches inside a folder that was moved in', async () => {
    const project = new Project({ 'src/a': '', 'away/deep/er/b.txt': '' });
    const { add, notices } = watching(project);
    await add('trees', ['src']);
    renameSync(project.path('away'), project.path('src/here'));
    await notices('src/here/deep/er/b.txt');
    renameSync(project.path('src/here'), project.path('src/there'));
    await notices('src/there/deep/er/b.txt');
  });

  it('reports a place that changed between being read and being watched', async () => {
    const project = new Project({ 'calm/a': '', 'late/deep/a': '', 'gone/a': '' });
    await sleep(50);
    const readAt = Date.now();
    project.write({ 'late/deep/a': '1', 'gone/a': null });
    const { add, seen } = watching(project);
    await add('trees', ['calm', 'late'], readAt);
    await add('singles', ['gone/a'], readAt);
    assert.deepEqual([...seen], [project.path('late'), project.path('gone/a')]);
  });

  it('reports everything after more events than the system queues', async () => {
    const project = new Project({ 'src/a': '', 'src/b': '' });
    const { add, reports, notices } = watching(project);
    await add('trees', ['src']);
    for (let i = 0; i < 17_000; i++) writeFileSync(project.path(i % 2 ? 'src/a' : 'src/b'), 'x', { flag: 'r+' });
    mkdirSync(project.path('src/unseen'));
    await reports('src/unseen');
    await notices('src/unseen/c');
  });
});
