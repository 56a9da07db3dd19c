import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { frontMatter, search } from 'brocsmith/nodes';
import { page } from '../support/project.js';
import { openIndex } from '../support/search-site.js';

const rain = 'Rain fell on the beds all week. '.repeat(400);
const PAGES = {
  'notes/bog': page({ title: 'Bog oak', tags: ['Wood', 'Peat'] }, 'Black timber from the marshland, near a mill pond.'),
  'notes/big': page({ title: 'Trees', tags: 'Wood' }, 'A big tree stood here. It was an oak, by a kingfisher nest.'),
  'notes/bird': page({ title: 'Birds' }, 'The king of the river is a good fisher. A tree is its perch.'),
  'api/calls': page({ title: 'Calls' }, 'Use readSluiceGate(), apiUrl and utf8Decode() on a tree.'),
  'api/gate': page({ title: 'Sluicegates', section: 'Water, locks' }, 'A tree fell.'),
  'api/word': page({ title: 'Words' }, 'One sluice.'),
  'de/uhr': page({ title: 'Fundsachen' }, 'Eine Armbanduhr, zwei Donaudampfschiffe und die Gießkannen.'),
  'de/wald': page({ title: 'Wald' }, 'Zwei Tannen.'),
  ja: page({ title: '旅' }, '北海道の温泉旅館で朝食を食べた。'),
  v1: page({ title: 'Release v1.10.0 (Stable)' }, 'It follows v11.0.0.'),
  v11: page({ title: 'Release v11.0.0 (Stable)' }, 'It follows v1.10.0.'),
  guide: page(
    { title: 'Guide' },
    `<h1>Guide</h1>We cover Compost and Mulch. <h2>Compost</h2>Turn the heap. ${rain}<h2>Mulch</h2>Straw on a heap.`,
  ),
  mention: page({ title: 'Diary' }, `${'Mulch, more mulch. '.repeat(9)}<h2>Mulch again</h2>`),
  'notes/turn': page({ title: 'Spring' }, 'Rake the bed from the top.'),
  'notes/form': page({ title: 'Autumn' }, 'Rake the bed. At the top, form a dip.'),
  often: page({ title: 'Often' }, 'Compost '.repeat(30)),
};

for (const shards of [false, true])
  describe(`finding and landing, with shards: ${shards}`, () => {
    let index;
    before(async () => {
      const files = Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [`${name}.html`, text]));
      const pages = frontMatter(metal([], () => files));
      index = await openIndex(await buildTree(search(pages, { shards, filters: ['tags', 'section'] })));
    });
    const namesIn = ({ results }) => results.map(({ url }) => url.slice(1, -5));

    for (const [what, query, names, instead = [], also = []] of [
      ['a slip in a short word', 'mill pnd', ['notes/bog'], ['mill pond']],
      ['a slip in a word of two letters', 'here ti was', ['notes/big'], ['here it was']],
      ['a slip that begins another word', 'black tre', ['notes/bog'], ['black the']],
      ['a letter too many at the start', 'xtimber', ['notes/bog'], ['timber']],
      ['a short word without its first letter', 'black rom', ['notes/bog'], ['black from']],
      ['a space too few', 'millpond', ['notes/bog'], ['mill pond']],
      ['a space too many', 'tim ber', ['notes/bog']],
      ['a space too many between two real words', 'king fisher', ['notes/bird', 'notes/big']],
      ['a space too many before a short part', 'fish er', ['notes/bird', 'notes/big'], ['fisher']],
      ['two slips', 'blakc timbr', ['notes/bog'], ['black timber']],
      ['the rest of a query with an unknown word', 'black qqzzy timber', ['notes/bog'], ['black timber']],
      ['a title whose slip makes a query that matches', 'big oak', ['notes/bog', 'notes/big'], [], ['Bog oak']],
      ['a title with a slip beside a number', 'Release b11.0.0 (Stable)', ['v11', 'v1'], ['Release v11.0.0 (Stable)']],
      [
        'a slip that makes a real word in a phrase',
        'rake the bed form the top',
        ['notes/turn', 'notes/form'],
        [],
        ['rake the bed from the top'],
      ],
      ['Japanese with a stray Latin letter', '温泉r旅館', ['ja'], ['温泉 旅館']],
      ['a real word as it is', 'big', ['notes/big']],
      ['whole words, then beginnings, then parts', 'sluice', ['api/word', 'api/gate', 'api/calls']],
      ['the last parts of a name', 'SluiceGate', ['api/gate', 'api/calls']],
      ['a part, and no word that is merely like it', 'kannen', ['de/uhr']],
      ['a short last part', 'url', ['api/calls']],
      ['a part of a name with a digit', 'decode', ['api/calls']],
      ['the parts of German compounds', 'Uhr Dampf Kanne', ['de/uhr']],
      ['Japanese words that are typed without a space', '北海道朝食', ['ja'], ['北海道 朝食']],
      ['Japanese with two characters swapped', '温旅泉館で', ['ja'], ['温泉旅館で']],
      ['a heading before any number of mentions', 'compost', ['guide', 'often']],
      ['the very heading before one that holds it', 'mulch', ['guide', 'mention']],
    ]) {
      it(`finds ${what}`, async () => {
        const found = await index.search(query);
        assert.deepEqual([namesIn(found), found.instead.slice(0, 1), found.also], [names, instead, also]);
      });
    }

    it('gives the best sections of a page, each with a snippet from its own text', async () => {
      const sectionsFor = async (query) =>
        (await index.search(query)).results[0].sections.map(({ id, snippet }) => [id, snippet.join('').slice(0, 16)]);
      assert.deepEqual(await sectionsFor('Mulch'), [['mulch', 'Straw on a heap.']]);
      assert.deepEqual(await sectionsFor('cover'), [[undefined, 'We cover Compost']]);
      assert.deepEqual(await sectionsFor('guide'), [[undefined, 'We cover Compost']]);
      assert.deepEqual(await sectionsFor('heap'), [
        ['compost', 'Turn the heap. R'],
        ['mulch', 'Straw on a heap.'],
      ]);
    });

    it('narrows by filters, and counts what each value would give', async () => {
      const all = await index.search('tree', 10, { unknown: 'x' });
      assert.deepEqual(Object.fromEntries(all.filters.map(({ name, values }) => [name, values.join(' ')])), {
        tags: 'Wood,1',
        section: 'api,1 notes,2 Water, locks,1',
      });
      const some = await index.search('oak', 10, { section: 'notes', tags: 'Peat' });
      assert.deepEqual(
        [namesIn(some), some.total, some.filters[0].values.join(' ')],
        [['notes/bog'], 1, 'Peat,1 Wood,2'],
      );
    });
  });
