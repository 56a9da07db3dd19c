import assert from 'node:assert/strict';
import { drafts, layouts, links, llms, permalinks, redirects } from 'brocsmith/nodes';
import { marked } from 'marked';
import { rendered, site } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

const ABOUT = { title: 'Tides', description: 'All about\nthe sea.', url: 'https://example.com/docs/' };
const LAYOUTS = {
  'page.hbs':
    '<!doctype html><title>{{title}}</title><p>Banner</p><main><nav>Menu</nav>{{{contents}}}<footer>Edit</footer></main>',
  'teaser.hbs': '<main>For members.</main>',
};
const published = (options, about = ABOUT) =>
  rendered(about)
    .pipe(drafts, { include: true })
    .pipe(permalinks)
    .pipe(layouts, { default: 'page' })
    .pipe(redirects)
    .pipe(links)
    .pipe(llms, options);
const build = (pages, options, about) => site(pages, LAYOUTS).build(published(options, about));
const added = ({ files }) => Object.entries(files).filter(([path]) => /\.(md|txt)$/.test(path));

describe('llms', () => {
  it('lists the pages by folder, and copies each with links that work from anywhere', async () => {
    const { files, warnings } = await build({
      'index.md': page({ title: 'Home' }, 'See [the ebb](guide/ebb.md#low).'),
      'guide/index.md': page({ title: 'The guide' }),
      'guide/ebb.md': page({ title: 'Ebb [1]', description: 'Going *out*' }, '# Ebb\n\n![Sand](sand.png)'),
      'guide/sand.png': '',
    });
    const root = ABOUT.url;
    assert.equal(
      files['llms.txt'],
      `# Tides\n\n> All about the sea.\n\n## Pages\n\n- [Home](${root}index.html.md)\n\n## The guide\n
- [The guide](${root}guide/index.html.md)\n- [Ebb \\[1\\]](${root}guide/ebb/index.html.md): Going \\*out\\*\n`,
    );
    assert.equal(files['index.html.md'], `# Home\n\nSee [the ebb](${root}guide/ebb/#low).\n`);
    assert.equal(files['guide/ebb/index.html.md'], `# Ebb\n\n![Sand](${root}guide/sand.png)\n`);
    assert.deepEqual(warnings, []);
  });

  it('writes Markdown that renders as the source does', async () => {
    const source = `# All\n\nA \\<b> &amp;lt; ~~gone~~ \`a|b\`\n\n\`\`\`\`md\n\`\`\`\n<!-- shown -->\n\n  x\n\`\`\`\`\n
| A | B |\n| --- | --- |\n| | \`x\\|y\` |\n\n- [x] Done\n- [ ] Open\n\n> 1. One\n>    - Two\n`;
    const { files } = await build({ 'a.md': source });
    assert.equal(marked(files['a/index.html.md']), marked(source));
  });

  it('has nothing of a page that is held back, private or not to be indexed', async () => {
    const keys = [
      { draft: true },
      { published: false },
      { date: '2999-01-01' },
      { expiryDate: '2001-01-01' },
      { Private: 'yes' },
      { private: true },
      { noindex: true },
      { llms: false },
      { sitemap: false },
      { seo: { robots: 'none' } },
    ];
    const result = await build({
      ...Object.fromEntries(keys.map((key, at) => [`hush/${at}.md`, page({ title: 'Hush', ...key }, 'Hush')])),
      'hush/tag.md': '<meta name="robots" content="noindex">Hush',
      '404.md': 'Hush',
      'open.md': page({ title: 'Open', aliases: '/hush/old/', layout: 'teaser', note: 'Hush' }, 'Hush'),
    });
    assert.deepEqual(
      added(result).map(([path]) => path),
      ['llms.txt', 'open/index.html.md'],
    );
    assert.doesNotMatch(added(result).join(), /hush/i);
  });

  it('has no comment, and no text that a visitor does not see', async () => {
    const bodies = [
      '<!-- hush -->\n\nSeen <!-- hush > hush --> too',
      'Seen\n\n<!--\n# Hush\n\n```\nhush\n```\n</main><main>hush\n-->',
      'Seen\n\n<!-- hush, and never closed\n\nHush',
      'Seen\n\n[//]: # (hush)\n\n<div><!hush><?hush ?><![CDATA[hush]]></div>',
      '<pre>Seen<!-- hush --><span hidden>hush</span></pre><table><tr><td><!-- hush --></td></tr></table>',
      'Seen <template>hush</template><script>hush</script><p style="display: none">hush</p><p class="ad">hush</p>',
    ];
    const fields = { title: 'A <!-- hush -->', description: 'B <!-- hush' };
    const pages = Object.fromEntries(bodies.map((body, at) => [`${at}.md`, page(fields, body)]));
    const copies = added(await build(pages, { excludeSelectors: ['.ad'] }));
    assert.equal(copies.filter(([, text]) => text.includes('Seen')).length, bodies.length);
    assert.doesNotMatch(copies.join(), /hush|<!--|Banner|Menu|Edit/i);
  });

  it("works without an address or a page, and keeps the site's own files", async () => {
    assert.match((await build({ 'a.md': '[A](a.md)' }, {}, {})).files['a/index.html.md'], /\[A\]\(\/a\/\)/);
    assert.deepEqual(added(await build({ 'a.css': '' })), [['llms.txt', '# Tides\n\n> All about the sea.\n']]);
    assert.match((await build({ 'a.md': '# Head' })).files['llms.txt'], /^- \[Head\]/m);
    assert.equal((await build({ 'a.md': '', 'llms.txt': 'Mine' })).files['llms.txt'], 'Mine');
    assert.match((await failure(build({ 'a.md': '' }, { excludeSelectors: ['a['] }))).reason, /must be CSS selectors/);
  });

  it('reads one page and writes one file after an edit', async () => {
    const project = site({ 'a.md': 'A', 'b.md': 'B' }, LAYOUTS);
    const builder = project.builder(published());
    await builder.build();
    project.write({ 'src/a.md': 'More' });
    const result = await builder.build();
    assert.deepEqual([result.changes.changed, processed(result).llms], [['a/index.html', 'a/index.html.md'], 2]);
  });
});
