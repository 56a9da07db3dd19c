import assert from 'node:assert/strict';
import { createHash, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { brotliCompress } from 'node:zlib';
import { BuildError, buildTree, metal, rewrite } from 'brocsmith';
import Slugger from 'github-slugger';
import { marked } from 'marked';
import YAML from 'yaml';
import { NodeKey } from '../../../build/lib/engine/node-key.js';
import { Project } from '../../support/project.js';

const cached = { cacheDir: 'cache' };
const keyOf = (callback, options) => new NodeKey(metal([], callback, options));
const firstOfEach = (keys) => keys.map((key) => key && keys.indexOf(key));
const ranOf = ({ nodes }) => nodes.at(-1).ran;

/** A package in a scratch project, imported by this process. */
async function installed(project, code, others = {}) {
  project.write({ 'node_modules/tide/index.mjs': code, ...others });
  return import(pathToFileURL(project.path('node_modules/tide/index.mjs')));
}

describe('a node without a cacheKey', () => {
  const site = { name: 'Shore', now: () => Date.now() };
  const depth = (list) => (Array.isArray(list) ? 1 + Math.max(...list.map(depth)) : 0);
  const squeeze = promisify(brotliCompress);
  class Label {
    constructor(text) {
      this.text = text;
    }
    show() {
      return `${site.name} ${this.text}`;
    }
  }
  const label = new Label('a');

  for (const callback of [
    (files) => {
      for (const name in files) files[name] = files[name].toUpperCase();
    },
    () => ({ a: site.name + depth([[1]]) }),
    () => ({ a: label.show() + new Label('b').show() }),
    () => ({ a: path.basename('b/c') + createHash('sha1').update('d').digest('hex') }),
    async () => ({ a: await squeeze(Buffer.from('e')) }),
    () => ({ a: new Date(0).toISOString() + ['b', 'a'].sort((a, b) => a.localeCompare(b)) }),
    () => ({ a: new BuildError('f').message }),
    () => ({ a: marked.parse('# g\n\n- h') + YAML.stringify({ i: 1 }) }),
  ])
    it(`is cached for ${String(callback).replace(/\s+/g, ' ')}`, async () => {
      const project = new Project();
      // A library may fill caches at its first use, which in a real build comes after the key is made.
      await callback({});
      const build = async () => ranOf(await project.build(metal([], callback), cached));
      assert.deepEqual([await build(), await build()], [true, false]);
    });

  const [log, weak, bound] = [[], new WeakMap(), site.now.bind(site)];
  const secret = new (class {
    #value = 1;
    get = () => this.#value;
  })();
  for (const [callback, reason] of [
    [() => site.now(), 'it uses `Date.now`'],
    [() => Object.values(site), 'it uses `Date.now`'],
    [() => new Date(), 'it uses `Date`'],
    [() => Math.random(), 'it uses `Math.random`'],
    [() => randomUUID(), 'it uses `randomUUID`'],
    [() => readFileSync('a'), 'it uses `readFileSync`'],
    [() => fetch('a'), 'it uses `fetch`'],
    [() => path.resolve('a'), 'it uses `path.resolve`'],
    [() => process.argv, 'it uses `process.argv`'],
    [() => ({ ...process.env }), 'it uses `process.env`'],
    [() => console.log('a'), 'it uses `console.log`'],
    [() => import('node:os'), 'it uses `import()`'],
    [() => buildTree('a'), 'it uses `buildTree`'],
    [(_files, ctx) => ctx.import('a'), 'it uses `.import`'],
    [(_files, ctx) => ctx.each('**', { module: 'a.js' }), 'it uses `{ module }`'],
    [() => weak.get(site), 'it uses `weak`'],
    [() => bound(), 'it uses `bound`'],
    [() => [secret], 'it uses `secret`'],
    [() => log.push(1), 'it changes `log`'],
  ])
    it(`has no key for ${callback}`, () => {
      const { value, unseen } = keyOf(callback);
      assert.deepEqual([value, unseen], [undefined, reason]);
    });

  it('follows the values that it names, and no others', () => {
    const keyFor = (options, word) => {
      const add = (text) => text + word;
      return keyOf(() => ({ a: add(options.title) })).value;
    };
    const keys = [
      keyFor({ title: 'a', other: 1 }, 'x'),
      keyFor({ title: 'a', other: 2 }, 'x'),
      keyFor({ title: 'b', other: 1 }, 'x'),
      keyFor({ title: 'a', other: 1 }, 'y'),
    ];
    assert.deepEqual(firstOfEach(keys), [0, 0, 2, 3]);
  });

  it('tells apart data that JSON would not', () => {
    const lists = [[null], [undefined], [Number.NaN], [new Map([[1, 2]])], [{}], [new Date(0)], [new Date(0).toJSON()]];
    const keys = lists.map((list) => keyOf(() => ({ a: String(list) })).value);
    assert.deepEqual(firstOfEach(keys), [...lists.keys()]);
  });

  it("follows the user's callback of rewrite", () => {
    const keyFor = (word) => new NodeKey(rewrite([], (text) => text + word)).value;
    assert.deepEqual(firstOfEach(['a', 'a', 'b'].map(keyFor)), [0, 0, 2]);
    assert.equal(new NodeKey(rewrite([], (text) => text + Date.now())).unseen, 'it uses `Date.now`');
  });

  it('stays right when one node hands something to another through a variable', async () => {
    const project = new Project({ 'src/a.txt': '' });
    const build = async () => {
      const names = [];
      const collect = (list, files) => list.push(...Object.keys(files).filter((name) => name !== 'a.txt'));
      const first = metal('src', (files) => void collect(names, files));
      const second = metal(first, (files) => void Object.assign(files, { list: names.join() }));
      return (await project.build(second, cached)).files.list;
    };
    assert.equal(await build(), '');
    project.write({ 'src/b.txt': '' });
    assert.deepEqual([await build(), await build()], ['b.txt', 'b.txt']);
  });

  it('follows the settings that a library was given', async () => {
    const tide = await installed(
      new Project(),
      "let word = ''; export const set = (to) => { word = to; }; export const greet = (text) => word + text;",
    );
    const keyFor = (word) => {
      tide.set(word);
      return keyOf(() => ({ a: tide.greet('a') })).value;
    };
    assert.deepEqual(firstOfEach(['a', 'a', 'b'].map(keyFor)), [0, 0, 2]);
  });

  it('has no key for a library whose own library reads the disk', async () => {
    const { greet } = await installed(new Project(), "import read from 'deep'; export const greet = () => read();", {
      'node_modules/deep/package.json': '{ "exports": { "import": "./index.mjs" } }',
      'node_modules/deep/index.mjs': "import fs from 'node:fs'; export default () => fs.readFileSync('a');",
    });
    assert.equal(keyOf(() => greet()).unseen, 'it uses `greet`, whose library has `node:fs`');
  });

  it('gives up its key when a library counts its calls', async () => {
    const project = new Project();
    const { next } = await installed(project, 'let count = 0; export const next = () => String(++count);');
    const key = keyOf(() => next());
    key.recheck('after a run');
    assert.ok(key.value);
    next();
    key.recheck('after a run');
    assert.equal(key.value, undefined);
  });

  it('tells explain what could not be seen', async () => {
    const project = new Project({
      'Brocfile.mjs': `import { metal } from 'brocsmith';
        export default metal([], () => ({ a: String(Date.now()) }), { name: 'stamp' });`,
    });
    assert.match((await project.cli(['explain', 'a'])).stdout, /stamp .* not cached, as it uses `Date\.now`/);
  });
});

describe('a cacheKey', () => {
  it('hides no option of pipe, even inside an object that cannot be read', async () => {
    const project = new Project();
    const price = (input, { locale }) => {
      const format = new Intl.NumberFormat(locale);
      return metal(input, () => ({ a: format.format(1.5) }), { cacheKey: {} });
    };
    const build = (locale) => project.build(metal([], () => {}).pipe(price, { locale }), cached);
    await build('en');
    assert.equal(ranOf(await build('en')), false);
    assert.equal((await build('de')).files.a, '1,5');
  });

  it("hides no task's options", async () => {
    const project = new Project({ 'src/a': '', 'task.mjs': 'export default (_file, { text }) => ({ text });' });
    for (const text of ['one', 'two']) {
      const node = metal('src', (_files, ctx) => ctx.each('**', { module: 'task.mjs', options: { text } }), {
        cacheKey: {},
      });
      assert.equal((await project.build(node, cached)).files.a, text);
    }
  });

  it('hides no variable that the Brocfile read, while built-in nodes keep their results', async () => {
    const project = new Project({
      'src/a.md': 'a',
      'Brocfile.mjs': `import { metal } from 'brocsmith';
        import { markdown } from 'brocsmith/nodes';
        export default ({ env }) => {
          const hidden = (() => process.env.SHORE + env).call();
          const read = ((text) => text).bind(null, hidden);
          return metal(markdown('src'), (files) => { files.b = read(); }, { name: 'own', cacheKey: {} });
        };`,
    });
    const build = async (flag, env) => {
      const { stdout } = await project.cli(['build', '--verbose', flag], env);
      return [
        project.read('dist/b'),
        ...['markdown', 'own'].map((name) => new RegExp(`^${name} +ran`, 'm').test(stdout)),
      ];
    };
    await build('--dev', { SHORE: 'a ' });
    assert.deepEqual(await build('--dev', { SHORE: 'a ', OTHER: '1' }), ['a development', false, false]);
    assert.deepEqual(await build('--dev', { SHORE: 'b ' }), ['b development', false, true]);
    assert.deepEqual(await build('--prod', { SHORE: 'b ' }), ['b production', false, true]);
  });
});

describe('a maker', () => {
  const stamping = (word, options) =>
    metal('src', (_files, ctx) => ctx.each('**', () => ({ later: { by: 'stamp' } })), {
      makers: { stamp: (bytes) => Buffer.from(word + bytes) },
      ...options,
    });

  for (const options of [{}, { cacheKey: {} }])
    it(`makes its contents anew for other code, given ${JSON.stringify(options)}`, async () => {
      const project = new Project({ 'src/a': 'a' });
      for (const word of ['old ', 'new ', 'old ']) {
        await project.build(stamping(word, options), { ...cached, outputPath: 'dist' });
        assert.equal(project.read('dist/a'), `${word}a`);
      }
    });
});

describe('a callback of each that writes to a variable around it', () => {
  const add = (list, item) => list.splice(list.length, 0, item);
  const nodes = {
    'a list': async (files, ctx) => {
      const names = [];
      await ctx.each('*.md', ({ path }) => void names.push(path));
      files.out = names.join();
    },
    'a list, by way of a function, while it drops the file': async (files, ctx) => {
      const names = [];
      await ctx.each('*.md', ({ path }) => add(names, path) && null);
      files.out = names.join();
    },
    'a number that a later each reads': async (_files, ctx) => {
      let count = 0;
      await ctx.each('*.md', () => void count++);
      await ctx.each('*.md', () => ({ text: `of ${count}` }));
    },
    "a library's object": (_files, ctx) => {
      const slugger = new Slugger();
      return ctx.each('*.md', ({ text }) => ({ text: slugger.slug(text) }));
    },
  };
  for (const [name, callback] of Object.entries(nodes))
    it(`gives what a clean build gives, for ${name}`, async () => {
      const project = new Project({ 'src/b.md': 'same', 'src/c.md': 'same' });
      const node = metal('src', callback);
      const builder = project.builder(node);
      for (const edit of [{}, { 'src/a.md': 'same' }, { 'src/b.md': null }, { 'src/c.md': 'other' }]) {
        project.write(edit);
        const { files } = await project.build(node);
        for (const result of [await builder.build(), await project.build(node, cached)])
          assert.deepEqual([{ ...result.files }, result.warnings], [{ ...files }, []]);
      }
    });

  it('is warned of if the variable outlasts the run and a node reads it', async () => {
    const names = [];
    const first = metal('src', (_files, ctx) => ctx.each('**', ({ path }) => void names.push(path)));
    const second = metal(first, () => ({ list: names.join() }));
    const { warnings } = await new Project({ 'src/a': '' }).builder(second).build();
    assert.match(warnings[0].message, /changes "names" outside the node.*ctx\.gather/);
  });

  it('stays on one thread', async () => {
    const project = new Project({
      ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`src/${n + 10}.md`, ''])),
      'Brocfile.mjs': `import { metal } from 'brocsmith';
        export default metal('src', async (files, ctx) => {
          const names = [];
          const add = (list, name) => list.push(name);
          await ctx.each('**', ({ path }) => {
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
            add(names, path);
          });
          files.count = String(names.length);
        }, { cacheKey: {} });`,
    });
    await project.cli(['build'], { BROCSMITH_WORKERS: '1' });
    assert.equal(project.read('dist/count'), '40');
  });
});
