import assert from 'node:assert/strict';
import { collections, feed, i18n, layouts, menu, paginate, permalinks, sitemap, tags } from 'brocsmith/nodes';
import { elementsOf, rendered, site, textsOf } from '../support/blog-site.js';
import { failure, page } from '../support/project.js';

const TEMPLATES = {
  'page.hbs': '{{> items list=mainMenu}}|{{#each navigation.breadcrumbs}} {{title}}={{url}}{{/each}}',
  'partials/items.hbs': '{{#each list}}({{title}} {{url}}{{> items list=children}}){{/each}}',
};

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
