/** A Brocfile whose options, functions among them, and whose order of nodes are different after most restarts. */
import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const record = (model) => fc.record(model, { noNullPrototype: true });

/** The functions keep their text while what they capture changes. */
const MIDDLE = {
  drafts: ({ include }) => [nodes.drafts, { include }],
  excerpts: () => [nodes.excerpts],
  permalinks: ({ pattern }) => [nodes.permalinks, { pattern }],
  kinds: ({ word, preserve }) => [nodes.fileMetadata, [{ pattern: 'posts/**', metadata: { kind: word }, preserve }]],
  collections: ({ key, reverse, limit, byFunction }) => {
    const compare = (a, b) => (String(a[key]) < String(b[key]) ? -1 : Number(String(a[key]) > String(b[key])));
    return [nodes.collections, { all: { pattern: '**/*.html', sortBy: byFunction ? compare : key, reverse, limit } }];
  },
};

export default {
  variants: record({
    order: fc.shuffledSubarray(Object.keys(MIDDLE), { minLength: 3 }),
    include: fc.boolean(),
    preserve: fc.boolean(),
    reverse: fc.boolean(),
    byFunction: fc.boolean(),
    headingIds: fc.boolean(),
    pattern: pick(undefined, 'p/:slug'),
    key: pick('title', 'date'),
    limit: pick(undefined, 1, 2),
    word: pick('one', 'two'),
    year: pick(2025, 2026),
  }),
  graph(_project, variant) {
    const { order, word, year, headingIds } = variant;
    const pages = source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.metadata, { site: { title: `Notes of ${year}` } })
      .pipe(nodes.markdown, { headingIds });
    return order
      .reduce((node, name) => node.pipe(...MIDDLE[name](variant)), pages)
      .pipe(nodes.layouts, {
        default: 'page',
        locals: { since: new Date(Date.UTC(year, 0)), words: [word] },
        helpers: { stamp: () => year, label: (text) => `${word}: ${text}`, shout: (text) => `${text}!` },
      });
  },
  groups: [
    {
      paths: ['src/posts/a.md', 'src/posts/b.md', 'src/posts/c.md', 'src/index.md'],
      contents: pick('', 'One.\n\nTwo.', '## Plan\n\nThree.'),
      fields: {
        title: pick('Ant', 'Bee', 'Cat'),
        date: pick('2026-01-02', '2026-03-04'),
        draft: pick(undefined, undefined, true),
        kind: pick(undefined, 'own'),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{site.title}} {{stamp}} {{#if draft}}{{label title}}{{/if}} {{kind}} {{{contents}}}',
        '{{#each collections.all}}{{url}} {{label title}} {{{excerpt}}}{{/each}} {{next.url}}',
        '{{formatDate since}} {{#each words}}{{shout this}}{{/each}} {{shout title}} {{previous.kind}}',
      ),
    },
  ],
};
