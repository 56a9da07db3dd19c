import { source } from 'brocsmith';
import { collections, data, frontMatter, inPlace, layouts, markdown } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const required = (path, ...contents) => ({ paths: [path], required: true, contents: pick(...contents) });

/** Their text never changes. What they capture does, with the variant. */
const functionsWith = ({ mark, loud }) => ({
  helpers: {
    later: async (text) => `${text}${mark}`,
    marked: (text) => (text === 'Ant' ? text + mark : text),
    twice: loud ? (text) => `${text}${text}!` : (text) => `${text}${text}`,
    box(options) {
      return this.slug ? options.fn({ title: mark }) : options.fn(this) + options.hash.end;
    },
  },
  filters: {
    titles: (pages) => pages.map((page) => (loud ? page.url : page.title)),
    signed(text) {
      return `${text} ${this.ctx.part === 'one' ? mark : this.ctx.title}`;
    },
  },
  locals: { nav: ['x', mark], tools: { wrap: (text) => new URL(`http://localhost/${mark}/${text}`) } },
});

export default {
  variants: fc.record({ mark: pick('1', '2'), loud: fc.boolean() }),
  graph: (_project, variant) =>
    source('src')
      .pipe(frontMatter)
      .pipe(data, { directory: 'data' })
      .pipe(markdown)
      .pipe(collections, { all: { pattern: '*.html', sortBy: 'title' } })
      .pipe(inPlace, functionsWith(variant))
      .pipe(layouts, { directory: 'src/layouts', ...functionsWith(variant) }),
  groups: [
    {
      paths: ['src/a.md', 'src/b.md', 'src/c.md', 'src/d.md', 'src/e.md', 'src/f.md', 'src/g.md'],
      contents: pick('One.', 'Two {{ "*tags*" }}.', 'Three {{ marked(title) }}.'),
      fields: {
        title: pick('Ant', 'B & <C>', undefined),
        layout: pick('n.njk', 'n.njk', 'h.hbs', 'h.hbs', 'p.pug', 'm.mustache', 'l.liquid', 'l.liquid'),
        part: pick('one', 'two'),
        slug: pick('own', undefined),
      },
    },
    required(
      'src/layouts/n.njk',
      '{% extends "base.njk" %}{% block x %}{{ super() }}{% include part + ".njk" ignore missing %}{% endblock %}',
      '{% from "macros.njk" import m with context %}{{ m(collections.all) }}{{ contents | safe }}',
      '{% import "macros.njk" as all %}{{ all.m([]) }}{{ slug }}{{ [1, 2, 3] | random }}',
      '{% include "menu" %}{% include "menu" %}{{ collections.all | titles | signed }}{{ nav.reverse() }}',
      '{% from "macros.njk" import m %}{{ m(collections.all) }}{% include "menu" %}{{ tools.wrap(part) if slug }}',
    ),
    required(
      'src/layouts/menu.njk',
      '{% for p in collections.all %}{{ p.url }}{% endfor %}{{ twice(part) }}',
      '{{ data.team.name if part == "one" else title }}',
      '{{ marked("Ant") }}',
      '{% for p in collections.all %}{{ p.title }}{% endfor %}{{ slug or data.team.name }}',
      '{{ later(page.title) if slug }}{{ next.data.title }}',
    ),
    required(
      'src/layouts/h.hbs',
      '{{> top}}{{> top n=part}}{{#box end="."}}{{title}}{{/box}}',
      '{{#each nav}}{{> top @root}}{{/each}}',
    ),
    required(
      'src/layouts/top.hbs',
      '{{#each collections.all}}{{title}}{{/each}}{{n}}',
      '{{#if slug}}{{marked title}}{{else}}{{twice data.team.name}}{{/if}}',
      '{{@index}}{{@root.part}}',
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
    required(
      'src/layouts/p.pug',
      'extends frame\nblock x\n  include bit',
      'p= slug\ninclude bit',
      'p= marked(title) + nav',
    ),
    required('src/layouts/frame.jade', 'main\n  block x', 'h1= title\nblock x'),
    required('src/layouts/partials/bit.pug', '!= contents', 'each p in collections.all\n  a= p.title'),
    { paths: ['src/layouts/bit.pug'], contents: pick('| nearer', '= data.team && data.team.name') },
    required(
      'src/layouts/m.mustache',
      '{{> row}} {{slug title}} {{marked title}}',
      '{{#collections.all}}{{> row}}{{/collections.all}}',
    ),
    required(
      'src/layouts/l.liquid',
      '{% include item.liquid n=page.part %}{{ content }}{% marked title %}',
      '{% for p in site.all %}{% render "item", n: p.data.title %}{% endfor %}{{ site.all | map: "url" | sample }}',
    ),
    required('src/layouts/item.liquid', '{{ include.n }}{{ n }}', '{{ site.data.team.name }}{{ slug | later }}'),
    { paths: ['src/layouts/partials/item.liquid'], contents: pick('nearer', '{{ page.next.url }}') },
    required('src/layouts/row.mustache', '{{title}}', '{{data.team.name}} {{{contents}}}'),
    { paths: ['data/team.json', 'data/other.json'], contents: pick('{ "name": "A" }', '{ "name": "B" }', '{}') },
  ],
};
