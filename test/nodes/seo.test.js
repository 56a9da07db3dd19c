import assert from 'node:assert/strict';
import {
  checkLinks,
  excerpts,
  i18n,
  layouts,
  links,
  menu,
  metadata,
  permalinks,
  redirects,
  seo,
} from 'brocsmith/nodes';
import { load } from 'cheerio';
import { PNG, rendered, site } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

const ROOT = 'https://example.com/notes/';
const ABOUT = { url: ROOT, title: 'Notes', description: 'All about tides.' };
const layout = (head = '') => ({
  'page.hbs': `<!doctype html><html><head><meta charset="utf-8">${head}</head><body>{{{contents}}}</body></html>`,
});
const laidOut = (about = ABOUT, more = (node) => node) =>
  more(rendered(about).pipe(excerpts).pipe(permalinks)).pipe(layouts, { default: 'page' });

/** What a browser finds in the head. */
function headOf(html) {
  const $ = load(html);
  const found = { title: $('head title').text(), canonical: $('head link[rel=canonical]').attr('href') };
  for (const { attribs } of $('head meta[content]')) {
    const name = attribs.name ?? attribs.property;
    found[name] = name in found ? [found[name], attribs.content].flat() : attribs.content;
  }
  for (const script of $('head script')) {
    const item = JSON.parse($(script).text());
    assert.equal(found[item['@type']], undefined);
    found[item['@type']] = item;
  }
  return found;
}

const has = (head, wanted) =>
  assert.deepEqual(Object.fromEntries(Object.keys(wanted).map((key) => [key, head[key]])), wanted);

describe('seo', () => {
  it('describes an article, the home page and the way between them under a sub-path', async () => {
    const post = {
      title: 'Fog',
      date: '2026-02-11',
      updated: '2026-03-01',
      image: 'é.png',
      imageAlt: 'Grey',
      tags: 'a, b',
    };
    const project = site(
      {
        'index.md': '',
        'posts/index.md': page({ title: 'Posts' }),
        'posts/fog.md': page({ ...post, author: 'Keeper <k@example.com>' }, 'It came *in* &amp;\nstayed.'),
        'posts/é.png': PNG,
      },
      layout(),
    );
    const { files, warnings } = await project.build(laidOut().pipe(seo).pipe(links).pipe(checkLinks));
    const head = headOf(files['posts/fog/index.html']);
    const [url, image] = [`${ROOT}posts/fog/`, `${ROOT}posts/%C3%A9.png`];
    has(head, {
      title: 'Fog',
      description: 'It came in & stayed.',
      canonical: url,
      'og:url': url,
      'og:type': 'article',
      'og:site_name': 'Notes',
      'og:image': image,
      'og:image:alt': 'Grey',
      'article:published_time': '2026-02-11',
      'article:tag': ['a', 'b'],
      'twitter:card': 'summary_large_image',
    });
    has(head.Article, {
      headline: 'Fog',
      image,
      dateModified: '2026-03-01',
      author: [{ '@type': 'Person', name: 'Keeper' }],
    });
    assert.deepEqual(
      head.BreadcrumbList.itemListElement.map(({ position, name, item }) => `${position} ${name} ${item}`),
      [`1 Notes ${ROOT}`, `2 Posts ${ROOT}posts/`, `3 Fog ${url}`],
    );
    const home = headOf(files['index.html']);
    has(home, { description: ABOUT.description, 'og:type': 'website', 'twitter:card': 'summary', Article: undefined });
    has(home.WebSite, { name: 'Notes', url: ROOT });
    assert.deepEqual(warnings, []);
  });

  it('reads the keys of the Metalsmith starters', async () => {
    const about = {
      ...ABOUT,
      defaultImage: 'all.png',
      locale: 'en_GB',
      twitter: 'notes',
      organization: { name: 'Bay', logo: '/l.png' },
    };
    const keys = {
      title: 'T',
      description: 'D',
      socialImage: '/notes/s.png',
      canonicalURL: 'https://c.test/t',
      keywords: 'a, b',
    };
    const project = site(
      {
        'a.md': page({ title: 'Other', seo: keys, card: { date: '2025-06-02' } }),
        'x/b.md': page({ seo: { socialImage: '', canonicalOverwrite: '' } }),
      },
      layout(),
    );
    const { files } = await project.build(laidOut(about).pipe(seo));
    const head = headOf(files['a/index.html']);
    has(head, {
      'og:title': 'T',
      description: 'D',
      'og:image': `${ROOT}s.png`,
      canonical: 'https://c.test/t',
      keywords: 'a, b',
    });
    has(head.Article.publisher, { name: 'Bay', logo: `${ROOT}l.png` });
    has(headOf(files['x/b/index.html']), {
      'og:image': `${ROOT}all.png`,
      canonical: `${ROOT}x/b/`,
      'og:locale': 'en_GB',
      'twitter:site': '@notes',
    });
  });

  it('lets the layout win, and so adds nothing the second time', async () => {
    const printed = `<TITLE>Mine</TITLE><meta content='Said' NAME=Description><link href="/other/" rel=canonical>
      <meta name="og:title" content="Own"><!-- <meta property="og:type" content="no"> -->`;
    const body = '<script type="application/ld+json">{ "@type": ["BlogPosting"] }</script>';
    const project = site({ 'a.md': page({ title: 'A', description: 'B', date: '2026-01-02' }, body) }, layout(printed));
    const [once, twice] = [
      await project.build(laidOut().pipe(seo)),
      await project.build(laidOut().pipe(seo).pipe(seo)),
    ];
    has(headOf(once.files['a/index.html']), {
      title: 'Mine',
      canonical: '/other/',
      description: undefined,
      'og:title': 'Own',
      'og:description': 'Said',
      'og:url': `${ROOT}other/`,
      'og:type': 'article',
      Article: undefined,
    });
    assert.deepEqual({ ...twice.files }, { ...once.files });
  });

  it("keeps users' text as text", async () => {
    const title = `</script><!--<script>"a" & 'b' $& </title>\u2028&amp;`;
    const project = site(
      { 'index.md': '', 'a.md': page({ title, description: title, date: '2026-01-02' }, 'Body') },
      layout(),
    );
    const html = (await project.build(laidOut().pipe(seo))).files['a/index.html'];
    const head = headOf(html);
    has(head, { title, description: title, 'twitter:title': title });
    assert.deepEqual([head.Article.headline, head.BreadcrumbList.itemListElement[1].name], [title, title]);
    assert.equal(load(html)('body').text().trim(), 'Body');
  });

  it('speaks each language', async () => {
    const pages = {
      'index.md': '',
      'a.md': '',
      'pt-br/index.md': page({ title: 'Início' }),
      'pt-br/a.md': page({ title: 'Maré' }),
    };
    const graph = laidOut(ABOUT, (node) =>
      node
        .pipe(metadata, { byLanguage: { 'pt-br': { site: { title: 'Notas' } } } })
        .pipe(i18n, { available: ['en', 'pt-br'] })
        .pipe(menu, { perLanguage: true }),
    );
    const { files } = await site(pages, layout()).build(graph.pipe(seo));
    const head = headOf(files['pt-br/a/index.html']);
    has(head, {
      canonical: `${ROOT}pt-br/a/`,
      'og:site_name': 'Notas',
      'og:locale': 'pt_BR',
      'og:locale:alternate': 'en',
    });
    has(head.BreadcrumbList.itemListElement[0], { name: 'Início', item: `${ROOT}pt-br/` });
    has(headOf(files['pt-br/index.html']).WebSite, { name: 'Notas', url: `${ROOT}pt-br/`, inLanguage: 'pt-br' });
  });

  it('marks what is not to be indexed, and leaves what is no page to share', async () => {
    const project = site(
      {
        'a.md': page({ noindex: true, aliases: '/old/' }),
        'off.md': page({ seo: false }),
        'piece.html': page({ layout: false }, '<p>Piece'),
        'bare.html': page({ layout: false }, '<!doctype html><title>Bare</title><noscript><img src=a></noscript>Text'),
      },
      layout(),
    );
    const before = laidOut().pipe(redirects);
    const [plain, { files }] = [await project.build(before), await project.build(before.pipe(seo))];
    has(headOf(files['a/index.html']), { robots: 'noindex', canonical: undefined });
    has(headOf(files['bare/index.html']), { 'og:title': 'Bare' });
    for (const name of ['old', 'off', 'piece'])
      assert.equal(files[`${name}/index.html`], plain.files[`${name}/index.html`]);
  });

  it('says what it cannot use', async () => {
    const error = await failure(site({ 'a.md': page({ title: 'A', seo: 'x' }) }, layout()).build(laidOut().pipe(seo)));
    assert.deepEqual([error.path, error.line], ['src/a.md', 3]);
    assert.match(
      (await failure(site({ 'a.md': '' }, layout()).build(laidOut({}).pipe(seo)))).reason,
      /needs site\.url/,
    );
  });

  it('warns once if it comes before layouts', async () => {
    const graph = rendered(ABOUT).pipe(seo).pipe(layouts, { default: 'page' });
    const { warnings } = await site({ 'a.md': '', 'b.md': '' }, layout()).build(graph);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0].message, /layouts before seo|seo after layouts/);
  });

  it('redoes the edited page alone', async () => {
    const project = site({ 'index.md': '', 'a.md': 'A', 'b.md': 'B' }, layout());
    const builder = project.builder(laidOut().pipe(seo));
    await builder.build();
    project.write({ 'src/index.md': 'Changed' });
    assert.equal(processed(await builder.build()).seo, 1);
  });
});
