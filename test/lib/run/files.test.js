import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { metal } from 'brocsmith';
import { failure, Project } from '../../support/project.js';

const PNG = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff, 0xfe, 0x61]);
const SCRIPTS = {
  'src/main.js': "say('main')",
  'src/look/a.css': 'h1 { color: teal }',
  'src/look/b.css': 'p { margin: 0 }',
  'src/parts/one.js': "say('one')",
  'src/parts/two.js': "say('two')",
};

describe('files', () => {
  it('is a plain object from path to text, in sorted order', async () => {
    const sorted = ['look/a.css', 'look/b.css', 'main.js', 'parts/one.js', 'parts/two.js'];
    const seen = {};
    await new Project(SCRIPTS).build(
      metal('src', (files) => {
        seen.keys = Object.keys(files);
        seen.loop = [];
        for (const path in files) seen.loop.push(path);
        seen.has = ['main.js' in files, 'none.js' in files, 'constructor' in files, Object.hasOwn(files, 'main.js')];
        seen.spread = { ...files };
        seen.printed = inspect(files);
        seen.json = JSON.stringify(files);
      }),
    );
    const plain = Object.fromEntries(sorted.map((path) => [path, SCRIPTS[`src/${path}`]]));
    assert.deepEqual(seen, {
      keys: sorted,
      loop: sorted,
      has: [true, false, false, true],
      spread: plain,
      printed: inspect(plain),
      json: JSON.stringify(plain),
    });
  });

  it('takes additions, deletions and edits', async () => {
    const { files } = await new Project(SCRIPTS).build(
      metal('src', (files) => {
        files['parts/new.js'] = "print('new')";
        delete files['parts/one.js'];
        delete files['look/b.css'];
        files['look/a.css'] = files['look/a.css'].replace('teal', 'plum');
        files['main.js'] = files['main.js'].replace('say', 'print');
        files['keys.txt'] = Object.keys(files).join();
      }),
    );
    assert.deepEqual(files, {
      'keys.txt': 'look/a.css,main.js,parts/new.js,parts/two.js',
      'look/a.css': 'h1 { color: plum }',
      'main.js': "print('main')",
      'parts/new.js': "print('new')",
      'parts/two.js': "say('two')",
    });
  });

  it('is replaced by an object that the callback returns', async () => {
    const made = { 'look/c.css': 'a {}', 'only.js': '1' };
    assert.deepEqual((await new Project(SCRIPTS).build(metal('src', async () => made))).files, made);
  });

  it('decodes text as people save it', async () => {
    const text = '“Café” €5';
    const project = new Project({
      'src/bom': `\ufeff${text}`,
      'src/le': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'src/be': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    });
    const { files } = await project.build(metal('src', (files) => ({ all: Object.values(files).join('|') })));
    assert.equal(files.all, [text, text, text].join('|'));
  });

  it('keeps the bytes of a value that is stored back under any name', async () => {
    const originals = {
      png: PNG,
      bom: Buffer.from('\ufeffa'),
      plain: Buffer.from('a'),
      wide: Buffer.from('\ufeffé', 'utf16le'),
      pdf: Buffer.from('%PDF-1.4'),
    };
    const project = new Project(
      Object.fromEntries(Object.entries(originals).map(([name, bytes]) => [`src/${name}`, bytes])),
    );
    const renamed = metal('src', (files) => {
      for (const path of Object.keys(files)) {
        files[`new/${path}`] = files[path];
        delete files[path];
      }
    });
    const mapped = metal(renamed, (_, ctx) => ctx.each('**', ({ path, text }) => ({ path: `${path}2`, text })));
    await project.build(
      metal(mapped, (files) => ({ ...files })),
      { outputPath: 'dist' },
    );
    for (const [name, bytes] of Object.entries(originals))
      assert.deepEqual(project.read(`dist/new/${name}2`, null), bytes);
  });

  it('refuses an edited binary file, and takes bytes', async () => {
    const project = new Project({ 'src/a.png': PNG });
    const error = await failure(project.build(metal('src', (files) => ({ 'b.png': `${files['a.png']}!` }))));
    assert.match(error.message, /"b\.png".*ctx\.bytes/);
    const result = await project.build(
      metal('src', (files, ctx) => {
        files['b.png'] = ctx.bytes('a.png').reverse();
        files.kind = String(ctx.isText('a.png'));
      }),
    );
    assert.deepEqual(
      [result.bytes('a.png'), result.bytes('b.png'), result.files.kind],
      [PNG, Buffer.from(PNG).reverse(), 'false'],
    );
  });

  for (const path of ['/etc/x', '../x', 'a/../../x', 'C:\\x', '..\\x', '', 'a/']) {
    it(`refuses the path ${JSON.stringify(path)}`, async () => {
      const error = await failure(new Project().build(metal([], () => ({ [path]: '' }))));
      assert.match(error.reason, /is absolute|leaves the tree|does not name a file/);
    });
  }

  it('refuses contents that are neither text nor bytes', async () => {
    const error = await failure(
      new Project().build(metal([], (files) => void Object.assign(files, { a: Promise.resolve('') }))),
    );
    assert.match(error.reason, /"a" must be a string or a Uint8Array, not a promise/);
  });

  it('treats __proto__ and constructor as names, also through the cache', async () => {
    const project = new Project({ 'src/__proto__': 'p', 'src/constructor': 'c' });
    const graph = () =>
      metal(
        'src',
        (files, ctx) => {
          for (const path of Object.keys(files)) {
            ctx.meta[path][path] = { polluted: files[path] };
            ctx.data[path] = { polluted: files[path] };
          }
        },
        { cacheKey: 1 },
      );
    for (const ran of [true, false]) {
      const { files, meta, data, nodes } = await project.build(graph(), { cacheDir: 'cache' });
      assert.equal(nodes.at(-1).ran, ran);
      assert.equal(JSON.stringify(files), '{"__proto__":"p","constructor":"c"}');
      assert.equal(JSON.stringify(data), '{"__proto__":{"polluted":"p"},"constructor":{"polluted":"c"}}');
      assert.equal(
        JSON.stringify(Object.values(meta)),
        '[{"__proto__":{"polluted":"p"}},{"constructor":{"polluted":"c"}}]',
      );
    }
    assert.equal({}.polluted, undefined);
  });
});
