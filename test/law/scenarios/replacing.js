import { source } from 'brocsmith';
import { frontMatter, inPlace, markdown, oneReplace, regexReplace, substitute } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const note = (substitute) => ({
  pattern: '@(\\w+)',
  flags: 'g',
  substitute,
  store: { substitute: '<a href="_PAGE_PATH_">$1</a>', variable_name: 'notes' },
});
const term = { pattern: '(\\w+)~(\\w+)', flags: 'g', store: { key: '$1', substitute: '$2', variable_name: 'terms' } };
const book = (...substitutes) => JSON.stringify({ pluginsConfig: { replace: { substitutes } } });

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(oneReplace, {
        actions: [
          { type: 'file', ignoreMissing: true },
          { type: 'var', varValues: { name: 'nobody' } },
          { type: 'replace', priority: 1, fileFilter: 'txt$', replacePatterns: { part: 'piece' } },
          { type: 'build', innerBody: '{{0}}{{1}}' },
        ],
      })
      .pipe(regexReplace, 'subs.yaml')
      .pipe(markdown)
      .pipe(substitute, 'book.json')
      .pipe(inPlace),
  groups: [
    {
      paths: ['src/a.md', 'src/b.md', 'src/c.md', 'src/sub/d.md'],
      contents: pick(
        'A cat and a |cat|.',
        '@one @two x~1',
        '@three x~2 y~3\r\n{#var name}',
        '{#insert one.txt}\n{#banner [["a"]]}',
        '{#insert two.txt}',
        '{% for note in book.notes %}{{ note }}{% endfor %}',
        '{{ book.terms.x }} {% include "foot.md" ignore missing %}',
      ),
      fields: { level: pick(undefined, undefined, 1, '2.5'), name: pick(undefined, 'Cat') },
    },
    { paths: ['src/one.txt'], contents: pick('part @in', '{#insert two.txt}') },
    { paths: ['src/two.txt', 'src/three.txt'], contents: pick('{#var name}', 'cat part') },
    { paths: ['src/foot.md', 'src/sub/foot.md'], contents: pick('{{ book.notes | length }}', '{{ file.path }}') },
    { paths: ['src/SUMMARY.md'], contents: pick('- [C](c.md)\n  - [A](a.md)', '- [D](sub/d.md)\n- [B](b.md)') },
    { paths: ['src/logo.png'], contents: pick(Buffer.from('\0cat @a\xff', 'latin1')) },
    {
      paths: ['book.json'],
      required: true,
      contents: pick(book(note('_PAGE_LEVEL_._INDEX_'), term), book(term, note('_INDEX_')), book(term)),
    },
    {
      paths: ['subs.yaml'],
      required: true,
      contents: pick(
        'subs: [{ search: cat, replace: dog }]',
        'subs: [{ search: cat, replace: fox }]\noptions: { matchCase: true }',
      ),
    },
  ],
};
