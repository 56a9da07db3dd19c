import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { frontMatter, inPlace, markdown, metadata } from 'brocsmith/nodes';
import { Project, page, processed } from '../support/project.js';
import { problem } from '../support/templates.js';

const graph = (options) =>
  source('src')
    .pipe(frontMatter)
    .pipe(metadata, { site: { 'a-b': 'S' } })
    .pipe(markdown)
    .pipe(inPlace, options);
const build = async (files, options) => ({ ...(await new Project(files).build(graph(options))).files });

describe('inPlace', () => {
  it('renders a body with what a layout sees, and escapes metadata', async () => {
    const files = await build({
      'src/a.md': page({ title: '<T>' }, '{{ title }} {{site["a-b"]}} {{ file.path }} {{ title | slug }}'),
    });
    assert.equal(files['a.html'], '<p>&lt;T&gt; S a.html t</p>\n');
  });

  it("goes by a template's own extension and takes it off, unless an engine is named", async () => {
    const files = await build({
      'src/a.pug': 'p= url',
      'src/feed.xml.njk': '{{ 1 + 1 }}',
      'src/v1.2.hbs': '{{slug "B"}}',
      'src/c.njk': '{% include "feed.xml.njk" %}',
    });
    assert.deepEqual(files, { 'a.html': '<p>/a.html</p>', 'c.html': '2', 'feed.xml': '2', 'v1.2.html': 'b' });
    assert.deepEqual(await build({ 'src/a.md': '{{slug "B C"}}' }, { engine: 'handlebars' }), {
      'a.html': '<p>b-c</p>\n',
    });
  });

  it('leaves code samples, pages that opt out, assets and binary files as they are', async () => {
    const png = Buffer.from([137, 0, 123, 123, 255]);
    const result = await new Project({
      'src/a.md': '`{{ a["b"] }}` `{% raw %}{{ c }}{% endraw %}` {{ 1 }}\n\n```\n{% if {#\n```',
      'src/b.html': page({ inPlace: false }, '{{ 1 }}'),
      'src/c.html': '<code>{{ 1 }}</code>',
      'src/d.png': png,
    }).build(graph({ pattern: '**' }));
    assert.equal(
      result.files['a.html'],
      '<p><code>{{ a[&quot;b&quot;] }}</code> <code>{{ c }}</code> 1</p>\n<pre><code>{% if {#\n</code></pre>\n',
    );
    assert.deepEqual([result.files['b.html'], result.files['c.html']], ['{{ 1 }}', '<code>1</code>']);
    assert.deepEqual(result.bytes('d.png'), png);
  });

  it('includes from its folder, beside the page and from the root, by the name of the source', async () => {
    const files = await build(
      {
        'parts/one.md': '*1*',
        'src/deep/two.md': '2 {{ title }}',
        'src/three.txt': '3',
        'src/deep/a.md': page(
          { title: 'T' },
          '{% include "one.md" %}{% include "two.md" %}{% include "three.txt" %}\n',
        ),
      },
      { directory: markdown('parts') },
    );
    assert.equal(files['deep/a.html'], '<p><em>1</em></p>\n<p>2 T</p>\n3\n');
  });

  it("finds a page's ./x beside it, and else at the root of its folder", async () => {
    const files = await build(
      {
        'parts/one.njk': 'folder',
        'parts/two.txt': 'folder',
        'src/deep/two.txt': 'beside',
        'src/deep/a.html': '{% include "./one.njk" %} {% include "./two.txt" %}',
      },
      { directory: 'parts' },
    );
    assert.equal(files['deep/a.html'], 'folder beside');
  });

  it('renders again when it is given a folder, or loses it', async () => {
    const project = new Project({
      'parts/n.txt': 'folder',
      'src/n.txt': 'page',
      'src/a.html': '{% include "n.txt" %}',
    });
    const text = async (options) => (await project.build(graph(options), { cacheDir: '.cache' })).files['a.html'];
    assert.deepEqual([await text({}), await text({ directory: 'parts' }), await text({})], ['page', 'folder', 'page']);
  });

  it('renders again the pages that include a changed one', async () => {
    const project = new Project({ 'src/a.md': '{% include "n.md" %}', 'src/b.md': '{{ 1 }}', 'src/n.md': '{{ 1 }}' });
    const builder = project.builder(graph());
    await builder.build();
    project.write({ 'src/n.md': '{{ 2 }}' });
    const result = await builder.build();
    assert.deepEqual([processed(result).inPlace, result.files['a.html']], [2, '<p>2</p>\n']);
  });

  it('refuses a page over maxPageSize', async () => {
    assert.deepEqual(await build({ 'src/a.html': '{{1}}' }, { maxPageSize: 5 }), { 'a.html': '1' });
    assert.match(await problem(build({ 'src/a.html': '{{1}}' }, { maxPageSize: 4 })), /^src\/a.html.*5 bytes/);
  });

  it('reports the line in the Markdown source', async () => {
    const failing = (tag) =>
      problem(
        build({ 'src/a.md': page({ x: 1 }, `# One\n\n- *two*\n\nSome ${tag} here.\n\nEnd.\n`), 'src/notes.md': '' }),
      );
    assert.equal(await failing('{{ "a" | uper }}'), 'src/a.md:8 There is no filter "uper". Did you mean "upper"?');
    assert.match(await failing('{% fi %}'), /^src\/a.md:8 /);
    assert.equal(
      await failing('{% include "note.md" %}'),
      'src/a.md:8 The template "note.md" is not among the pages. Did you mean "notes.md"?',
    );
  });
});
