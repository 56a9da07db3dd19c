import assert from 'node:assert/strict';
import { collections, menu, paginate, permalinks } from 'brocsmith/nodes';
import { rendered, site } from '../../support/blog-site.js';
import { page } from '../../support/project.js';

const shown = (items) =>
  items.map(({ title, url, children }) => `${title}=${url}${children?.length ? `(${shown(children)})` : ''}`).join(' ');

describe('menu, for a folder without a page,', () => {
  const PAGES = {
    'index.md': '',
    'book/one/a.md': '',
    'book/b.md': '',
    'legal/terms.md': '',
    'book/buy.md': page({ navigation: { navIndex: 1 } }),
  };
  const menuOf = async (options) =>
    shown((await site(PAGES).build(rendered().pipe(permalinks).pipe(menu, options))).data.mainMenu);

  it('has one item, which leads to the first page', async () => {
    assert.equal(await menuOf(), 'Home=/ buy=/book/buy/ book=/book/b/(b=/book/b/ a=/book/one/a/) terms=/legal/terms/');
    assert.equal(await menuOf({ depth: 1 }), 'Home=/ buy=/book/buy/ book=/book/b/ terms=/legal/terms/');
  });

  it('has its pages if the pattern is for that folder alone', async () => {
    assert.equal(await menuOf({ pattern: 'book/**' }), 'buy=/book/buy/ b=/book/b/ a=/book/one/a/');
  });
});

describe('menu, with the options of metalsmith-menu-plus,', () => {
  const PAGES = { 'index.md': '', '404.md': '', 'log.md': page({ paginate: 'log' }), 'log/a.md': '', 'log/x.md': '' };
  const build = (options) =>
    site(PAGES).build(
      rendered()
        .pipe(collections, { log: 'log/*' })
        .pipe(permalinks)
        .pipe(paginate, { perPage: 1, pagePath: ':num' })
        .pipe(menu, options),
    );

  it('has every page that is not excluded, and breadcrumbs of those', async () => {
    const { data, meta } = await build({
      metadataKey: 'nav',
      usePermalinks: true,
      navExcludePatterns: ['404.html', /\/x\//g],
    });
    assert.equal(shown(data.nav), 'Home=/ log=/log/(2=/log/2/ a=/log/a/)');
    assert.equal(shown(meta['404.html'].navigation.breadcrumbs), 'Home=/');
    assert.equal(shown(meta['log/2/index.html'].navigation.breadcrumbs), 'Home=/ log=/log/ 2=/log/2/');
  });

  it('is the same with usePermalinks as without', async () => {
    assert.equal(shown((await build({ usePermalinks: true })).data.mainMenu), shown((await build({})).data.mainMenu));
  });

  it('starts at rootPath', async () => {
    const { data } = await build({ rootPath: '/log/', navExcludePatterns: [(_path, { copyOf }) => copyOf] });
    assert.equal(shown(data.mainMenu), 'a=/log/a/ x=/log/x/');
  });
});
