import assert from 'node:assert/strict';
import { declaringUtf8, encodingNamed } from '../../../build/lib/tree/code-pages.js';
import { decodeText, encodingWarning, toUtf8 } from '../../../build/lib/tree/text.js';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const SEA_IN_SHIFT_JIS = [0x8a, 0x43];

describe('text that is not UTF-8', () => {
  it('keeps the characters around a stray byte, and names its line', () => {
    const damaged = bytes('\ufeffМоре 海 🌊\r\n\r\nit', [0x92], 's');
    assert.equal(decodeText(damaged), 'Море 海 🌊\r\n\r\nit’s');
    assert.equal(encodingWarning(damaged).line, 3);
    assert.match(encodingWarning(damaged).message, /^The byte 0x92 is not UTF-8/);
    assert.equal(decodeText(bytes('é ', [0x93], 'a', [0x94])), 'é “a”');
  });

  it('is Windows-1252 where a few of its bytes are UTF-8 by chance', () => {
    assert.equal(decodeText(bytes([0x84], 'Gru', [0xdf, 0x93])), '„Gruß“');
    assert.equal(decodeText(Buffer.from('«\xa0café\xa0»', 'latin1')), '«\xa0café\xa0»');
  });

  it('is read as it declares', () => {
    assert.match(decodeText(bytes('<meta charset="Shift_JIS">', SEA_IN_SHIFT_JIS)), />海$/);
    assert.match(decodeText(bytes('Write <meta charset="Shift_JIS">', SEA_IN_SHIFT_JIS)), />ŠC$/);
  });

  it("is converted from its folder's code page, unless it is binary or Unicode", () => {
    const name = encodingNamed('Shift JIS');
    assert.equal(
      String(toUtf8('a.css', bytes('@charset "sjis";', SEA_IN_SHIFT_JIS), name).bytes),
      '@charset "utf-8";海',
    );
    assert.equal(String(toUtf8('a.md', bytes([0xcc, 0xee, 0xf0, 0xe5]), encodingNamed('cp1251')).bytes), 'Море');
    for (const kept of [bytes('海'), bytes([0x89, 0, 0x8a]), Buffer.from('\ufeff海', 'utf16le')])
      assert.deepEqual(toUtf8('a', kept, name), { bytes: kept });
    assert.equal(toUtf8('a.md', bytes(SEA_IN_SHIFT_JIS, '\n', [0x8a], ' '), name).warning.line, 2);
    assert.equal(encodingNamed('klingon'), undefined);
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
