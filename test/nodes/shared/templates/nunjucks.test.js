import assert from 'node:assert/strict';
import { Project, page, processed } from '../../../support/project.js';
import { problem, render, withLayouts } from '../../../support/templates.js';

describe('Nunjucks', () => {
  it('extends over several levels, with super() and variables set in the child', async () => {
    const text = await render({
      'pages/a.njk': '{% extends "./b.njk" %}{% set x = 1 %}{% block one %}a{{ super() }}{% endblock %}',
      'pages/b.njk': '{% extends "c.njk" %}{% block one %}b{{ super() }}{% endblock %}',
      'c.njk': '{% block one %}c{% endblock %}{% block two %}{{ x }}{% endblock %}',
    });
    assert.equal(text, 'abc1');
  });

  it('shows the page to imports with context alone, and keeps what an include sets inside it', async () => {
    const text = await render(
      {
        'a.njk':
          '{% import "m.njk" as plain %}{% from "m.njk" import m with context %}{{ plain.m() }}{{ m() }}' +
          '{% include "i.njk" %}{{ title }}{% call plain.box() %}{{ title }}{% endcall %}',
        'm.njk':
          '{% macro m() %}[{{ title }}{{ slug("X") }}]{% endmacro %}{% macro box() %}<{{ caller() }}>{% endmacro %}',
        'i.njk': '{% set title = "inner" %}{{ title }}',
      },
      { fields: { title: 'T' } },
    );
    assert.equal(text, '[x][Tx]innerT<T>');
  });

  it('shows the page to a shipped component inside a macro, and the language to others', async () => {
    const text = await render(
      {
        'a.njk': '{% from "m.njk" import show %}{{ show("search") }}{{ show("card") }}{{ show("plain") }}',
        'm.njk': '{% macro show(name) %}{% include name %}{% endmacro %}',
        'components/_partials/card/card.njk': '[{{ lang }}{{ title }}]',
        'plain.njk': '[{{ lang }}]',
      },
      { fields: { lang: 'fr', title: 'T' }, data: { searchIndex: '/find.json' } },
    );
    assert.match(text, /data-src="\/find.json"/);
    assert.match(text, /data-lang="fr".*\[fr\]\[\]$/s);
  });

  it('tells a component that it is imported, but not its macros', async () => {
    const text = await render({
      'a.njk': '{% from "tile" import tile, top %}{{ top }}{{ tile() }}{% include "tile" %}',
      'components/_partials/tile/tile.njk':
        '{% set top = isImported %}{% macro tile() %}[{{ isImported }}]{% endmacro %}{{ tile() }}',
    });
    assert.equal(text, 'true[][]');
  });

  it("includes within `switch` and a loop's `else`", async () => {
    const template =
      '{% switch 1 %}{% case 1 %}{% include "p" %}{% case 2 %}2{% endswitch %}' +
      '{% for x in [] %}{% else %}{% include "p" %}{% endfor %}.';
    assert.equal(await render({ 'a.njk': template, 'p.njk': 'p' }), 'pp.');
  });

  it('calls a helper beside a key of the same name', async () => {
    assert.equal(
      await render({ 'a.njk': '{{ slug(slug) }} {{ slug | slug }} {{ slug }}' }, { fields: { slug: 'A B' } }),
      'a-b a-b A B',
    );
  });

  it('takes filters, globals, extensions and the options of the library', async () => {
    const stamp = {
      tags: ['stamp'],
      parse(parser, nodes) {
        parser.advanceAfterBlockEnd(parser.nextToken().value);
        return new nodes.CallExtension(this, 'run');
      },
      run: (scope) => scope.lookup('title'),
    };
    const options = {
      filters: {
        signed(text, mark) {
          return this.env.renderString('{{ a }}{{ b }}', { a: text + mark, b: this.ctx.title });
        },
      },
      engineOptions: {
        trimBlocks: true,
        globals: { year: 2026 },
        extensions: { stamp },
        filters: { twice: (n) => n * 2 },
      },
    };
    const template = '{% if year %}\n{{ "x" | signed("-") }} {{ year | twice }} {% stamp %}{% endif %}';
    assert.equal(await render({ 'a.njk': template }, { fields: { title: 'T' }, options }), 'x-T 4052 T');
  });

  it('dumps JSON that cannot close a script', async () => {
    assert.equal(await render({ 'a.njk': '{{ "</script>" | dump | safe }}' }), '"\\u003c/script\\u003e"');
  });

  it('refuses an asynchronous extension, whose text would be lost', async () => {
    for (const [kind, run] of [
      ['CallExtensionAsync', () => {}],
      ['CallExtension', async () => 'x'],
    ]) {
      const late = {
        tags: ['late'],
        parse(parser, nodes) {
          const [{ value }, args] = [parser.nextToken(), parser.parseSignature(null, true)];
          parser.advanceAfterBlockEnd(value);
          return new nodes[kind](this, 'run', args);
        },
        run,
      };
      const options = { engineOptions: { extensions: { late } } };
      assert.match(
        await problem(render({ 'a.njk': 'a{% late 1 %}' }, { options })),
        /^layouts\/a.njk:1 .*asynchronous/,
      );
    }
  });

  it('takes a safe string from another copy of the library', async () => {
    const safe = (val) => Object.assign(new String(val), { val });
    const options = { helpers: { tag: () => safe(' <b> ') } };
    assert.equal(await render({ 'a.njk': '{{ tag() }}{{ tag() | trim }}' }, { options }), ' <b> <b>');
  });

  it('sorts shared lists without changing them, and draws the same random item in every build', async () => {
    const data = { list: ['b', 'c', 'a'], many: Array.from({ length: 1000 }, (_, index) => index) };
    assert.equal(
      await render({ 'a.njk': '{{ list.sort().join("<") }} {{ list.reverse() }} {{ list | join }}' }, { data }),
      'a&lt;b&lt;c a,c,b bca',
    );
    const draw = () => render({ 'a.njk': '{{ many | random }} {{ many | random }}' }, { data });
    const drawn = await draw();
    assert.equal(await draw(), drawn);
    assert.equal(new Set(drawn.split(' ')).size, 2);
  });

  it('treats the names of built-in properties as plain names', async () => {
    assert.equal(await render({ 'a.njk': '[{{ constructor }}]' }), '[]');
    assert.equal(await render({ 'a.njk': '[{{ constructor }}]' }, { fields: { constructor: 'c' } }), '[c]');
  });

  it('lays an error in a macro, a block or a parent at its own file and line', async () => {
    const failing = (templates) => problem(render(templates));
    assert.equal(
      await failing({
        'a.njk': '{% from "m.njk" import m %}{{ m() }}',
        'm.njk': '{% macro m() %}\n\n{{ 1 | uper }}{% endmacro %}',
      }),
      'layouts/m.njk:3 There is no filter "uper". Did you mean "upper"?',
    );
    assert.match(
      await failing({
        'a.njk': '{% extends "b.njk" %}\n{% block x %}{{ gone() }}{% endblock %}',
        'b.njk': '{% block x %}{% endblock %}',
      }),
      /^layouts\/a.njk:2 Unable to call `gone`/,
    );
    assert.match(
      await failing({ 'a.njk': '{% extends "b.njk" %}', 'b.njk': '\n\n{{ 1 in gone }}' }),
      /^layouts\/b.njk:3 /,
    );
    assert.match(
      await failing({ 'a.njk': '\n{% from "m.njk" import gone %}', 'm.njk': '{{ 1 | abs }}' }),
      /^layouts\/a.njk:2 .*gone/,
    );
    assert.match(await failing({ 'a.njk': 'one\n{% if x %}\nthree\n' }), /^layouts\/a.njk:2 /);
    assert.match(await failing({ 'a.njk': '{# one #}\n{# open\n\nfour' }), /^layouts\/a.njk:2 /);
    assert.match(await failing({ 'a.njk': 'one\n{{ open' }), /^layouts\/a.njk:2 /);
    assert.match(await failing({ 'a.njk': '{# one #}\n\nthree #}' }), /^layouts\/a.njk:3 /);
    const strict = { options: { engineOptions: { throwOnUndefined: true } } };
    assert.match(await problem(render({ 'a.njk': 'one\n{{ gone }}' }, strict)), /^layouts\/a.njk:2 /);
  });

  describe('an include that many pages have', () => {
    const pagesWith = (fields) =>
      Object.fromEntries(fields.map((own, at) => [`src/${at}.html`, page({ layout: 'a', ...own })]));
    const textsOf = async (layout, include, fields, options, data) => {
      const project = new Project({ 'layouts/a.njk': layout, 'layouts/i.njk': include, ...pagesWith(fields) });
      return Object.values((await project.build(withLayouts(options, data))).files);
    };
    const INCLUDE = '{% include "i.njk" %}';

    it('is rendered once for those that it reads nothing of', async () => {
      let count = 0;
      const { toUpperCase } = String.prototype;
      // No code of the user's may run in such an include, so the count is taken below the filter.
      String.prototype.toUpperCase = function () {
        if (String(this) === 'counted') count++;
        return toUpperCase.call(this);
      };
      try {
        const texts = await textsOf(
          INCLUDE,
          '{{ word | upper }}',
          [{}, {}, { word: 'own' }, {}],
          {},
          { word: 'counted' },
        );
        assert.deepEqual([texts, count], [['COUNTED', 'COUNTED', 'OWN', 'COUNTED'], 1]);
      } finally {
        String.prototype.toUpperCase = toUpperCase;
      }
    });

    it('shows the variables of the loop, the layout and the page around it', async () => {
      const layout = `${INCLUDE}{% for x in [1, 2] %}${INCLUDE}{% endfor %}{% set x = "set" %}${INCLUDE}`;
      assert.deepEqual(await textsOf(layout, '[{{ x }}]', [{ x: 'a' }, {}, { x: null }], {}, { x: 'data' }), [
        '[a][1][2][set]',
        '[data][1][2][set]',
        '[][1][2][set]',
      ]);
      assert.deepEqual(await textsOf(INCLUDE, '{{ page.url }}', [{}, {}]), ['/0.html', '/1.html']);
    });

    it('calls helpers and extensions once for each page, and gives built-in helpers their page', async () => {
      let count = 0;
      const next = () => ++count;
      assert.deepEqual(await textsOf(INCLUDE, '{{ next() }}', [{}, {}], { helpers: { next } }), ['1', '2']);
      const Count = {
        tags: ['count'],
        parse(parser, nodes) {
          parser.advanceAfterBlockEnd(parser.nextToken().value);
          return new nodes.CallExtension(this, 'run');
        },
        run: next,
      };
      const options = { engineOptions: { extensions: { Count } } };
      assert.deepEqual(await textsOf(INCLUDE, '{% count %}', [{}, {}], options), ['3', '4']);
      const month = '{{ "2020-03-01" | formatDate("MMMM") }}';
      assert.deepEqual(await textsOf(INCLUDE, month, [{ lang: 'en' }, { lang: 'de' }]), ['March', 'März']);
    });

    it('does not fail for what only a page without its keys would meet', async () => {
      const include = '{% if title %}{{ title }}{% else %}{% include "missing.njk" %}{% endif %}';
      assert.deepEqual(await textsOf(INCLUDE, include, [{ title: 'A' }, { title: 'B' }]), ['A', 'B']);
    });
  });

  describe('a site of components that hands its data through a macro', () => {
    const files = {
      'layouts/page.njk':
        '{% from "components/_helpers/render.njk" import show %}{% set context = { data: data, urlPath: urlPath } %}' +
        '{% for section in sections %}{{ show(section, context) }}{% endfor %}',
      'layouts/components/_helpers/render.njk':
        '{% macro show(section, context) %}{% set data = context.data %}' +
        '{% include "components/sections/" + section.sectionType + "/" + section.sectionType + ".njk" ignore missing %}{% endmacro %}',
      'layouts/components/sections/prizes/prizes.njk':
        '{% for item in data[section.source] | getSelections(section.ids) %}{{ item.name }}{% endfor %}',
      'src/a.html': page({ layout: 'page', sections: [{ sectionType: 'prizes', source: 'cups', ids: ['b'] }] }),
      'src/b.html': page({ layout: 'page', sections: [{ sectionType: 'later' }] }),
    };
    const cups = [
      { id: 'a', name: 'Gold' },
      { id: 'b', name: 'Silver' },
    ];

    it('depends on the data that a component reads, and on an include that was missing', async () => {
      const project = new Project(files);
      const build = (data) => project.build(withLayouts({}, { data }), { cacheDir: '.cache' });
      assert.deepEqual({ ...(await build({ cups, other: 1 })).files }, { 'a.html': 'Silver', 'b.html': '' });
      assert.equal(processed(await build({ cups, other: 2 })).layouts, undefined);
      assert.equal(processed(await build({ cups: [], other: 2 })).layouts, 1);
      project.write({ 'layouts/components/sections/later/later.njk': 'here' });
      const result = await build({ cups: [], other: 2 });
      assert.deepEqual([processed(result).layouts, result.files['b.html']], [1, 'here']);
    });
  });
});
