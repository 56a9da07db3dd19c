import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 4, arbitrary: pick(undefined) }, pick(...values));

export default {
  variants: pick('', 'https://example.org/sea/tides/tree/main/docs'),
  graph: (_project, url) =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(nodes.infer)
      .pipe(nodes.i18n, { available: ['en', 'de'] })
      .pipe(nodes.book)
      .pipe(nodes.markdown)
      .pipe(nodes.toc, { anchors: true, renumber: true })
      .pipe(nodes.repository, { url })
      .pipe(nodes.permalinks)
      .pipe(nodes.layouts, { default: 'page' })
      .pipe(nodes.promoteIndex)
      .pipe(nodes.links),
  groups: [
    {
      paths: ['src/a.md', 'src/de/a.md'],
      required: true,
      contents: pick('', '# Ant', '# Cod', '{{ book.sea }} {% odd %}', '## Bee\n\n#### Top'),
    },
    {
      paths: ['README', 'b', 'guide/README', 'guide/2', 'guide/10', 'de/b'].map((name) => `src/${name}.md`),
      contents: pick('', '# Cod\n\n## Fin\n\n## Fin', '[up](../LICENSE)', '{% hint %}\nDeep\n{% endhint %}'),
      fields: { title: rarely('Eel'), order: rarely(1, 2), navigation: rarely(false), permalink: rarely(false) },
    },
    {
      paths: ['src/c.md'],
      contents: pick('{{#include ../code.txt}}', '```\n{{#include ../code.txt:1}}\n```', '{% include "/a.md" %}'),
    },
    { paths: ['src/book.json'], contents: pick('{}', '{ "title": "Sea" }', '{ "variables": { "sea": "North" } }') },
    { paths: ['code.txt'], required: true, contents: pick('# One\ntwo', 'three', '{{#include src/a.md}}') },
    {
      paths: ['src/SUMMARY.md', 'src/de/SUMMARY.md'],
      contents: pick(
        '- [A](a.md)',
        '# Book\n\n# Part\n\n- [Draft]()\n  - [](a.md#top)',
        '[B](b.md)\n\n---\n\n- [A](a.md)',
      ),
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{site.title}}{{#each sidebar}}<a href="{{url}}">{{title}}</a>{{#each children}}{{title}}{{url}}{{/each}}{{/each}}',
        '{{title}}{{previous.url}}{{next.title}}{{json navigation.breadcrumbs}}{{json toc}}{{editUrl}}{{{contents}}}',
      ),
    },
  ],
};
