import assert from 'node:assert/strict';
import { metal, rewrite, source } from 'brocsmith';
import { finalUrl, templatesIn } from 'brocsmith/kit';
import { frontMatter, markdown, metadata, permalinks } from 'brocsmith/nodes';
import { failure, Project } from '../support/project.js';

const site = () =>
  source('src')
    .pipe(frontMatter)
    .pipe(metadata, { site: { title: 'S', url: 'https://example.org/sub/' } })
    .pipe(markdown)
    .pipe(permalinks);

describe('finalUrl', () => {
  it('leads to where a file is now, under the sub-path', async () => {
    const project = new Project({
      'src/posts/a.md': '{b.md#x} {/posts/b.md} {//example.com/b.md} {#top}',
      'src/posts/b.md': '',
    });
    const node = rewrite(site(), (text, { path }, ctx) =>
      text.replace(/{(.*?)}/g, (_, url) => finalUrl(url, path, ctx)),
    );
    const text = (await project.build(node)).files['posts/a/index.html'];
    assert.match(text, /^<p>\/sub\/posts\/b\/#x \/sub\/posts\/b\/ \/\/example.com\/b.md #top/);
  });
});

describe('templatesIn', () => {
  function authors(template, options) {
    const templates = templatesIn('layouts', options);
    return metal(
      site(),
      async (_files, ctx) => {
        const render = await templates.open(ctx);
        await ctx.each('**/*.html', ({ path, meta }) => ({ emit: { [meta.author]: ctx.page(path) } }));
        await ctx.gather(async (name, items) => ({
          files: [{ path: name, text: await render(template, { name, posts: items.map(({ value }) => value) }) }],
        }));
      },
      templates.options,
    );
  }
  const PAGES = { 'src/a.md': '---\nauthor: ann\ntitle: <A>\n---\n', 'src/b.md': '---\nauthor: bob\ntitle: B\n---\n' };

  it('renders with data, pages, partials and helpers, and follows edits', async () => {
    const project = new Project({
      ...PAGES,
      'layouts/author.hbs': '{{site.title}} {{shout name}}{{#each posts}} {{> link}}{{/each}}',
      'layouts/partials/link.hbs': '{{title}}={{url}}',
    });
    const builder = project.builder(authors('author', { helpers: { shout: (text) => text.toUpperCase() } }));
    assert.equal((await builder.build()).files.ann, 'S ANN &lt;A&gt;=/a/');
    project.write({ 'layouts/partials/link.hbs': '{{title}}' });
    assert.equal((await builder.build()).files.bob, 'S BOB B');
    project.write({ 'src/b.md': PAGES['src/b.md'].replace('title: B', 'title: C') });
    const { files, changes } = await builder.build();
    assert.deepEqual([files.bob, changes.changed], ['S BOB C', ['bob']]);
  });

  it('gives the line of an error in a template, and the nearest name for one that is missing', async () => {
    const project = new Project({ ...PAGES, 'layouts/author.njk': 'a\n{{ name | nope }}' });
    const error = await failure(project.build(authors('author')));
    assert.deepEqual([error.path, error.line], ['layouts/author.njk', 2]);
    assert.match((await failure(project.build(authors('autor')))).reason, /Did you mean "author"/);
  });
});
