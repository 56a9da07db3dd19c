import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { splitFrontMatter } from '../../../../build/nodes/front-matter/block.js';
import { parseFlatYaml } from '../../../../build/nodes/front-matter/flat-yaml.js';
import { parseDate } from '../../../../build/nodes/shared/reading/dates.js';
import { parseYaml } from '../../../../build/nodes/shared/reading/yaml.js';
import { formatDate } from '../../../../build/nodes/shared/text/date-format.js';
import { HeadingIds, slug } from '../../../../build/nodes/shared/text/slug.js';

const seed = Number(process.env.LAW_SEED ?? 1);
const pick = fc.constantFrom;
const joined = (parts, maxLength, glue = '') =>
  fc.array(parts, { minLength: 1, maxLength }).map((list) => list.join(glue));

describe('the fast path for flat YAML', () => {
  const usual = pick('a', 'Word', 'é', ' ', ' ', 'true', '7', '2026-03-04', 'x y');
  const odd = pick(
    ...'#:\'"[]{},&*!|>%@`-?\\~.\t\u00a0\u2028\u0085\ufeff😀',
    'null',
    'False',
    'NULL',
    '0',
    '0x1',
    '1e3',
    '.5',
    ': ',
    ' #',
    ' 10:00',
    'T10:00:00Z',
    '2026-02-30',
    'NaN',
  );
  const scalar = joined(fc.oneof({ weight: 3, arbitrary: usual }, odd), 4);
  const value = fc.oneof(
    scalar,
    scalar.map((text) => `'${text}'`),
    scalar.map((text) => `"${text}"`),
    joined(scalar, 3, ', ').map((text) => `[${text}]`),
  );
  const key = fc.oneof(
    { weight: 6, arbitrary: pick('a', 'b', 'title', 'a-b', 'constructor') },
    pick('true', 'null', 'Null', '1', '__proto__', '<<', ' a', '# a'),
  );
  const line = fc
    .tuple(key, pick(': ', ': ', ': ', ': ', ':  ', ':', ' : '), value, pick('', '', ' ', '\n'))
    .map((parts) => parts.join(''));

  it('agrees with the yaml package wherever it answers', () => {
    let answered = 0;
    const agrees = (text) => {
      const flat = parseFlatYaml(text);
      if (flat === undefined) return;
      answered++;
      assert.deepEqual(Object.entries(flat), Object.entries(parseYaml(text)));
      if (!/\d{4}-/.test(text)) assert.deepEqual(flat, parse(text, { stringKeys: true }));
    };
    fc.assert(fc.property(joined(line, 2, '\n'), agrees), { seed, numRuns: 30_000 });
    assert.ok(answered > 3000, `It answered only ${answered} times.`);
  });
});

describe('splitting front matter', () => {
  it('gives back any fields and any body', () => {
    const fields = fc.dictionary(
      fc.stringMatching(/^[a-z]{1,5}$/),
      fc.oneof(fc.string(), fc.integer(), fc.array(fc.string())),
      { minKeys: 1, noNullPrototype: true },
    );
    const body = joined(pick('---', '+++', '\n', 'a: 1', 'text'), 8);
    const roundTrip = (meta, text) =>
      assert.deepEqual(splitFrontMatter(`---\n${stringify(meta)}---\n${text}`, assert.fail), { meta, body: text });
    fc.assert(fc.property(fields, body, roundTrip), { seed, numRuns: 500 });
  });

  it('fails only with a line, and never loses the end of a text', () => {
    const text = joined(
      pick('---\n', '---\n', '+++\n', '\n', 'a: 1\n', 'b = 2\n', 'prose\n', '# c\n', '[\n', '...\n'),
      7,
    );
    const holds = (given) => {
      let split;
      try {
        split = splitFrontMatter(given, () => {});
      } catch (error) {
        return error.line >= 1 && error.line <= given.split('\n').length;
      }
      return split === undefined || given.endsWith(split.body);
    };
    fc.assert(fc.property(text, holds), { seed, numRuns: 3000 });
  });
});

describe('dates', () => {
  const spellings = [
    'YYYY-MM-DD HH:mm',
    'YYYY-M-D H:mm',
    'YYYY/MM/DD h:mm a',
    'MMMM D, YYYY [at] h:mm A',
    'D MMM YYYY HH:mm',
    'dddd, MMMM Do YYYY, HH:mm',
    'iso',
    'rfc822',
  ];
  const minutes = fc.integer({ min: 0, max: 60_000_000 }).map((count) => new Date(count * 60_000));

  it('are read back from every spelling', () => {
    fc.assert(
      fc.property(minutes, pick(...spellings), (date, format) =>
        assert.deepEqual(parseDate(formatDate(date, format)), date),
      ),
      { seed, numRuns: 2000 },
    );
  });

  it('are read back from any zone', () => {
    const zones = pick('Asia/Kolkata', 'America/St_Johns', 'Pacific/Auckland');
    const roundTrip = (date, timeZone) =>
      assert.deepEqual(parseDate(formatDate(date, 'YYYY-MM-DD[T]HH:mm:ssZ', { timeZone })), date);
    fc.assert(fc.property(minutes, zones, roundTrip), { seed, numRuns: 500 });
  });

  it('are UTC without a zone', () => {
    for (const text of ['2026-03-04', 'March 4, 2026', '4 Mar 2026', '2026-3-4 00:00'])
      assert.equal(parseDate(text).toISOString(), '2026-03-04T00:00:00.000Z');
  });

  it('are never guessed', () => {
    assert.throws(() => parseDate('03/04/2026'), /ambiguous.*2026-03-04 or 2026-04-03/);
    assert.equal(parseDate('25.04.2026').toISOString(), '2026-04-25T00:00:00.000Z');
    for (const text of ['2026-13-01', '2026-02-29', '2026-03-04 25:00'])
      assert.throws(() => parseDate(text), /does not exist/);
    for (const text of ['soon', 'Chapter 4, 2026', '1.2.3', '']) assert.equal(parseDate(text), undefined);
  });
});

describe('slugs and heading ids', () => {
  it('keep letters of any script, and tell C from C++ and C#', () => {
    assert.deepEqual(['Hello, World!', "It's Über", 'Привет мир', 'C', 'C++', 'C#'].map(slug), [
      'hello-world',
      'its-über',
      'привет-мир',
      'c',
      'c-plus-plus',
      'c-sharp',
    ]);
  });

  it('are safe in a path and an attribute, and ids never repeat', () => {
    const holds = (texts) => {
      const ids = new HeadingIds();
      const made = texts.map((text) => ids.next(text));
      return (
        new Set(made).size === texts.length &&
        [...made, ...texts.map(slug)].every((name) => /^[\p{L}\p{M}\p{N}_-]*$/u.test(name))
      );
    };
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.string({ unit: 'grapheme' }), pick('a', 'a 2', 'a-2', '../"'))), holds),
      { seed, numRuns: 500 },
    );
  });
});
