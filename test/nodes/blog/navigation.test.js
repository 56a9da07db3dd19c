import assert from 'node:assert/strict';
import { serve } from 'brocsmith';
import {
  collections,
  feed,
  i18n,
  layouts,
  links,
  menu,
  paginate,
  permalinks,
  redirects,
  sitemap,
  tags,
} from 'brocsmith/nodes';
import { elementsOf, rendered, site, textsOf, urlsIn } from '../../support/blog-site.js';
import { useBrowser } from '../../support/browser.js';
import { afterTest, failure, page, processed } from '../../support/project.js';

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

describe('redirects', () => {
  const graph = () => rendered({ url: 'https://example.com/blog/' }).pipe(permalinks).pipe(redirects);

  it('sends each alias on, under a sub-path too', async () => {
    const project = site({ "it's.md": page({ title: '<b>', aliases: ['/2019/caf%C3%A9/', 'old.html', "/it's/"] }) });
    const { files } = await project.build(
      graph().pipe(layouts, { default: 'none', directory: [], pattern: '**/{old,café/index}.html' }).pipe(links),
    );
    assert.deepEqual(Object.keys(files), ['2019/café/index.html', "it's/index.html", 'old.html']);
    for (const [path, url] of [
      ['2019/café/index.html', '2019/café/'],
      ['old.html', 'old.html'],
    ]) {
      const [, way] = /http-equiv="refresh" content="0; url=([^"]*)"/.exec(files[path]);
      assert.equal(new URL(way, `https://example.com/blog/${url}`).pathname, '/blog/it%27s/');
      assert.deepEqual(urlsIn(files[path]), ['https://example.com/blog/it&#39;s/', way]);
      assert.match(files[path], /<title>&lt;b&gt;</);
    }
  });

  describe('in a browser', function () {
    this.timeout(60_000);
    const open = useBrowser();

    it('keeps the query and the fragment, and works without scripts', async () => {
      const project = site({ 'new é.md': page({ aliases: '/2019/old/' }, '# Here') });
      const server = await serve(graph().pipe(links), { cwd: project.cwd, port: 0 });
      afterTest(() => server.close());
      const at = (path) => new URL(path, server.url).href;
      for (const [javaScriptEnabled, rest] of [
        [true, '?a=1#here'],
        [false, ''],
      ]) {
        const tab = await open({ javaScriptEnabled });
        await tab.goto(at(`/blog/2019/old/${rest}`), { waitUntil: 'commit' });
        await tab.waitForURL(at(`/blog/new%20%C3%A9/${rest}`));
      }
    });
  });

  it('refuses an alias that is taken or leaves the site', async () => {
    for (const [alias, reason] of [
      ['/a/', /is the URL of a.md/],
      ['/old', /is an alias of a.md/],
      ['../up', /within the site/],
      ['https://example.org/', /within the site/],
    ]) {
      const project = site({ 'a.md': page({ aliases: '/old/' }), 'b.md': page({ aliases: [alias] }) });
      const error = await failure(project.build(graph()));
      assert.match(error.reason, reason);
      assert.deepEqual([error.path, error.line], ['src/b.md', 2]);
    }
  });
});

describe('a blog in several languages', () => {
  const post = (title, terms) => page({ title, tags: terms, date: '2026-01-01' }, title);
  const project = (template) =>
    site(
      {
        'index.md': page({ title: 'Home', paginate: 'posts' }),
        'posts/a.md': post('A', 'tea'),
        'posts/b.md': post('B', 'tea, milk'),
        'posts/c.md': post('C'),
        'ar/index.md': page({ title: 'Bayt', paginate: 'posts' }),
        'ar/about.md': page({ title: 'Hawl' }),
        'ar/posts/a.md': post('Alif', 'tea'),
        'ar/posts/b.md': post('Ba'),
      },
      { ...TEMPLATES, ...(template && { 'page.hbs': template }) },
    );
  const perLanguage = true;
  const graph = () =>
    rendered()
      .pipe(permalinks)
      .pipe(i18n, { available: ['en', 'ar'] })
      .pipe(collections, { posts: { pattern: 'posts/**', perLanguage } })
      .pipe(paginate, { perPage: 1 })
      .pipe(tags, { perLanguage })
      .pipe(menu, { perLanguage })
      .pipe(layouts, { default: 'page' })
      .pipe(feed, { collection: 'posts', perLanguage })
      .pipe(sitemap);

  it('lists the pages of each language', async () => {
    const template =
      '{{lang}} {{dir}} {{localePrefix}}:{{#each pagination.items}} {{title}}{{/each}}:{{#each allTerms.tags}} {{url}}{{/each}}:{{#each alternates}} {{url}}{{/each}}';
    const { files } = await project(template).build(graph());
    assert.equal(files['ar/page/2/index.html'], 'ar rtl /ar: Ba: /ar/tags/tea/: /page/2/ /ar/page/2/');
    assert.equal(files['page/3/index.html'], 'en ltr : C: /tags/milk/ /tags/tea/: /page/3/');
    assert.equal(files['ar/tags/tea/index.html'], 'ar rtl /ar: Alif: /ar/tags/tea/: /tags/tea/ /ar/tags/tea/');
  });

  it('gives each a menu and a feed, and the sitemap their alternates', async () => {
    const { files } = await project().build(graph());
    assert.equal(files['index.html'], '(Home /)| Home=/');
    assert.equal(files['ar/about/index.html'], '(Bayt /ar/)(Hawl /ar/about/)| Bayt=/ar/ Hawl=/ar/about/');
    assert.deepEqual(textsOf(files['rss.xml'], 'title').slice(1), ['A', 'B', 'C']);
    assert.deepEqual(textsOf(files['ar/rss.xml'], 'title').slice(1), ['Alif', 'Ba']);
    assert.deepEqual(textsOf(files['ar/rss.xml'], 'language'), ['ar']);
    const entries = elementsOf(files['sitemap.xml']).map(({ name, text, hreflang, href }) =>
      name === 'link' ? `${hreflang}=${href}` : text,
    );
    assert.match(entries.join(' '), /\/ar\/posts\/a\/ 2026-01-01 en=\S+com\/posts\/a\/ ar=\S+com\/ar\/posts\/a\/ /);
  });

  it('asks for i18n', async () => {
    const error = await failure(project().build(rendered().pipe(tags, { perLanguage })));
    assert.match(error.reason, /Add .pipe\(i18n\)/);
  });
});
