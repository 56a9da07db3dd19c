import assert from 'node:assert/strict';
import { buildTree, metal, source } from 'brocsmith';
import { bundledComponents, drafts, excerpts, frontMatter, infer, inPlace, markdown } from 'brocsmith/nodes';
import { Marked } from 'marked';
import { failure, Project, page, processed } from '../../support/project.js';

const tree = (files) => metal([], () => files);
const TEMPLATES = {
  'box.njk': '<aside title="{{ title }}"{% if wide %} wide{% endif %}>{{ contents | safe }}</aside>\n',
  'key.hbs': '<kbd>{{args.[0]}}{{name}}{{{contents}}}</kbd>\n',
};
const build = (text, options, more = {}, name = 'a.md') =>
  buildTree(tree({ [name]: text, ...more }).pipe(markdown, { shortcodes: tree(TEMPLATES), ...options }));
/** The HTML on one line, with short names of classes. */
const short = (html) => html.replace(/markdown-alert markdown-|markdown-| role="note"/g, '').replace(/\n(?=<|$)/g, '');
const said = ({ warnings }) => warnings.map(({ path, line, message }) => `${path}:${line} ${message.split('. ')[0]}`);

const callout = (type, title, body) => `<div class="alert-${type}"><p class="alert-title">${title}</p>${body}</div>`;
const tab = (label, body, more = '') => `<div class="tab"${more}><div class="tab-label">${label}</div>${body}</div>`;
const tabs = (...each) => `<div class="tabs">${each.join('')}</div>`;
const code = (language, text) => `<pre><code class="language-${language}">${text}</code></pre>`;
const lines = (...each) =>
  each.map(([text, mark]) => `<span class="line${mark ? ` ${mark}` : ''}">${text}</span>`).join('');
const block = (html, title) =>
  `<div class="code">${title ? `<div class="code-title">${title}</div>` : ''}${html}</div>`;

const SPELLINGS = {
  directives: [
    ['Press :key[*Esc*] or :key{name=Q}, a:key[b]', '<p>Press <kbd><em>Esc</em></kbd> or <kbd>Q</kbd>, a:key[b]</p>'],
    [
      ':::box{title="<b> & \\"c\\"" wide}\n*Sea*\n:::',
      '<aside title="&lt;b&gt; &amp; &quot;c&quot;" wide><p><em>Sea</em></p></aside>',
    ],
    ['A\n::key{name=Esc}\nB', '<p>A</p><kbd>Esc</kbd><p>B</p>'],
    ['::: tip Use `a` for Vec<T>\nB\n:::', callout('tip', 'Use <code>a</code> for Vec&lt;T&gt;', '<p>B</p>')],
    [':::danger\n- a\n  :::\nB', `${callout('caution', 'Danger', '<ul><li>a</li></ul>')}<p>B</p>`],
    ['::::note[A]\n:::tip\n```md\n:::\n```\n:::\n::::', callout('note', 'A', callout('tip', 'Tip', code('md', ':::')))],
    [
      '> 1. :::note\n>    A\n>    :::',
      `<blockquote><ol><li>${callout('note', 'Note', '<p>A</p>')}</li></ol></blockquote>`,
    ],
    [
      '::: details More {open}\nA\n:::',
      '<details class="alert-note" open><summary class="alert-title">More</summary><p>A</p></details>',
    ],
    [':::steps\n1. A\n:::', '<div class="steps"><ol><li>A</li></ol></div>'],
    [
      '::: code-group\n```sh [npm]\na\n```\n```js\nb\n```\n:::',
      tabs(tab('npm', code('sh', 'a')), tab('js', code('js', 'b'))),
    ],
  ],
  MkDocs: [
    [
      '!!! info "Hot"\n\n    A **b**\n\n        code\n\nC',
      `${callout('note', 'Hot', '<p>A <strong>b</strong></p><pre><code>code</code></pre>')}<p>C</p>`,
    ],
    ['!!! tide ""\r\n\tA\r\n', '<div class="alert-note"><p>A</p></div>'],
    ['??? tip\n    A', '<details class="alert-tip"><summary class="alert-title">Tip</summary><p>A</p></details>'],
    [
      '=== "A"\n\n    !!! note\n        a\n\n=== "B"\n    b\n\n===! "C"\n    c',
      tabs(tab('A', callout('note', 'Note', '<p>a</p>')), tab('B', '<p>b</p>')) + tabs(tab('C', '<p>c</p>')),
    ],
    [
      'Ebb\n:   Out *now*\n:   Low\n\nFlood\n\n: In',
      '<dl><dt>Ebb</dt><dd>Out <em>now</em></dd><dd>Low</dd><dt>Flood</dt><dd>In</dd></dl>',
    ],
    ['## Set up { #go .wide }\n## Next {.a}', '<h2 id="go" class="wide">Set up</h2><h2 id="next" class="a">Next</h2>'],
    [
      '[A](b){ .c } ![D](e){: width="3" } f(x){.y}',
      '<p><a href="b" class="c">A</a> <img src="e" alt="D" width="3"> f(x){.y}</p>',
    ],
  ],
  Hugo: [
    ['Press {{< key "a b" >}}, {{% key %}}*c*{{% /key %}}.', '<p>Press <kbd>a b</kbd>, <kbd><em>c</em></kbd>.</p>'],
    ['{{< box\n  title="A >}} B" >}}\n    C\n{{< /box >}}', '<aside title="A &gt;}} B"><p>C</p></aside>'],
    [
      '{{< figure src="a.png" caption="<B>" >}}',
      '<figure><img src="a.png" alt=""><figcaption>&lt;B&gt;</figcaption></figure>',
    ],
    [
      '[B]({{< ref "b#top" >}}) [C]({{< relref "/sea" >}})',
      '<p><a href="/docs/b.md#top">B</a> <a href="/sea/_index.md">C</a></p>',
    ],
    [
      '{{< highlight go "hl_lines=2" >}}\n*a*\n<b>\n{{< /highlight >}}',
      block(code('go', lines(['*a*'], ['&lt;b&gt;', 'marked']))),
    ],
    ['A {{< comment >}}secret\n\n# More{{< /comment >}}B', '<p>A B</p>'],
    ['`{{</* key */>}}` {{%/* key */%}}', '<p><code>{{&lt; key &gt;}}</code> {{% key %}}</p>'],
    ['# Press {{< key a >}}', '<h1 id="press">Press <kbd>a</kbd></h1>'],
  ],
  Jekyll: [
    ['<script>\na{% comment %}\nsecret{% endcomment %}\n</script>', '<script>\na</script>'],
    [
      '1. A\n\n   {% highlight rb %}\n   {% raw %}{{ a }}{% endraw %}\n   {% endhighlight %}',
      `<ol><li><p>A</p>${code('rb', '{{ a }}')}</li></ol>`,
    ],
    [
      '[B]({% link _docs/b.md %}) [C][c]\n\n[c]: {% post_url 2020-01-02-c %}',
      '<p><a href="/docs/b.md">B</a> <a href="/blog/2020-01-02-c.md">C</a></p>',
    ],
    ['{% comment %}\nsecret\n{% endcomment %}\n{% key "a" %}', '<p><kbd>a</kbd></p>'],
    ['{% raw %}{% key %}{% endraw %}', '<!--[ raw ]-->{% key %}<!--[ endraw ]-->'],
    ['> A\n{: .note }\n\n{:.lead}\nB', '<blockquote class="note"><p>A</p></blockquote><p class="lead">B</p>'],
  ],
  GitBook: [
    [
      '{% hint style="danger" %}\nDeep\n{% endhint %}\nDry',
      `${callout('caution', 'Caution', '<p>Deep</p>')}<p>Dry</p>`,
    ],
    ['{% tabs %}\n{% tab title="100% <b>" %}\nA\n{% endtab %}\n{% endtabs %}', tabs(tab('100% &lt;b&gt;', '<p>A</p>'))],
    ['{% code title="a.js" %}\n```js\na\n```\n{% endcode %}', block(code('js', 'a'), 'a.js')],
    ['> {% filename %}__init__.py{% endfilename %}', `<blockquote>${block('', '__init__.py')}</blockquote>`],
    ['    {% filename %}a.py{% endfilename %}\n    pass', '<pre><code>a.py\npass</code></pre>'],
    ['{% content-ref url="b.md" %}\n[B](b.md)\n{% endcontent-ref %}', '<p><a href="b.md">B</a></p>'],
    [
      '{% embed url="https://example.org/a_b" %}',
      '<p><a href="https://example.org/a_b">https://example.org/a_b</a></p>',
    ],
    ['{% file src="files/tide table.pdf" %}', '<p><a href="files/tide%20table.pdf">tide table.pdf</a></p>'],
  ],
  MDX: [
    [
      'import Tabs from "./t";\nimport {\n  TabItem } from "./t";\n\n<Tabs>\n  <TabItem value="a" label="A" default>\n    *a*\n  </TabItem>\n  <TabItem value="b">b</TabItem>\n</Tabs>',
      tabs(tab('A', '<p><em>a</em></p>', ' data-value="a" data-default'), tab('b', '<p>b</p>', ' data-value="b"')),
    ],
    [
      '<Box title={"A"} wide={false} /> \n\nB {/* secret\n\nmore */}<Key name="&lt;" />',
      '<aside title="A"></aside><p>B <kbd>&lt;</kbd></p>',
    ],
    ['<Aside type="tip" title="A">\nB\n</Aside>', callout('tip', 'A', '<p>B</p>')],
  ],
  alerts: [
    ['> [!TIP] In a *hurry*?\n> A', callout('tip', 'In a <em>hurry</em>?', '<p>A</p>')],
    ['> [!bug]-\n> A', '<details class="alert-caution"><summary class="alert-title">Bug</summary><p>A</p></details>'],
  ],
  fences: [
    ['```js title="<a>.js"\nb\n```', block(code('js', 'b'), '&lt;a&gt;.js')],
    ['```js{1} [a.js]\nb\nc\n```', block(code('js', lines(['b', 'marked'], ['c'])), 'a.js')],
    ['```py linenums="9"\nb\n```', block(code('py', '<span data-line="9" class="line">b</span>'))],
    ['```js diff\n-a\n+b\n c\n```', block(code('js', lines(['a', 'removed'], ['b', 'added'], ['c'])))],
    [
      '```js\na // [!code ++]\n// highlight-next-line\nb\nc\n```',
      block(code('js', lines(['a', 'added'], ['b', 'marked'], ['c']))),
    ],
  ],
};

describe('shortcodes', () => {
  const OTHERS = { 'docs/b.md': '', 'sea/_index.md': '', 'blog/2020-01-02-c.md': '' };
  for (const [tool, cases] of Object.entries(SPELLINGS)) {
    it(`reads the spellings of ${tool}`, async () => {
      for (const [typed, html] of cases) {
        const built = await build(typed, {}, OTHERS);
        assert.deepEqual([short(built.files['a.html']), said(built)], [html, []], typed);
      }
    });
  }

  it('leaves code, HTML and ordinary prose as marked renders them', async () => {
    for (const text of [
      '```md\n:::note\n{{< key >}}\n!!! note\n```\n\n    :::note\n    <Box />',
      '- a\n\n      ::key{}\n\n> ~~~\n> {% comment %}\n> ~~~',
      '`<Box />`, ``{/* a */}``, `a\n<Box />` and \\<Box />',
      '<pre>\n{{< key >}}\n\n:::note\n</pre>\n\n<!-- <Box /> -->',
      'A<BR>b, <Table></Table>, <USER>, Vec<String>, press <Tab>, std::vec\n\n::before\n\n!!! wow\n\nimport a from "b"',
      '```js twoslash\na\n```\n\n```rust,ignore\nb\n```\n\n```diff\n+c\n```\n\n```\n{% raw %}{{ a }}{% endraw %}\n```',
    ]) {
      const built = await build(text);
      assert.deepEqual([built.files['a.html'], said(built)], [new Marked().parse(text), []]);
    }
    assert.equal((await build(':::note\nA\n:::', { shortcodes: false })).files['a.html'], '<p>:::note\nA\n:::</p>\n');
  });

  it('reads them in a footnote', async () => {
    const { files } = await build('A[^1]\n\n[^1]: B\nlazy\n\n    !!! tip\n        C\n[^2]: D\n\nE[^2]');
    assert.ok(short(files['a.html']).includes(`<p>B\nlazy</p>${callout('tip', 'Tip', '<p>C</p>')}`));
  });

  it("yields to the user's extension", async () => {
    const tokenizer = (src) => (src.startsWith(':::note\n:::') ? { type: 'mine', raw: ':::note\n:::' } : undefined);
    const extensions = [{ name: 'mine', level: 'block', tokenizer, renderer: () => 'Mine' }];
    assert.equal((await build(':::note\n:::', { extensions })).files['a.html'], 'Mine');
  });

  it('lets tags through to inPlace, also raw ones', async () => {
    const text = ':::tip\n{% if 1 < 2 %}{{ "a" }}{% endif %} {% raw %}{{ b }}{% endraw %}\n:::';
    const built = await buildTree(tree({ 'a.md': text }).pipe(markdown).pipe(inPlace));
    assert.deepEqual([short(built.files['a.html']), said(built)], [callout('tip', 'Tip', '<p>a {{ b }}</p>'), []]);
  });

  it("fills in the links and samples of Jekyll's posts where nothing renders tags", async () => {
    const text = '[A]({{ site.baseurl }}/a) [B]({{ "b" | relative_url }}) `{% raw %}{{ c }}{% endraw %}`';
    const { files } = await build(text, { templateTags: 'escaped' }, {}, '2020-01-02-a.md');
    assert.equal(files['2020-01-02-a.html'], '<p><a href="/a">A</a> <a href="/b">B</a> <code>{{ c }}</code></p>\n');
  });

  it('names each kind of syntax that is left once, with its count and first line', async () => {
    const project = new Project({
      'src/a.md': page(
        { title: 'A' },
        '```\n{{< tube a >}}\n```\n{{< tube a >}}\n\n:::odd\n:::\n\n{% if a %}\n\n:::tip',
      ),
      'src/b.md': '{{< tube b >}} {{< tube c >}}\n\n--8<-- "gone.md"',
      'src/c.mdx': 'export const a = 1;\n\n<Chart data={a}>{a}</Chart>',
    });
    const built = await project.build(source('src').pipe(frontMatter).pipe(markdown, { templateTags: 'escaped' }));
    assert.deepEqual(said(built).sort(), [
      'src/a.md:12 The tag {% if %} is not rendered, once in 1 page',
      'src/a.md:14 The block :::tip has no end, once in 1 page',
      'src/a.md:7 The shortcode {{< tube >}} is not rendered, 3 times in 2 pages',
      'src/a.md:9 The shortcode :::odd is not rendered, once in 1 page',
      'src/b.md:3 The file "gone.md" cannot be included, once in 1 page',
      'src/c.mdx:1 An export of MDX is not rendered, once in 1 page',
      'src/c.mdx:3 An expression of MDX, {…}, is not rendered, once in 1 page',
      'src/c.mdx:3 The component <Chart> is not rendered, once in 1 page',
    ]);
    assert.match(built.files['a.html'], /<p>:::odd\n:::<\/p>/);
  });

  it('fails at the line of a broken template, an endless comment or a bad include', async () => {
    for (const [typed, reason] of [
      ['::bad', /^The shortcode "bad" failed in bad\.njk:2: /],
      ['{% comment %} secret', /has no end/],
      ['--8<-- "src/b.md"', /includes itself/],
      ['<<< ../../secret.txt', /outside the project/],
    ]) {
      const project = new Project({
        'src/a.md': page({ title: 'A' }, `Text\n\n${typed}`),
        'src/b.md': '--8<-- "src/b.md"',
        'layouts/shortcodes/bad.njk': '\n{{ a | odd }}',
      });
      const error = await failure(project.build(source('src').pipe(frontMatter).pipe(markdown, { pattern: 'a.md' })));
      assert.deepEqual([error.path, error.line], ['src/a.md', 6], typed);
      assert.match(error.reason, reason);
    }
  });

  it('includes files and their parts, but no draft', async () => {
    const project = new Project({
      'src/a.md':
        '- A\n\n  --8<-- "parts/b.md"\n\n<<< @/c.js#two\n\n```js\n--8<-- "docs/c.js:1:1"\n```\n<!--@include: ./d.md-->',
      'parts/b.md': '!!! tip\n    B\n',
      'src/c.js': 'one\n// #region two\ntwo\n// #endregion\n',
      'src/d.md': page({ draft: true }, 'secret'),
    });
    const { files } = await project.build(source('src').pipe(frontMatter).pipe(drafts).pipe(markdown));
    assert.equal(
      short(files['a.html']),
      `<ul><li><p>A</p>${callout('tip', 'Tip', '<p>B</p>')}</li></ul>${code('js', 'two')}${code('js', 'one')}`,
    );
  });

  it('renders again only the pages that use a changed or a new template', async () => {
    const project = new Project({
      'src/a.md': page({ title: 'Sea' }, '::one'),
      'src/b.md': '::two',
      'src/c.md': ':::note\nC\n:::',
      'layouts/shortcodes/one.hbs': '1',
    });
    const builder = project.builder(source('src').pipe(frontMatter).pipe(markdown));
    await builder.build();
    project.write({ 'layouts/shortcodes/one.hbs': '{{page.title}}[{{title}}]' });
    const edited = await builder.build();
    assert.deepEqual([edited.files['a.html'], processed(edited).markdown], ['Sea[]\n', 1]);
    project.write({ 'layouts/shortcodes/two.njk': '2' });
    const added = await builder.build();
    assert.deepEqual([added.files['b.html'], added.warnings, added.changes.changed], ['2\n', [], ['b.html']]);
  });

  it('takes a component, whose styles and script join those of the built-in shortcodes in use', async () => {
    const project = new Project({
      'src/a.md': '::buoy{name=Red}\n\n:::tab[A]\na\n:::',
      'layouts/components/_partials/buoy/buoy.njk': '<b>{{ name }}</b>',
      'layouts/components/_partials/buoy/buoy.css': '.buoy { color: red }',
      'layouts/components/_partials/buoy/buoy.js': 'console.log("afloat");',
    });
    const { files } = await project.build(markdown('src').pipe(bundledComponents, { layoutsPath: 'layouts' }));
    assert.match(files['a.html'], /^<b>Red<\/b>/);
    assert.match(files['assets/main.css'], /\.buoy.*\.markdown-tabs/s);
    assert.doesNotMatch(files['assets/main.css'], /markdown-steps/);
    assert.match(files['assets/main.js'], /afloat.*tablist/s);
  });

  it('gives no label or hidden text as the excerpt or the title', async () => {
    const text = '{% comment %}\n# Secret\n{% endcomment %}\n\n=== "Label"\n    !!! note "Title"\n        Body';
    const { meta } = await buildTree(tree({ 'tide.md': text }).pipe(infer).pipe(markdown).pipe(excerpts));
    assert.deepEqual([meta['tide.html'].title, meta['tide.html'].excerpt], ['Tide', '<p>Body</p>']);
  });
});

describe('maths', () => {
  const html = async (text) => (await build(text, { math: true })).files['a.html'];

  it('takes each spelling, and gives a heading a clean id', async () => {
    for (const text of ['$a_1 * b_2 *$', '\\(a_{{1}}\\)', '$`a_1`$'])
      assert.match(await html(text), /^<p><span class="katex"><math[^>]*"><semantics>.*<msub>/);
    for (const text of ['A\n$$\na_1\n- b\n$$', '\\[\na_1\n\\]', '```math\na_1\n```'])
      assert.match(await html(text), /<div class="markdown-math".*display="block".*<msub>/);
    assert.match(await html('## Energy $E=mc^2$'), /^<h2 id="energy-emc2">/);
  });

  it('leaves prices, brackets and code alone', async () => {
    for (const text of ['From $5 to $10, $5-$10 or US$3/US$4; 5$ or 6$.', '\\$a\\$ \\[1\\] `$a$` $HOME/$USER'])
      assert.equal(await html(text), new Marked().parse(text));
  });

  it('shows a formula with a mistake as its source, and warns', async () => {
    const { files, warnings } = await build('$\\odd<$', { math: true });
    assert.deepEqual([files['a.html'], warnings.length], ['<p><code>\\odd&lt;</code></p>\n', 1]);
  });
});
