import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { metal } from 'brocsmith';
import fs from 'fs-extra';
import { Engine } from '../../../build/lib/engine/engine.js';
import { Project, processed } from '../../support/project.js';

const PAGES = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`src/${i}.txt`, `page ${i}`]));
const shout = (options = { cacheKey: 1 }) =>
  metal('src', (_, ctx) => ctx.each('**', ({ text }) => ({ text: text.toUpperCase() })), { name: 'shout', ...options });
const cached = (project, node = shout()) => project.build(node, { cacheDir: 'cache' });
const cacheFiles = (project) => fs.readdirSync(project.path('cache')).map((name) => project.path(`cache/${name}`));

describe('the cache', () => {
  it('lasts from builder to builder, per file, in two files', async () => {
    const project = new Project(PAGES);
    assert.deepEqual(processed(await cached(project)), { shout: 20 });
    assert.deepEqual(
      (await cached(project)).nodes.map(({ ran }) => ran),
      [false, false],
    );
    project.write({ 'src/3.txt': 'new' });
    const result = await cached(project);
    assert.deepEqual(
      [processed(result), result.nodes[1].reused, result.files['3.txt'], result.files['4.txt']],
      [{ shout: 1 }, 19, 'NEW', 'PAGE 4'],
    );
    assert.equal(cacheFiles(project).length, 2);
  });

  it('gives up a save that is aborted half-way, and loses nothing by it', async () => {
    const large = Array.from({ length: 400 }, (_, i) => [`src/${i}.txt`, randomBytes(8000).toString('hex')]);
    const project = new Project(Object.fromEntries(large));
    const engine = new Engine(shout(), { cwd: project.path('.'), cacheDir: 'cache' });
    await engine.build({ saveLater: true });
    const saving = new AbortController();
    const saved = engine.save(saving.signal);
    const hasPack = () => fs.existsSync(project.path('cache')) && cacheFiles(project).some((f) => f.endsWith('.pack'));
    while (!hasPack()) await nextTurn();
    saving.abort();
    assert.deepEqual([await saved, cacheFiles(project)], [[], []]);
    await engine.close();
    assert.deepEqual(processed(await cached(project)), {});
  });

  for (const [name, first, second, again] of [
    ['is used for an equal key', { a: [/x/, new Date(0)] }, { a: [/x/, new Date(0)] }, 0],
    ['is not used for another key', { a: /x/ }, { a: /y/ }, 20],
    ['is used without a key', undefined, undefined, 0],
    [
      'is not used for a key that holds a function that does more than compute',
      { sort: Math.random },
      { sort: Math.random },
      20,
    ],
  ]) {
    it(name, async () => {
      const project = new Project(PAGES);
      await cached(project, shout({ cacheKey: first }));
      assert.equal((await cached(project, shout({ cacheKey: second }))).nodes[1].processed, again);
    });
  }

  it('keeps two graphs that take turns', async () => {
    const project = new Project(PAGES);
    const runs = [];
    for (const cacheKey of ['dev', 'prod', 'dev', 'prod'])
      runs.push((await cached(project, shout({ cacheKey }))).nodes[1].ran);
    assert.deepEqual(runs, [true, true, false, false]);
  });

  it('gives back every kind of plain value', async () => {
    const value = {
      numbers: [-0, Number.NaN, Infinity, 1e21, 2n ** 70n],
      holes: [undefined, null, '', '["?",', ['?', 'x']],
      named: Object.assign([1], { metadata: { a: 1 } }),
      built: [
        new Date(5),
        /a/gi,
        new Set([1]),
        new Map([[{ k: 1 }, [2]]]),
        Buffer.from([0, 255]),
        new URL('https://example.com/a'),
      ],
    };
    const project = new Project();
    const node = () =>
      metal(
        [],
        (_, ctx) => {
          ctx.data.value = value;
          ctx.write('a', '\ufeffmarked', value);
        },
        { cacheKey: 1 },
      );
    await cached(project, node());
    const result = await cached(project, node());
    assert.deepEqual([result.nodes[1].ran, result.data.value, result.meta.a], [false, value, value]);
    assert.deepEqual(result.bytes('a'), Buffer.from('\ufeffmarked'));
  });

  it('does not store a result that holds a function', async () => {
    const project = new Project();
    const node = () =>
      metal(
        [],
        (_, ctx) => {
          ctx.data.max = Math.max;
        },
        { cacheKey: 1 },
      );
    await cached(project, node());
    assert.equal((await cached(project, node())).data.max, Math.max);
  });

  it('stays good when the project is copied elsewhere', async () => {
    const [project, copy] = [new Project(PAGES), new Project()];
    await cached(project);
    fs.copySync(project.cwd, copy.cwd);
    const result = await cached(copy);
    assert.deepEqual([result.nodes.map(({ ran }) => ran), result.files['1.txt']], [[false, false], 'PAGE 1']);
  });

  const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);
  const damages = {
    deleted: () => [null],
    truncated: (bytes) => [0, 0.3, 0.99].map((part) => bytes.subarray(0, Math.floor(bytes.length * part))),
    'overwritten with noise': (bytes) => [randomBytes(bytes.length)],
    'changed in one bit': (bytes) =>
      Array.from({ length: 12 }, (_, i) => flipped(bytes, Math.floor((bytes.length * i) / 12))),
  };
  for (const [name, damage] of Object.entries(damages)) {
    it(`costs only time when a file of it is ${name}, and mends itself`, async () => {
      const project = new Project(PAGES);
      await cached(project);
      const good = project.contents('cache', null);
      project.write({ 'src/0.txt': 'edited' });
      const { files } = await project.build(shout());
      for (const [file, bytes] of Object.entries(good)) {
        for (const damaged of damage(bytes)) {
          fs.emptyDirSync(project.path('cache'));
          for (const [other, kept] of Object.entries({ ...good, [file]: damaged }))
            project.write({ [`cache/${other}`]: kept });
          assert.deepEqual((await cached(project)).files, files);
          assert.deepEqual(processed(await cached(project)), {});
        }
      }
    });
  }

  it('is not read after the installed packages have changed', async () => {
    const brocfile =
      "import { metal } from 'brocsmith';\nexport default metal('src', () => {}, { name: 'mine', cacheKey: 1 });";
    const project = new Project({ ...PAGES, 'Brocfile.mjs': brocfile });
    const states = [];
    for (const lock of ['1', '1', '2']) {
      project.write({ 'package-lock.json': lock });
      states.push(/^mine +(\w+)/m.exec((await project.cli(['build', '--verbose'])).stdout)[1]);
    }
    assert.deepEqual(states, ['ran', 'cached', 'ran']);
    assert.equal(fs.readdirSync(project.path('.brocsmith/cache')).length, 2);
  });

  it('survives being deleted under a running builder', async () => {
    const project = new Project(PAGES);
    await cached(project);
    const builder = project.builder(shout(), { cacheDir: 'cache' });
    await builder.build();
    project.write({ cache: null, 'src/0.txt': 'edited' });
    assert.deepEqual(processed(await builder.build()), { shout: 1 });
    assert.deepEqual(processed(await cached(project)), {});
  });

  it('only warns when it cannot be written', async () => {
    const { files, warnings } = await cached(new Project({ ...PAGES, cache: 'a file' }));
    assert.equal(files['0.txt'], 'PAGE 0');
    assert.match(warnings[0].message, /The cache was not saved/);
  });

  it('stays bounded over 1,000 edits', async () => {
    const project = new Project(PAGES);
    const builder = project.builder(shout(), { cacheDir: 'cache' });
    let largest = 0;
    for (let i = 0; i < 1000; i++) {
      project.write({ [`src/${i % 20}.txt`]: `${i} `.repeat(2000) });
      await builder.build();
      largest = Math.max(
        largest,
        cacheFiles(project).reduce((sum, file) => sum + fs.statSync(file).size, 0),
      );
    }
    assert.ok(largest < 2_000_000, `${largest} bytes after 8 MB of edits`);
    assert.deepEqual(processed(await cached(project)), {});
  });
});
