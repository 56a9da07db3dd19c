import assert from 'node:assert/strict';
import { frontMatter, search } from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';
import { openIndex } from '../support/search-site.js';

const filler = 'Some other words about nothing much. '.repeat(400);
const PAGES = {
  deep: page({ title: 'Long read' }, `${filler}<h2>Cellar</h2>Here lies a pomegranate, at last. ${filler}`),
  titled: page({ title: 'Streams', tags: ['plumbing'] }, 'An introduction.'),
  mention: page({ title: 'Notes', summary: 'Zeppelins' }, 'We mention streams once. Quick quick fox, brown brown dog.'),
  phrase: page({ title: 'Fable' }, `${filler} The quick brown fox came from afar to search. ${filler}`),
  form: page({ title: 'Paperwork' }, 'Fill in the form, version 20.19, with C++ or C#.'),
  german: page({ title: 'Küche' }, 'Die Straße zum Gemüsegarten.'),
  japanese: page({ title: '案内' }, '東京の天気は晴れです。Nodeを使う。'),
  scattered: page({ title: '別' }, '京都の東にある。'),
  unseen: page(
    { title: 'Unseen' },
    'Ge&shy;wächs&shy;haus, wheel&#x200b;bar&#xfeff;row, com&#x2060;post, می&zwnj;خواهم, 盆&#x200b;栽',
  ),
  marked: page({ title: 'Marked' }, 'בְּרֵאשִׁ֖ית ٱلرَّحْمَٰنِ كتـــاب за́мок ܫܠܳܡܳܐ 葛&#xe0100;飾 काम'),
  ruby: page({ title: 'Ruby' }, '<ruby>漢<rp>(</rp><rt>かん</rt><rp>)</rp>字<rt>じ</rt></ruby>とパン'),
  interlinear: page({ title: 'Ha\ufff9zel\ufffagloss\ufffbnut' }, 'Black\ufff9cur\ufffaa gloss\ufffbrant'),
  plus: page({ title: '甲' }, '他学F#和G++编程。'),
  korean: page({ title: '을' }, 'G++로 쓴다.'),
  plain: page({ title: '乙' }, '他学F和G编程。'),
  world: page({ title: 'World' }, 'Привет ΟΔΟΣ مَرْحَبًا हिन्दी สวัสดีครับ 한국어를 constructor __proto__'),
};

for (const shards of [false, true])
  describe(`the searcher, with shards: ${shards}`, () => {
    const open = async (options) => {
      const project = new Project(
        Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [`src/${name}.html`, text])),
      );
      return openIndex(await project.build(frontMatter('src').pipe(search, { shards, ...options })));
    };
    let searcher;
    before(async () => {
      searcher = await open();
    });
    const names = async (query, within = searcher) =>
      (await within.search(query)).results.map(({ url }) => url.slice(1, -5));
    const first = async (query) => (await searcher.search(query, 1)).results[0].sections[0];

    for (const [what, query, found] of [
      ['a word deep in a long page', 'pomegranate', ['deep']],
      ['the beginning of a word', 'pomeg', ['deep']],
      ['a part of a compound', 'garten', ['german']],
      ['a word with a wrong first letter', 'bomegranate', ['deep']],
      ['a word with its first letters swapped', 'ecllar', ['deep']],
      ['a word with a wrong letter', 'pomegrenate', ['deep']],
      ['a word with a missing letter', 'pomgranate', ['deep']],
      ['a word with an extra letter', 'cellarr', ['deep']],
      ['a word with two letters swapped', 'serach', ['phrase']],
      ['a short word with a letter missing in its middle', 'brwn', ['mention', 'phrase']],
      ['an unfinished word with a typo', 'pomigran', ['deep']],
      ['a typo that is a word elsewhere', 'came form afar', ['phrase']],
      ['a title before a mention', 'streams', ['titled', 'mention']],
      ['a phrase before its scattered words', 'quick brown fox', ['phrase', 'mention']],
      ['a tag', 'plumbing', ['titled']],
      ['a content field', 'zeppelins', ['mention']],
      ['words without their accents and case', 'KUCHE strasse', ['german']],
      ['accents in either Unicode form', 'Ku\u0308che', ['german']],
      ['a name with signs', 'c++', ['form']],
      ['a version', '20.19', ['form']],
      ['a Japanese word, but not its characters apart', '東京', ['japanese']],
      ['a Latin word within Japanese', 'node', ['japanese']],
      ['words of other scripts', 'привет οδος مرحبا हिन्दी ครับ 한국어', ['world']],
      ['words with invisible characters in them', 'gewächshaus wheelbarrow compost میخواهم 盆栽', ['unseen']],
      ['a query with invisible characters in it', 'pome\u00adgran\u200date', ['deep']],
      ['words without the marks of their scripts', 'בראשית ٱلرحمن كتاب замок ܫܠܡܐ 葛飾', ['marked']],
      ['a word through its annotations', '漢字とパン', ['ruby']],
      ['words through annotations in plain text', 'hazelnut blackcurrant', ['interlinear']],
      ['nothing for an annotation in plain text', 'gloss', []],
      ['nothing for an annotation', 'かん', []],
      ['nothing for a word with another voicing mark', 'バン', []],
      ['a name with signs beside Chinese', 'F#', ['plus']],
      ['a name with signs before Korean', 'Ｇ＋＋ 쓴다', ['korean']],
      ['names that objects have', 'constructor __proto__', ['world']],
      ['nothing for nonsense', 'xqzvkj', []],
      ['nothing for a word that is only like the middle of another', 'entiont', []],
      ['nothing for another number', '20.29', []],
      ['nothing for signs alone', '.* (', []],
      ['nothing for nothing', '', []],
    ]) {
      it(`finds ${what}`, async () => assert.deepEqual(await names(query), found));
    }

    it('cuts a snippet around the match and names its section', async () => {
      const { snippet, heading, id } = await first('a pomegranate');
      assert.deepEqual([heading, id, snippet[0]], [['Cellar'], 'cellar', 'Here lies ']);
      assert.equal(snippet[1], 'a pomegranate');
      assert.match(snippet.at(-1), /^, at last\. .*[\w.] …$/);
      assert.ok(snippet.join('').length < 260);
    });

    it('takes a word with another vowel for a typo, and not for the same word', async () => {
      assert.deepEqual((await searcher.search('कीम')).instead, ['काम']);
    });

    it('shows the field that matched when the text does not', async () => {
      assert.deepEqual((await first('zeppelin')).snippet, ['', 'Zeppelins', '']);
    });

    it('corrects typos in the term to highlight', async () => {
      assert.deepEqual(
        [(await first('Lies a pomgranate')).term, (await first('Pomeg')).term],
        ['Lies a pomegranate', 'Pomeg'],
      );
    });

    it('counts the matches beyond the limit', async () => {
      const { total, results } = await searcher.search('streams', 1);
      assert.deepEqual([total, results.length], [2, 1]);
    });

    it('takes a query of any length', async () => {
      assert.deepEqual((await names(filler)).sort(), ['deep', 'phrase']);
    });

    it('follows fuseOptions', async () => {
      assert.deepEqual(await names('pomegrenate', await open({ fuseOptions: { threshold: 0 } })), []);
      const keys = [{ name: 'content', weight: 50 }, 'title'];
      const byContent = await open({ fuseOptions: { keys } });
      assert.deepEqual(
        [await names('streams', byContent), await names('plumbing', byContent)],
        [['mention', 'titled'], []],
      );
    });
  });
