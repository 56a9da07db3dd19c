import assert from 'node:assert/strict';
import { markdown } from 'brocsmith/nodes';
import { Marked } from 'marked';
import { failure, Project, processed } from '../../support/project.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255, 1]);
const build = (files, options) => new Project(files).build(markdown('.', options));
const html = async (text, options) => (await build({ 'a.md': text }, options)).files['a.html'];
const idsIn = (text) => [...text.matchAll(/ id="(.*?)"/g)].map(([, id]) => id);

describe('markdown', () => {
  it('renders and renames Markdown, and leaves the rest', async () => {
    const result = await build({ 'a.md': '~~a~~', 'v1.2.markdown': 'b', 'C.MD': 'c', 'd.txt': '*d*', 'e.md': PNG });
    assert.deepEqual(Object.keys(result.files), ['C.html', 'a.html', 'd.txt', 'e.md', 'v1.2.html']);
    assert.deepEqual([result.files['a.html'], result.files['d.txt']], ['<p><del>a</del></p>\n', '*d*']);
    assert.deepEqual(result.bytes('e.md'), PNG);
  });

  it('counts repeated heading ids on each page, and keeps letters of any script', async () => {
    const text = '## Setup\n## Setup\n# Привет, *мир*!\n# Q &amp; `A`\n# Café\n# !';
    const { files } = await build({ 'a.md': text, 'b.md': text });
    assert.deepEqual(idsIn(files['a.html']), ['setup', 'setup-2', 'привет-мир', 'q--a', 'café', 'section']);
    assert.equal(files['b.html'], files['a.html']);
    assert.equal(await html('# A', { headingIds: false }), '<h1>A</h1>\n');
  });

  it('passes options and extensions to marked', async () => {
    assert.equal(await html('a\nb', { breaks: true }), '<p>a<br>b</p>\n');
    assert.equal(await html('---', { extensions: [{ renderer: { hr: () => '***' } }] }), '***');
    assert.throws(() => markdown('.', { break: true }), /Did you mean "breaks"/);
  });

  it('gives the same page for a byte-order mark, CRLF and UTF-16', async () => {
    const text = '# Café\n\n{% if a %}\n```\nx\n```\n{% endif %}\n';
    const saved = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    assert.equal(await html(saved), await html(text));
    assert.equal(await html(Buffer.from(saved, 'utf16le')), await html(text));
  });

  it('refuses a page that is nested 2,000 deep, in whichever way', async () => {
    const levels = Array.from({ length: 2000 }, (_, depth) => depth);
    for (const text of [
      `${'>'.repeat(2000)} a`,
      `${'1. - '.repeat(1000)}a`,
      levels.map((depth) => `${'  '.repeat(depth)}- a`).join('\n'),
      ':::note\n'.repeat(2000),
      `${'*a '.repeat(2000)}b${' c*'.repeat(2000)}`,
    ]) {
      const { path, reason } = await failure(html(text));
      assert.equal(path, 'a.md');
      assert.match(reason, /^The quotes, .* nested over 100 deep\. If that is meant, raise the option maxNesting\.$/);
    }
    assert.match(await html(`${'>'.repeat(150)} a`, { maxNesting: 150 }), /<p>a<\/p>/);
  });

  it('refuses a page over maxPageSize', async () => {
    assert.equal(await html('four', { maxPageSize: 4 }), '<p>four</p>\n');
    assert.match((await failure(html('four', { maxPageSize: 3 }))).reason, /4 bytes.*raise the option maxPageSize/);
  });

  it('renders only the page that changed', async () => {
    const project = new Project({ 'a.md': 'a', 'b.md': 'b' });
    const builder = project.builder(markdown('.'));
    await builder.build();
    project.write({ 'b.md': 'c' });
    assert.deepEqual(processed(await builder.build()), { 'markdown scan': 1, markdown: 1 });
  });

  describe('template tags', () => {
    for (const [text, expected] of [
      [
        'See {{book.notes["a"]}} and *{{ a*b*c < _d_ }}*',
        '<p>See {{book.notes["a"]}} and <em>{{ a*b*c &lt; _d_ }}</em></p>\n',
      ],
      [
        '[a]({{ site.url }}/b) ![{{{ c }}}](d.png)',
        '<p><a href="{{ site.url }}/b">a</a> <img src="d.png" alt="{{{ c }}}"></p>\n',
      ],
      ['{% for a in b %}\n- {{ a }}\n{% endfor %}', '{% for a in b %}\n<ul>\n<li>{{ a }}</li>\n</ul>\n{% endfor %}'],
      ['{{#if a}}\ntext\n{{/if}}', '{{#if a}}\n<p>text</p>\n{{/if}}'],
      ['{% set a = {\n  b: "*c*"\n} %}', '{% set a = {\n  b: "*c*"\n} %}'],
      ['<!--\n{% if a %}\n-->', '<!--\n{% if a %}\n-->'],
      ['# On {{ title }}', '<h1 id="on--title">On {{ title }}</h1>\n'],
    ]) {
      it(`keeps ${JSON.stringify(text)}`, async () => assert.equal(await html(text), expected));
    }

    it('keeps a filter in a table cell', async () => {
      assert.match(await html('| a |\n|---|\n| {{ b | upper }} |'), /<td>\{\{ b \| upper \}\}<\/td>/);
    });

    it('renders code, and braces that are no tag, as marked does', async () => {
      for (const text of [
        '`{{ a < "b" }}` and `{{` to `}}`',
        '```\n{% if a < b %}\n{{ c\n  & d }}\n```\n\n    {{ <e> }}',
        '> - ```\n>   {{ a\n>   b }}\n>   {% c %}\n>   ```',
        '| a |\n|---|\n| `{{ b \\| <c> }}` |',
        '\\{{ *a* }} {{ open *b*\n\nclose }} {#id}',
      ])
        assert.equal(await html(text), new Marked().parse(text));
    });

    it("gives an extension's token its true text", async () => {
      const math = {
        name: 'math',
        level: 'inline',
        start: (text) => text.indexOf('$'),
        tokenizer(text) {
          const match = /^\$(.*?)\$/.exec(text);
          return match ? { type: 'math', raw: match[0], text: match[1] } : undefined;
        },
        renderer: ({ text }) => [...text].join(' '),
      };
      assert.equal(await html('$x{{a}}$', { extensions: [math] }), '<p>x { { a } }</p>\n');
    });

    it('can be turned off', async () => {
      assert.equal(await html('{{ *a* }}', { templateTags: false }), '<p>{{ <em>a</em> }}</p>\n');
    });
  });

  describe('highlight', () => {
    const fence = (language, code = 'let a = "<b>";') => `\`\`\`${language}\n${code}\n\`\`\`\n`;
    const colours = (text) => new Set(text.match(/<span style="color:#\w+/g)).size;

    it('colours known languages, escapes the code, and keeps the class of the language', async () => {
      const text = await html(`> ${fence('JS title="a"').replaceAll('\n', '\n> ')}`, { highlight: true });
      assert.match(text, /<pre class="shiki github-light".*<code class="language-JS">/);
      assert.ok(colours(text) > 2);
      assert.doesNotMatch(text, /<b>/);
    });

    it('shows an unknown language or none as plain text, unless it has an alias', async () => {
      for (const language of ['', 'mine', 'constructor']) {
        const text = await html(fence(language, '{{ "<b>" }}'), { highlight: 'nord' });
        assert.match(text, /class="shiki nord".*\{\{ "&#x3C;b>" \}\}/);
      }
      assert.ok(colours(await html(fence('mine'), { highlight: { aliases: { mine: 'js' } } })) > 2);
    });

    it('takes two themes and transformers, and suggests a theme', async () => {
      const transformers = [{ pre: (node) => void Object.assign(node.properties, { lang: 'x' }) }];
      const highlight = { themes: { light: 'min-light', dark: 'min-dark' }, transformers };
      assert.match(await html(fence('js'), { highlight }), /--shiki-dark.*lang="x"/);
      assert.match(
        (await failure(html(fence('js'), { highlight: 'nrod' }))).reason,
        /no theme "nrod". Did you mean "nord"/,
      );
    });

    it('gives a page the same colours whatever other pages have loaded', async () => {
      const nested = `~~~md\n${fence('css', 'a { color: red }')}~~~\n`;
      const { files } = await build({ '0.md': fence('css', 'b {}'), 'a.md': nested }, { highlight: true });
      assert.equal(files['a.html'], await html(nested, { highlight: true }));
    });

    it('gives the same pages on worker threads', async () => {
      const text = fence('json', '{ "a": 1 }');
      const pages = Array.from({ length: 1500 }, (_, index) => [`${index}.md`, text]);
      const { files } = await build(Object.fromEntries(pages), { highlight: true });
      assert.deepEqual(new Set(Object.values(files)), new Set([await html(text, { highlight: true })]));
    });
  });
});
