import assert from 'node:assert/strict';
import { collections, layouts, menu, paginate, permalinks, redirects, tags } from 'brocsmith/nodes';
import { rendered, site } from '../../support/blog-site.js';
import { failure, page, processed } from '../../support/project.js';

const TEMPLATES = {
  'page.hbs': '{{> items list=mainMenu}}|{{#each navigation.breadcrumbs}} {{title}}={{url}}{{/each}}',
  'partials/items.hbs': '{{#each list}}({{title}} {{url}}{{> items list=children}}){{/each}}',
};

describe('menu', () => {
  const PAGES = {
    'index.md': '',
    '404.md': '',
    'about.md': page({ title: 'About us', navigation: { navLabel: 'About' }, aliases: '/us/' }),
    'work.md': page({ title: 'Work', navigation: { navIndex: 1 } }),
    'work/2020/kiln.md': page({ title: 'Kiln' }),
    'secret.md': page({ navigation: false }),
    'secret/plan.md': '',
    'posts/a.md': page({ title: 'A', tags: 'x' }),
    'posts/b.md': page({ title: 'B', tags: 'x' }),
    'posts.md': page({ title: 'Posts', paginate: 'posts' }),
  };
  const listed = (start) =>
    start.pipe(collections, { posts: 'posts/{a,b}{.html,/*}' }).pipe(paginate, { perPage: 1 }).pipe(tags);
  const graph = (options) =>
    listed(rendered().pipe(permalinks)).pipe(redirects).pipe(menu, options).pipe(layouts, { default: 'page' });
  const MENU = '(Home /)(Work /work/(Kiln /work/2020/kiln/))(About /about/)(Posts /posts/)';

  it('follows the tree and the front matter', async () => {
    const { files } = await site(PAGES, TEMPLATES).build(graph());
    assert.equal(files['index.html'], `${MENU}| Home=/`);
    assert.equal(files['work/2020/kiln/index.html'], `${MENU}| Home=/ Work=/work/ Kiln=/work/2020/kiln/`);
    assert.equal(files['posts/a/index.html'], `${MENU}| Home=/ Posts=/posts/ A=/posts/a/`);
    assert.equal(files['posts/page/2/index.html'], `${MENU}| Home=/ Posts=/posts/`);
  });

  it('follows pages that move later', async () => {
    const early = listed(rendered()).pipe(menu).pipe(permalinks).pipe(layouts, { default: 'page' });
    assert.equal(
      (await site(PAGES, TEMPLATES).build(early)).files['about/index.html'],
      `${MENU}| Home=/ About=/about/`,
    );
  });

  it('takes a depth and a pattern', async () => {
    const shown = async (options) => (await site(PAGES, TEMPLATES).build(graph(options))).files['index.html'];
    assert.equal(await shown({ depth: 1 }), '(Home /)(Work /work/)(About /about/)(Posts /posts/)| Home=/');
    assert.equal(await shown({ pattern: 'posts/**' }), '(Posts /posts/(A /posts/a/)(B /posts/b/))| Home=/');
  });

  it('names the line of a wrong index', async () => {
    const project = site({ 'a.md': '---\nnavigation:\n  navIndex: first\n---\n' });
    const error = await failure(project.build(rendered().pipe(menu)));
    assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
  });

  it("rewrites only a post when the post's title changes", async () => {
    const project = site(PAGES, TEMPLATES);
    const builder = project.builder(graph());
    await builder.build();
    project.write({ 'src/posts/a.md': page({ title: 'New', tags: 'x' }) });
    assert.deepEqual(processed(await builder.build()), { frontMatter: 1, 'menu breadcrumbs': 1, layouts: 1 });
  });
});
