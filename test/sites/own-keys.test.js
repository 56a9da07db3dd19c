import assert from 'node:assert/strict';
import {
  checkLinks,
  i18n,
  layouts,
  links,
  menu,
  permalinks,
  redirects,
  search,
  seo,
  sitemap,
  tags,
} from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';
import { page } from '../support/project.js';

const LAYOUT = '<!doctype html><html><head><title>T</title></head><body>{{motto}}<a href="/">Home</a>{{{contents}}}';

const graph = (languages) =>
  (languages ? (node) => node.pipe(i18n, { available: ['en', 'de'], fillMissing: true }) : (node) => node)(
    rendered({ url: 'https://example.com/sub/' }),
  )
    .pipe(permalinks)
    .pipe(tags, { layout: 'plain' })
    .pipe(menu)
    .pipe(redirects)
    .pipe(layouts, { default: 'plain' })
    .pipe(seo)
    .pipe(search)
    .pipe(sitemap)
    .pipe(links)
    .pipe(checkLinks);

async function built(keys, languages = false) {
  const meta = { title: 'Kelp', date: '2020-01-02', tags: ['weed'], tag: 'x', aliases: ['/was/'], ...keys };
  const project = site({ 'index.md': 'Home', 'kelp.md': page(meta, '## Fronds\n\nLong.') }, { 'plain.hbs': LAYOUT });
  const { files, data } = await project.build(graph(languages));
  return { files: { ...files }, menu: data.mainMenu.map(({ title }) => title) };
}

describe('what an author writes in front matter', () => {
  const own = {
    copyOf: 'The Gazette',
    redirectTo: '/elsewhere/',
    untranslated: true,
    missingTranslations: 2,
    pageNumber: 14,
    alternates: ['dulse', 'wrack'],
    paginationPlan: 'none',
    unrendered: true,
    imageUses: 'cover',
  };
  for (const languages of [false, true]) {
    it(`is not taken for what nodes tell each other${languages ? ', in several languages' : ''}`, async () => {
      assert.deepEqual(await built(own, languages), await built({}, languages));
    });
  }

  it('leaves a page a page, whatever characters it holds', async () => {
    const [odd, plain] = [await built({ motto: 'a\0\x01b' }), await built({ motto: 'a-b' })];
    const path = 'kelp/index.html';
    assert.match(odd.files[path], /href="\/sub\/"/);
    assert.equal(odd.files[path].replaceAll('\0\x01', '-'), plain.files[path]);
    assert.match(odd.files['search-index.json'], /Fronds/);
  });
});
