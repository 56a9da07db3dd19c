import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { book, drafts, frontMatter, i18n, infer, layouts, links, markdown, permalinks } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { failure, Project, page, processed } from '../../support/project.js';

const read = () => source('src').pipe(frontMatter).pipe(infer);
const site = (options) => read().pipe(book, options).pipe(markdown).pipe(permalinks);
const inSrc = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text]));
const build = (files, node = site()) => new Project(inSrc(files)).build(node);
const blank = (...names) => Object.fromEntries(names.map((name) => [`${name}.md`, '']));

/** A sidebar as indented lines. */
const shown = (items, indent = '') =>
  items.flatMap((item) => {
    const flag = ['part', 'separator', 'draft', 'external'].find((name) => item[name]);
    return [indent + [item.title, item.url, flag].filter(Boolean).join(' | '), ...shown(item.children, `${indent}  `)];
  });

const SUMMARY = `# Tide tables

[Foreword](foreword.md)
<!-- [Gone](gone.md) -->

# Shore <a href="#shore" id="shore"></a>

- [The *pools* & \`rocks\`](./pools/README.md)
    - [Crabs](pools/caf%C3%A9%20crabs.md "A tip")
    - [Claws](<pools/café crabs.md#claws>)

    - [Later]()
- Birds
    * [Terns](sea birds.md)

[Index](words.md)

---

1. [Charts](https://example.org/charts)
`;
const BOOK = { 'SUMMARY.md': SUMMARY, ...blank('foreword', 'pools/README', 'pools/café crabs', 'sea birds', 'words') };

describe('book', () => {
  describe('in the order of another tool', () => {
    const told = ({ warnings }) => warnings.map(({ path, line, message }) => `${path}:${line} ${message}`);

    it('follows the nav of mkdocs.yml beside the pages, whatever else the file holds', async () => {
      const { data, warnings } = await new Project({
        ...inSrc(blank('index', 'shore/index', 'shore/crabs', 'birds')),
        'mkdocs.yml': [
          'site_name: Tides',
          'emoji: !!python/name:material.emoji',
          'nav:',
          '- Start: index.md',
          '# A comment',
          '- birds.md',
          '- On the shore:',
          '    - shore/index.md',
          '    - Made later: shore/api.md',
          '    - Claws: shore/crabs.md',
          '- Charts: https://example.org/',
          'extra: !ENV TOKEN',
        ].join('\r\n'),
      }).build(site());
      assert.deepEqual(shown(data.sidebar), [
        'Start | /',
        'Birds | /birds/',
        'On the shore | /shore/',
        '  Claws | /shore/crabs/',
        'Charts | https://example.org/ | external',
      ]);
      assert.equal(data.site.title, 'Tides');
      assert.deepEqual(told({ warnings }), [
        'mkdocs.yml:9 The sidebar leaves out what is listed here but is no page: shore/api.md.',
      ]);
      const broken = await failure(build({ 'a.md': '', 'mkdocs.yml': 'a: 1\nnav:\n- a: b: c' }));
      assert.deepEqual([broken.path, broken.line], ['src/mkdocs.yml', 3]);
    });

    it('follows sidebars.json, which names pages by their ids', async () => {
      const category = {
        type: 'category',
        label: 'Pools',
        link: { type: 'doc', id: 'pools/all' },
        items: ['pools/crabs'],
      };
      const { data, files } = await build({
        '1-pools/all.md': '',
        '1-pools/2-crabs.md': '# Crabs',
        'b.md': page({ id: 'terns', sidebar_label: 'Terns' }),
        'sidebars.json': JSON.stringify({ docs: { Birds: ['terns'] }, more: [category] }),
      });
      assert.deepEqual(
        shown(data.sidebar).map((line) => line.split(' | ')[0]),
        ['Birds', '  Terns', 'Pools', '  Crabs'],
      );
      assert.ok(!('sidebars.json' in files));
    });

    it('goes by positions, categories and weights', async () => {
      const pages = {
        'a.md': page({ weight: 0 }),
        'b.md': page({ weight: 30, linkTitle: 'Bee' }),
        'c.md': page({ sidebar_position: 1.5 }),
        'd/_category_.yml': 'label: Deep\nposition: 2',
        'd/e.md': page({ weight: '2 kg' }),
        'f/_index.md': page({ title: 'F', weight: 1 }),
      };
      const titles = ({ data }) => data.sidebar.map(({ title }) => title).join();
      const result = await build(pages);
      assert.equal(titles(result), 'F,C,Deep,Bee,A');
      assert.ok(!('d/_category_.yml' in result.files));
      assert.equal(titles(await build(pages, site({ dialects: false }))), 'A,Bee,C,D,F');
    });

    it('says once that a sidebar in code is not read, unless there is a summary', async () => {
      const files = { ...blank('a', 'b'), '.vitepress/config.mts': 'export default {\n  sidebar: [],\n};' };
      const [warning, ...others] = told(await build(files));
      assert.match(warning, /^src\/.vitepress\/config.mts:2 .* SUMMARY.md among the pages gives the order/);
      assert.deepEqual(others, []);
      assert.deepEqual(told(await build({ ...files, 'SUMMARY.md': '- [A](a.md)\n- [B](b.md)' })), []);
      assert.deepEqual(
        told(await build({ 'a.md': '', 'sidebars.js': "export default [{ type: 'autogenerated' }]" })),
        [],
      );
    });

    it('takes no attributes of a heading into the title', async () => {
      const { data } = await build({ 'a.md': '# Low tide { #low .wide }' });
      assert.equal(data.sidebar[0].title, 'Low tide');
    });
  });

  describe('with a summary', () => {
    const expected = [
      'Foreword | /foreword/',
      'Shore | part',
      '  The pools & rocks | /pools/',
      '    Crabs | /pools/caf%C3%A9%20crabs/',
      '    Claws | /pools/caf%C3%A9%20crabs.md#claws',
      '    Later | draft',
      '  Birds',
      '    Terns | /sea%20birds/',
      'Index | /words/',
      'separator',
      'Charts | https://example.org/charts | external',
    ];

    it('reads every kind of line, and does not publish the file', async () => {
      const { data, files, warnings } = await build(BOOK);
      assert.deepEqual(shown(data.sidebar), expected);
      assert.deepEqual([data.site.title, warnings], ['Tide tables', []]);
      assert.ok(!Object.keys(files).some((path) => /summary/i.test(path)));
    });

    it('works on pages that are rendered and moved already, and says that includes do not', async () => {
      const files = {
        ...BOOK,
        'SUMMARY.md': SUMMARY.replace('sea birds', 'sea%20birds'),
        'words.md': '{{#include a}}',
      };
      const { data, warnings } = await build(files, read().pipe(markdown).pipe(permalinks).pipe(book));
      assert.deepEqual(shown(data.sidebar), expected.with(4, '    Claws | /pools/caf%C3%A9%20crabs/#claws'));
      assert.match(warnings[0].message, /src\/words\.md.*Put book before markdown/);
    });

    it('gives neighbours, breadcrumbs and missing titles', async () => {
      const { meta } = await build({ ...BOOK, 'words.md': page({ previous: false }) });
      const { previous, next, navigation, title } = meta['pools/café crabs/index.html'];
      assert.deepEqual([previous.url, title, next.title, next.url], ['/pools/', 'Crabs', 'Terns', '/sea%20birds/']);
      assert.deepEqual(
        navigation.breadcrumbs.map(({ title }) => title),
        ['Shore', 'The pools & rocks', 'Crabs'],
      );
      assert.deepEqual([meta['words/index.html'].previous, meta['words/index.html'].next], [false, undefined]);
      assert.equal(meta['foreword/index.html'].index, true);
    });

    it('leaves the front page to one that asks for it', async () => {
      const { meta } = await build({ ...BOOK, 'words.md': page({ index: true }) });
      assert.deepEqual([meta['foreword/index.html'].index, meta['words/index.html'].index], [undefined, true]);
    });

    it('fails at the line of a link that leads nowhere', async () => {
      const summary = '<!-- [B](b%20c.md) -->\n- [A](ab%20c.md)\n- [B](b%20c.md)';
      const { path, line, reason } = await failure(build({ 'SUMMARY.md': summary, 'ab c.md': '' }));
      assert.deepEqual([path, line], ['src/SUMMARY.md', 3]);
      assert.equal(reason, 'The link to b c.md leads to no page. Did you mean "ab c.md"?');
    });

    it('opens with the README, and names the pages that it leaves out in one warning', async () => {
      const unlisted = { ...blank('README', '404', 'b', 'c/d'), 'e.md': page({ navigation: false }) };
      const { data, files, warnings } = await build({ 'SUMMARY.md': '* [A](a.md)', 'a.md': '', ...unlisted });
      assert.deepEqual(shown(data.sidebar), ['Home | /', 'A | /a/']);
      assert.ok('c/d/index.html' in files);
      assert.equal(warnings.length, 1);
      assert.match(warnings[0].message, /^2 pages are built, but not in the summary: b\.md, c\/d\.md\./);
    });
  });

  it('orders folders by "order", then by name with numbers as numbers', async () => {
    const { data } = await build({
      ...blank('README', 'step-10', 'step-9', '02-deep/a', 'guide/a'),
      'guide/README.md': page({ order: 2 }, '# The guide'),
      'zebra.md': page({ order: 1 }),
    });
    assert.deepEqual(shown(data.sidebar), [
      'Home | /',
      'Zebra | /zebra/',
      'The guide | /guide/',
      '  A | /guide/a/',
      'Deep',
      '  A | /02-deep/a/',
      'Step 9 | /step-9/',
      'Step 10 | /step-10/',
    ]);
    const { line, reason } = await failure(build({ 'a.md': page({ title: 'A', order: 'first' }) }));
    assert.deepEqual([line, reason], [3, '"order" must be a number.']);
  });

  it('gives each language its own order, by i18n or by LANGS.md', async () => {
    const german = { 'de/SUMMARY.md': '- [Be](b.md)\n- [Ah](a.md)', ...blank('de/a', 'de/b') };
    const withI18n = read().pipe(i18n, { available: ['en', 'de'] });
    for (const [files, node, own] of [
      [blank('a', 'b'), withI18n.pipe(book).pipe(markdown), ['A | /a.html', 'B | /b.html']],
      [
        { 'LANGS.md': '# Languages\n* [Deutsch](de/)' },
        read().pipe(book).pipe(markdown),
        ['Languages | /LANGS.html', '  Deutsch | /de/b.html'],
      ],
    ]) {
      const { data, meta } = await build({ ...german, ...files }, node);
      assert.deepEqual(shown(data.sidebar), own);
      assert.deepEqual(shown(data.byLanguage.de.sidebar), ['Be | /de/b.html', 'Ah | /de/a.html']);
      assert.deepEqual([meta['de/a.html'].lang, meta['de/b.html'].previous], ['de', undefined]);
    }
  });

  it('names the list of languages, and gives each language its direction', async () => {
    const { data, meta } = await build({
      'LANGS.md': '* [Farsi](fa/)\n* [Gone](it/)',
      ...blank('README', 'fa/README'),
    });
    assert.deepEqual(shown(data.sidebar), ['Home | /', 'Languages | /LANGS/', '  Farsi | /fa/']);
    assert.deepEqual([meta['fa/index.html'].dir, meta['LANGS/index.html'].title], ['rtl', 'Languages']);
  });

  it('tells pages apart that all open with the same heading', async () => {
    const same = Object.fromEntries(
      ['README', 'knots', 'api/README', 'api/sails'].map((name) => [`${name}.md`, '# Boat']),
    );
    const files = { ...same, 'api/1.md': '# Drills', 'more/1.md': '# Drills' };
    const { data, meta } = await build(files);
    assert.deepEqual(shown(data.sidebar), [
      'Boat | /',
      'Api | /api/',
      '  Drills | /api/1/',
      '  Sails | /api/sails/',
      'Knots | /knots/',
      'More',
      '  Drills | /more/1/',
    ]);
    assert.deepEqual([data.site.title, meta['knots/index.html'].title], ['Boat', 'Knots']);
    const listed = await build({ ...same, 'SUMMARY.md': '- [Start](README.md)\n- [Ropes](knots.md)' });
    assert.deepEqual([listed.meta['index.html'].title, listed.meta['knots/index.html'].title], ['Boat', 'Ropes']);
  });

  it('leads to a heading of a README, which has moved twice by the end', async () => {
    const project = new Project({
      ...inSrc({ 'SUMMARY.md': '- [Top](pools/README.md#top)', 'pools/README.md': '# Top' }),
      'layouts/page.hbs': '<a href="{{sidebar.[0].url}}"></a>',
    });
    const { files } = await project.build(site().pipe(layouts, { default: 'page' }).pipe(links));
    assert.equal(files['pools/index.html'], '<a href="/pools/#top"></a>');
  });

  it('renders one page after an edit to its body or to a file that it includes', async () => {
    const project = new Project({
      ...inSrc({ 'a.md': '# A', 'b.md': '# B\n\n{{#include ../b.txt}}', 'c.md': '# C' }),
      'b.txt': 'old',
      'layouts/page.hbs': '{{#each sidebar}}{{title}}{{url}}{{/each}}{{next.title}}{{{contents}}}',
    });
    const builder = project.builder(site().pipe(layouts, { default: 'page' }));
    await builder.build();
    for (const [edit, path] of [
      [{ 'src/a.md': '# A\n\nnew' }, 'a/index.html'],
      [{ 'b.txt': 'newer' }, 'b/index.html'],
    ]) {
      project.write(edit);
      const result = await builder.build();
      assert.deepEqual([result.changes.changed, processed(result).layouts], [[path], 1]);
      assert.equal(result.nodes.find(({ name }) => name === 'book').ran, false);
    }
  });

  describe('a summary as people write it', () => {
    const titles = async (summary, files, node) => {
      const { data, warnings } = await build({ 'SUMMARY.md': summary, ...files }, node);
      return [shown(data.sidebar).map((line) => line.split(' | ')[0]), warnings];
    };

    it('ends a comment where it is closed, and names one that is not', async () => {
      const summary = '- [A `<!--`](a.md)\n\n  - [B](b.md)\n\n  <!--\n  - [X](x.md)\n\n- [Y](y.md)\n-->\n- [C](c.md)\n';
      assert.deepEqual(await titles(summary, blank('a', 'b', 'c')), [['A <!--', '  B', 'C'], []]);
      const [, [{ line, message }]] = await titles('- [A](a.md)\n  <!-- old\n- [B](b.md)', blank('a', 'b'));
      assert.deepEqual([line, /comment/.test(message)], [2, true]);
    });

    it('finds files by odd names', async () => {
      const names = ['old notes (2)', 'c#', '#1', 'why?', 'faq:one', '100% sure', "ada's [x] & y", '(a)', 'a*b*_c_'];
      const summary = names.map((name, at) => `- [${at}](${name}.md${at % 2 ? '#top "Tip"' : ''})`).join('\n');
      const found = await titles(summary, blank(...names), read().pipe(book));
      assert.deepEqual(found, [Object.keys(names), []]);
    });

    it('leaves out what is held back, with the groups that have nothing else', async () => {
      const summary = '- [A](a.md)\n- [Plan](plan/)\n  - [B](b.md)\n\n# Later\n\n- More\n  - [C](c.md#top)\n';
      const files = {
        ...blank('a', 'b'),
        'plan/README.md': page({ draft: true }),
        'c.md': page({ date: '2999-01-01' }),
      };
      assert.deepEqual(await titles(summary, files, read().pipe(drafts).pipe(book)), [['A', 'B'], []]);
    });
  });

  describe('an included page', () => {
    it('has its links looked for beside the page, then beside itself', async () => {
      const part = (to) =>
        `![](${to}p%20q.png) [a](<${to}more.html#x>) [b](own.md) [c](gone.md) \`[d](more.md)\`\n` +
        `<img srcset="${to}p%20q.png 2x">\n\n[e]: ${to}more.md\n\`\`\`\n[f](more.md)\n\`\`\``;
      const { files } = await build(
        {
          'guide/a.md': '{{#include ../parts/b.md}}',
          'guide/b.md': '{% include "../parts/b.md" %}',
          'guide/code.md': '~~~\n{{#include ../parts/b.md}}\n~~~',
          'guide/out.md': '{{#include ../../README.md}}',
          '../README.md': '[a](src/parts/more.md) [b](LICENSE)',
          '../LICENSE': '',
          'parts/b.md': part(''),
          'parts/p q.png': '',
          ...blank('guide/own', 'parts/own', 'parts/more'),
        },
        read().pipe(book),
      );
      assert.deepEqual(
        ['a', 'b', 'code', 'out'].map((name) => files[`guide/${name}.md`]),
        [part('../parts/'), part('../parts/'), `~~~\n${part('')}\n~~~`, '[a](../parts/more.md) [b](../../LICENSE)'],
      );
    });

    it('gives nothing while it is held back', async () => {
      const files = {
        'a.md': '{{#include b.md:4}}|{{#include ../c.md:4}}|\n{% include "d.md" %}',
        'b.md': '---\ndraft: yes\n---\nB',
        '../c.md': '---\npublished: false\n---\nC',
        'd.md': '---\npublishDate: 2999-01-01\n---\nD',
      };
      const text = async (include) => (await build(files, read().pipe(drafts, { include }).pipe(book))).files['a.md'];
      assert.deepEqual([await text(false), await text(true)], ['||\n', 'B|C|\nD']);
    });
  });

  describe('includes', () => {
    const FILES = {
      'code/n.txt': 'one\r\ntwo\r\nthree\r\n',
      'code/a.rs': '// ANCHOR: all\nfn a() {\n// ANCHOR: al\n    $&\n// ANCHOR_END: al\n}\n// ANCHOR_END: all\nrest\n',
      'code/outer.md': '# Outer\n{{#include n.txt:1}}',
      'code/loop.md': '{{#include loop.md}}',
    };
    const included = (text, project = new Project(FILES), options = {}) => {
      project.write({ 'src/a.md': text });
      return project.build(read().pipe(book, options));
    };

    for (const [typed, text] of [
      ['{{#include ../code/n.txt}}', 'one\ntwo\nthree'],
      [
        '`{{#include x}}` {{#include ../code/n.txt:1}} ``a `\n{{#title T}}``',
        '`{{#include x}}` one ``a `\n{{#title T}}``',
      ],
      ['A ` tick\n\n{{#include ../code/n.txt:1}} `b`', 'A ` tick\n\none `b`'],
      ['```sh\n`{{#include ../code/n.txt:1}}`\n```', '```sh\n`one`\n```'],
      ['{{#include ../code/n.txt:2}} {{ #include ../code/n.txt::1 }}', 'two one'],
      ['{{#include ../code/n.txt:2:}} {{#include ../code/n.txt:1:2}}', 'two\nthree one\ntwo'],
      ['```rust\n{{#rustdoc_include ../code/a.rs:all}}\n```', '```rust\nfn a() {\n    $&\n}\n```'],
      ['> {{#include ../code/n.txt:2:3}}', '> two\n> three'],
      ['{{#playground ../code/a.rs:al editable}}', '```rust,editable\n    $&\n```'],
      ['\\{{#include gone}}', '{{#include gone}}'],
      ['```rust\n# use a;\n#\n#[test]\n## b\n```\n# Title', '```rust\n#[test]\n# b\n```\n# Title'],
      ['```\n{% hint %}\n```', '```\n{% hint %}\n```'],
    ]) {
      it(`reads ${JSON.stringify(typed)}`, async () => assert.equal((await included(typed)).files['a.md'], text));
    }

    it('follows one include to the next, and takes the title from there', async () => {
      const { files, data } = await included('{{#include ../code/outer.md}}');
      assert.deepEqual([files['a.md'], data.sidebar[0].title], ['# Outer\none', 'Outer']);
    });

    it('fails at the line of one that cannot be filled, and reads nothing outside the project', async () => {
      const [project, other] = [new Project(FILES), new Project({ 'b.txt': 'private' })];
      fs.symlinkSync(other.cwd, project.path('linked'));
      for (const [target, reason] of [
        ['gone.txt', /src\/gone\.txt does not exist/],
        ['../code/a.rs:none', /has no "ANCHOR: none"/],
        ['../code/n.txt:7:9', /has 3 lines/],
        ['../code/loop.md', /includes itself/],
        ['../../b.txt', /outside the project/],
        [other.path('b.txt'), /outside the project/],
        ['../linked/b.txt', /outside the project/],
      ]) {
        const error = await failure(included(page({ title: 'A' }, `\n{{#include ${target}}}`), project));
        assert.deepEqual([error.path, error.line], ['src/a.md', 5]);
        assert.match(error.reason, reason);
      }
    });

    it('can be turned off', async () => {
      const text = '{{#include gone}}\n{% hint %}';
      assert.equal((await included(text, undefined, { includes: false, dialects: false })).files['a.md'], text);
    });
  });
});
