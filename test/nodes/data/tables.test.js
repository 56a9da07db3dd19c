import assert from 'node:assert/strict';
import { data, metadata } from 'brocsmith/nodes';
import { Project } from '../../support/project.js';

async function read(contents, name = 'a.csv') {
  const result = await new Project({ [`lib/data/${name}`]: contents }).build(data([]));
  return { rows: result.data.data?.a, warnings: result.warnings };
}

describe('data from tables', () => {
  const ROWS = [
    { id: '007', name: 'Rhône, "upper"', note: 'two\nlines' },
    { id: '1,5', name: 'b', note: '' },
  ];
  const saved = (separator, end = '\n') =>
    ['id|name|note', '007|"Rhône, ""upper"""|"two\nlines"', separator === ',' ? '"1,5"|b|' : '1,5|b|', '']
      .join('\n')
      .replaceAll('|', separator)
      .replaceAll('\n', end);
  for (const [form, contents, name] of [
    ['commas', saved(',')],
    ['semicolons, a mark and CRLF', `\ufeff${saved(';', '\r\n')}`],
    ['bars and CR', saved('|', '\r')],
    ['tabs in UTF-16', Buffer.from(`\ufeff${saved('\t')}`, 'utf16le'), 'a.TSV'],
    ['a declared separator', `sep=:\n${saved(':')}`],
    ['a title', `Rivers\n${saved(',')}`],
    ['a padded title and empty rows', `Rivers, long;;\n;;\n\n${saved(';')};;\n\n`],
    ['notes above the header', `Rivers\nSaved,today\n\n${saved(',')}`],
    ['spaces after commas', saved(', ').replace('1,5', '"1,5"')],
  ]) {
    it(`reads ${form}`, async () => assert.deepEqual(await read(contents, name), { rows: ROWS, warnings: [] }));
  }

  it('reads one column, no rows, and a quote within a field', async () => {
    assert.deepEqual((await read('name\nRoe, Jo\nPoe, Al\n')).rows, [{ name: 'Roe, Jo' }, { name: 'Poe, Al' }]);
    assert.deepEqual((await read('size\n1,5\n2,5\n')).rows, [{ size: '1,5' }, { size: '2,5' }]);
    assert.deepEqual([(await read('a,b\n')).rows, (await read('')).rows], [[], []]);
    assert.deepEqual((await read('__proto__,b\n5" nail,x')).rows, [{ ['__proto__']: '5" nail', b: 'x' }]);
  });

  for (const [contents, line, message, rows] of [
    ['a,b\n"1\n1",2\n3,"4\n5,6', 4, /never closed/],
    ['a;b\n1;2\n3;"4\n5;6', 3, /never closed/],
    ['a,b\n1,2\n\n3,4,5', 4, /3 fields, and the header in line 1 has 2/],
    ['\na,a\n1,2', 2, /Two columns are named "a"/],
    ['a,b;c\n1,2;3', 1, /commas or by semicolons/],
    [Buffer.from([80, 75, 3, 4, 0, 0]), undefined, /not text/],
    ['a,b\n1', 2, /1 of the 2 fields/, [{ a: '1', b: '' }]],
    [Buffer.from('a,b\nx,é', 'latin1'), 2, /not UTF-8/],
    [Buffer.from('a,b\n1,2', 'utf16le'), undefined, /encoding: 'utf-16le'/],
  ]) {
    it(`${rows ? 'warns' : 'fails, saying'} that ${message.source}`, async () => {
      if (!rows) return assert.rejects(read(contents), { path: 'lib/data/a.csv', line, reason: message });
      const result = await read(contents);
      assert.deepEqual(
        [result.rows, result.warnings.map((each) => [each.path, each.line])],
        [rows, [['lib/data/a.csv', line]]],
      );
      assert.match(result.warnings[0].message, message);
    });
  }

  it('keeps the values of a column without a name', async () => {
    assert.deepEqual(await read(',a,\n0,x,'), { rows: [{ column1: '0', a: 'x' }], warnings: [] });
  });

  it('treats a key that is taken as it does for other files', async () => {
    for (const rival of ['a.json', 'a/x.json']) {
      const project = new Project({ 'lib/data/a.csv': 'k\nv', [`lib/data/${rival}`]: '1' });
      await assert.rejects(project.build(data([])), /would fill data\.a\. Rename one/);
    }
    const result = await new Project({ 'lib/data/c.csv': 'k\nv' }).build(data(metadata([], { data: { c: 3 } })));
    assert.deepEqual(result.data.data, { c: [{ k: 'v' }] });
  });

  it('does not publish the files of a folder among the pages', async () => {
    const project = new Project({ 'src/_data/members.csv': 'k\nv', 'src/manifest.json': '{}' });
    assert.deepEqual(Object.keys((await project.build(data('src', { directory: 'src/_data' }))).files), [
      'manifest.json',
    ]);
  });
});
