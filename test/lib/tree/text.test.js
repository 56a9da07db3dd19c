import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import { declaringUtf8 } from '../../../build/lib/tree/declared-charset.js';
import { Project } from '../../support/project.js';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const SEA_IN_SHIFT_JIS = [0x8a, 0x43];
const reading = (input) => metal(input, (files) => ({ all: Object.values(files).join() }));

describe('text that is not UTF-8', () => {
  for (const [form, contents, line] of [
    ['a stray byte', bytes('\ufeffМоре 海 🌊\r\n\r\nit', [0x92], 's'), 3],
    ['Windows-1252 that is partly UTF-8 by chance', bytes('Gru', [0xdf, 0x93], '\rcaf', [0xe9]), 2],
    ['a declared charset', bytes('<meta charset="Shift_JIS">\n', SEA_IN_SHIFT_JIS), 2],
  ])
    it(`stops a node that reads it, at its line: ${form}`, async () => {
      const expected = { path: 'src/a.html', line, reason: /not UTF-8.*source\(dir, \{ encoding \}\)/ };
      await assert.rejects(new Project({ 'src/a.html': contents }).build(reading('src')), expected);
    });

  it('stops ctx.readFile, and a node that reads it from no folder, with a way out that they have', async () => {
    const old = bytes('a\n', [0xe9]);
    const project = new Project({ 'note.txt': old });
    const outside = metal([], (_files, ctx) => ({ all: ctx.readFile('note.txt') }));
    await assert.rejects(project.build(outside), { path: 'note.txt', line: 2, reason: /Save the file as UTF-8\.$/ });
    await assert.rejects(project.build(reading({ 'a.txt': old })), { path: 'a.txt', line: 2, reason: /must decode/ });
  });

  it("is converted from its folder's code page, unless it is binary or Unicode", async () => {
    const kept = { utf8: bytes('海'), binary: bytes([0x89, 0, 0x8a]), utf16: Buffer.from('\ufeff海', 'utf16le') };
    const result = await new Project({ ...kept, 'a.css': bytes('@charset "sjis";', SEA_IN_SHIFT_JIS) }).build(
      source('.', { encoding: 'Shift_JIS' }),
    );
    assert.equal(result.files['a.css'], '@charset "utf-8";海');
    for (const [path, contents] of Object.entries(kept)) assert.deepEqual(result.bytes(path), contents);
    for (const [encoding, contents, text] of [
      ['cp1251', [0xcc, 0xee, 0xf0, 0xe5], 'Море'],
      ['windows-1252', [0x93, 0xe9, 0x94, 0x80], '“é”€'],
      ['iso-2022-jp', '\x1b$B3$\x1b(B', '海'],
      ['utf-16le', Buffer.from('a海', 'utf16le'), 'a海'],
    ])
      assert.equal((await new Project({ a: bytes(contents) }).build(source('.', { encoding }))).files.a, text);
    assert.throws(() => source('.', { encoding: 'klingon' }), /no encoding "klingon"/);
  });

  it('is not converted from a code page that it is not in', async () => {
    const project = new Project({ 'src/a.md': bytes(SEA_IN_SHIFT_JIS, '\n', [0x8a]) });
    const error = await project.build(reading(source('src', { encoding: 'shift_jis' }))).catch((thrown) => thrown);
    assert.deepEqual([error.path, error.warnings.map(({ line }) => line)], ['src/a.md', [2]]);
  });

  it('declares UTF-8 once it is stored as that', () => {
    for (const [path, form] of [
      ['a.html', '<!-- <meta charset="koi8-r"> --><META CHARSET=%>é'],
      ['a.htm', '<meta http-equiv="Content-Type" content="text/html; charset=%">é'],
      ['a.xhtml', '<?xml version="1.0" encoding=\'%\'?><meta charset="%"/>é'],
      ['a.css', '@charset "%";é'],
    ])
      assert.equal(declaringUtf8(path, form.replaceAll('%', 'ISO-8859-1')), form.replaceAll('%', 'utf-8'));
    for (const [path, text] of [
      ['a.html', '<meta charset="latin1">ASCII'],
      ['a.html', '<meta charset="UTF-8">é<script charset="latin1">'],
      ['a.md', '<meta charset="latin1">é'],
    ])
      assert.equal(declaringUtf8(path, text), text);
  });
});
