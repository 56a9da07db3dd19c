import assert from 'node:assert/strict';
import { join } from 'node:path';
import { frontMatter, inPlace, layouts, markdown, permalinks, substitute } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { Project, page, processed, ROOT } from '../support/project.js';
import { problem } from '../support/templates.js';

const pages = () => frontMatter('src');
const inSrc = (files) =>
  new Project(Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text])));
const build = (files, substitutes, more) => inSrc(files).build(pages().pipe(substitute, { substitutes, ...more }));
const LEVEL = [{ pattern: '@', substitute: '_PAGE_LEVEL_' }];
const NOTE = {
  pattern: '\\[(.*?)\\]',
  flags: 'g',
  substitute: '_INDEX_',
  store: { substitute: '<i>$1</i>', variable_name: 'notes' },
};

describe('substitute', () => {
  it('fills in groups, the index for each rule and page, and the path', async () => {
    const { files } = await build({ '$1 _INDEX_.md': 'a1 a2 b b', 'b.md': 'a_INDEX_ A3' }, [
      { pattern: 'a(\\S+)', flags: 'g', substitute: '_INDEX_:$1' },
      { pattern: 'b', substitute: '(_INDEX_ _PAGE_PATH_)' },
    ]);
    assert.deepEqual({ ...files }, { '$1 _INDEX_.md': '1:1 2:2 (1 $1 _INDEX_.md) b', 'b.md': '1:_INDEX_ A3' });
  });

  it('never scans a replacement again, and skips binary files', async () => {
    const png = Buffer.from('\x89\0a\xff', 'latin1');
    const rules = [
      { pattern: 'a', flags: 'g', substitute: 'aa', unreset: false },
      { pattern: 'x*', flags: 'g', substitute: '-' },
    ];
    const result = await build({ 'a.md': 'a', 'b.png': png }, rules, { pattern: '**' });
    assert.deepEqual([result.files['a.md'], result.bytes('b.png')], ['-a-a-', png]);
  });

  describe('levels', () => {
    const book = {
      'SUMMARY.md':
        '# Part one\n\n* [Z](z.md)\n* No link\n    * [A](<my a.md#top>)\n    * [É](./sub/é.md)\n\n# Part two\n\n1. [B](b.md)',
      'my a.md': '@',
      'b.md': '@',
      'c.md': '@',
      'own.md': page({ level: '7.10' }, '@'),
      'sub/é.md': '@',
      'z.md': '@',
    };
    const levelsIn = ({ files }) =>
      Object.entries(files)
        .filter(([path]) => !/SUMMARY/.test(path))
        .map(([, text]) => text.replace(/<\/?p>|\n/g, ''));

    it('come from the key, then SUMMARY.md, whose last chapter the other pages follow', async () => {
      assert.deepEqual(levelsIn(await build(book, LEVEL)), ['3', '5', '2.1', '7.10', '2.2', '1']);
    });

    it('are the same after pages were rendered and moved', async () => {
      const result = await inSrc(book).build(
        pages().pipe(markdown).pipe(permalinks).pipe(substitute, { substitutes: LEVEL }),
      );
      assert.deepEqual(levelsIn(result), ['3', '5', '2.1', '7.10', '2.2', '1']);
    });

    it('follow path order without a summary, and a new page redoes only those that print a changed one', async () => {
      const project = inSrc({ 'a.md': '@', 'c.md': 'none', 'd.md': '@', 'b.css': '' });
      const builder = project.builder(pages().pipe(substitute, { substitutes: LEVEL }));
      assert.deepEqual(levelsIn(await builder.build()), ['1', '', 'none', '3']);
      project.write({ 'src/b.md': 'new' });
      const result = await builder.build();
      assert.deepEqual([processed(result).substitute, result.files['d.md']], [2, '4']);
    });
  });

  describe('store', () => {
    it('gathers in reading order, and leaves no trace in the metadata', async () => {
      const { data, meta } = await build(
        { 'a.md': page({ level: 10 }, '[c]'), 'b.md': page({ level: '2.1' }, '[a] [b] [a]') },
        [NOTE],
      );
      assert.deepEqual([...data.book.notes], ['<i>a</i>', '<i>b</i>', '<i>a</i>', '<i>c</i>']);
      assert.deepEqual({ ...meta['a.md'] }, { level: 10 });
    });

    it('keeps unique values in lower case, and has an empty list without matches', async () => {
      const rule = (pattern, variable_name) => ({
        pattern,
        flags: 'g',
        store: { unique: true, lower: true, variable_name },
      });
      const { data, files } = await build({ 'a.md': 'Sea sea', 'b.md': 'SEA sky' }, [
        rule('\\w+', 'words'),
        rule('!', 'none'),
      ]);
      assert.deepEqual([[...data.book.words], [...data.book.none], files['a.md']], [['sea', 'sky'], [], 'Sea sea']);
    });

    it('makes a map with any key, and warns when one is set twice', async () => {
      const rule = {
        pattern: '(\\w+)=(\\w+)',
        flags: 'g',
        store: { key: '$1', substitute: '$2', variable_name: 'map' },
      };
      const { data, warnings } = await build({ 'a.md': 'x=1 __proto__=p', 'b.md': '\nx=2' }, [rule]);
      assert.deepEqual(Object.entries(data.book.map), [
        ['x', '2'],
        ['__proto__', 'p'],
      ]);
      assert.deepEqual(
        warnings.map(({ path, line }) => [path, line]),
        [['src/b.md', 2]],
      );
      const shared = [rule, { pattern: '!', store: { variable_name: 'map' } }];
      assert.match(await problem(build({ 'a.md': 'length=1' }, shared)), /"length" cannot be a key/);
    });

    it('prints stored HTML as HTML in every engine that escapes, and other values as text', async () => {
      const project = new Project({
        'book.json': JSON.stringify({
          variables: { title: '<T>' },
          pluginsConfig: { replace: { substitutes: [NOTE] } },
        }),
        'layouts/n.njk': '{{ book.title }}{{ book.notes[0] }}{{ book.notes.join("&") }}{{ book.notes | join }}',
        'layouts/h.hbs': '{{book.title}}{{#each book.notes}}{{this}}{{/each}}',
        'layouts/m.mustache': '{{book.title}}{{#book.notes}}{{.}}{{/book.notes}}',
        'src/n.html': page({ layout: 'n' }, '[a][b]'),
        'src/h.html': page({ layout: 'h' }),
        'src/m.html': page({ layout: 'm' }),
      });
      const { files } = await project.build(pages().pipe(substitute, 'book.json').pipe(layouts));
      const both = '<i>a</i><i>b</i>';
      assert.deepEqual(
        { ...files },
        {
          'h.html': `&lt;T&gt;${both}`,
          'm.html': `&lt;T&gt;${both}`,
          'n.html': `&lt;T&gt;<i>a</i><i>a</i>&amp;<i>b</i>${both}`,
        },
      );
    });

    it('updates the pages that print a variable or a key of it, and only those', async () => {
      const keyed = {
        pattern: '(\\w)=(\\w)',
        flags: 'g',
        store: { key: '$1', substitute: '$2', variable_name: 'map' },
      };
      const project = inSrc({
        'a.html': '[one] x=1 y=1',
        'list.html': '{% for n in book.notes %}{% if n.match("two") %}{{ n }}{% endif %}{% endfor %}',
        'x.html': '{{ book.map.x }}',
        'y.html': '{{ book.map.y }}',
        'z.html': '{{ url }}',
      });
      const builder = project.builder(
        pages()
          .pipe(substitute, { substitutes: [NOTE, keyed] })
          .pipe(inPlace),
      );
      await builder.build();
      project.write({ 'src/a.html': '[two] x=2 y=1' });
      const result = await builder.build();
      assert.deepEqual([processed(result).substitute, processed(result).inPlace], [1, 3]);
      assert.deepEqual([result.files['list.html'], result.files['x.html']], ['<i>two</i>', '2']);
    });
  });

  it('names a rule that is invalid or runs away', async () => {
    assert.throws(
      () => substitute('src', { substitutes: [{ pattern: 'a', flags: 'q' }] }),
      /substitutes\[0\].*not a valid/,
    );
    assert.throws(
      () => substitute('src', { substitutes: [{ pattern: 'a', store: {} }] }),
      /substitutes\[0\].store.*"variable_name" is missing/,
    );
    const stopped = await problem(build({ 'a.md': `${'a'.repeat(60)}!` }, [{ pattern: '(a+)+$' }], { timeout: 200 }));
    assert.match(stopped, /^src\/a.md.* substitutes\[0\].* was stopped after 200 ms/);
  });

  it('builds the book in fixtures/, which has all five uses at once', async () => {
    const project = new Project();
    fs.copySync(join(ROOT, 'fixtures', 'book'), project.cwd);
    const { code, stderr } = await project.cli(['build']);
    assert.equal(code, 0, stderr);
    const files = project.contents();
    const has = (path, ...pieces) => {
      for (const piece of pieces) assert.ok(files[path].includes(piece), `${path} lacks ${piece}\n${files[path]}`);
    };
    assert.match(files['index.html'], /<div class="nopb">\s*<h2.*<\/blockquote>\s*<\/div>/s);
    has(
      'tides/index.html',
      '<figure id="fig2.1"><img src="wave.svg" alt="A spring tide" width=300><figcaption>Figure 2.1: A spring tide</figcaption></figure>',
      '<figure id="fig2.2">',
      '<sup><a href="/references.html#ref_moon" title="Observatory: The pull of the moon">moon</a></sup>',
    );
    const second =
      '<li><a id="ref2.1.2" href="/tides/pools.html#cite2">2.1.2.</a> Field station: <a href="https://example.com/salt">Salt readings</a></li>';
    has('tides/pools.html', '<figure id="fig2.1.1">', '<a id="cite2" href="/references.html#ref2.1.2"', second);
    has(
      'references.html',
      second,
      '<p id="ref_tables">[tables] Harbour office: Tide tables</p>',
      '<title>Shore &amp; Tide</title>',
    );
    const refs = (path) => [...files[path].matchAll(/id="ref([\d.]+)"/g)].map(([, id]) => id);
    assert.deepEqual(['index.html', 'tides/pools.html', 'references.html'].map(refs), [
      ['1.1'],
      ['2.1.1', '2.1.2'],
      ['1.1', '2.1.1', '2.1.2'],
    ]);
    const words = files['keywords.html'].match(/\{[\w.'-]+\}/g);
    has('keywords.html', `Different words in this book: ${words.length}<`, '{salty}, {sea}');
    assert.deepEqual(words, [...new Set(words)].sort());
    assert.equal(files['footnotes.html'], undefined);
  });
});
