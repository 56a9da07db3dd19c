import { source } from 'brocsmith';
import { bundledComponents, data, frontMatter, layouts } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const PARTIALS = 'lib/layouts/components/_partials';
const SECTIONS = 'lib/layouts/components/sections';
const FOLDERS = [`${SECTIONS}/hero/hero`, `${SECTIONS}/list/list`, `${PARTIALS}/badge/badge`];

const section = fc.record(
  {
    sectionType: pick('hero', 'list'),
    isDisabled: pick(undefined, undefined, true, 'false'),
    source: pick('team', 'none'),
  },
  { noNullPrototype: true },
);

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(data)
      .pipe(layouts, { directory: 'lib/layouts' })
      .pipe(bundledComponents, { sourceMap: true }),
  groups: [
    {
      paths: ['src/a.html', 'src/b.html', 'src/deep/c.html'],
      contents: pick('', 'text', '{% include "badge" %}'),
      fields: {
        note: pick(undefined, undefined, 'x'),
        layout: pick('one.njk', 'two.hbs'),
        sections: fc.array(section, { maxLength: 2 }),
      },
    },
    {
      paths: ['lib/layouts/one.njk'],
      required: true,
      contents: pick(
        '{{ renderSections(sections) }}',
        '{% include "badge" %}{{ data | keys }}',
        '{% include "highlight" %}',
      ),
    },
    {
      paths: ['lib/layouts/two.hbs'],
      required: true,
      contents: pick('{{renderSections sections}}', '{{{dump data.maps}}}'),
    },
    {
      paths: FOLDERS.slice(0, 2).map((stem) => `${stem}.njk`),
      required: true,
      contents: pick(
        '{{ data[section.source] | getSelections("a") | dump }}',
        '{% include "badge" %}',
        '{{ data.maps.x.zoom }}',
      ),
    },
    { paths: [`${PARTIALS}/badge/badge.njk`], required: true, contents: pick('badge', '{{ data.team | length }}') },
    { paths: [`${PARTIALS}/highlight/highlight.njk`], contents: pick('own') },
    {
      paths: [...FOLDERS.map((stem) => `${stem}.css`), 'lib/assets/main.css'],
      contents: pick('a { top: 1px }', 'b { & i { top: 2px } }', 'c { background: url(dot.png) }'),
    },
    {
      paths: [`${SECTIONS}/hero/dot.png`, 'lib/assets/dot.png'],
      contents: pick(Buffer.from([0, 1]), Buffer.from([0, 2])),
    },
    {
      paths: [...FOLDERS.map((stem) => `${stem}.js`), `${SECTIONS}/hero/hero.ts`],
      contents: pick('const a = 1; use(a);', 'import "../../../../shared.js";', 'import("../../../../shared.js");'),
    },
    { paths: ['lib/shared.js'], required: true, contents: pick('use(1);', 'use(2);') },
    { paths: ['lib/assets/main.js'], contents: pick('import "../shared.js";', 'use(0);') },
    {
      paths: [`${SECTIONS}/hero/manifest.json`, `${SECTIONS}/list/manifest.json`],
      contents: pick(
        '{ "requires": ["badge"] }',
        '{ "styles": [], "context": ["data.maps", "nothing"] }',
        '{ "context": ["note"] }',
        '{ "validation": { "properties": { "isDisabled": { "type": "boolean" } } } }',
      ),
    },
    {
      paths: ['lib/data/team.json', 'lib/data/other.yaml'],
      contents: pick('[{ "id": "a" }]', '[{ "title": "A" }, { "sectionType": "list" }]'),
    },
    { paths: ['lib/data/maps/x.json', 'lib/data/maps/y.yml'], contents: pick('{ "zoom": 1 }', '{ "zoom": 2 }') },
  ],
};
