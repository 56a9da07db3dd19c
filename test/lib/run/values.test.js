import assert from 'node:assert/strict';
import { feature, linkTo, metal, plainCopy, source } from 'brocsmith';
import { markdown, metadata } from 'brocsmith/nodes';
import { failure, Project } from '../../support/project.js';

const DAY = '2026-03-04T00:00:00.000Z';
const filled = metal([], (_files, ctx) => {
  const items = () => [{ on: new Date(DAY) }, { on: new Date(0), bytes: Buffer.from('x') }];
  ctx.write('a.md', 'a', { tags: ['x'], items: items(), seen: new Set([1]) });
  ctx.write('b.md', 'b');
  Object.assign(ctx.data, { items: items(), dated: [{ on: new Date(DAY) }] });
});
const run = (callback) => new Project().build(metal(filled, callback, { uses: { other: filled } }));
const inEach = (callback) => run((_files, ctx) => ctx.each('a.md', (file) => callback(file, ctx)));

describe('metadata and data', () => {
  it('keep identity, with dates and bytes in them too', async () => {
    const places = (ctx) => {
      const lists = [ctx, ctx.inputs.other].flatMap((tree) => [
        () => tree.data.items,
        () => tree.data.dated,
        () => tree.meta['a.md'].items,
        () => tree.page('a.md').items,
      ]);
      return lists.map((list) => list().indexOf(list().at(-1)) >= 0 && Object.is(list(), list()));
    };
    const found = [];
    await inEach((file, ctx) => void found.push(...places(ctx), file.meta === ctx.meta['a.md']));
    await run(async (_files, ctx) => {
      found.push(...places(ctx));
      await ctx.each('a.md', () => void found.push(...places(ctx)));
    });
    assert.deepEqual(found, Array(25).fill(true));
  });

  it('refuse a write to what was held across an each, and take one to what is got again', async () => {
    const across = (write) =>
      run(async (_files, ctx) => {
        const [{ tags }, own] = [ctx.meta['a.md'], []];
        ctx.meta['b.md'].own = own;
        await ctx.each('*.md', () => ({ meta: { n: 1 } }));
        await ctx.each('*.md', () => {});
        write({ tags, own }, ctx);
      });
    for (const key of ['tags', 'own']) {
      const { reason } = await failure(across((held) => held[key].push('y')));
      assert.match(reason, new RegExp(`"${key}" of a file was changed .* Get it from ctx.meta again`));
    }
    const { meta } = await across((_held, ctx) => [ctx.meta['a.md'].tags.push('y'), ctx.meta['b.md'].own.push('z')]);
    assert.deepEqual([meta['a.md'].tags, meta['b.md']], [['x', 'y'], { own: ['z'], n: 1 }]);
  });

  it('take a write to an object after it became the metadata', async () => {
    const { meta } = await run((_files, ctx) => {
      const fields = { early: 1 };
      ctx.meta['b.md'] = fields;
      fields.late = 2;
    });
    assert.deepEqual(meta['b.md'], { early: 1, late: 2 });
  });

  it('can be moved to another file after their own was deleted', async () => {
    const { meta } = await run((files, ctx) => {
      const held = ctx.meta['a.md'];
      files['c.md'] = files['a.md'];
      delete files['a.md'];
      ctx.meta['c.md'] = held;
    });
    assert.deepEqual(meta['c.md'].tags, ['x']);
  });

  it('say why a write or a clone cannot work', async () => {
    for (const write of [
      ({ meta }) => meta.tags.push('y'),
      ({ meta }) => meta.seen.add(2),
      ({ meta }) => meta.items[0].on.setUTCFullYear(1999),
      (_file, ctx) => ctx.data.dated[0].on.setTime(0),
      (_file, ctx) => ctx.data.dated.reverse().push(1),
    ]) {
      assert.match((await failure(inEach(write))).reason, /read-only here.*plainCopy/s);
    }
    assert.match((await failure(run((files) => void structuredClone(files)))).reason, /Use plainCopy/);
    const smuggling = run((_files, ctx) => {
      const { tags } = ctx.meta['a.md'];
      return ctx.each('*.md', () => void tags.push('y'));
    });
    assert.match((await failure(smuggling)).reason, /"tags" of a file was changed .* inside it, return \{ meta \}/);
  });

  it('give a plain copy that can be changed and cloned', async () => {
    const { meta } = await inEach((file) => {
      const copy = plainCopy(file.meta);
      copy.items[0].on.setUTCFullYear(1999);
      return { meta: { year: structuredClone(copy).items[0].on.getUTCFullYear() } };
    });
    assert.deepEqual([meta['a.md'].year, meta['a.md'].items[0].on.toISOString()], [1999, DAY]);
  });

  it('follow pages inside the fields of a link', async () => {
    const project = new Project({ 'src/top.txt': '', 'src/child.txt': 'draft' });
    const menu = metal('src', (_files, ctx) => {
      ctx.data.menu = [linkTo(ctx.page('top.txt'), { children: [linkTo(ctx.page('child.txt'), {})] })];
    });
    const published = metal(menu, (_files, ctx) => ctx.each('**', ({ text }) => (text === 'draft' ? null : undefined)));
    const print = (_files, ctx) =>
      ctx.each('top.txt', () => ({ text: `${ctx.data.menu[0].children.map(({ url }) => url)}` }));
    const builder = project.builder(metal(published, print));
    assert.equal((await builder.build()).files['top.txt'], '');
    project.write({ 'src/child.txt': 'ready' });
    assert.equal((await builder.build()).files['top.txt'], '/child.txt');
  });

  it('are followed past the last key that is noted by name', async () => {
    const project = new Project({ 'src/a.txt': '1' });
    const keys = Array.from({ length: 20_000 }, (_, at) => `k${at}`);
    const fill = ({ text }) => ({ meta: { ...Object.fromEntries(keys.map((key) => [key, 0])), last: text }, text: '' });
    const print = ({ meta }) => ({ text: Object.values(meta).at(-1) });
    const builder = project.builder(
      [fill, print].reduce((input, map) => metal(input, (_files, ctx) => ctx.each('**', map)), 'src'),
    );
    await builder.build();
    project.write({ 'src/a.txt': '2' });
    assert.equal((await builder.build()).files['a.txt'], '2');
  });
});

describe('options', () => {
  const cached = { cacheDir: 'cache' };

  it('of a built-in node are as they were when it was made', async () => {
    const site = { url: 'https://old.example/', since: new Date(DAY) };
    const node = metadata([], { site });
    site.url = 'https://new.example/';
    site.since.setTime(0);
    const { data } = await new Project().build(node);
    assert.deepEqual([data.site.url, data.site.since.toISOString()], ['https://old.example/', DAY]);
  });

  it('of a feature are in the key of its nodes, even if it forgets them', async () => {
    const project = new Project({ 'src/a.txt': '' });
    const forgetful = feature((input, { deep }) => metal(input, () => ({ 'a.txt': deep.word }), { cacheKey: {} }));
    for (const word of ['one', 'two']) {
      const { files } = await project.build(source('src').pipe(forgetful, { deep: { word } }), cached);
      assert.equal(files['a.txt'], word);
    }
  });

  it('of a feature with a table are checked against it, and may be left out', async () => {
    const greet = feature('greet', { word: 'string' }, (input, { word = 'hi' }) =>
      metal(input, () => ({ 'a.txt': word })),
    );
    assert.throws(() => greet([], { wort: 'a' }), { node: 'greet', reason: /no option "wort". Did you mean "word"/ });
    assert.throws(() => greet([], { word: 1 }), { reason: /"word" must be a string/ });
    assert.equal((await new Project().build(greet([]))).files['a.txt'], 'hi');
  });

  it("of a user's feature do not vouch for a callback that reads the clock", async () => {
    const project = new Project();
    const stamp = feature('stamp', {}, (input) =>
      metal(input, () => ({ 'a.txt': `${Date.now()}` }), { name: 'stamp' }),
    );
    await project.build(stamp([]), cached);
    assert.ok((await project.build(stamp([]), cached)).nodes.find(({ name }) => name === 'stamp').ran);
  });

  it('of a built-in node count also when they are inherited', async () => {
    const project = new Project({ 'src/a.md': 'A', 'src/b.md': 'B' });
    for (const name of ['a', 'b']) {
      const { files } = await project.build(markdown('src', Object.create({ pattern: `${name}.md` })), cached);
      assert.equal(files[`${name}.html`], `<p>${name.toUpperCase()}</p>\n`);
    }
  });

  it('in a cacheKey that is changed before the build are not stored under the old key', async () => {
    const project = new Project();
    for (const later of ['one', 'two']) {
      const options = { word: 'one' };
      const node = metal([], () => ({ 'a.txt': options.word }), { cacheKey: options });
      options.word = later;
      assert.equal((await project.build(node, cached)).files['a.txt'], later);
    }
  });

  it('keep results across builders with a function that only computes, and only with such a one', async () => {
    const project = new Project();
    const ran = async (change) => {
      const { nodes } = await project.build(
        metal([], () => ({ 'a.txt': change('a') }), { cacheKey: { change } }),
        cached,
      );
      return nodes.at(-1).ran;
    };
    const closed = (text) => text.trim();
    const open = (text) => text + Date.now();
    assert.deepEqual(
      [await ran(closed), await ran(closed), await ran(open), await ran(open)],
      [true, false, true, true],
    );
  });
});
