import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from 'brocsmith';
import fs from 'fs-extra';
import { BIN, failure, Project } from '../../support/project.js';
import { eventually, served, started } from '../../support/server.js';

/** A write through a hard link from elsewhere sends no event to the file's own folder, as on a mount that sends none. */
function silently(project, name, text) {
  fs.ensureLinkSync(project.path(name), project.path(`elsewhere/${name}`));
  fs.writeFileSync(project.path(`elsewhere/${name}`), text);
}

describe('watching by polling', () => {
  it('finds edits that send no event, and files and folders that come and go', async () => {
    const project = new Project({ 'src/a.txt': 'one' });
    const { shows, builds } = await served(project, 'src', { poll: 10 });
    for (const text of ['two', 'six']) {
      silently(project, 'src/a.txt', text);
      await shows('/a.txt', text);
    }
    project.write({ 'src/deep/er/b.txt': 'b' });
    await shows('/deep/er/b.txt', 'b');
    silently(project, 'src/deep/er/b.txt', 'c');
    await shows('/deep/er/b.txt', 'c');
    fs.moveSync(project.path('src/deep'), project.path('src/moved'));
    await shows('/deep/er/b.txt', 404);
    await shows('/moved/er/b.txt', 'c');
    project.write({ src: null });
    project.write({ 'src/a.txt': 'anew' });
    await shows('/a.txt', 'anew');
    await eventually(async () => {
      const count = builds.length;
      await sleep(200);
      assert.equal(builds.length, count);
    });
  });

  it('follows the Brocfile and what it reads, for build --watch', async () => {
    const brocfile = (name) => `import { readFileSync } from 'node:fs'; import { metal } from 'brocsmith';
      const text = readFileSync('word', 'utf8'); export default metal([], () => ({ ${name}: text }));`;
    const project = new Project({ 'Brocfile.js': brocfile('a'), word: 'one' });
    await started(project, ['build', '--watch', '--poll', '10', 'out']).prints(/watching/);
    silently(project, 'word', 'two');
    await eventually(() => assert.deepEqual(project.contents('out'), { a: 'two' }));
    silently(project, 'Brocfile.js', brocfile('b'));
    await eventually(() => assert.deepEqual(project.contents('out'), { b: 'two' }));
  });

  it('refuses a wrong interval, and a flag that would do nothing', async () => {
    const project = new Project({ 'Brocfile.js': "export default 'src';" });
    for (const [args, message] of [
      ['build -w --poll 2s', /milliseconds from 1 up, not "2s"/],
      ['build --poll', /needs --watch/],
      ['serve --poll --no-watch', /not both/],
    ]) {
      const { code, stderr } = await project.node([BIN, ...args.split(' ')]);
      assert.equal(code, 2);
      assert.match(stderr, message);
    }
    assert.match((await failure(serve('src', { poll: 0 }))).message, /from 1 up/);
  });
});
