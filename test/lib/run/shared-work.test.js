import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { afterTest, Project } from '../../support/project.js';
import { eventually, served } from '../../support/server.js';

/** Gives a function that edits, builds with a new builder, and tells which files the callback was called for. */
function building(callback, files = {}) {
  const project = new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b', 'src/c.txt': 'c', ...files });
  return async (edits = {}, calls = {}) => {
    const called = [];
    project.write(edits);
    const each = (_files, ctx) =>
      ctx.each('*.txt', (file) => {
        called.push(file.path);
        return callback(file, ctx);
      });
    const result = await project.build(metal('src', each, { cacheKey: {}, calls }), { cacheDir: 'cache' });
    return { called, files: result.files, warnings: result.warnings };
  };
}

describe('ctx.memo', () => {
  it('works once, and makes its reads those of every file that asks', async () => {
    let count = 0;
    const header = (ctx) =>
      ctx.memo('header', () => {
        count++;
        return ctx.memo('inner', () => `${ctx.files['header.md']}`);
      });
    const build = building(({ path }, ctx) => (path === 'b.txt' ? undefined : { text: header(ctx) }), {
      'src/header.md': 'H',
    });
    assert.deepEqual(Object.values((await build()).files), ['H', 'b', 'H', 'H']);
    assert.equal(count, 1);
    assert.deepEqual((await build({ 'src/header.md': 'I' })).called, ['a.txt', 'c.txt']);
  });

  it('counts the reads of work that throws, and gives its warnings to each file', async () => {
    const build = building((_file, ctx) => {
      ctx.memo('warns', () => ctx.warn('Look.'));
      try {
        return { text: ctx.memo('throws', () => ctx.files['late.md'].trim()) };
      } catch {}
    });
    assert.deepEqual(
      (await build()).warnings.map(({ path }) => path),
      ['src/a.txt', 'src/b.txt', 'src/c.txt'],
    );
    assert.equal((await build({ 'src/late.md': 'late' })).files['c.txt'], 'late');
  });
});

describe('ctx.call', () => {
  it('redoes only the files whose calls answer otherwise, whatever the function captures', async () => {
    const build = building(({ text }, ctx) => ({ text: ctx.call('word', text) }));
    const from = (words) => ({ word: (key) => words[key] ?? key });
    await build({}, from({ a: 'one' }));
    assert.deepEqual((await build({}, from({ a: 'one' }))).called, []);
    const { called, files } = await build({}, from({ a: 'one', c: 'three' }));
    assert.deepEqual([called, files['c.txt']], [['c.txt'], 'three']);
  });

  it('checks a call with a page and a long text by giving them again', async () => {
    const given = [];
    const calls = { look: (page, text) => void given.push([page.url, text.length]) };
    const build = building(({ path }, ctx) =>
      path === 'a.txt' ? ctx.call('look', ctx.page('b.txt'), 'é'.repeat(999)) : undefined,
    );
    await build({}, calls);
    assert.deepEqual((await build({}, calls)).called, []);
    assert.deepEqual(given, [
      ['/b.txt', 999],
      ['/b.txt', 999],
    ]);
  });

  it('knows a self-contained function by its text', async () => {
    const build = building(({ text }, ctx) => (text === 'b' ? { text: ctx.call('change', text) } : undefined));
    await build({}, { change: (text) => text.toUpperCase() });
    assert.deepEqual((await build({}, { change: (text) => text.toUpperCase() })).called, []);
    const { called, files } = await build({}, { change: (text) => text.repeat(2) });
    assert.deepEqual([called, files['b.txt']], [['b.txt'], 'bb']);
  });

  it('redoes the files whose calls cannot be recorded, and no others', async () => {
    const made = [];
    const calls = { make: (text) => (made.push(text) && text === 'a' ? new WeakSet() : text) };
    const build = building(({ text }, ctx) => void (text === 'c' ? ctx.call(() => 1) : ctx.call('make', text)));
    await build({}, calls);
    assert.deepEqual((await build({}, calls)).called, ['a.txt', 'c.txt']);
  });
});

describe('ctx.env', () => {
  it('makes a variable a dependency of the file that read it', async () => {
    const build = building(({ text }, ctx) =>
      text === 'b' ? { text: ctx.env('BROCSMITH_TEST_WORD') ?? 'none' } : undefined,
    );
    await build();
    process.env.BROCSMITH_TEST_WORD = 'set';
    const { called, files } = await build().finally(() => delete process.env.BROCSMITH_TEST_WORD);
    assert.deepEqual([called, files['b.txt']], [['b.txt'], 'set']);
  });
});

describe('ctx.hasPassed', () => {
  it('redoes a file when its moment comes, or when the clock is put back, and no other', async () => {
    const build = building(({ text }, ctx) => ({ text: String(ctx.hasPassed(new Date(text))) }), {
      'src/a.txt': '2001-01-01',
      'src/b.txt': '2040-05-01T12:00Z',
      'src/c.txt': '2050-01-01',
    });
    const at = async (time) => {
      const { now } = Date;
      Date.now = () => Date.parse(time);
      const { called, files } = await build().finally(() => Object.assign(Date, { now }));
      return [called.join(), Object.values(files).join()];
    };
    assert.deepEqual(await at('2040-01-01'), ['a.txt,b.txt,c.txt', 'true,false,false']);
    assert.deepEqual(await at('2040-05-01T11:59Z'), ['', 'true,false,false']);
    assert.deepEqual(await at('2040-05-01T12:00Z'), ['b.txt', 'true,true,false']);
    assert.deepEqual(await at('2000-01-01'), ['a.txt,b.txt', 'false,false,false']);
  });

  it('makes a server rebuild by itself', async () => {
    const soon = new Date(Date.now() + 3_600_000);
    const server = await served(
      new Project(),
      metal([], (_files, ctx) => ({ 'a.txt': String(ctx.hasPassed(soon)) })),
    );
    assert.equal((await server.get('/a.txt')).text, 'false');
    const { now } = Date;
    Date.now = () => now() + 3_600_000;
    afterTest(() => Object.assign(Date, { now }));
    await eventually(async () => assert.equal((await server.get('/a.txt')).text, 'true'));
  });

  it('refuses what is no date', async () => {
    await assert.rejects(building((_file, ctx) => ctx.hasPassed('2040'))(), /takes a valid Date/);
  });
});

describe('ctx.import', () => {
  it('follows edits to a module and to what that imports, in a callback and in a task', async () => {
    const project = new Project({
      'src/a.txt': '',
      'word.ts': "export { word } from './inner.ts';",
      'task.ts': "export default async (file, _, ctx) => ({ text: file.text + (await ctx.import('./word.ts')).word });",
    });
    const callback = async (files, ctx) => {
      files['a.txt'] = (await ctx.import('./word.ts')).word;
      await ctx.each('*.txt', { module: './task.ts', imports: ['./word.ts'] });
    };
    for (const word of ['old', 'new']) {
      project.write({ 'inner.ts': `export const word: string = '${word}';` });
      const { files } = await project.build(metal('src', callback, { cacheKey: {} }), { cacheDir: 'cache' });
      assert.equal(files['a.txt'], word + word);
    }
  });
});
