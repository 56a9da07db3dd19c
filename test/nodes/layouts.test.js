import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import { collections, frontMatter, layouts, markdown } from 'brocsmith/nodes';
import { Project, page, processed } from '../support/project.js';
import { problem, render, withLayouts } from '../support/templates.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255, 1]);

describe('layouts', () => {
  it('takes `layout` or `template`, with or without an extension, and a default for other HTML', async () => {
    const { files } = await new Project({
      'layouts/post.hbs': 'post {{{contents}}}',
      'layouts/plain.hbs': 'plain {{{contents}}}',
      'src/a.html': page({ layout: 'post' }, 'a'),
      'src/b.html': page({ template: 'post.hbs' }, 'b'),
      'src/c.html': 'c',
      'src/d.html': page({ layout: false }, 'd'),
      'src/e.css': 'e',
    }).build(withLayouts({ default: 'plain' }));
    assert.deepEqual(
      { ...files },
      { 'a.html': 'post a', 'b.html': 'post b', 'c.html': 'plain c', 'd.html': 'd', 'e.css': 'e' },
    );
  });

  it('leaves binary files alone, whatever the pattern', async () => {
    const project = new Project({ 'layouts/x.hbs': 'x', 'src/logo.png': PNG });
    const result = await project.build(withLayouts({ pattern: '**', default: 'x' }));
    assert.deepEqual(result.bytes('logo.png'), PNG);
  });

  it('wraps a layout in its parent, also across engines, and lets the page override their front matter', async () => {
    const templates = {
      'post.hbs': page({ layout: 'base', kind: 'post', title: 'none' }, '<article>{{{contents}}}</article>'),
      'base.njk': '{{ kind }} {{ title }} {{ contents | safe }}',
    };
    assert.equal(await render(templates, { fields: { title: 'T' }, body: '<b>' }), 'post T <article><b></article>');
  });

  it('shows the page over the locals over the data, which is also `metadata`', async () => {
    const text = await render(
      { 'a.hbs': '{{x}} {{y}} {{z}} {{metadata.x}} {{url}} {{file.source}}' },
      {
        fields: { x: 'page' },
        options: { locals: { x: 'local', y: 'local' } },
        data: { x: 'data', y: 'data', z: 'data' },
      },
    );
    assert.equal(text, 'page local data data /a.html a.html');
  });

  it('gives members their bodies without layouts', async () => {
    const { files } = await new Project({
      'layouts/post.hbs': '<main>{{{contents}}}</main>',
      'layouts/list.hbs': '{{#each collections.posts}}{{{contents}}}{{/each}}',
      'src/posts/a.md': page({ layout: 'post' }, 'A'),
      'src/z.md': page({ layout: 'list' }),
    }).build(source('src').pipe(frontMatter).pipe(markdown).pipe(collections, { posts: 'posts/*' }).pipe(layouts));
    assert.equal(files['z.html'], '<p>A</p>\n');
  });

  it('finds partials in nested folders, in partials/ and beside the template', async () => {
    const text = await render({
      'blog/a.hbs': '{{> parts/deep/one}} {{> two}} {{> three x=3}}',
      'parts/deep/one.hbs': '1{{> ./four}}',
      'parts/deep/four.hbs': '4',
      'partials/two.hbs': '2',
      'blog/three.hbs': '{{x}}',
    });
    assert.equal(text, '14 2 3');
  });

  it('keeps layouts that lie among the pages out of the output', async () => {
    const { files } = await new Project({
      'src/templates/post.hbs': page({ layout: 'base' }, '[{{{contents}}}]'),
      'src/templates/base.html': '({{{contents}}})',
      'src/a.html': 'a',
    }).build(withLayouts({ directory: 'src/templates', default: 'post', pattern: '*.html' }));
    assert.deepEqual({ ...files }, { 'a.html': '([a])' });
  });

  it('leaves out templates among the pages that an earlier node has changed, and their includes', async () => {
    const project = new Project({ 'src/_layouts/l.hbs': '{{> p}}', 'src/_includes/p.hbs': 'p', 'src/a.html': '' });
    const changed = metal('src', (_files, ctx) => ctx.each('**', ({ text }) => ({ text: `${text}!` })));
    const { files } = await project.build(layouts(changed, { directory: 'src/_layouts', default: 'l' }));
    assert.deepEqual({ ...files }, { 'a.html': 'p' });
  });

  it('keeps a page whose folder only has the name of the layouts folder', async () => {
    const { files } = await new Project({ 'lib/layouts/a.html': 'layout', 'src/layouts/a.html': 'page' }).build(
      withLayouts({ directory: 'lib/layouts' }),
    );
    assert.deepEqual({ ...files }, { 'layouts/a.html': 'page' });
  });

  describe('errors', () => {
    it('suggests a layout at the line that names it', async () => {
      const project = new Project({ 'layouts/post.hbs': '', 'src/a.html': page({ title: 'T', layout: 'pots.hbs' }) });
      assert.equal(
        await problem(project.build(withLayouts())),
        'src/a.html:3 The layout "pots.hbs" is not in layouts/. Did you mean "post.hbs"?',
      );
    });

    it('shows layouts that wrap each other', async () => {
      const templates = { 'a.hbs': page({ layout: 'b' }), 'b.hbs': page({ layout: 'a' }) };
      assert.equal(
        await problem(render(templates)),
        'layouts/b.hbs:2 The layouts wrap each other: a.hbs → b.hbs → a.hbs.',
      );
    });

    it('holds parents to maxDepth', async () => {
      const templates = { 'a.hbs': page({ layout: 'b' }), 'b.hbs': page({ layout: 'c' }), 'c.hbs': 'c' };
      assert.equal(await render(templates, { options: { maxDepth: 3 } }), 'c');
      assert.match(await problem(render(templates, { options: { maxDepth: 2 } })), /nest over 2 deep/);
    });

    it('says how to write a filter in Handlebars', async () => {
      await assert.rejects(render({ 'a.hbs': '\n<p>{{ excerpt | safe }}' }), /write \{\{\{excerpt\}\}\}\./);
      await assert.rejects(
        render({ 'a.hbs': '{{ day | formatDate("D, M") }}' }),
        /write \{\{formatDate day "D, M"\}\}/,
      );
    });

    it('refuses a name that two layouts have', async () => {
      assert.match(
        await problem(render({ 'a.hbs': '', 'a.njk': '' }, { fields: { layout: 'a' } })),
        /could be a.hbs or a.njk/,
      );
    });

    it("names the line to write for the options of Metalsmith's plugins", async () => {
      assert.throws(() => layouts('src', { transform: 'jstransformer-nunjucks' }), /write engine: 'nunjucks'/);
      assert.throws(() => layouts('src', { dayjs() {}, _: {} }), /write locals: \{ dayjs, _ \}/);
      assert.throws(() => layouts('src', { helper: {} }), /Did you mean "helpers"/);
      const { stderr } = await new Project({
        'templates/a.hbs': '',
        'src/a.html': '',
        'Brocfile.mjs': `import { layouts } from 'brocsmith/nodes'; export default layouts('src');`,
      }).cli(['build']);
      assert.match(stderr, /write directory: 'templates'/);
    });

    it('refuses a helper or filter that is no function', () => {
      assert.throws(() => layouts('src', { helpers: { year: 2026 } }), /helper "year" must be a function/);
      assert.throws(() => layouts('src', { filters: { year: 2026 } }), /filter "year" must be a function/);
    });
  });

  describe('built-in helpers', () => {
    const fields = 'date: 2026-03-01T23:30:00Z\nday: 2026-03-01\ntitle: C++ & Co\nlist: [a, b, c]';
    const data = { site: { url: 'https://example.com/blog/' } };
    for (const [template, expected] of [
      ['{{formatDate date}}', 'March 1, 2026'],
      ['{{formatDate date "ddd Do MMM YYYY [at] HH:mm"}}', 'Sun 1st Mar 2026 at 23:30'],
      ['{{formatDate date "D. MMMM YYYY Z" locale="de" timeZone="Europe/Berlin"}}', '2. März 2026 +01:00'],
      [
        '{{formatDate date "iso"}} {{formatDate day "rfc822"}}',
        '2026-03-01T23:30:00.000Z Sun, 01 Mar 2026 00:00:00 GMT',
      ],
      ['{{formatDate nothing}}|{{day}}|{{date}}', '|2026-03-01|2026-03-01T23:30:00Z'],
      ['{{#if (gt date "2026-03-01")}}later{{/if}} {{#eq 1 2}}same{{else}}other{{/eq}}', 'later other'],
      ['{{and list title}} {{or nothing "x"}} {{not list}} {{includes list "b"}}', 'true x false true'],
      ['{{#each (limit list 1 1)}}{{this}}{{/each}}', 'b'],
      ['{{slug title}}', 'c-plus-plus-co'],
      ['{{absoluteUrl url}}', 'https://example.com/blog/a.html'],
      ['{{{json "</script>"}}}', '"\\u003c/script\\u003e"'],
    ]) {
      it(template, async () => assert.equal(await render({ 'a.hbs': template }, { fields, data }), expected));
    }

    it("renders an alert in Markdown from a field, in the page's language", async () => {
      const fields = { lang: 'fr', text: '> [!NOTE]\n> Vite.' };
      const data = { strings: { fr: { markdown: { note: 'Remarque' } } } };
      assert.match(await render({ 'a.hbs': '{{markdown text}}' }, { fields, data }), /Remarque.*Vite/s);
    });

    it('compares a date without a zone on the clocks of the site', async () => {
      const fields = 'typed: 2026-03-01 20:00\nmoment: 2026-03-01T22:00:00Z';
      const later = (timeZone) => render({ 'a.hbs': '{{gt typed moment}}' }, { fields, data: { site: { timeZone } } });
      assert.deepEqual([await later('UTC'), await later('America/New_York')], ['false', 'true']);
    });

    it('counts minutes of reading without tags and scripts, also where words have no spaces', async () => {
      const minutes = (body) =>
        render({ 'a.hbs': '{{readingTime contents}} {{readingTime contents wordsPerMinute=1}}' }, { body });
      assert.equal(await minutes(''), '1 1');
      assert.equal(await minutes('<p class="a b">o<b>n</b>e</p><p>1 < 2</p><script>a b</script><!-- c -->'), '1 4');
      assert.equal(await minutes('word '.repeat(401)), '3 401');
      assert.equal(await minutes(`<p title="海">${'海辺'.repeat(300)} sea</p>`), '2 301');
    });
  });
});

/** The same templates in each engine. */
const ENGINES = {
  hbs: {
    page: '{{title}}|{{{contents}}}',
    helpers: '{{formatDate date "D MMM YYYY" locale="de"}}|{{shout title}}|{{markdown "*a*" inline=true}}',
    key: '[{{slug}}]',
    include: (name) => `{{> ${name}}}`,
    print: (name) => `{{${name}}}`,
    broken: '{{#if}',
    fails: '{{formatDate "soon"}}',
  },
  njk: {
    page: '{{ title }}|{{ contents | safe }}',
    helpers: '{{ date | formatDate("D MMM YYYY", locale="de") }}|{{ shout(title) }}|{{ markdown("*a*", inline=true) }}',
    key: '[{{ slug }}]',
    include: (name) => `{% include "${name}.njk" %}`,
    print: (name) => `{{ ${name} }}`,
    broken: '{% if %}',
    fails: '{{ "soon" | formatDate }}',
  },
  pug: {
    page: '| #{title}|!{contents}',
    helpers:
      '| #{formatDate(date, "D MMM YYYY", { locale: "de" })}|#{shout(title)}|!{markdown("*a*", { inline: true })}',
    key: '| [#{slug}]',
    include: (name) => `include ${name}`,
    print: (name) => `= ${name}`,
    broken: 'p(a=1 +)',
    fails: '= formatDate("soon")',
  },
  mustache: {
    page: '{{title}}|{{{contents}}}',
    helpers: '{{formatDate date "D MMM YYYY" locale="de"}}|{{shout title}}|{{markdown "*a*" inline=true}}',
    key: '[{{slug}}]',
    include: (name) => `{{> ${name}}}`,
    print: (name) => `{{${name}}}`,
    broken: '{{/never}}',
    fails: '{{formatDate "soon"}}',
  },
};

for (const [ext, syntax] of Object.entries(ENGINES)) {
  describe(`layouts in .${ext}`, () => {
    const main = `main.${ext}`;

    it('escapes metadata and not the contents', async () => {
      const text = await render({ [main]: syntax.page }, { fields: { title: '<i>&' }, body: '<b>{{ x }}' });
      assert.equal(text, '&lt;i&gt;&amp;|<b>{{ x }}');
    });

    it("has the built-in helpers and the user's", async () => {
      const options = { helpers: { shout: (text) => `${text}<` } };
      const text = await render({ [main]: syntax.helpers }, { fields: 'date: 2026-05-04\ntitle: T', options });
      assert.equal(text, '4 Mai 2026|T&lt;|<em>a</em>');
    });

    it("prints the page's key, or nothing, where a helper has that name", async () => {
      assert.equal(await render({ [main]: syntax.key }, { fields: { slug: 'own' } }), '[own]');
      assert.equal(await render({ [main]: syntax.key }), '[]');
    });

    it('takes its engine from the option, whatever the extension', async () => {
      const options = { engine: ext };
      assert.equal(await render({ 'main.tpl': syntax.page }, { fields: { title: 'T' }, body: 'b', options }), 'T|b');
    });

    it('gives the same page from templates with a byte-order mark and CRLF', async () => {
      const lines = ['---', 'x: 1', '---', syntax.page, syntax.key, ''];
      assert.equal(await render({ [main]: `\ufeff${lines.join('\r\n')}` }), await render({ [main]: lines.join('\n') }));
    });

    it('renders again only the pages that use a changed include or key', async () => {
      const project = new Project({
        [`layouts/${main}`]: syntax.include('part'),
        [`layouts/part.${ext}`]: syntax.include('inner'),
        [`layouts/inner.${ext}`]: syntax.print('title'),
        [`layouts/other.${ext}`]: syntax.print('note'),
        'src/a.html': page({ layout: 'main', title: 'A', note: 'n' }),
        'src/b.html': page({ layout: 'main', title: 'B', note: 'n' }),
        'src/c.html': page({ layout: 'other', title: 'C', note: 'n' }),
      });
      const builder = project.builder(withLayouts());
      await builder.build();
      project.write({ 'src/a.html': page({ layout: 'main', title: 'A', note: 'unread', more: 1 }) });
      assert.equal(processed(await builder.build()).layouts, undefined);
      project.write({ [`layouts/inner.${ext}`]: syntax.print('note') });
      const result = await builder.build();
      assert.equal(processed(result).layouts, 2);
      assert.deepEqual({ ...result.files }, { 'a.html': 'unread', 'b.html': 'n', 'c.html': 'n' });
    });

    it('reports the true file and line of an error in an include', async () => {
      const failing = (last) =>
        problem(
          render({
            [main]: syntax.include('part'),
            [`part.${ext}`]: page({ x: 1 }, `${syntax.key}\n${last}\n${syntax.page}\n`),
          }),
        );
      const place = `^layouts/part\\.${ext}:5 `;
      assert.match(await failing(syntax.broken), new RegExp(place));
      assert.match(await failing(syntax.fails), new RegExp(`${place}.*"soon"`));
      assert.match(
        await failing(syntax.include('prat')),
        new RegExp(`${place}.*"prat.*" is not in layouts/. Did you mean "part`),
      );
    });

    it('stops a template that includes itself', async () => {
      assert.match(await problem(render({ [main]: syntax.include('main') })), /nest over 100 deep/);
    });
  });
}
