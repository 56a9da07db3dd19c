import assert from 'node:assert/strict';
import { frontMatter } from 'brocsmith/nodes';
import { failure, Project } from '../support/project.js';

async function read(text, name = 'a.md') {
  const { files, meta, warnings } = await new Project({ [`src/${name}`]: text }).build(frontMatter('src'));
  return { body: files[name], meta: meta[name], warnings: warnings.map(({ line }) => line) };
}

const CLEAN = '---\ntitle: Café\ndate: 2026-03-04\ntags:\n  - a\n---\nOne\nTwo';
const READ = {
  body: 'One\nTwo',
  meta: { title: 'Café', date: new Date('2026-03-04T00:00Z'), tags: ['a'] },
  warnings: [],
};

describe('frontMatter', () => {
  it('names a space or a colon that only looks like one, and keeps those within a value', async () => {
    for (const line of ['b:\u00a02', 'b\uff1a2', '\u3000\u3000- 2']) {
      const error = await failure(read(`---\na:\n${line}\nc: 3\n---\n`));
      assert.match(`${error.line} ${error.reason}`, /^3 .*This line has a (no-break|full-width)/);
    }
    const { meta, warnings } = await read('---\ntitle: 5\u00a0km\uff1a\u3000x\n---\n');
    assert.deepEqual([meta, warnings], [{ title: '5\u00a0km\uff1a\u3000x' }, []]);
  });

  const forms = {
    YAML: CLEAN,
    TOML: '+++\ntitle = "Café"\ndate = 2026-03-04\ntags = ["a"]\n+++\nOne\nTwo',
    'a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'blank lines first': `\n \n${CLEAN}`,
    'spaces after the marks': CLEAN.replaceAll('---', '--- \t'),
  };
  for (const [name, text] of Object.entries(forms))
    it(`reads ${name}`, async () => assert.deepEqual(await read(text), READ));

  it('reads a file with an upper-case extension', async () => {
    assert.deepEqual(await read(CLEAN, 'A.MD'), READ);
  });

  it('takes an empty block, and one with no line end after it', async () => {
    assert.deepEqual(await read('---\n---\nText'), { body: 'Text', meta: {}, warnings: [] });
    assert.deepEqual(await read('---\na: 1\n---'), { body: '', meta: { a: 1 }, warnings: [] });
  });

  for (const text of [
    '---\n\nJust prose.\n',
    '---\nProse.\n---\nMore.',
    '---\n\n# Title\n\n---\n',
    '---\n- a\n- b\n---\n',
    '---\n\n*A* [b]: c\n\n---',
    '----\na: 1\n----\n',
  ]) {
    it(`leaves ${JSON.stringify(text)} as text`, async () =>
      assert.deepEqual(await read(text), { body: text, meta: {}, warnings: [] }));
  }

  it('warns where a rule could have been front matter', async () => {
    for (const text of ['---\n\nNote: one.\n\nTwo.\n\n---\n', '---\ntitle:A\n---\n']) {
      const { body, warnings } = await read(text);
      assert.deepEqual([body, warnings.length], [text, 1]);
    }
  });

  it('leaves data and assets alone, and runs no code', async () => {
    assert.equal((await read(CLEAN, 'a.yaml')).body, CLEAN);
    const script = '---js\n{ a: process.exit(9) }\n---\n';
    assert.equal((await read(script)).body, script);
  });

  it('follows aliases and merge keys', async () => {
    const { meta } = await read('---\nbase: &base { a: 1, b: 2 }\nmore:\n  <<: *base\n  b: 3\n---\n');
    assert.deepEqual(meta.more, { a: 1, b: 3 });
  });

  it('takes __proto__ as a key', async () => {
    const { meta } = await read('---\n__proto__:\n  a: 1\nconstructor: 2\n---\n');
    assert.deepEqual([JSON.stringify(meta), meta.a], ['{"__proto__":{"a":1},"constructor":2}', undefined]);
  });

  for (const [text, line, reason] of [
    ['---\na: 1\nb: 2\nc: d: e\n---\n', 4, /in quotes/],
    ['\n\n---\na: 1\na: 2\n---\n', 5, /unique/],
    ['---\na: 1\nText', 1, /no closing ---/],
    ['---\na: 1\ndate: 2026-02-31\n---\n', 3, /"2026-02-31" does not exist/],
    ['---\na: 1\nb: *none\n---\n', 3, /alias/],
    ['---\na: !!js/function x\n---\n', 2, /tag/],
    ['+++\na = 1\nb = \n+++\n', 3, /TOML/],
  ]) {
    it(`gives the line of the error in ${JSON.stringify(text)}`, async () => {
      const error = await failure(read(text));
      assert.deepEqual([error.path, error.line], ['src/a.md', line]);
      assert.match(error.reason, reason);
    });
  }
});
