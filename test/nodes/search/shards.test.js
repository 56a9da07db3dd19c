import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { search } from 'brocsmith/nodes';
import { wordsOf } from '../../../build/components/partials/highlight/words.js';
import { printOf } from '../../../build/components/partials/search/shard-format.js';
import { inSlots, roomFor, scaleFor } from '../../../build/nodes/search/shards/numbers.js';
import { Project, processed } from '../../support/project.js';
import { openIndex } from '../../support/search-site.js';

const built = (pages, options) => buildTree(metal([], () => pages).pipe(search, { shards: true, ...options }));
const inLanguage = (lang, text) => `<html lang="${lang}"><title>Page</title><p>${text}</p></html>`;
const urls = async (index, query) => (await index.search(query)).results.map(({ url }) => url);
const partsOf = ({ files }) => Object.keys(files).filter((path) => path.startsWith('search-index/'));

let state = 1;
const below = (limit) => {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
};
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
/** No word is inside another, since only its first letter is one of b, c and d. */
const WORDS = times(3000, () => 'bcd'[below(3)] + times(2 + below(6), () => 'aeilnorst'[below(9)]).join(''));
const words = (count) => times(count, () => WORDS[below(1 + below(1 + below(WORDS.length)))]).join(' ');
const han = (count) => times(count, () => String.fromCodePoint(below(2) * 0x1b200 + 0x4e00 + below(12))).join('');
const TEXTS = times(200, () => `${words(20 + below(300))} ${han(30)}`);
const PAGES = Object.fromEntries(TEXTS.map((text, i) => [`${i}.html`, `<title>${words(3)}</title>${text}`]));

describe('search with shards', () => {
  let site;
  before(async () => {
    site = await built(PAGES);
  });

  it('finds the pages that the whole index finds, and those with the phrase first', async () => {
    const [whole, sharded] = [await openIndex(await built(PAGES, { shards: false })), await openIndex(site)];
    for (const text of TEXTS.slice(0, 8)) {
      const [a, b, c] = text.split(' ').slice(5);
      const typo = `${a.slice(0, -2)}x${a.slice(-1)}`;
      const characters = [...text].slice(-2).join('');
      for (const query of [a, b.slice(0, 3), typo, `${c} ${a}`, `${a} ${b} ${c.slice(0, 3)}`, characters]) {
        const found = [await whole.search(query, 200), await sharded.search(query, 200)];
        const [wanted, given] = found.map(({ results }) => results.toSorted((x, y) => (x.url < y.url ? -1 : 1)));
        assert.deepEqual(given, wanted, query);
      }
      const { results } = await sharded.search(`${a} ${b} ${c}`, 1);
      assert.ok(results[0].sections[0].snippet.join('').includes(`${a} ${b} ${c}`));
      assert.equal((await sharded.search(characters, 1)).total, (await whole.search(characters, 1)).total);
    }
  });

  it('finds the same in a site so large that its rows are merged by their first two letters', async () => {
    const texts = times(
      1030,
      (i) => `${WORDS[i]} ${WORDS[i % 7]} é${WORDS[i % 90]} ${[...TEXTS[i % 200]].slice(-3).join('')}`,
    );
    assert.ok(scaleFor(roomFor(texts.length)).chunks > 8);
    const pages = Object.fromEntries(texts.map((text, i) => [`${i}.html`, text]));
    const [whole, sharded] = [
      await openIndex(await built(pages, { shards: false })),
      await openIndex(await built(pages)),
    ];
    for (const text of texts.slice(-5)) {
      for (const query of [text, ...text.split(' '), text.slice(0, 3)]) {
        const [wanted, given] = await Promise.all([whole, sharded].map((index) => index.search(query, 1030)));
        assert.ok(wanted.total > 0, query);
        assert.deepEqual(...[given, wanted].map(({ results }) => results.map(({ url }) => url).sort()), query);
      }
    }
  });

  it('loads few parts, and the text of only the results that it shows', async () => {
    const index = await openIndex(site);
    const { total } = await index.search(`${WORDS[0]} ${WORDS[1]}`, 3);
    assert.ok(total > 10);
    assert.equal(index.loaded.filter((path) => path.endsWith('.txt')).length, 3);
    assert.ok(index.loaded.length < partsOf(site).length / 20, `${index.loaded.length} of ${partsOf(site).length}`);
    assert.ok(site.bytes('search-index.json').length < 1000);
  });

  it('reads the rest of a very long text only for a match', async () => {
    const text = `<title>Notes</title>Early bird. ${'Filler words here. '.repeat(8000)}<h2>End</h2>The bird came late.`;
    const index = await openIndex(await built({ 'a.html': text }));
    const pieces = () => index.loaded.filter((path) => path.endsWith('.txt')).length;
    assert.equal((await index.search('bird')).results[0].sections[0].snippet[1], 'bird');
    assert.equal(pieces(), 3);
    const [{ snippet, id }] = (await index.search('bird came')).results[0].sections;
    assert.deepEqual([id, snippet.slice(1), pieces()], ['end', ['bird came', ' late.'], 5]);
  });

  it('keeps nearly all parts when a sentence or a page comes, and each name keeps its bytes', async () => {
    const sentence = words(5);
    for (const change of [{ '7.html': PAGES['7.html'].replace(' ', ` ${sentence} `) }, { '!first.html': sentence }]) {
      const next = await built({ ...PAGES, ...change });
      const kept = partsOf(next).filter((path) => path in site.files);
      assert.ok(kept.length > partsOf(next).length * 0.95, `${kept.length} of ${partsOf(next).length}`);
      for (const path of kept) assert.ok(next.bytes(path).equals(site.bytes(path)));
    }
  });

  it('writes a file for each page, and for the words of a small site fewer than that', async () => {
    const parts = partsOf(await built(Object.fromEntries(Object.entries(PAGES).slice(0, 100))));
    const [texts, rows] = ['.txt', '.bin'].map((extension) => parts.filter((path) => path.endsWith(extension)).length);
    assert.equal(texts, 100);
    assert.ok(rows < 50, String(rows));
  });

  it('numbers a page by its path, and tells apart two whose hashes are equal', async () => {
    const numberOf = (from) => inSlots([{ from }], scaleFor(roomFor(2)).slots)[0][0];
    const seen = new Map();
    let path = '';
    for (let i = 0; !seen.has(numberOf(path)); path = `${i++}.html`) seen.set(numberOf(path), path);
    const twin = seen.get(numberOf(path));
    const index = await openIndex(await built({ [path]: 'Apple fruit', [twin]: 'Pear fruit' }));
    assert.deepEqual([await urls(index, 'apple'), await urls(index, 'pear')], [[`/${path}`], [`/${twin}`]]);
    assert.equal((await index.search('fruit')).total, 2);
  });

  it('gives each kana and each common Chinese character a print of its own, which no other word has', () => {
    const between = (first, last) => times(last - first + 1, (i) => String.fromCharCode(first + i));
    const characters = [between(0x3041, 0x3096), between(0x30a1, 0x30fa), between(0x3400, 0x9fff)].flat();
    const folded = new Set(characters.flatMap(wordsOf));
    const prints = new Set([...folded].map(printOf));
    assert.ok(folded.size > 27_000);
    assert.equal(prints.size, folded.size);
    assert.ok(!WORDS.some((word) => prints.has(printOf(word))));
  });

  it('shows no page that has a run only by the prints of rare characters, or only in pairs', async () => {
    const rare = times(2000, (i) => String.fromCodePoint(0x20000 + i));
    const prints = rare.map(printOf);
    const second = prints.findIndex((print, i) => prints.indexOf(print) < i);
    const [one, other] = [rare[prints.indexOf(prints[second])], rare[second]];
    const pages = { 'a.html': `山${one} ${other}`, 'b.html': `山${other}`, 'c.html': '東京 京都', 'd.html': '東京都' };
    for (const shards of [true, false]) {
      const index = await openIndex(await built(pages, { shards }));
      assert.deepEqual([await urls(index, `山${other}`), await urls(index, '東京都')], [['/b.html'], ['/d.html']]);
    }
  });

  it('indexes one page and its chunk after an edit, also in a new process', async () => {
    const project = new Project(Object.fromEntries(TEXTS.slice(0, 30).map((text, i) => [`src/${i}.html`, text])));
    const build = () => project.build(search('src', { shards: true }), { cacheDir: '.cache' });
    const all = processed(await build()).search;
    project.write({ 'src/3.html': `${TEXTS[3]} zebra` });
    const edited = await build();
    // The page, three steps for its bucket, its chunk, one group and the top.
    assert.equal(processed(edited).search, 7);
    assert.ok(all > 70, String(all));
    assert.deepEqual(await urls(await openIndex(edited), 'zebra'), ['/3.html']);
  });

  it('equals a clean build when the site grows into more chunks, and when it shrinks again', async () => {
    const pages = Object.fromEntries(TEXTS.slice(0, 128).map((text, i) => [`src/${i}.html`, text]));
    const project = new Project(pages);
    const graph = search('src', { shards: true });
    await project.build(graph, { cacheDir: '.cache' });
    for (const text of ['One more', null]) {
      project.write({ 'src/new.html': text });
      const [again, clean] = [await project.build(graph, { cacheDir: '.cache' }), await project.build(graph)];
      assert.deepEqual(Object.keys(again.files), Object.keys(clean.files));
      assert.equal(again.files['search-index.json'], clean.files['search-index.json']);
    }
  });

  for (const [lang, text, query] of [
    ['en', 'We run', 'running'],
    ['en-GB', 'A connection', 'connected'],
    ['en', 'They were dying', 'dies'],
    ['de', 'Ein Haus', 'Häusern'],
    ['fr', 'Elles sont mangées', 'manger'],
    ['ru', 'Красный', 'красного'],
    ['ar', 'كتابها', 'الكتاب'],
  ]) {
    it(`finds "${text}" by "${query}" in ${lang}, and not where the language is unknown`, async () => {
      const pages = { 'a.html': inLanguage(lang, text), 'b.html': inLanguage('xx', text) };
      const index = await openIndex(await built(pages, { fuseOptions: { threshold: 0 } }));
      assert.deepEqual(await urls(index, query), ['/a.html']);
    });
  }

  it('ranks the word itself before others of its stem', async () => {
    const pages = { 'a.html': inLanguage('en', 'We run'), 'b.html': inLanguage('en', 'We running') };
    const index = await openIndex(await built(pages));
    assert.deepEqual(
      [await urls(index, 'run'), await urls(index, 'running')],
      [
        ['/a.html', '/b.html'],
        ['/b.html', '/a.html'],
      ],
    );
  });

  it('searches one language with the pages of none, and writes a stemmer once', async () => {
    const pages = Object.fromEntries(
      ['en', 'en-US', 'de', '__proto__'].map((lang) => [`${lang}.html`, inLanguage(lang, 'Kiwi')]),
    );
    const indexPath = 'my find/all';
    const result = await built({ ...pages, 'any.html': 'Kiwi' }, { indexPath });
    const found = async (lang) => (await urls(await openIndex(result, { lang, indexPath }), 'kiwi')).sort();
    assert.deepEqual(await found('DE'), ['/any.html', '/de.html']);
    assert.deepEqual([(await found('fr')).length, (await found('')).length], [5, 5]);
    assert.equal(Object.keys(result.files).filter((path) => /^my find\/all-parts\/\w+\.js$/.test(path)).length, 2);
  });

  it('says how to update a script that would refuse the shards', async () => {
    // These are the words of the component's versions 1.1.0 and 1.2.0.
    const old = 'throw new Error("This script cannot read an index of version " + version)';
    const files = { 'a.html': 'Kiwi', 'assets/worker.js': old, 'assets/main.js': 'let a;' };
    const [warning, ...others] = (await built(files)).warnings;
    assert.deepEqual([warning.path, others], ['assets/worker.js', []]);
    assert.match(warning.message, /npx brocsmith add search/);
    assert.deepEqual((await built(files, { shards: false })).warnings, []);
  });

  it('finds nothing in a site without pages or without words', async () => {
    for (const pages of [{}, { 'a.html': '' }])
      assert.deepEqual(await urls(await openIndex(await built(pages)), 'some words'), []);
  });
});
