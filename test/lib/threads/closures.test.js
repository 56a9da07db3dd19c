import assert from 'node:assert/strict';
import { Project } from '../../support/project.js';

/** `note` is bound, so that its `isMainThread` is no part of a node's key. */
const HEAD = `
import { appendFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { metal, rewrite } from 'brocsmith';
const note = ((what) => appendFileSync(new URL('threads.log', import.meta.url), (isMainThread ? 'main ' : 'worker ') + what + '\\n')).bind();
note('loads');
`;

/** With BROCSMITH_TEST_THREADS even these few files go to workers, and the main thread waits until they have taken some. */
function site(brocfile, count = 12) {
  const files = Array.from({ length: count }, (_, at) => [`src/${at}.txt`, `page ${at}`]);
  const project = new Project({ ...Object.fromEntries(files), 'Brocfile.js': HEAD + brocfile });
  return {
    project,
    async build(workers, variables = { BROCSMITH_TEST_THREADS: 'yes' }) {
      project.write({ dist: null, '.brocsmith/cache': null, '.brocsmith/written': null, 'threads.log': '' });
      const { code, stdout, stderr } = await project.cli(['build'], { BROCSMITH_WORKERS: workers, ...variables });
      const notes = new Set(project.read('threads.log').trim().split('\n'));
      return { outcome: { code, stderr, files: project.contents() }, stdout, notes };
    },
  };
}

describe('closures under the command', () => {
  it('give the same files and warnings with 0, 1 and 3 workers, and the Brocfile prints once', async () => {
    const { build } = site(`
      console.log('Loading.');
      console.error('Still loading.');
      const end = '!';
      const shouted = rewrite('src', (text, file, ctx) => {
        note('rewrites');
        if (file.path < '2') ctx.warn('Early.');
        return text.toUpperCase() + end + ctx.files['0.txt'];
      }, { cacheKey: 1, store: false });
      export default metal(shouted, async (files, ctx) => {
        const count = Object.keys(files).length;
        await ctx.each('**', ({ path, text }) => {
          note('maps');
          return { path: 'in/' + path, text: text + count, emit: { all: text } };
        });
        await ctx.gather((key, items) => ({ files: [{ path: key, parts: items }] }));
      }, { cacheKey: 1 });`);
    const alone = await build('0');
    assert.equal(alone.outcome.files['in/3.txt'], 'PAGE 3!page 012');
    assert.deepEqual([...alone.notes], ['main loads', 'main rewrites', 'main maps']);
    assert.match(alone.outcome.stderr, /^Still loading\.\n.*Early\./s);
    for (const workers of ['1', '3']) {
      const { outcome, stdout, notes } = await build(workers);
      assert.deepEqual(outcome, alone.outcome);
      assert.deepEqual(stdout.match(/Loading\./g), ['Loading.']);
      assert.ok(notes.has('worker rewrites') && notes.has('worker maps'), [...notes].join());
    }
  });

  it("follow what a lazy node read for its module's options, also where a worker made the result", async () => {
    const { project } = site(`
      const module = new URL('./add.js', import.meta.url);
      const add = (_files, ctx) => ctx.each('**', { module, options: ctx.inputs.end.files['end.txt'] });
      export default metal('src', add, { cacheKey: 1, uses: { end: 'end.txt' }, lazy: { pattern: '**', text: true } });`);
    project.write({ 'add.js': 'export default ({ text }, end) => ({ text: text + end });' });
    for (const end of ['!', '?']) {
      project.write({ 'end.txt': end });
      await project.cli(['build'], { BROCSMITH_WORKERS: '1', BROCSMITH_TEST_THREADS: 'yes' });
      assert.deepEqual(
        Object.values(project.contents()).map((text) => text.at(-1)),
        Array(12).fill(end),
      );
    }
  });

  it('take their values from the main thread if the Brocfile differs from load to load', async () => {
    const { build } = site(`
      const stamp = isMainThread ? ' main' : ' worker';
      const captured = rewrite('src', (text) => text + stamp);
      const keyed = rewrite(captured, (text) => text + stamp, { cacheKey: 1 });
      const called = rewrite(keyed, (text, _file, ctx) => text + ctx.call('stamp'), { calls: { stamp: () => stamp } });
      export default rewrite(called, isMainThread ? (text) => text + '.' : (text) => text + '?');`);
    const { outcome, notes } = await build('1');
    const ends = new Set(Object.values(outcome.files).map((text) => text.replace(/page \d+/, '')));
    assert.deepEqual([[...ends], notes.has('worker loads')], [[' main main main.'], true]);
  });

  it('run on the main thread if the Brocfile fails on a worker', async () => {
    const { build } = site(`
      if (!isMainThread) throw new Error('Not here.');
      export default rewrite('src', (text) => text + '!');`);
    const { outcome, notes } = await build('1');
    assert.deepEqual([outcome.code, outcome.stderr, outcome.files['5.txt']], [0, '', 'page 5!']);
    assert.ok(notes.has('worker loads'));
  });

  it('give the same error wherever they fail', async () => {
    const { build } = site(`
      export default rewrite('src', (text) => {
        if (!/[01]$/.test(text)) return;
        note('fails');
        throw new Error('Not ' + text);
      }, { cacheKey: 1 });`);
    const [alone, helped] = [await build('0'), await build('1')];
    assert.match(alone.outcome.stderr, /rewrite failed on src\/0\.txt\n.*Not page 0.*also failed on src\/1\.txt/s);
    assert.deepEqual([helped.outcome, helped.notes.has('worker fails')], [alone.outcome, true]);
  });

  it('start no thread in a small build', async () => {
    const { build } = site(`
      process.on('worker', () => note('starts a thread'));
      export default rewrite('src', (text) => text + '!');`);
    const { outcome, notes } = await build('3', {});
    assert.deepEqual([outcome.files['1.txt'], [...notes]], ['page 1!', ['main loads']]);
  });
});
