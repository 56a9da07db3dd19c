import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { metal } from 'brocsmith';
import { failure, Project } from '../../support/project.js';

const ABC = { 'src/a.txt': 'a', 'src/b.txt': 'b', 'src/c.txt': 'c' };

/** Builds, and gives a function that edits, builds again, and tells which files the callback was called for. */
async function watching(files, input, callback, before = () => {}) {
  const project = new Project(files);
  let called = [];
  const node = metal(input, (tree, ctx) => {
    const outer = before(tree, ctx);
    return ctx.each('*.txt', (file) => {
      called.push(file.path);
      return callback(file, ctx, outer);
    });
  });
  const builder = project.builder(node);
  await builder.build();
  return async (edits) => {
    called = [];
    project.write(edits);
    const result = await builder.build();
    return { called: called.sort(), files: result.files };
  };
}

describe('ctx.each', () => {
  it('keeps, changes, copies and drops files', async () => {
    const results = {
      'a.txt': { path: 'x/a.txt', text: 'A', meta: { n: 1 } },
      'b.txt': [{ path: 'b2.txt' }, {}],
      'c.txt': null,
    };
    const node = metal('src', (_, ctx) => ctx.each(['**', '!d.*'], ({ path }) => results[path]));
    const { files, meta } = await new Project({ ...ABC, 'src/d.txt': 'd', 'src/e.txt': 'e' }).build(node);
    assert.deepEqual(files, { 'b.txt': 'b', 'b2.txt': 'b', 'd.txt': 'd', 'e.txt': 'e', 'x/a.txt': 'A' });
    assert.deepEqual(meta['x/a.txt'], { n: 1 });
  });

  it('redoes only the edited file, and appends once', async () => {
    const edit = await watching(ABC, 'src', ({ text }) => ({ text: `${text}!` }));
    assert.deepEqual(await edit({ 'src/b.txt': 'B' }), {
      called: ['b.txt'],
      files: { 'a.txt': 'a!', 'b.txt': 'B!', 'c.txt': 'c!' },
    });
  });

  it('follows each read again after an edit that reached nearly all files of a large site', async () => {
    const pages = Array.from({ length: 600 }, (_, n) => [`src/${n}.txt`, n < 5 ? 'rare.in' : 'common.in']);
    const files = { ...Object.fromEntries(pages), 'src/rare.in': 'r', 'src/common.in': 'c' };
    const edit = await watching(files, 'src', ({ text }, ctx) => ({ text: ctx.files[text] }));
    const broad = await edit({ 'src/common.in': 'C' });
    assert.deepEqual([broad.called.length, broad.files['0.txt'], broad.files['5.txt']], [600, 'r', 'C']);
    const narrow = await edit({ 'src/rare.in': 'R' });
    assert.deepEqual([narrow.called.length, narrow.files['0.txt'], narrow.files['5.txt']], [5, 'R', 'C']);
    assert.equal((await edit({ 'src/common.in': 'D' })).files['599.txt'], 'D');
  });

  it('gives the right bytes for a text that is the end of the one before', async () => {
    const cut = (count) => metal('src', (_, ctx) => ctx.each('**', ({ text }) => ({ text: text.slice(count) })));
    const project = new Project({ 'src/a.txt': 'é🌊 and the rest of the ténder text' });
    assert.equal((await project.build(cut(3))).bytes('a.txt').toString(), ' and the rest of the ténder text');
    assert.equal((await project.build(cut(2))).bytes('a.txt').toString(), '\ufffd and the rest of the ténder text');
  });

  it('counts the time once in which several files wait together', async () => {
    const loading = () => sleep(50);
    const lazy = { pattern: '**', text: true };
    const node = metal('src', (_, ctx) => ctx.each('**', () => loading()), { name: 'waits', lazy });
    const start = performance.now();
    const { nodes } = await new Project(ABC).build(node);
    assert.ok(nodes.at(-1).ms <= performance.now() - start);
  });

  it('does not redo a file for a part that it never read', async () => {
    const edit = await watching(ABC, 'src', ({ path }) => ({ path: `x/${path}` }));
    assert.deepEqual(await edit({ 'src/b.txt': 'B' }), {
      called: [],
      files: { 'x/a.txt': 'a', 'x/b.txt': 'B', 'x/c.txt': 'c' },
    });
  });

  it('records reads of other files, also of missing ones and after an await', async () => {
    const edit = await watching({ ...ABC, 'src/a.inc': '1' }, 'src', async ({ path }, ctx) => {
      await sleep(path === 'a.txt' ? 5 : 0);
      return { text: ctx.files[path.replace('txt', 'inc')] ?? 'none' };
    });
    assert.deepEqual((await edit({ 'src/a.inc': '2' })).called, ['a.txt']);
    assert.deepEqual((await edit({ 'src/c.inc': '3' })).called, ['c.txt']);
    assert.deepEqual(await edit({ 'src/a.inc': null }), {
      called: ['a.txt'],
      files: { 'a.txt': 'none', 'b.txt': 'none', 'c.inc': '3', 'c.txt': '3' },
    });
  });

  it('records reads of data key by key', async () => {
    const withData = metal('src', (files, ctx) => {
      ctx.data.site = JSON.parse(files['site.json']);
    });
    const edit = await watching(
      { ...ABC, 'src/site.json': '{"a":{"x":1},"b":[1]}' },
      withData,
      ({ path }, { data }) => ({
        text: JSON.stringify(data.site[path[0]] ?? null),
      }),
    );
    assert.deepEqual((await edit({ 'src/site.json': '{"a":{"x":1,"y":2},"b":[1]}' })).called, ['a.txt']);
    assert.deepEqual((await edit({ 'src/site.json': '{"a":{"x":1,"y":2},"b":[2],"c":0,"d":0}' })).called, [
      'b.txt',
      'c.txt',
    ]);
  });

  it('depends on a listing only for the paths that match', async () => {
    const edit = await watching(ABC, 'src', ({ path }, ctx) =>
      path === 'a.txt' ? { text: ctx.list('*.png').join() } : undefined,
    );
    assert.deepEqual((await edit({ 'src/z.css': '' })).called, []);
    assert.deepEqual((await edit({ 'src/z.png': '' })).called, ['a.txt']);
  });

  it('redoes every file when something that was read before it changes', async () => {
    const edit = await watching(
      { ...ABC, 'src/end': '.' },
      'src',
      ({ text }, _, end) => ({ text: text + end }),
      (files) => files.end,
    );
    assert.deepEqual((await edit({ 'src/end': '?' })).files, { 'a.txt': 'a?', 'b.txt': 'b?', 'c.txt': 'c?', end: '?' });
    assert.deepEqual((await edit({ 'src/a.txt': 'A' })).called, ['a.txt']);
  });

  it('lets a node gather what its files returned, and map again', async () => {
    const node = metal('src', async (files, ctx) => {
      await ctx.each('**', ({ text }) => ({ meta: { size: text.length } }));
      ctx.data.total = Object.keys(files).reduce((sum, path) => sum + ctx.meta[path].size, 0);
      await ctx.each('**', ({ meta }) => ({ text: `${meta.size}/${ctx.data.total}` }));
    });
    const project = new Project(ABC);
    const builder = project.builder(node);
    await builder.build();
    project.write({ 'src/a.txt': 'aaa' });
    assert.deepEqual((await builder.build()).files, { 'a.txt': '3/5', 'b.txt': '1/5', 'c.txt': '1/5' });
  });

  const mistakes = {
    'a write to files': [
      (ctx) =>
        ctx.each('**', () => {
          ctx.files.x = '';
        }),
      /cannot write to files, meta or data/,
    ],
    'a write to metadata': [
      (ctx) =>
        ctx.each('**', async ({ meta }) => {
          meta.x = await 1;
        }),
      /cannot write/,
    ],
    'a write to data': [
      (ctx) =>
        ctx.each('**', () => {
          ctx.data.x = 1;
        }),
      /cannot write/,
    ],
    'a push to a list in data': [
      (ctx) => {
        ctx.data.all = [];
        const { all } = ctx.data;
        return ctx.each('**', ({ path }) => void all.push(path));
      },
      /changed ctx\.data/,
    ],
    'a nested each': [(ctx) => ctx.each('**', () => ctx.each('**', () => {})), /cannot write/],
    'a missing await': [(ctx) => void [ctx.each('**', () => {}), ctx.files['a.txt']], /await ctx\.each/],
    'a bare string': [(ctx) => ctx.each('**', ({ text }) => text), /return \{ text \}/],
    'a misspelt key': [(ctx) => ctx.each('**', () => ({ txt: '' })), /Did you mean "text"/],
    'two files for one path': [
      (ctx) => ctx.each('**', () => ({ path: 'same' })),
      /src\/a\.txt and src\/b\.txt would become "same"/,
    ],
  };
  for (const [name, [callback, message]] of Object.entries(mistakes)) {
    it(`explains ${name}`, async () => {
      assert.match((await failure(new Project(ABC).build(metal('src', (_, ctx) => callback(ctx))))).reason, message);
    });
  }

  it('reports the first failing file, the cause, and where the node was made', async () => {
    const cause = new Error('No.');
    const callback = async ({ path }) => {
      await sleep(path === 'b.txt' ? 10 : 0);
      if (path !== 'a.txt') throw cause;
    };
    const error = await failure(
      new Project(ABC).build(metal('src', (_, ctx) => ctx.each('**', callback), { name: 'picky' })),
    );
    assert.deepEqual([error.node, error.path, error.cause], ['picky', 'src/b.txt', cause]);
    assert.match(
      error.message,
      /^picky failed on src\/b\.txt\n {2}No\.\n(.*\n)? {2}It also failed on src\/c\.txt\.\n {2}node created at .*each\.test\.js:\d+$/,
    );
  });
});
