import assert from 'node:assert/strict';
import { Project, page, processed } from '../../../support/project.js';
import { withLayouts } from '../../../support/templates.js';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
const DATA = { menu: [{ name: 'x' }, { name: 'y' }], word: 'data' };

/** Six pages of the kinds 0, 0, 0, 1, 1, 1 with the first of `templates` as their layout. */
function site(templates, fieldsOf = () => ({})) {
  const layout = Object.keys(templates)[0];
  return new Project({
    ...Object.fromEntries(Object.entries(templates).map(([path, text]) => [`layouts/${path}`, text])),
    ...Object.fromEntries(
      NAMES.map((title, index) => [
        `src/${title}.html`,
        page({ layout, title, kind: Number(index > 2), ...fieldsOf(title) }),
      ]),
    ),
  });
}

const textsOf = ({ files }) => NAMES.map((name) => files[`${name}.html`]).join(' ');
const texts = async (templates, options, fieldsOf) =>
  textsOf(await site(templates, fieldsOf).build(withLayouts(options, DATA)));

describe('includes, partials and macros on many pages', () => {
  it('follows what a part looks up on each branch, and a key that hides data', async () => {
    const own = (title) => (title === 'c' ? { word: 'own' } : {});
    for (const templates of [
      { 'l.njk': '{% include "p" %}', 'p.njk': '{% if kind %}{{ title }}{% else %}{{ word }}{% endif %}' },
      { 'l.hbs': '{{> p}}', 'p.hbs': '{{#if kind}}{{@root.title}}{{else}}{{> q}}{{/if}}', 'q.hbs': '{{word}}' },
      { 'l.mustache': '{{> p}}', 'p.mustache': '{{#kind}}{{title}}{{/kind}}{{^kind}}{{word}}{{/kind}}' },
      {
        'l.njk': '{% from "m" import m with context %}{{ m() }}',
        'm.njk': '{% macro m() %}{{ title if kind else word }}{% endmacro %}',
      },
    ])
      assert.equal(await texts(templates, {}, own), 'data data own d e f');
  });

  it('tells pages apart by what a helper reads of them', async () => {
    const strings = { en: { hi: 'Hi' }, de: { hi: 'Tag' } };
    const project = site(
      { 'l.njk': '{% from "m" import m %}{{ m() }}', 'm.njk': '{% macro m() %}{{ t("hi") }}{% endmacro %}' },
      (title) => ({ lang: title === 'e' ? 'de' : 'en' }),
    );
    assert.equal(textsOf(await project.build(withLayouts({}, { strings }))), 'Hi Hi Hi Hi Tag Hi');
  });

  for (const [effect, templates, expected] of [
    ['a loop', { 'l.njk': '{% for x in menu %}{% include "p" %}{% endfor %}', 'p.njk': '{{ loop.index }}' }, '12'],
    ['@index', { 'l.hbs': '{{#each menu}}{{> p @root}}{{/each}}', 'p.hbs': '{{> q}}', 'q.hbs': '{{@index}}' }, '01'],
    [
      'a cycler',
      { 'l.njk': `{% set c = cycler(1, 2, 3) %}${'{% include "p" %}'.repeat(3)}`, 'p.njk': '{{ c.next() }}' },
      '123',
    ],
    [
      'a list that it adds to',
      { 'l.njk': `{% set l = [] %}${'{% include "p" %}'.repeat(3)}{{ l }}`, 'p.njk': '{% set _ = l.push(1) %}' },
      '1,1,1',
    ],
    [
      'a variable that it sets',
      { 'l.njk': '{% set n = 0 %}{% include "p" %}{{ n }}', 'p.njk': '{% for x in menu %}{% set n = 5 %}{% endfor %}' },
      '5',
    ],
    [
      'the state of an import',
      {
        'l.njk': '{% from "m" import m %}{{ m() }}{{ m() }}{{ m() }}',
        'm.njk': '{% from "s" import c %}{% macro m() %}{{ c.next() }}{% endmacro %}',
        's.njk': '{% set c = cycler(1, 2, 3, 4) %}',
      },
      '123',
    ],
  ]) {
    it(`keeps the effect of ${effect}`, async () =>
      assert.equal(await texts(templates), NAMES.map(() => expected).join(' ')));
  }

  it('renders a block or a caller for its own page', async () => {
    for (const templates of [
      { 'l.hbs': '{{#> p}}{{title}}{{/p}}', 'p.hbs': '{{> q}}', 'q.hbs': '{{> @partial-block}}' },
      {
        'l.hbs': '{{#> p}}{{title}}{{../title}}{{/p}}',
        'p.hbs': '{{> q}}',
        'q.hbs': '{{#with @root}}{{> @partial-block}}{{/with}}',
      },
      { 'l.hbs': '{{#*inline "i"}}{{title}}{{/inline}}{{> p}}', 'p.hbs': '{{> i}}' },
      {
        'l.njk': '{% from "m" import m %}{% call m() %}{{ title }}{% endcall %}',
        'm.njk': '{% macro m() %}{{ caller() }}{% endmacro %}',
      },
    ])
      assert.equal(await texts(templates), 'a b c d e f');
  });

  it('calls a function with state each time', async () => {
    for (const templates of [
      { 'l.njk': '{% include "p" %}', 'p.njk': '{% include "q" %}', 'q.njk': '{{ next() }}' },
      { 'l.hbs': '{{> p}}', 'p.hbs': '{{next}}' },
    ]) {
      let count = 0;
      assert.equal(await texts(templates, { helpers: { next: () => ++count } }), '1 2 3 4 5 6');
    }
  });

  it('draws at random for each page as it does without the include', async () => {
    const draw = '{{ range(1000) | random }}';
    assert.equal(await texts({ 'l.njk': '{% include "p" %}', 'p.njk': draw }), await texts({ 'l.njk': draw }));
  });

  it('makes each page depend on what its partial read, and on no other page', async () => {
    const project = site({ 'l.hbs': '{{> p}}', 'p.hbs': '{{kind}}{{#each menu}}{{name}}{{/each}}' });
    const build = (data) => project.build(withLayouts({}, data), { cacheDir: '.cache' });
    await build(DATA);
    project.write({ 'src/b.html': page({ layout: 'l', kind: 7 }), 'src/a.html': null, 'src/e.html': null });
    assert.equal(processed(await build(DATA)).layouts, 1);
    assert.equal(processed(await build({ ...DATA, word: 'other' })).layouts, undefined);
    const result = await build({ menu: [{ name: 'z' }] });
    assert.deepEqual({ ...result.files }, { 'b.html': '7z', 'c.html': '0z', 'd.html': '1z', 'f.html': '1z' });
  });

  it('makes only the pages that share an include depend on what it reads for them', async () => {
    const own = (title) => (title < 'd' ? {} : { menu: [{ name: 'own' }] });
    const project = site({ 'l.njk': '{% include "p" %}', 'p.njk': '{% for x in menu %}{{ x.name }}{% endfor %}' }, own);
    const build = (data) => project.build(withLayouts({}, data), { cacheDir: '.cache' });
    assert.equal(textsOf(await build(DATA)), 'xy xy xy own own own');
    const result = await build({ menu: [{ name: 'z' }] });
    assert.deepEqual([textsOf(result), processed(result).layouts], ['z z z own own own', 3]);
    project.write({ 'src/b.html': page({ layout: 'l', menu: [] }) });
    assert.equal(textsOf(await build({ menu: [{ name: 'z' }] })), 'z  z own own own');
  });

  it("sees an edit to a language's `site` on each of its pages", async () => {
    const project = site({ 'l.hbs': '{{site.title}}{{site.end}}' }, (title) => ({ lang: title < 'c' ? 'en' : 'de' }));
    const build = (title) =>
      project.build(withLayouts({}, { site: { title: 'S', end: '.' }, byLanguage: { de: { site: { title } } } }), {
        cacheDir: '.cache',
      });
    await build('A');
    const result = await build('B');
    assert.deepEqual([processed(result).layouts, textsOf(result)], [4, 'S. S. B. B. B. B.']);
  });

  it('reads no more of the page for a partial with arguments', async () => {
    const project = site({ 'l.hbs': '{{> p kind=nothing}}', 'p.hbs': '{{title}}{{kind}}' });
    const build = () => project.build(withLayouts(), { cacheDir: '.cache' });
    assert.equal(textsOf(await build()), 'a b c d e f');
    project.write({ 'src/b.html': page({ layout: 'l.hbs', title: 'b', kind: 7, more: 1 }) });
    assert.equal(processed(await build()).layouts, undefined);
  });
});
