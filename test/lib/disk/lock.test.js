import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'fs-extra';
import { withLock } from '../../../build/lib/disk/lock.js';
import { afterTest, Project } from '../../support/project.js';

const LOCK = new URL('../../../build/lib/disk/lock.js', import.meta.url).href;
/** It is so busy that it never touches its lock. */
const HOLDER = `import { writeSync } from 'node:fs'; import { withLock } from '${LOCK}';
await withLock('lock', () => { writeSync(1, 'held'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); });`;

const waits = (file) =>
  assert.rejects(
    withLock(file, () => {}, AbortSignal.timeout(200)),
    { name: 'TimeoutError' },
  );
const age = (file, seconds) => fs.utimesSync(file, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);

describe('a lock', () => {
  it('stays with a busy holder that has our process id in another container, and is free once that is dead', async () => {
    const project = new Project();
    const file = project.path('lock');
    const holder = spawn(process.execPath, ['--input-type=module', '-e', HOLDER], { cwd: project.cwd });
    afterTest(() => holder.kill('SIGKILL'));
    await once(holder.stdout, 'data');
    // Only Linux has containers that share a folder and a kernel.
    if (process.platform === 'linux') {
      project.write({
        lock: project
          .read('lock')
          .replace(/^\d+/, process.pid)
          .replace(/[^/]+$/, 'another'),
      });
    }
    age(file, 3600);
    await waits(file);
    holder.kill('SIGKILL');
    assert.equal(await withLock(file, () => 'taken', AbortSignal.timeout(40_000)), 'taken');
    assert.deepEqual(fs.readdirSync(project.cwd), []);
  });

  it('stays with a holder on another machine that has been silent for some seconds', async () => {
    const project = new Project({ lock: `${process.pid} elsewhere name/kernel/group` });
    age(project.path('lock'), 20);
    await waits(project.path('lock'));
  });

  it('is not removed by a holder that has lost it', async () => {
    const project = new Project();
    await withLock(project.path('lock'), () => project.write({ lock: '1 elsewhere name/kernel/group' }));
    assert.deepEqual(fs.readdirSync(project.cwd), ['lock']);
  });
});
