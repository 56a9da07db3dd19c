import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { afterTest, failure, Project, processed } from '../../support/project.js';

/** The main thread dawdles over each file until a worker has done one. That makes the work long, and gives a thread time to start. */
const TASK = `
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { END } from './end.ts';

export async function shout(file: { path: string; text: string }, { onWorker, wait, failsAt }: Record<string, string>, ctx: any) {
  const mark = new URL('mark', import.meta.url);
  if (!isMainThread) {
    writeFileSync(mark, '');
    if (onWorker === 'exit') process.exit(3);
    if (onWorker === 'throw') throw new Error('Not here.');
  }
  for (let naps = 0; wait && naps < 100 && !existsSync(mark); naps++) await sleep(5);
  if (failsAt && file.path.endsWith(failsAt)) throw new Error('Not this one.');
  if (file.path.endsWith('99.txt')) ctx.warn('Nearly round.');
  return { text: file.text.toUpperCase() + END, meta: { isMainThread, when: new Date(0) } };
}`;

function projectOf(count) {
  const files = Object.fromEntries(Array.from({ length: count }, (_, i) => [`src/${i}.txt`, `page ${i}`]));
  return new Project({ ...files, 'task.ts': TASK, 'end.ts': "export const END: string = '!';" });
}

const shout = (options = {}) =>
  metal('src', (_, ctx) => ctx.each('**', { module: 'task.ts', export: 'shout', options }), {
    name: 'shout',
    cacheKey: options,
  });
const threadsOf = ({ meta }) =>
  [...new Set(Object.values(meta).map(({ isMainThread }) => (isMainThread ? 'main' : 'worker')))].sort();

function withWorkers(count) {
  const before = process.env.BROCSMITH_WORKERS;
  process.env.BROCSMITH_WORKERS = count;
  afterTest(() => {
    if (before === undefined) delete process.env.BROCSMITH_WORKERS;
    else process.env.BROCSMITH_WORKERS = before;
  });
}

describe('a module in ctx.each', () => {
  beforeEach(() => withWorkers(2));

  it('starts no thread for a small batch', async () => {
    let started = 0;
    const count = () => started++;
    process.on('worker', count);
    const result = await projectOf(30).build(shout());
    process.off('worker', count);
    assert.deepEqual([started, threadsOf(result), result.files['1.txt']], [0, ['main'], 'PAGE 1!']);
  });

  it('spreads a large batch over threads, with the same result', async () => {
    const project = projectOf(600);
    const spread = await project.build(shout({ wait: true }));
    withWorkers(0);
    const alone = await project.build(shout());
    assert.deepEqual([threadsOf(spread), threadsOf(alone)], [['main', 'worker'], ['main']]);
    assert.deepEqual(
      [spread.files, spread.warnings, spread.meta['599.txt'].when],
      [alone.files, alone.warnings, new Date(0)],
    );
    assert.equal(spread.warnings.length, 6);
  });

  it('is remembered per file, until a module that it imports changes', async () => {
    const project = projectOf(3);
    const build = () => project.build(shout(), { cacheDir: 'cache' });
    await new Promise((resolve) => setTimeout(resolve, 20));
    await build();
    project.write({ 'src/0.txt': 'new' });
    assert.deepEqual(processed(await build()), { shout: 1 });
    project.write({ 'end.ts': "export const END = '?';" });
    assert.equal((await build()).files['1.txt'], 'PAGE 1?');
  });

  for (const onWorker of ['throw', 'exit']) {
    it(`does on the main thread the files at which a worker meets "${onWorker}"`, async () => {
      const result = await projectOf(600).build(shout({ onWorker, wait: true }));
      assert.deepEqual([threadsOf(result), result.warnings.length], [['main'], 6]);
      assert.ok(Object.values(result.files).every((text) => /^PAGE \d+!$/.test(text)));
    });
  }

  it('reports the same error with any number of threads', async () => {
    const project = projectOf(600);
    const spread = await failure(project.build(shout({ failsAt: '7.txt', wait: true })));
    withWorkers(0);
    assert.equal(spread.reason, (await failure(project.build(shout({ failsAt: '7.txt' })))).reason);
    assert.match(
      `${spread.path} ${spread.reason}`,
      /^src\/107\.txt Not this one\..*also failed on src\/117\.txt, .*, and perhaps on more/s,
    );
  });

  it('names a missing module or export', async () => {
    const using = (task) => failure(projectOf(1).build(metal('src', (_, ctx) => ctx.each('**', task))));
    assert.match((await using({ module: 'none.js' })).reason, /none\.js does not exist/);
    assert.match((await using({ module: 'task.ts', export: 'shot' })).reason, /Did you mean "shout"/);
  });
});

describe('a module in ctx.gather', () => {
  const LIST = `
    import { existsSync, writeFileSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { isMainThread } from 'node:worker_threads';
    import { END } from './end.ts';

    export default async function list(key: string, items: any[], { wait, fails }: any, ctx: any) {
      const mark = new URL('mark', import.meta.url);
      if (!isMainThread) writeFileSync(mark, '');
      if (!isMainThread && fails) throw new Error('Not here.');
      while (wait && !existsSync(mark)) await sleep(5);
      if (key.endsWith('99')) ctx.warn(key);
      const files = [{ path: key, parts: [...items, END], meta: { isMainThread } }];
      return { files, emit: { items, [key]: new Date(0), bytes: Buffer.from(key) } };
    }`;
  const listing = (options = {}) =>
    metal(
      'src',
      async (_, ctx) => {
        await ctx.each('**', ({ path, text }) => ({
          emit: { [`list ${Number.parseInt(path, 10)}`]: text.repeat(99) },
        }));
        await ctx.gather({ module: 'list.ts', options });
        await ctx.gather((key, items) => {
          const values = items.flatMap(({ value }) => (key === 'items' ? value.map((item) => item.value) : value));
          return { files: [{ path: `all/${key}`, text: JSON.stringify(values) }] };
        });
      },
      { name: 'listing', cacheKey: options },
    );
  const withList = (count) => {
    const project = projectOf(count);
    project.write({ 'list.ts': LIST });
    return project;
  };
  const listsOf = ({ meta }) => ({ meta: Object.values(meta).filter((each) => 'isMainThread' in each) });

  beforeEach(() => withWorkers(2));

  it('spreads many keys over threads, with the same result', async () => {
    const project = withList(600);
    const spread = await project.build(listing({ wait: true }));
    withWorkers(0);
    const alone = await project.build(listing());
    assert.deepEqual([threadsOf(listsOf(spread)), threadsOf(listsOf(alone))], [['main', 'worker'], ['main']]);
    assert.deepEqual([spread.files, spread.warnings], [alone.files, alone.warnings]);
    assert.deepEqual([spread.files['list 7'], spread.warnings.length], [`${'page 7'.repeat(99)}!`, 6]);
  });

  it('is remembered per key, until a module that it imports changes', async () => {
    const project = withList(3);
    const build = () => project.build(listing(), { cacheDir: 'cache' });
    await build();
    project.write({ 'src/1.txt': 'new' });
    // The file, its key, and the one key after that whose items have changed.
    assert.equal(processed(await build()).listing, 3);
    project.write({ 'end.ts': "export const END: string = '?';" });
    assert.match((await build()).files['list 2'], /2\?$/);
  });

  it('does on the main thread the keys that fail on another', async () => {
    const result = await withList(600).build(listing({ wait: true, fails: true }));
    assert.deepEqual([threadsOf(listsOf(result)), listsOf(result).meta.length], [['main'], 600]);
  });
});
