import { source } from 'brocsmith';
import { frontMatter, layouts, markdown, permalinks, search } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
/** Enough for a table of several parts, and a text of several pieces. */
const MANY_WORDS = Array.from({ length: 120 }, (_, i) => `${'abcdefghijkl'[i % 12]}${'gärten'.repeat(20)}`).join(' ');

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(markdown, { headingIds: false })
      .pipe(permalinks)
      .pipe(layouts, { default: 'page' })
      .pipe(search, { ignore: '**/search.md' })
      .pipe(search, { indexPath: 'by/language.json', perLanguage: true, contentFields: ['author'] })
      .pipe(search, { indexPath: 'parts.json', shards: true, filters: ['tags', 'section'] }),
  groups: [
    {
      paths: ['src/a.md', 'src/b é.md', 'src/de/a.md', 'src/search.md', 'src/index.md'],
      contents: pick(
        '',
        'One.',
        '## Setup\n\n## Setup\n',
        'Longer Setup.\n\n## Setup\n',
        '# 日本語\r\n',
        '<nav>x</nav>',
        MANY_WORDS,
      ),
      fields: {
        title: pick('Ant', 'C & <D>', undefined),
        lang: pick('en', 'de', undefined),
        tags: pick(['a'], 'a, b', undefined),
        author: pick('Ada', undefined),
        search: pick(undefined, undefined, false),
        layout: pick(undefined, false),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick('<h1>{{title}}</h1>{{{contents}}}', '<html lang="fr"><p id="setup">{{{contents}}}</p></html>'),
    },
    {
      paths: ['src/logo.png', 'src/odd.html'],
      contents: pick(Buffer.from([137, 80, 0, 1]), Buffer.from('<h2>caf\xe9</h2>', 'latin1')),
    },
  ],
};
