import assert from 'node:assert/strict';
import { regexReplace } from 'brocsmith/nodes';
import { Project, processed } from '../support/project.js';
import { problem } from '../support/templates.js';

const replace = async (text, subs, options, more) =>
  (await new Project({ 'src/a.md': text }).build(regexReplace('src', { subs, options, ...more }))).files['a.md'];
const sub = (search, replace, options) => ({ search, replace, options });

describe('regexReplace', () => {
  it('replaces whole words in any case, unless told otherwise for all or for one', async () => {
    const text = 'Cat cat concat';
    assert.equal(await replace(text, [sub('cat', 'dog')]), 'dog dog concat');
    assert.equal(await replace(text, [sub('cat', 'dog')], { caseSensitive: true }), 'Cat dog concat');
    assert.equal(
      await replace(text, [sub('cat', 'dog', { caseSensitive: false, isolatedWord: false })], { caseSensitive: true }),
      'dog dog condog',
    );
  });

  it('takes a RegExp as it is written, for every match', async () => {
    assert.equal(await replace('Cat cat concat', [sub(/cat/, 'dog')]), 'Cat dog condog');
    assert.equal(await replace('Cat cat concat', [sub(/cat/i, 'dog', { isolatedWord: true })]), 'dog dog concat');
  });

  it("gives `$1` and a function the user's own groups", async () => {
    assert.equal(
      await replace('3kg, x4kg 5lb', [sub('(\\d)(kg|lb)', '$2 $1 $$ $3 $10')]),
      'kg 3 $ $3 30, x4kg lb 5 $ $3 50',
    );
    assert.equal(await replace('a 3kg', [sub('(?<n>\\d)kg', '$<n>')]), 'a 3');
    assert.equal(
      await replace('a 3kg', [sub('(\\d)kg', (all, n, offset, text) => `$& ${all} ${n} ${offset} ${text}`)]),
      'a $& 3kg 3 2 a 3kg',
    );
  });

  it('knows words and case in any script', async () => {
    assert.equal(await replace('café CAFÉ cafés caf', [sub('café', 'bar'), sub('caf', 'x')]), 'bar bar cafés x');
    assert.equal(await replace('Кот КОТ кот котик', [sub('кот', 'пёс')], { matchCase: true }), 'Пёс ПЁС пёс котик');
    // `\-` is refused with the flag `u`.
    assert.equal(await replace('é-m é-mé', [sub('é\\-m', 'x')]), 'x é-mé');
    assert.equal(await replace('C++ and wait...', [sub('C\\+\\+', 'D'), sub('\\.{3}', '…')]), 'D and wait…');
  });

  it('ignores matchCase when case counts', async () => {
    assert.equal(await replace('CAT', [sub('CAT', 'dog')], { matchCase: true, caseSensitive: true }), 'dog');
  });

  describe('bypass', () => {
    const subs = [sub('mark', 'Eve')];

    it('keeps a marked word, without its marks, from every rule', async () => {
      assert.equal(await replace('Mark likes to |mark| tests.', subs), 'Eve likes to mark tests.');
      const several = [sub('a', 'long'), sub('mark', 'x'), sub('mark it', 'y'), sub('it', 'z')];
      assert.equal(await replace('a |mark it| a |mark| a it', several), 'long mark it long mark long z');
    });

    it('leaves other marks, and those of tables', async () => {
      assert.equal(await replace('a || mark || b |c| ||mark|| |x|mark|', subs), 'a || Eve || b |c| ||Eve|| |xmark');
      assert.equal(
        await replace('|mark|b|\n|-|:-:|\n|mark| mark |\n\n|mark|', subs),
        '|Eve|b|\n|-|:-:|\n|Eve| Eve |\n\nmark',
      );
    });

    it('takes another character, or none', async () => {
      assert.equal(await replace('*mark* |mark|', subs, { bypass: '*' }), 'mark |Eve|');
      for (const bypass of [null, false]) assert.equal(await replace('|mark|', subs, { bypass }), '|Eve|');
      assert.throws(() => regexReplace('src', { subs, options: { bypass: '||' } }), /one character/);
    });
  });

  it('takes a function, or a JSON or YAML file that is watched', async () => {
    const project = new Project({
      'src/a.md': 'hte',
      'subs.json': '{ "subs": [{ "search": "hte", "replace": "json" }] }',
      'subs.yml': 'subs:\n  - search: hte\n    replace: yaml',
    });
    assert.equal(
      (await project.build(regexReplace('src', () => ({ subs: [sub('hte', 'made')] })))).files['a.md'],
      'made',
    );
    assert.equal((await project.build(regexReplace('src', 'subs.json'))).files['a.md'], 'json');
    assert.equal((await project.build(regexReplace('src', 'subs.json', { pattern: '*.txt' }))).files['a.md'], 'hte');
    const builder = project.builder(regexReplace('src', 'subs.yml'));
    assert.equal((await builder.build()).files['a.md'], 'yaml');
    project.write({ 'subs.yml': 'subs:\n  - search: hte\n    replace: the' });
    assert.equal((await builder.build()).files['a.md'], 'the');
  });

  it('works on one changed file, skips binary ones and keeps CRLF', async () => {
    const png = Buffer.from('\x89\0 cat \xff', 'latin1');
    const project = new Project({ 'src/a.md': 'cat', 'src/b.md': 'cat', 'src/c.png': png });
    const builder = project.builder(regexReplace('src', { subs: [sub('cat\\n', 'dog\n\n'), sub('cat', 'dog')] }));
    assert.deepEqual((await builder.build()).bytes('c.png'), png);
    project.write({ 'src/b.md': 'cat\r\nx' });
    const result = await builder.build();
    assert.deepEqual([processed(result), result.files['b.md']], [{ regexReplace: 1 }, 'dog\r\n\r\nx']);
  });

  it('names a rule that is invalid, with its line in a file', async () => {
    assert.throws(
      () => regexReplace('src', { subs: [sub('a', 'b'), sub('(c', 'd')] }),
      /subs\[1\], \/\(c\/, is not a valid regular expression: Unterminated group/,
    );
    assert.throws(
      () => regexReplace('src', { subs: [{ search: 'a' }] }),
      /In subs\[0\]: The option "replace" is missing/,
    );
    const project = new Project({
      'src/a.md': '',
      'subs.json': '{ "subs": [\n\n{ "search": "\\\\d(", "replace": "" }] }',
    });
    assert.match(await problem(project.build(regexReplace('src', 'subs.json'))), /^subs.json:3 The rule subs\[0\]/);
  });

  it('names the rule and the line when a function throws', async () => {
    const subs = [sub('b', () => assert.fail('no'))];
    assert.equal(await problem(replace('a\nb', subs)), 'src/a.md:2 The rule subs[0], /b/, failed: no');
  });

  it('stops a rule that runs away, and names it and the page', async () => {
    const stopped = await problem(
      replace(`${'a'.repeat(60)}!`, [sub('x', 'y'), sub('(a+)+$', '')], {}, { timeout: 300 }),
    );
    assert.match(stopped, /^src\/a.md.* The rule subs\[1\], \/\(a\+\)\+\$\/, was stopped after 300 ms/);
  });
});
