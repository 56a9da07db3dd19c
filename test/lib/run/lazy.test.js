import assert from 'node:assert/strict';
import { BuildError, metal, rewrite } from 'brocsmith';
import { buildAsCommand } from '../../support/engine.js';
import { failure, Project, processed } from '../../support/project.js';

const site = () => new Project({ 'src/a.txt': 'a', 'src/b.txt': 'b', 'src/c.md': 'c', 'src/d.bin': Buffer.of(0, 1) });
const lazy = (input, work, callback) =>
  metal(input, (_files, ctx) => ctx.each(work.pattern, (file) => callback(file, ctx)), { name: 'late', lazy: work });
const fail = (reason) => {
  throw new BuildError(reason);
};
const texts = ({ files }) => ['a.txt', 'b.txt', 'c.md'].map((path) => files[path]).join(' ');

describe('rewrite', () => {
  it('replaces the text of the text files that match, and keeps it if the callback gives nothing', async () => {
    const project = site();
    const shout = (text, { path }) => (path === 'b.txt' ? undefined : Promise.resolve(text.toUpperCase()));
    const all = await project.build(rewrite('src', shout));
    assert.deepEqual([texts(all), [...all.bytes('d.bin')]], ['A b C', [0, 1]]);
    assert.equal(texts(await project.build(rewrite('src', shout, { pattern: '*.txt' }))), 'A b c');
  });

  it('refuses a result that is no text', async () => {
    const error = await failure(site().build(rewrite('src', (text) => ({ text }))));
    assert.deepEqual([error.node, error.path], ['rewrite', 'src/a.txt']);
    assert.match(error.reason, /gives text or nothing/);
  });

  it('remembers a read of all the metadata of a file, some of which was yet to be made', async () => {
    const project = site();
    const keys = Array.from({ length: 100 }, (_, at) => `key${at}`);
    const sized = lazy('src', { pattern: 'a.txt', meta: ['size'] }, ({ text }) => ({ meta: { size: text.length } }));
    const count = (_text, _file, ctx) => String(keys.filter((key) => ctx.meta['a.txt'][key]).length);
    const build = () => project.build(rewrite(sized, count, { pattern: 'c.md' }), { cacheDir: '.cache' });
    assert.equal(texts(await build()), 'a b 0');
    assert.deepEqual(processed(await build()), {});
  });

  it('takes each file through a whole run of nodes before the next', async () => {
    const log = [];
    const step = (input, name) => rewrite(input, (_text, { path }) => void log.push(name + path), { pattern: '*.txt' });
    await site().build(step(step('src', '1'), '2'));
    assert.deepEqual(log, ['1a.txt', '2a.txt', '1b.txt', '2b.txt']);
  });

  it('redoes the files whose reads have changed, and stops where a text comes out the same', async () => {
    const project = site();
    const first = rewrite('src', (text, { path }, ctx) => text[0] + (path === 'c.md' ? ctx.files['b.txt'] : ''), {
      name: 'first',
    });
    const builder = project.builder(rewrite(first, (text) => `<${text}>`, { name: 'second' }));
    await builder.build();
    project.write({ 'src/b.txt': 'bee' });
    const result = await builder.build();
    assert.deepEqual([texts(result), processed(result)], ['<a> <b> <cbee>', { first: 2, second: 1 }]);
  });
});

describe('a lazy node', () => {
  it('sets the keys that it has named, which a later node reads', async () => {
    const sized = lazy('src', { pattern: '*.txt', meta: ['n'] }, ({ text }) =>
      text === 'a' ? { meta: { n: 1 } } : {},
    );
    const { files } = await site().build(metal(sized, (_files, ctx) => ctx.write('list', String(ctx.having('n')))));
    assert.equal(files.list, 'a.txt');
  });

  for (const [what, work, result, reason] of [
    ['moves a file', { text: true }, { path: 'z.txt' }, /cannot add, remove or move a file/],
    ['removes a file', { text: true }, null, /cannot add, remove or move a file/],
    ['adds a file', { text: true }, [{}, { path: 'z.txt' }], /cannot add, remove or move a file/],
    ['emits', { text: true }, { emit: { key: 1 } }, /cannot give "emit"/],
    ['gives text without saying so', { meta: ['n'] }, { text: 'z' }, /without lazy: \{ text: true \}/],
    ['gives bytes that are no text', { text: true }, { bytes: Buffer.of(0, 1) }, /not text/],
    ['sets another key', { meta: ['n'] }, { meta: { m: 1 } }, /cannot set "m"/],
  ]) {
    it(`fails if it ${what}`, async () => {
      const error = await failure(site().build(lazy('src', { pattern: 'a.txt', ...work }, () => result)));
      assert.deepEqual([error.node, error.path], ['late', 'src/a.txt']);
      assert.match(error.reason, reason);
    });
  }

  for (const [what, callback, reason] of [
    ['has no each', () => {}, /calls ctx.each once/],
    ['has two', (_, ctx) => ctx.each('**', () => {}).then(() => ctx.each('**', () => {})), /calls ctx.each once/],
    ['names another pattern', (_, ctx) => ctx.each('*.md', () => {}), /with the pattern of "lazy"/],
    ['returns files', (_, ctx) => ctx.each('**', () => {}).then(() => ({})), /returns nothing/],
    ['writes a file', (_, ctx) => ctx.write('z', 'z') ?? ctx.each('**', () => {}), /cannot write/],
    ['writes data', (_, ctx) => Object.assign(ctx.data, { z: 1 }) && ctx.each('**', () => {}), /cannot write/],
    ['writes after its each', (_, ctx) => ctx.each('**', () => {}).then(() => ctx.write('z', 'z')), /cannot write/],
  ]) {
    it(`fails if its callback ${what}`, async () => {
      const error = await failure(site().build(metal('src', callback, { lazy: { pattern: '**', text: true } })));
      assert.match(error.reason, reason);
    });
  }

  it('fails for a file that a later node removes, as an eager one does', async () => {
    const failing = rewrite('src', (text) => (text === 'b' ? fail('No b.') : text), { name: 'picky' });
    const error = await failure(site().build(metal(failing, (files) => void delete files['b.txt'])));
    assert.deepEqual([error.node, error.path, error.reason], ['picky', 'src/b.txt', 'No b.']);
  });

  it('has its error reported before that of a later node, which is met first', async () => {
    const failAt = (input, name, at) => rewrite(input, (text) => (text === at ? fail(at) : text), { name });
    const error = await failure(site().build(failAt(failAt('src', 'early', 'c'), 'late', 'a')));
    assert.deepEqual([error.node, error.path], ['early', 'src/c.md']);
  });

  it('names the other files on which it has failed', async () => {
    const error = await failure(
      site().build(
        rewrite(
          rewrite('src', () => fail('No.')),
          (text) => text,
        ),
      ),
    );
    assert.equal(error.reason, 'No.\nIt also failed on src/b.txt, src/c.md.');
  });

  it('is blamed for its error, also if the node that reads the text catches everything', async () => {
    const failing = rewrite('src', () => fail('No.'), { name: 'picky' });
    const catching = rewrite(failing, (_text, _file, ctx) => {
      try {
        return ctx.files['c.md'];
      } catch {
        return 'caught';
      }
    });
    assert.equal((await failure(site().build(catching))).node, 'picky');
  });

  it('gives its warnings and its error again in a new process', async () => {
    const project = site();
    const check = (text, _file, ctx) => {
      if (text === 'bad') throw new Error('Bad.');
      if (text === 'b') ctx.warn('Hm.');
    };
    const build = () => project.build(rewrite('src', check, { name: 'check' }), { cacheDir: 'cache' });
    const [first, second] = [await build(), await build()];
    assert.deepEqual(first.warnings, [{ node: 'check', path: 'src/b.txt', message: 'Hm.' }]);
    assert.deepEqual([second.warnings, processed(second)], [first.warnings, {}]);
    project.write({ 'src/a.txt': 'bad' });
    for (const _ of [1, 2]) assert.equal((await failure(build())).path, 'src/a.txt');
    project.write({ 'src/a.txt': 'a' });
    assert.deepEqual((await build()).warnings, first.warnings);
  });

  it('with store: false, has a text made again only when a later process needs it', async () => {
    const project = site();
    const log = [];
    const build = async (end) => {
      project.write({ 'end.txt': end });
      const shout = (text) => {
        log.push(text);
        return text.toUpperCase();
      };
      const first = rewrite('src', shout.bind(), { store: false, cacheKey: 1 });
      const second = rewrite(first, (text, _file, ctx) => (text === 'A' ? text + ctx.readFile('end.txt') : `${text}.`));
      await buildAsCommand(second, { cwd: project.cwd, cacheDir: 'cache', outputPath: 'dist' });
      return [log.splice(0).join(''), texts({ files: project.contents() })];
    };
    assert.deepEqual(await build('!'), ['abc', 'A! B. C.']);
    assert.deepEqual(await build('!'), ['', 'A! B. C.']);
    assert.deepEqual(await build('??'), ['a', 'A?? B. C.']);
  });

  it('with store: false, writes a lost output file again', async () => {
    const project = site();
    const graph = () => rewrite('src', (text) => text.toUpperCase(), { store: false });
    const build = () => buildAsCommand(graph(), { cwd: project.cwd, cacheDir: 'cache', outputPath: 'dist' });
    await build();
    project.write({ 'dist/b.txt': null });
    await build();
    assert.equal(texts({ files: project.contents() }), 'A B C');
  });
});

describe('the option writes', () => {
  const copy = (_, ctx) => ctx.each('a.txt', () => [{}, { path: 'z.txt' }]);
  const add = (_, ctx) => ctx.write('z.txt', 'z');

  it('lets a node do what it has said', async () => {
    const edit = (files) => {
      Object.assign(files, { 'z.txt': 'z', 'a.txt': 'A' });
      delete files['b.txt'];
    };
    const { files } = await site().build(metal('src', edit, { writes: { adds: 'z.*', changes: '*.txt' } }));
    assert.deepEqual(Object.keys(files), ['a.txt', 'c.md', 'd.bin', 'z.txt']);
  });

  for (const [what, callback, writes, reason] of [
    ['adds another file', add, { adds: 'y.txt' }, 'adds "z.txt"'],
    ['copies a file', copy, { changes: 'a.txt' }, 'adds "z.txt"'],
    ['moves a file', (_, ctx) => ctx.move('a.txt', 'z.txt'), { changes: 'a.txt' }, 'adds "z.txt"'],
    ['writes over a file', (_, ctx) => ctx.write('a.txt', 'z'), { adds: '**' }, 'changes "a.txt"'],
    ['removes a file', (files) => void delete files['c.md'], { changes: '*.txt' }, 'changes "c.md"'],
    ['sets a key', (_, ctx) => ctx.each('c.md', () => ({ meta: { n: 1 } })), {}, 'changes "c.md"'],
    ['sets data', (_, ctx) => void Object.assign(ctx.data, { n: 1 }), { changes: '**' }, 'changes data'],
  ]) {
    it(`fails a node that ${what}`, async () => {
      const error = await failure(site().build(metal('src', callback, { writes })));
      assert.equal(error.reason, `It ${reason}, which its option "writes" does not allow.`);
    });
  }

  it('is held against results from the cache when it has changed', async () => {
    const project = site();
    const build = (adds) => project.build(metal('src', add, { writes: { adds } }), { cacheDir: 'cache' });
    await build('z.txt');
    assert.deepEqual(processed(await build('z.txt')), {});
    assert.match((await failure(build('y.txt'))).reason, /adds "z.txt"/);
  });

  it('may be a function of data, which can also promise nothing', async () => {
    const project = site();
    const data = metal('src', (files, ctx) => void Object.assign(ctx.data, { adds: files['a.txt'] }));
    const builder = project.builder(metal(data, add, { writes: ({ adds }) => (adds === 'a' ? undefined : { adds }) }));
    await builder.build();
    project.write({ 'src/a.txt': 'z.txt' });
    await builder.build();
    project.write({ 'src/a.txt': 'other.txt' });
    assert.match((await failure(builder.build())).reason, /adds "z.txt"/);
  });
});

describe('ctx.startedAs', () => {
  it('finds moved files by their first path with any extension, and notices when they come, move or go', async () => {
    const project = new Project({ 'src/a.md': 'x', 'src/a.b.md': 'x', 'src/in/a.md': 'x', 'src/ask.txt': '' });
    const moved = metal('src', (_, ctx) => ctx.each('**/*.md', ({ path, text }) => ({ path: `${text}/${path}.html` })));
    const ask = (_text, _file, ctx) => String(ctx.startedAs('a.html'));
    const builder = project.builder(rewrite(moved, ask, { pattern: 'ask.txt', name: 'ask' }));
    const edited = async (files) => {
      project.write(files);
      const result = await builder.build();
      return [result.files['ask.txt'], processed(result).ask];
    };
    assert.deepEqual(await edited({}), ['x/a.md.html', 1]);
    assert.deepEqual(await edited({ 'src/b.md': 'x', 'src/in/a.md': 'other' }), ['x/a.md.html', undefined]);
    assert.deepEqual(await edited({ 'src/a.md': 'yy' }), ['yy/a.md.html', 1]);
    assert.deepEqual(await edited({ 'src/a.png': '' }), ['yy/a.md.html', 1]);
    assert.deepEqual(await edited({ 'src/a.md': null }), ['', 1]);
  });

  it('sees what the same callback has moved, and nothing that was added or copied', async () => {
    const edit = async (_, ctx) => {
      await ctx.each('a.txt', () => [{}, { path: 'copy.txt' }]);
      ctx.move('a.txt', 'z.txt');
      ctx.write('a.css', '');
      ctx.write('found', String(ctx.startedAs('a.txt')));
    };
    assert.equal((await site().build(metal('src', edit))).files.found, 'z.txt');
  });
});
