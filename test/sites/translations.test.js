import assert from 'node:assert/strict';
import { checkLinks, i18n, layouts, links, menu, metadata, permalinks } from 'brocsmith/nodes';
import { PNG, rendered, site, urlsIn } from '../support/blog-site.js';
import { failure, page } from '../support/project.js';

const available = ['en', 'pt-BR'];

describe('a site with languages', () => {
  it('has one folder for each, however a pattern names it', async () => {
    for (const pattern of [':localePrefix?/b/:slug', ':lang/b/:slug']) {
      const graph = rendered().pipe(i18n, { available }).pipe(permalinks, pattern);
      assert.deepEqual(Object.keys((await site({ 'pt-BR/Um.md': '' }).build(graph)).files), ['pt-BR/b/um/index.html']);
    }
    const error = await failure(site({ 'pt-br/um.md': '' }).build(rendered().pipe(i18n, { available })));
    assert.match(error.reason, /Rename pt-br\/ to pt-BR\//);
  });

  it("finds a translation's images beside its original, unless it has its own", async () => {
    const project = site({
      'walk/index.md': '',
      'walk/gull.png': PNG,
      'walk/map.png': PNG,
      'pt-BR/passeio/index.md': page({ translationKey: 'walk', image: 'gull.png' }, '![](gull.png) ![](map.png)'),
      'pt-BR/passeio/map.png': PNG,
    });
    const graph = rendered().pipe(permalinks).pipe(i18n, { available }).pipe(links).pipe(checkLinks, { strict: true });
    const { files, meta } = await project.build(graph);
    assert.deepEqual(urlsIn(files['pt-BR/passeio/index.html']), ['/walk/gull.png', 'map.png']);
    assert.equal(meta['pt-BR/passeio/index.html'].image, '/walk/gull.png');
  });

  it("has a menu of the default language's pages, with or without i18n", async () => {
    const project = site({ 'index.md': '', 'sea.md': '', 'pt-BR/index.md': '', 'pt-BR/sea.md': '' });
    const pages = rendered()
      .pipe(metadata, { data: { languages: { available } } })
      .pipe(permalinks);
    for (const graph of [pages, pages.pipe(i18n)]) {
      const { data } = await project.build(graph.pipe(menu));
      assert.deepEqual(
        data.mainMenu.map(({ url }) => url),
        ['/', '/sea/'],
      );
    }
  });

  describe('and a switcher', () => {
    const PAGES = { '404.md': '', 'sea.md': '', 'only.md': '', 'pt-BR/sea.md': '' };
    const linksOf = async (call, pages) => {
      const layout = `{% from "components/_partials/language-switcher/language-switcher.njk" import languageSwitcher %}{{ ${call} }}`;
      const { files } = await site(PAGES, { 'p.njk': layout }).build(pages.pipe(layouts, { default: 'p' }));
      return [files['only/index.html'], files['pt-BR/sea/index.html']].map(urlsIn);
    };
    const EXPECTED = [
      ['/only/', '/404.html'],
      ['/sea/', '/pt-BR/sea/'],
    ];

    it('leads to 404.html for /404/', async () => {
      const pages = rendered().pipe(permalinks).pipe(i18n, { available, fallbackUrl: '/404/' });
      assert.deepEqual(await linksOf('languageSwitcher()', pages), EXPECTED);
    });

    it('lists the languages that it is handed, with or without i18n', async () => {
      const pages = rendered().pipe(permalinks);
      for (const graph of [pages, pages.pipe(i18n, { available: [...available, 'fr'] })])
        assert.deepEqual(await linksOf('languageSwitcher(["en", "pt-BR"], "en", "/404/")', graph), EXPECTED);
    });
  });
});
