import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import fs from 'fs-extra';
import { pidNamespace } from '../../build/lib/disk/processes.js';
import { blog, post } from '../support/blog.js';
import { afterTest, BIN, failure, Project } from '../support/project.js';
import { shareProcess } from '../support/shared-process.js';

const SABOTEUR = new URL('../support/saboteur.js', import.meta.url).href;
const BROCFILE = `import { metal } from 'brocsmith';
export default metal('src', (_, ctx) => ctx.each('**', ({ text }) => ({ text: text + '!' })), { cacheKey: 1 });`;

/** Three states of a site. The middle one has files that neither of the others has, which so must not be left over. */
const STATES = [
  { same: 's', edit: 'first', 'gone/a': 'a', turns: 'file' },
  { same: 's', edit: 'second', 'brief/in/b': 'b', 'turns/c': 'c', short: 'lived' },
  { same: 's', edit: 'third', turns: 'file' },
];
const outputOf = (state) => Object.fromEntries(Object.entries(state).map(([path, text]) => [path, `${text}!`]));

function enter(project, state) {
  project.write({
    src: null,
    ...Object.fromEntries(Object.entries(state).map(([path, text]) => [`src/${path}`, text])),
  });
}

const leftovers = (project) =>
  Object.keys(project.contents('.brocsmith')).filter((path) => /\.tmp$|lock(\.\w+)?$|pending|replaced/.test(path));

/** Breaks the build from the first state to the second at every moment in turn, then builds the third. */
async function atEveryMoment(kind, check) {
  const project = new Project({ 'Brocfile.mjs': BROCFILE });
  for (let moment = 1; ; moment++) {
    enter(project, STATES[0]);
    await project.cli(['build']);
    enter(project, STATES[1]);
    const result = await project.node(['--import', SABOTEUR, BIN, 'build'], { SABOTAGE: `${kind} ${moment}` });
    if (Number(/changes: (\d+)/.exec(result.stdout)?.[1]) < moment)
      return assert.ok(moment > 10, `Only ${moment} moments.`);
    check(result, project.contents());
    enter(project, STATES[2]);
    const { code, stderr } = await project.cli(['build']);
    assert.deepEqual(
      [moment, code, stderr, project.contents(), leftovers(project)],
      [moment, 0, '', outputOf(STATES[2]), []],
    );
  }
}

describe('faults', function () {
  this.timeout(600_000);
  shareProcess();

  it('a kill at any change on disk leaves no half-written file, and nothing over after the next build', async () => {
    await atEveryMoment('kill', ({ code }, output) => {
      assert.equal(code, 'SIGKILL');
      for (const [path, text] of Object.entries(output)) {
        if (path.startsWith('.brocsmith-staging') || path.endsWith('/')) continue;
        assert.ok(
          STATES.slice(0, 2).some((state) => outputOf(state)[path] === text),
          `${path} holds ${text}`,
        );
      }
    });
  });

  it('a disk that fills up at any moment gives a clear message, and a whole old or new output', async () => {
    await atEveryMoment('full', ({ code, stderr }, output) => {
      assert.match(stderr, code === 0 ? /^warning.*the disk is full/s : /^error.*the disk is full/);
      assert.deepEqual(output, outputOf(STATES[code === 0 ? 1 : 0]));
    });
  });

  it('kills at random moments of a build with threads do no harm', async () => {
    const project = new Project(blog(520));
    const started = performance.now();
    await project.spawn(['build']);
    const duration = performance.now() - started;
    const expected = project.contents();
    const [original, count] = [project.read('layouts/post.hbs'), Number(process.env.KILLS ?? 6)];
    for (let share = 0; share < count; share++) {
      project.write({ 'layouts/post.hbs': `${share} {{{contents}}}`, ...post(999) });
      const build = spawn(process.execPath, [BIN, 'build'], { cwd: project.cwd, stdio: 'ignore' });
      const exited = once(build, 'exit');
      await sleep((duration * (share + Math.random())) / count);
      build.kill('SIGKILL');
      await exited;
      project.write({ 'layouts/post.hbs': original, 'src/posts/post-999.md': null });
      assert.equal((await project.spawn(['build'])).stderr, '');
      assert.deepEqual(project.contents(), expected);
    }
  });

  it('builds at the same time harm neither output nor cache', async () => {
    const project = new Project(blog(40));
    for (let round = 0; round < 3; round++) {
      project.write(post(round, { title: `Round ${round}` }));
      const results = await Promise.all([1, 2, 3].map(() => project.spawn(['build'])));
      assert.deepEqual(
        results.map(({ code, stderr }) => [code, stderr]),
        [
          [0, ''],
          [0, ''],
          [0, ''],
        ],
      );
    }
    assert.doesNotMatch((await project.spawn(['build', '--verbose'])).stdout, / ran /);
    await project.spawn(['build', 'clean', '--no-cache']);
    assert.deepEqual([project.contents(), leftovers(project)], [project.contents('clean'), []]);
  });

  for (const [name, holder] of Object.entries({
    'with a free process id': `4194000 ${hostname()} x//${pidNamespace().group}`,
    'with our own process id': `${process.pid} ${hostname()} x//${pidNamespace().group}`,
    'in the form of 0.1': '1 another-machine x',
    'with noise': 'noise',
  })) {
    it(`the lock ${name} of a dead process does not block`, async () => {
      const project = new Project({ 'src/a': 'a', '.brocsmith/lock': holder, 'cache/cache.lock': holder });
      for (const lock of ['.brocsmith/lock', 'cache/cache.lock'])
        fs.utimesSync(project.path(lock), Date.now() / 1000 - 5, Date.now() / 1000 - 5);
      await project.build('src', { outputPath: 'dist', cacheDir: 'cache' });
      assert.deepEqual(project.contents(), { a: 'a' });
    }).timeout(20_000);
  }

  it('an unreadable source is named', async () => {
    const project = new Project({ 'src/a': '', 'src/secret': '' });
    fs.chmodSync(project.cwd, 0o755);
    fs.chmodSync(project.path('src/secret'), 0);
    // Nothing is unreadable to root.
    if (process.geteuid?.() === 0) {
      process.seteuid(65534);
      afterTest(() => process.seteuid(0));
    }
    const { path, reason } = await failure(project.build('src'));
    assert.deepEqual([path, reason], ['src/secret', 'It cannot be read: permission is denied.']);
  });

  it('a callback that never settles is named, also while a timer keeps the process alive', async () => {
    const stuck = "metal([], () => new Promise(() => setInterval(() => {}, 50)), { name: 'stuck' })";
    const project = new Project({ 'Brocfile.mjs': `import { metal } from 'brocsmith';\nexport default ${stuck};` });
    const { code, stderr } = await project.spawn(['build'], { BROCSMITH_TIMEOUT: '0.2' });
    assert.equal(code, 1);
    assert.match(stderr, /stuck failed\n.*no progress for 0\.2 s/);
  });
});
