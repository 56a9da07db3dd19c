import { source } from 'brocsmith';
import { collections, data, drafts, frontMatter, i18n, layouts, markdown, metadata, permalinks } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 8, arbitrary: pick(undefined) }, pick(...values));

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(metadata, { site: { url: 'https://example.com/blog/' } })
      .pipe(data, { directory: 'data' })
      .pipe(markdown)
      .pipe(i18n, { reportMissing: '*.html', fillMissing: 'posts/**' })
      .pipe(collections, { posts: { pattern: 'posts/**', sortBy: 'title', perLanguage: true }, all: '**/*.html' })
      .pipe(drafts)
      .pipe(permalinks)
      .pipe(layouts, { default: 'page' }),
  groups: [
    {
      paths: ['', 'de/'].flatMap((folder) =>
        ['about', 'posts/a', 'posts/b é'].map((name) => `src/${folder}${name}.md`),
      ),
      contents: pick('One.', 'Two.'),
      fields: {
        title: pick('Ant', 'Bee', undefined),
        translationKey: rarely('about', 'shared'),
        permalink: rarely(false, '/:localePrefix?/own/:slug/'),
        draft: rarely(true),
      },
    },
    {
      paths: ['data/languages.yaml'],
      required: true,
      contents: pick(
        'available: [en, de]',
        'available: [{ code: en, label: English }, de, ar]\nfallbackUrl: /about/',
        'available: [en, de]\ndefaultLang: de',
      ),
    },
    { paths: ['data/strings/en.yaml', 'data/strings/de.yaml'], contents: pick('hi: Hello', 'hi: Hallo', 'bye: Bye') },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{lang}} {{dir}} {{hreflang}} {{{contents}}}',
        '{{#each alternates}}{{label}}={{url}}{{/each}} {{t "hi" default="-"}} {{localizeUrl "/about/"}}',
        '{{#each collections.posts}}{{url}}{{/each}} {{next.url}} {{collections.all.length}}',
        '{{#each (languageLinks)}}{{url}}{{/each}} {{#each collections.all}}{{json alternates}}{{/each}}',
      ),
    },
  ],
};
