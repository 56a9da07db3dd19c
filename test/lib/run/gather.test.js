import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { failure, Project } from '../../support/project.js';

const TAGGED = { 'src/a.txt': 'red blue', 'src/b.txt': 'blue', 'src/c.txt': 'green' };
const emitWords = ({ text }) => ({ emit: Object.fromEntries(text.split(' ').map((word) => [word, text.length])) });

/** Gives a function that edits, builds with a new builder, and tells which keys were gathered. */
function gathering(files, gather, each = emitWords) {
  const project = new Project(files);
  return async (edits = {}) => {
    const keys = [];
    project.write(edits);
    const callback = async (_files, ctx) => {
      await ctx.each('*.txt', each);
      await ctx.gather((key, items) => {
        keys.push(key);
        return gather(key, items, ctx);
      });
    };
    const result = await project.build(metal('src', callback, { cacheKey: {} }), { cacheDir: 'cache' });
    return { keys, files: result.files, warnings: result.warnings };
  };
}

const listing = (key, items) => ({
  files: [{ path: `tags/${key}`, text: items.map(({ from, value }) => `${from}:${value}`).join() }],
});

describe('ctx.gather', () => {
  it('works on the keys whose items changed, in a new process too', async () => {
    const build = gathering(TAGGED, listing);
    assert.deepEqual((await build()).keys, ['blue', 'green', 'red']);
    assert.deepEqual((await build()).keys, []);
    const { keys, files } = await build({ 'src/c.txt': 'red' });
    assert.deepEqual(keys, ['red']);
    assert.deepEqual(
      [files['tags/red'], files['tags/blue'], files['tags/green']],
      ['a.txt:8,c.txt:3', 'a.txt:8,b.txt:4', undefined],
    );
    assert.deepEqual((await build({ 'src/a.txt': 'blue red' })).keys, []);
    assert.deepEqual((await build({ 'src/b.txt': null, 'src/d.txt': 'blue' })).keys, ['blue']);
  });

  it('works on a key again when what it read changes, and remembers its warnings', async () => {
    const build = gathering(TAGGED, (key, [{ from }], ctx) => {
      if (!(`${key}.md` in ctx.files)) ctx.warn(`No ${key}.`, { path: from });
    });
    await build();
    const { keys, warnings } = await build({ 'src/red.md': '' });
    assert.deepEqual(keys, ['red']);
    assert.deepEqual(
      warnings.map(({ message, path }) => `${path} ${message}`),
      ['src/a.txt No blue.', 'src/c.txt No green.'],
    );
  });

  it('joins a large file of items that it never loads', async () => {
    const long = (letter) => letter.repeat(50_000);
    const build = gathering(
      { 'src/a.txt': long('a'), 'src/b.txt': long('é') },
      (_key, items) => ({
        files: [{ path: 'all', parts: ['[', items[0], Buffer.from(','), items[1], `]${items[1].size}`] }],
      }),
      ({ text }) => ({ emit: { all: text } }),
    );
    await build();
    assert.equal((await build({ 'src/a.txt': long('c') })).files.all, `[${long('c')},${long('é')}]100000`);
  });

  it('passes values and items on to a further call', async () => {
    const callback = async (_files, ctx) => {
      await ctx.each('*.txt', emitWords);
      await ctx.gather((_key, items) => ({ emit: { all: items } }));
      await ctx.gather((key, groups) =>
        listing(
          key,
          groups.flatMap(({ value }) => value),
        ),
      );
    };
    const { files } = await new Project(TAGGED).build(metal('src', callback));
    assert.equal(files['tags/all'], 'a.txt:8,b.txt:4,c.txt:5,a.txt:8');
  });

  it('says what is wrong with a call or a result', async () => {
    const reasonOf = async (gather, each) => (await failure(gathering(TAGGED, gather, each)())).reason;
    assert.match(await reasonOf(() => ({ file: [] })), /no key "file"\. Did you mean "files"/);
    assert.match(await reasonOf(() => ({ files: [{ path: 'x' }] })), /one of "text", "bytes" and "parts"/);
    assert.match(await reasonOf(() => ({ files: [{ path: 'x', text: '' }] })), /would become "x"/);
    assert.match(await reasonOf((_key, items) => ({ files: [{ path: 'x', parts: items }] })), /A part is text/);
    assert.match(await reasonOf((_key, _items, ctx) => ctx.write('x', '')), /cannot write/);
    assert.match(await reasonOf(listing, () => ({ emit: { a() {} } })), /must be plain data/);
    const alone = metal([], (_files, ctx) => ctx.gather(() => {}));
    assert.match((await failure(new Project().build(alone))).reason, /there was none/);
  });
});
