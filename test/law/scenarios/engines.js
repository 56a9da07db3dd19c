import { source } from 'brocsmith';
import { collections, data, frontMatter, layouts, markdown } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const required = (path, ...contents) => ({ paths: [path], required: true, contents: pick(...contents) });

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(data, { directory: 'data' })
      .pipe(markdown)
      .pipe(collections, { all: { pattern: '*.html', sortBy: 'title' } })
      .pipe(layouts, { directory: 'src/layouts' }),
  groups: [
    {
      paths: ['src/a.md', 'src/b.md', 'src/c.md', 'src/d.md', 'src/e.md'],
      contents: pick('One.', 'Two {{ "*tags*" }}.'),
      fields: {
        title: pick('Ant', 'B & <C>', undefined),
        layout: pick('n.njk', 'p.pug', 'm.mustache'),
        part: pick('one', 'two'),
        slug: pick('own', undefined),
      },
    },
    required(
      'src/layouts/n.njk',
      '{% extends "base.njk" %}{% block x %}{{ super() }}{% include part + ".njk" ignore missing %}{% endblock %}',
      '{% from "macros.njk" import m with context %}{{ m(collections.all) }}{{ contents | safe }}',
      '{% import "macros.njk" as all %}{{ all.m([]) }}{{ slug }}{{ [1, 2, 3] | random }}',
    ),
    required(
      'src/layouts/base.njk',
      '{% block x %}{{ title }}{% endblock %}',
      '{% block x %}{{ data.team.name }}{% endblock %}!',
    ),
    required(
      'src/layouts/macros.njk',
      '{% macro m(list) %}{% for p in list %}{{ p.title | slug }}{% endfor %}{% endmacro %}',
      '{% macro m(list) %}{{ title }}{{ list | length }}{% endmacro %}',
    ),
    {
      paths: ['src/layouts/one.njk', 'src/layouts/partials/one.njk', 'src/layouts/two.njk'],
      contents: pick('{{ title }}', '{{ next.url }}'),
    },
    required('src/layouts/p.pug', 'extends frame\nblock x\n  include bit', 'p= slug\ninclude bit'),
    required('src/layouts/frame.jade', 'main\n  block x', 'h1= title\nblock x'),
    required('src/layouts/partials/bit.pug', '!= contents', 'each p in collections.all\n  a= p.title'),
    { paths: ['src/layouts/bit.pug'], contents: pick('| nearer', '= data.team && data.team.name') },
    required('src/layouts/m.mustache', '{{> row}} {{slug title}}', '{{#collections.all}}{{> row}}{{/collections.all}}'),
    required('src/layouts/row.mustache', '{{title}}', '{{data.team.name}} {{{contents}}}'),
    { paths: ['data/team.json', 'data/other.json'], contents: pick('{ "name": "A" }', '{ "name": "B" }', '{}') },
  ],
};
