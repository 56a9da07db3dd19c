import assert from 'node:assert/strict';
import { merge, metal } from 'brocsmith';
import { failure, Project } from '../../support/project.js';

const AB = { 'src/a.txt': 'a', 'src/b.txt': 'b' };
const tagged = () =>
  metal('src', (_, ctx) => {
    ctx.meta['a.txt'] = { tags: ['x'], when: new Date(0), deep: { n: 1 } };
    ctx.data.site = { title: 'T', list: [1] };
    ctx.data.pages = [ctx.page('a.txt'), ctx.page('b.txt')];
  });

describe('ctx', () => {
  it('keeps metadata with a path that is rewritten or moved', async () => {
    const node = metal(tagged(), (files, ctx) => {
      files['a.txt'] = 'new';
      ctx.move('a.txt', 'c/index.html');
      ctx.write('d.txt', 'd', { made: true });
    });
    const { files, meta, data } = await new Project(AB).build(node);
    assert.deepEqual(files, { 'b.txt': 'b', 'c/index.html': 'new', 'd.txt': 'd' });
    assert.deepEqual([meta['c/index.html'].tags, meta['d.txt']], [['x'], { made: true }]);
    const { url, urlPath, path, permalink, file, contents } = data.pages[0];
    assert.deepEqual([url, urlPath, path, permalink, contents], ['/c/', '/c/', 'c/', 'c', 'new']);
    assert.deepEqual(file, { path: 'c/index.html', source: 'a.txt', url: '/c/' });
  });

  it('drops a removed page from stored lists', async () => {
    const { data } = await new Project(AB).build(metal(tagged(), (files) => void delete files['a.txt']));
    assert.deepEqual(
      data.pages.map(({ url }) => url),
      ['/b.txt'],
    );
  });

  it('names both files when a move collides', async () => {
    const error = await failure(new Project(AB).build(metal('src', (_, ctx) => ctx.move('a.txt', 'b.txt'))));
    assert.match(error.reason, /src\/b\.txt and src\/a\.txt/);
  });

  it('keeps changes at any depth private to the node that makes them', async () => {
    const shared = tagged();
    const changer = metal(shared, (_, ctx) => {
      const meta = ctx.meta['a.txt'];
      meta.tags.push('y');
      meta.when.setUTCFullYear(2000);
      meta.deep.n++;
      ctx.data.site.list.push(2);
      delete ctx.data.site.title;
      ctx.data.pages.reverse();
      ctx.data.added ??= [];
      ctx.data.added.push(1);
    });
    const describeTree = ({ meta, data }) =>
      JSON.stringify([meta['a.txt'], data.site, data.pages.map(({ url }) => url), data.added]);
    const report = metal(
      [],
      (_, { inputs }) => ({ changed: describeTree(inputs.changer), shared: describeTree(inputs.shared) }),
      {
        uses: { changer, shared },
      },
    );
    const project = new Project(AB);
    const builder = project.builder(report);
    for (const text of ['1', '2']) {
      project.write({ 'src/b.txt': text });
      assert.deepEqual((await builder.build()).files, {
        changed:
          '[{"tags":["x","y"],"when":"2000-01-01T00:00:00.000Z","deep":{"n":2}},{"list":[1,2]},["/b.txt","/a.txt"],[1]]',
        shared:
          '[{"tags":["x"],"when":"1970-01-01T00:00:00.000Z","deep":{"n":1}},{"title":"T","list":[1]},["/a.txt","/b.txt"],null]',
      });
    }
  });

  it('is not affected by later changes to what a callback stored or to a result', async () => {
    const [list, bytes] = [[1], Buffer.from('x')];
    const builder = new Project().builder(metal([], (_, ctx) => ctx.write('a', bytes, { list })));
    const first = await builder.build();
    list.push(2);
    bytes.fill(0);
    first.meta.a.list.push(3);
    first.files.a = 'other';
    const { files, meta } = await builder.build();
    assert.deepEqual([files, meta], [{ a: 'x' }, { a: { list: [1] } }]);
  });

  it('cannot be used once the callback has ended', async () => {
    let kept;
    await new Project(AB).build(
      metal('src', (files, ctx) => {
        kept = { files, ctx, meta: ctx.meta['a.txt'] };
      }),
    );
    const uses = [
      () => kept.files['a.txt'],
      () => {
        kept.files.c = '';
      },
      () => {
        kept.meta.x = 1;
      },
      () => kept.ctx.each('**', () => {}),
      () => kept.ctx.warn('x'),
    ];
    for (const use of uses) assert.throws(use, /after its callback had ended/);
  });

  it('gives the trees in uses to read only', async () => {
    const write = (_, ctx) => {
      ctx.inputs.other.files['a.txt'] = '';
    };
    assert.match(
      (await failure(new Project(AB).build(metal([], write, { uses: { other: 'src' } })))).reason,
      /read-only/,
    );
  });

  it('refuses a value that holds itself', async () => {
    const loop = {};
    loop.loop = loop;
    assert.match(
      (
        await failure(
          new Project().build(
            metal([], (_, ctx) => {
              ctx.data.loop = loop;
            }),
          ),
        )
      ).reason,
      /holds itself/,
    );
  });

  it('shows a warning again on a cache hit, at the line where its key now is', async () => {
    const project = new Project({ 'src/a.md': 'x: 1\ny: 2\n' });
    const graph = () =>
      metal('src', (_, ctx) => ctx.each('**', () => ctx.warn('Odd.', { key: 'y' })), { name: 'odd', cacheKey: 1 });
    const warned = async () => (await project.build(graph(), { cacheDir: 'cache' })).warnings;
    const at = (line) => [{ message: 'Odd.', node: 'odd', path: 'src/a.md', line }];
    assert.deepEqual([await warned(), await warned()], [at(2), at(2)]);
    project.write({ 'src/a.md': '\nx: 1\ny: 2\n' });
    assert.deepEqual(await warned(), at(3));
  });

  it('reruns when a file outside the tree appears, changes or goes', async () => {
    const project = new Project();
    const graph = () => metal([], (_, ctx) => ({ out: ctx.readFile('note.txt') ?? 'none' }), { cacheKey: 1 });
    const seen = [];
    for (const note of [null, 'a', 'a', 'b', null]) {
      project.write({ 'note.txt': note });
      const { files, nodes } = await project.build(graph(), { cacheDir: 'cache' });
      seen.push(`${files.out} ${nodes.at(-1).ran}`);
    }
    assert.deepEqual(seen, ['none true', 'a true', 'a false', 'b true', 'none true']);
  });

  it('opens a resource once, and closes it with the builder', async () => {
    const events = [];
    const node = metal(
      [],
      (_, ctx) =>
        void ctx.resource(
          () => events.push('open'),
          () => events.push('close'),
        ),
      { volatile: true },
    );
    const builder = new Project().builder(merge([node]));
    await builder.build();
    await builder.build();
    await builder.close();
    assert.deepEqual(events, ['open', 'close']);
  });
});
