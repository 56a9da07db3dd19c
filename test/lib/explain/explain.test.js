import assert from 'node:assert/strict';
import { Project, page } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';

const SITE = {
  'Brocfile.ts': `import { branch, merge, metal, source } from 'brocsmith';
import { collections, data, frontMatter, layouts, markdown, permalinks } from 'brocsmith/nodes';
const pages = source('src')
  .pipe(frontMatter)
  .pipe(data, { directory: 'data' })
  .pipe(branch, '**/*.md', (node) => node.pipe(markdown))
  .pipe(permalinks)
  .pipe(collections, { posts: 'posts/**/*.html' })
  .pipe(layouts);
const signed = metal(pages, (_, ctx) => ctx.each('**/*.html', ({ path, text }) => [{ text: text + '!' }, { path: path + '.txt' }]), { name: 'sign', cacheKey: 1 });
const robots = metal([], (_, ctx) => ({ 'robots.txt': ctx.readFile('rules.txt') }), { name: 'a "robot" <#>' });
export default merge([signed, 'public', robots]);
`,
  'src/posts/a.md': page({ title: 'A', date: '2024-01-01', layout: 'post.hbs' }, 'a'),
  'src/posts/b.md': page({ title: 'B', date: '2024-01-02', layout: 'post.hbs' }, 'b'),
  'src/alone.md': 'alone',
  'layouts/post.hbs': '{{> head}} {{next.title}} {{data.team.name}} {{{contents}}}',
  'layouts/partials/head.hbs': 'head',
  'layouts/unused.hbs': '',
  'data/team.json': '{ "name": "Terns" }',
  'data/unused.json': '1',
  'public/logo.svg': '<svg/>',
  'rules.txt': 'rules',
};

/** The sections of an explanation, each as its rows. */
async function explained(project, path) {
  const { code, stdout, stderr } = await project.cli(['explain', path]);
  assert.equal(code, 0, stderr);
  const [title, ...sections] = stdout
    .trim()
    .split('\n\n')
    .map((section) => section.split('\n'));
  const rowsOf = (lines) => lines.map((line) => line.trim().split(/ {2,}/));
  return { path: title[0], ...Object.fromEntries(sections.map(([name, ...lines]) => [name, rowsOf(lines)])) };
}

describe('brocsmith explain', () => {
  shareProcess();

  it('names the source, the nodes, the layouts, the pages and the data', async () => {
    const project = new Project(SITE);
    const story = await explained(project, 'posts/a/index.html');
    assert.deepEqual(story.Source, [['src/posts/a.md']]);
    assert.deepEqual(
      story.Nodes.map(([name]) => name),
      ['frontMatter', 'markdown', 'permalinks', 'collections', 'layouts', 'sign'],
    );
    assert.equal(story.Nodes[1][2], 'changed the contents; moved it to posts/a.html');
    assert.deepEqual(story.Nodes[2], ['permalinks', 'Brocfile.ts:7', 'moved it to posts/a/index.html']);
    assert.deepEqual(story['Other files'], [
      ['layouts/partials/head.hbs', 'contents'],
      ['layouts/post.hbs', 'contents'],
      ['src/posts/b.md', 'title'],
    ]);
    assert.deepEqual(story.Data, [['data.team.name', 'set by data from data/team.json']]);
    assert.deepEqual(project.contents(), {});
  });

  it('tells what made a file rebuild last, past nodes that only passed the change on', async () => {
    const project = new Project(SITE);
    await project.cli(['build']);
    for (const [files, reason] of [
      [{ 'layouts/partials/head.hbs': 'new' }, /^layouts\/partials\/head\.hbs changed, so layouts /],
      [{ 'data/team.json': '{ "name": "Gulls" }' }, /^data\/team\.json changed, .* data\.team\.name, so layouts /],
      [{ 'src/posts/a.md': `${SITE['src/posts/a.md']} more` }, /^src\/posts\/a\.md changed, so frontMatter /],
      [
        { 'src/posts/b.md': SITE['src/posts/b.md'].replace('B', 'C'), 'src/alone.md': 'also saved' },
        /^src\/posts\/b\.md changed, so layouts /,
      ],
      [{ 'src/posts/b.md': null }, /^src\/posts\/b\.md (changed|is gone), so layouts /],
    ]) {
      project.write(files);
      await project.cli(['build']);
      assert.match((await explained(project, 'dist/posts/a/index.html'))['Last built'][0][0], reason);
    }
  });

  it('starts a reason at the saved file, and a value where it was set', async () => {
    const summary = (...names) => `# Book\n\n${names.map((name) => `- [${name}](${name}.md)\n`).join('')}`;
    const project = new Project({
      'Brocfile.ts': `import { source } from 'brocsmith';
import { book, layouts, markdown, metadata } from 'brocsmith/nodes';
export default source('src')
  .pipe(metadata, { site: { url: 'https://example.org/' } })
  .pipe(book).pipe(markdown).pipe(layouts, { default: 'page.hbs' });`,
      'layouts/page.hbs': '{{site.url}} {{site.title}} {{previous.title}}',
      'src/SUMMARY.md': summary('a', 'b', 'c', 'd'),
      ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`src/${name}.md`, name])),
    });
    await project.cli(['build']);
    project.write({ 'src/SUMMARY.md': summary('b', 'a', 'c', 'd') });
    const story = await explained(project, 'c.html');
    assert.deepEqual(story['Last built'], [['src/SUMMARY.md changed, so layouts worked on it.']]);
    assert.deepEqual(story.Data, [
      ['site.title', 'set by book from src/SUMMARY.md'],
      ['site.url', 'set by metadata from Brocfile.ts:4'],
    ]);
    const users = (await explained(project, 'src/SUMMARY.md'))['Used by'];
    assert.deepEqual(
      users.map(([path]) => path),
      ['a.html', 'b.html', 'c.html', 'd.html'],
    );
  });

  it('works forwards from a layout, a data file, a page and a file outside the sources', async () => {
    const project = new Project(SITE);
    const posts = ['a', 'b'].flatMap((name) => [`posts/${name}/index.html`, `posts/${name}/index.html.txt`]);
    const nothing = ['No file of the output depends on it.'];
    for (const [path, title, expected] of [
      ['layouts/partials/head.hbs', 'Used by', posts],
      ['data/team.json', 'Used by', posts],
      ['rules.txt', 'Used by', ['robots.txt']],
      ['layouts/unused.hbs', 'Used by', nothing],
      ['data/unused.json', 'Used by', nothing],
      ['src/posts/b.md', 'Also used by', posts.slice(0, 2)],
    ]) {
      const rows = (await explained(project, path))[title];
      assert.deepEqual(
        rows.map(([name]) => name),
        expected,
        path,
      );
    }
  });

  it('explains copies, made files and untouched files', async () => {
    const project = new Project(SITE);
    const copy = await explained(project, 'posts/a/index.html.txt');
    assert.deepEqual(
      [copy.Source, copy.Nodes.at(-1)[2]],
      [[['src/posts/a.md']], 'copied it to posts/a/index.html.txt'],
    );
    const made = await explained(project, 'robots.txt');
    assert.deepEqual([made.Nodes[0][2], made['Other files']], ['made it', [['rules.txt', 'contents']]]);
    assert.match((await explained(project, 'logo.svg'))['Last built'][0][0], /follows public\/logo\.svg/);
  });

  it('takes a URL or a source file, and suggests a near name', async () => {
    const project = new Project(SITE);
    for (const path of ['/alone/', 'http://localhost:4200/alone?x', 'src/alone.md']) {
      assert.equal((await explained(project, path)).path, 'alone/index.html');
    }
    const { code, stderr } = await project.cli(['explain', 'logo.svgz']);
    assert.equal(code, 1);
    assert.match(stderr, /Did you mean "logo\.svg"/);
  });
});

describe('brocsmith graph', () => {
  shareProcess();

  const GRAPH = {
    'Brocfile.ts': `import { metal } from 'brocsmith';
      export default metal('src', () => { throw new Error('never run'); }, { name: 'a "b" <#>', uses: { parts: 'lib' } });`,
  };
  const printed = async (...args) => (await new Project(GRAPH).cli(['graph', ...args])).stdout;

  it('prints text without building', async () => {
    assert.match(await printed(), /\na "b" <#> +Brocfile\.ts:2 +source src, source lib \(as parts\)\n$/);
  });

  it('prints a feature as one step, and its parts with --verbose', async () => {
    const project = new Project({
      'Brocfile.ts': `import { markdown } from 'brocsmith/nodes'; export default markdown('src');`,
    });
    assert.match((await project.cli(['graph'])).stdout, /^node .*\nmarkdown +Brocfile\.ts:1\n$/);
    assert.match((await project.cli(['graph', '--verbose'])).stdout, /^markdown › markdown paths /m);
  });

  it('prints Mermaid', async () => {
    const lines = [
      'flowchart TD',
      'n0(["source src"])',
      'n1(["source lib"])',
      'n2["a #34;b#34; #60;#35;#62;"]',
      'n0 --> n2',
      'n1 -.->|"parts"| n2',
    ];
    assert.equal(await printed('--format', 'mermaid'), `${lines.join('\n  ')}\n`);
  });

  it('prints DOT', async () => {
    assert.match(
      await printed('--format', 'dot'),
      /^digraph .*n2 \[label="a \\"b\\" <#>"\];.*n1 -> n2 \[label="parts", style=dashed\];\n}\n$/s,
    );
  });

  it('refuses another format', async () => {
    const { code, stderr } = await new Project(GRAPH).cli(['graph', '--format', 'mermiad']);
    assert.equal(code, 2);
    assert.match(stderr, /Did you mean "mermaid"/);
  });
});
