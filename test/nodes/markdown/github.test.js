import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { buildTree, merge, metal, metalsmith } from 'brocsmith';
import { renderMarkdown } from 'brocsmith/kit';
import { excerpts, frontMatter, inPlace, markdown, metadata, more } from 'brocsmith/nodes';
import { Marked } from 'marked';
import markedFootnote from 'marked-footnote';
import nunjucks from 'nunjucks';

const tree = (files) => metal([], () => files);
const build = (files, options) => buildTree(tree(files).pipe(markdown, options));
const html = async (text, options) => (await build({ 'a.md': text }, options)).files['a.html'];
const all = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const idsIn = (text) => all(text, / id="(.*?)"/g);
const words = (text) =>
  text
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();

describe('footnotes', () => {
  it('are numbered as they are referred to, with links both ways', async () => {
    const page = await html(
      'Eel[^b] and cod[^A], eel![^b]\n[^a]: Salted.\n[^b]: Smoked,[^c]\nor jellied.\n\n[^c]: Oak.\n\nEnd.',
    );
    assert.equal(words(page), 'Eel 1 and cod 2 , eel! 1 End. Smoked, 3 or jellied. ↩ ↩ 2 Salted. ↩ Oak. ↩');
    assert.deepEqual(all(page, /href="#(.*?)"/g).sort(), [...idsIn(page), idsIn(page)[3]].sort());
    assert.equal(all(page, /data-footnote-(ref) /g).length, 4);
    assert.equal(all(page, /data-footnote-(backref) [^>]*aria-label="Back to reference/g).length, 4);
  });

  it('hold indented blocks, and stand in lists, quotes, tables and headings', async () => {
    const page = await html(
      '# H[^1]\n\n| a[^2] |\n|-|\n\n- b[^3]\n\n  [^3]: Three.\n\n> [^2]: Two.\n\n[^1]:\n    One.\n\n    ```\n    x < y\n    ```\nAfter.',
    );
    assert.match(
      page,
      /<p>After\.<\/p>\n<section.*<p>One\.<\/p>\n<pre><code>x &lt; y\n<\/code><\/pre>\n<p><a .*Two\..*Three\./s,
    );
    assert.doesNotMatch(page, /\[\^/);
  });

  it('have ids that differ from page to page', async () => {
    const text = 'A[^1]\n\n[^1]: B';
    const { files } = await build({ 'a.md': text, 'b/a.md': text });
    assert.equal(new Set(idsIn(files['a.html'] + files['b/a.html'])).size, 4);
  });

  it('leave code, links and markers without a note alone, and tell of a note without a marker', async () => {
    const text = '`[^1]` [^a-z] \\[^1] [^1](x.html)\n\n```\n[^2]: a\n```\n\n';
    const { files, warnings } = await build({ 'a.md': `${text}[^1]: Lost words.` });
    assert.equal(files['a.html'], new Marked().parse(text));
    assert.match(warnings[0].message, /Nothing refers to the footnote \[\^1\]/);
  });

  it('give way to an extension for footnotes, and can be turned off', async () => {
    const text = 'A[^1]\n\n[^1]: B c';
    assert.equal(await html(text, { extensions: [markedFootnote()] }), new Marked(markedFootnote()).parse(text));
    for (const options of [{ footnotes: false }, { gfm: false }])
      assert.equal(await html(text, options), new Marked().parse(text));
  });

  it('leave no marker in an excerpt, which is no title of an alert either', async () => {
    const files = {
      'a.md': '> [!TIP]\n> Dig[^1] *deep*.[^1]\n\n<!-- more -->\n\n[^1]: Gently.',
      'b.md': '- a[^1]\n\n[^1]: B',
    };
    const { meta } = await buildTree(tree(files).pipe(markdown).pipe(excerpts).pipe(more));
    assert.equal(meta['a.html'].excerpt, '<p>Dig <em>deep</em>.</p>');
    assert.equal(words(meta['a.html'].less), 'Tip Dig deep .');
    assert.equal(meta['b.html'].excerpt, undefined);
  });
});

describe('alerts', () => {
  it('are boxes with a class and a title', async () => {
    assert.equal(
      await html('> [!Caution]  \n> *Soft* mud & sand.\n>\n> - a'),
      '<div class="markdown-alert markdown-alert-caution" role="note">\n<p class="markdown-alert-title">Caution</p>\n' +
        '<p><em>Soft</em> mud &amp; sand.</p>\n<ul>\n<li>a</li>\n</ul>\n</div>\n',
    );
    for (const kind of ['Note', 'Tip', 'Important', 'Warning'])
      for (const gap of ['', '>\n'])
        assert.equal(words(await html(`> [!${kind.toUpperCase()}]\n${gap}> a < b`)), `${kind} a &lt; b`);
  });

  it('stay quotes where GitHub leaves them', async () => {
    for (const text of [
      '> [!NOTE]',
      '> [!NOTE]a',
      '> [!ODD]\n> a',
      '> a\n> [!NOTE]\n> b',
      '> \\[!NOTE]\n> a',
      '[!NOTE]\na',
    ])
      assert.equal(await html(text), new Marked().parse(text));
    assert.match(await html('> [!NOTE]\n> a', { alerts: false }), /<blockquote>/);
  });

  it("take their titles from the option, and from the strings of the page's language", async () => {
    const text = '> [!NOTE]\n> a';
    const { files } = await buildTree(
      tree({ 'a.md': text, 'de/b.md': text, 'c.md': `---\nlang: de\n---\n${text}` })
        .pipe(frontMatter)
        .pipe(metadata, { strings: { de: { markdown: { note: 'Hinweis' } } } })
        .pipe(markdown, { labels: { note: 'N <b>' } }),
    );
    assert.deepEqual(Object.values(files).map(words), ['N &lt;b&gt; a', 'Hinweis a', 'Hinweis a']);
    assert.throws(() => markdown('.', { labels: { notes: 'a' } }), /Did you mean "note"/);
  });
});

describe('the option accessible', () => {
  it('lets tables and code take the focus, names tasks, and leaves scripts and attributes alone', async () => {
    const raw = '<script>"<table>"</script>\n\n<p title="<pre>"></p>';
    const text = `| | b |\n|:-|-|\n\n    <table>\n\n- [x] Boots\n- [ ] Map\n\n${raw}`;
    const page = await html(text, { accessible: true, labels: { taskOpen: 'To "do"' } });
    assert.deepEqual(all(page, /<(\w+) tabindex="0">/g), ['table', 'pre']);
    assert.deepEqual(all(page, /type="checkbox" aria-label="(.*?)"/g), ['Done', 'To &quot;do&quot;']);
    assert.match(page, /<td><\/td>\n<th>b<\/th>/);
    assert.match(page, /<script>"<table>"<\/script>\s*<p title="<pre>">/);
    assert.doesNotMatch(await html(text), /tabindex|aria-label/);
  });
});

describe('Markdown in a field', () => {
  it('has alerts and footnotes too', () => {
    const render = (text) => renderMarkdown(text, { labels: () => ({ tip: 'Tipp' }), warn: assert.fail });
    assert.equal(words(render('> [!TIP]\n> a[^1]\n\n[^1]: b')), 'Tipp a 1 b ↩');
    assert.equal(render('*a*'), '<p><em>a</em></p>\n');
  });
});

describe('heading ids', () => {
  it('can be typed, and are then kept from the other headings', async () => {
    const text = '# Nets\n## *Mending* {#nets}\nPots { #my_pots_ }\n---\n# `{#a}`\n# Oars\n\n<p id="oars">';
    const page = await html(text);
    assert.deepEqual(idsIn(page), ['nets-2', 'nets', 'my_pots_', 'a', 'oars-2', 'oars']);
    assert.equal(words(page), 'Nets Mending Pots {#a} Oars');
    assert.equal(await html('# A\n{: #b}\nC'), '<h1 id="b">A</h1>\n<p>C</p>\n');
    assert.equal(await html('# A {#b}\n# C', { headingIds: false }), '<h1 id="b">A</h1>\n<h1>C</h1>\n');
  });

  it('give a warning when one is typed twice', async () => {
    const { warnings } = await build({ 'a.md': '# A {#x}\n# B {#x}' });
    assert.match(warnings.map(({ message }) => message).join(), /^Two headings have the id "x"[^,]*, [^,]*$/);
  });

  it("are GitHub's on request", async () => {
    const text = '# Use\n# Use\n# Use 1\n# Use\n# 🌊 Sea & *sky*\n# `a.b()`\n# Use {#use-3}\n# Use';
    const ids = ['use', 'use-1', 'use-1-1', 'use-2', '-sea--sky', 'ab', 'use-3', 'use-4'];
    assert.deepEqual(idsIn(await html(text, { headingIds: 'github' })), ids);
  });
});

describe('braces', () => {
  it('of 50,000 statements on one line get no paragraph, unless a word stands among them', async () => {
    const line = '{% a %} '.repeat(50_000);
    assert.equal((await html(line)).trim(), line.trim());
    assert.equal(await html(`${line}b`), `<p>${line}b</p>\n`);
  });

  it('are escaped as text where nothing renders them', async () => {
    for (const text of [
      'If {{ x <y && z > 1 }} or {% a &lt; b %}, stop.',
      '![{{ "a" }}](b.png)',
      '<p title="{{ a["b"] }}">{{ a && b }}</p>',
      'A <script>{{ a && b }}</script>',
      '<script>\n{% if a < b %}\n</script>',
    ])
      assert.equal(await html(text), new Marked().parse(text));
    assert.equal(await html('{% if a <b %}'), '{% if a &lt;b %}');
    assert.equal(await html('{{ a <b }}', { templateTags: 'raw' }), '<p>{{ a <b }}</p>\n');
  });

  describe("before a user's code", () => {
    const TEXT = '{% if 2 > 1 %}[a]({{ "b" }}){% endif %}';
    const RENDERED = '<p><a href="b">a</a></p>\n';
    const render = (text) => nunjucks.renderString(String(text), {});
    const plugin = (files) => {
      for (const file of Object.values(files)) file.contents = Buffer.from(render(file.contents));
    };
    const own = (input) => metal(input, (_files, ctx) => ctx.each('**', (file) => ({ text: render(file.text) })));

    it('are escaped whatever comes later', async () => {
      const pages = markdown(tree({ 'a.md': 'One\n{{ a <b }}' }));
      for (const node of [pages, metal(pages, () => {})]) {
        const { files, warnings } = await buildTree(node);
        assert.deepEqual([files['a.html'], warnings], ['<p>One\n{{ a &lt;b }}</p>\n', []]);
      }
    });

    it('reach a node or a plugin as they were typed on request', async () => {
      const pages = markdown(tree({ 'a.md': TEXT }), { templateTags: 'raw' });
      for (const node of [pages.pipe(own), pages.pipe(metalsmith, [plugin])])
        assert.equal((await buildTree(node)).files['a.html'], RENDERED);
    });
  });

  it('reach inPlace as they were typed', async () => {
    const text =
      '{% if 1 < 2 %}\n[{{ "<&amp;" | length }}]({{ "a" }}) `{{ "<&amp;" | length }}`\n{% endif %}\n\n<i>{{ "&lt;" | length }}</i>';
    const { files } = await buildTree(tree({ 'a.md': text }).pipe(markdown).pipe(inPlace));
    assert.equal(
      files['a.html'].trim(),
      '<p><a href="a">6</a> <code>{{ &quot;&lt;&amp;amp;&quot; | length }}</code></p>\n<p><i>4</i></p>',
    );
  });
});

describe('an asynchronous extension', () => {
  it('sees one page at a time, also in two nodes and after a failure', async () => {
    let current;
    const hooks = {
      async preprocess(text) {
        current = text;
        await pause(2);
        if (text === 'bad') throw new Error('No.');
        return text;
      },
      postprocess: () => current,
    };
    const node = (files) => tree(files).pipe(markdown, { extensions: [{ async: true, hooks }] });
    await assert.rejects(buildTree(node({ 'x.md': 'bad' })), /No\./);
    const { files } = await buildTree(merge([node({ 'a.md': 'a', 'b.md': 'b' }), node({ 'c.md': 'c', 'd.md': 'd' })]));
    assert.deepEqual(Object.values(files), ['a', 'b', 'c', 'd']);
  });
});
