import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { collections, drafts, frontMatter, i18n, layouts, markdown, metadata, permalinks } from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../support/project.js';

const LANGUAGES = {
  defaultLang: 'en',
  fallbackUrl: '/404/',
  available: [
    { code: 'en', label: 'English' },
    { code: 'de', label: 'Deutsch' },
    { code: 'fr', label: 'Français' },
  ],
};
const ALTERNATES = '{{#each alternates}}{{code}}={{url}} {{/each}}';

const pages = (data = {}) =>
  source('src')
    .pipe(frontMatter)
    .pipe(metadata, { site: { url: 'https://example.com/blog/' }, data: { languages: LANGUAGES, ...data } })
    .pipe(markdown);
const site = (options, data) => pages(data).pipe(permalinks).pipe(i18n, options).pipe(layouts, { default: 'page' });

function project(layout, files) {
  const sources = Object.entries(files).map(([path, fields]) => [`src/${path}`, page(fields, 'Text')]);
  return new Project({ 'layouts/page.hbs': layout, ...Object.fromEntries(sources) });
}

/** What `template` gives on the German page /de/about/. */
async function onGermanPage(template, files = {}, data = {}) {
  const built = await project(`{{#if (eq lang "de")}}${template}{{/if}}`, {
    'about.md': {},
    'de/about.md': {},
    ...files,
  }).build(site({}, data));
  return built.files['de/about/index.html'];
}

describe('i18n', () => {
  it('gives each page the language of its folder', async () => {
    const names = ['index.md', 'design.md', 'de/index.md', 'ar/a.md', 'ar-latn/a.md'];
    const files = { ...Object.fromEntries(names.map((name) => [name, {}])), 'impressum.md': { lang: 'de' } };
    const graph = site({ available: ['en', 'de', 'ar', 'ar-latn'] });
    assert.deepEqual(
      { ...(await project('{{lang}} {{dir}} {{localePrefix}}', files).build(graph)).files },
      {
        'ar-latn/a/index.html': 'ar-latn ltr /ar-latn',
        'ar/a/index.html': 'ar rtl /ar',
        'de/index.html': 'de ltr /de',
        'design/index.html': 'en ltr ',
        'impressum/index.html': 'de ltr /de',
        'index.html': 'en ltr ',
      },
    );
  });

  it('lists only the translations that exist, with their labels', async () => {
    const { meta } = await project('', { 'about.md': {}, 'fr/about/index.md': {}, 'de/other.md': {} }).build(site());
    assert.deepEqual(meta['about/index.html'].alternates, [
      { code: 'en', label: 'English', url: '/about/' },
      { code: 'fr', label: 'Français', url: '/fr/about/' },
    ]);
  });

  it('matches by translationKey, which may also name a path or be set on one page only', async () => {
    const { files } = await project(ALTERNATES, {
      'about.md': {},
      'de/über uns.md': { translationKey: 'about' },
      'team.md': { translationKey: '__proto__' },
      'de/team.md': {},
      'fr/equipe.md': { translationKey: '__proto__' },
    }).build(site());
    assert.equal(files['about/index.html'], 'en=/about/ de=/de/%C3%BCber%20uns/ ');
    assert.equal(files['de/team/index.html'], 'en=/team/ de=/de/team/ fr=/fr/equipe/ ');
  });

  it('matches pages that have moved to different URLs', async () => {
    const { files } = await project(ALTERNATES, { 'about.md': {}, 'de/about.md': { permalink: '/de/uns/' } }).build(
      site(),
    );
    assert.equal(files['about/index.html'], 'en=/about/ de=/de/uns/ ');
  });

  it('follows pages that move or go after it', async () => {
    const folder = project(ALTERNATES, {
      'about.md': {},
      'de/about.md': { permalink: '/de/uns/' },
      'fr/about.md': { draft: true },
    });
    const graph = () => pages().pipe(i18n).pipe(drafts).pipe(permalinks).pipe(layouts, { default: 'page' });
    const english = async () => (await folder.build(graph(), { cacheDir: '.cache' })).files['about/index.html'];
    assert.equal(await english(), 'en=/about/ de=/de/uns/ ');
    folder.write({ 'src/de/about.md': page({ permalink: '/de/wir/' }) });
    assert.equal(await english(), 'en=/about/ de=/de/wir/ ');
  });

  it('reports missing translations', async () => {
    const folder = project('', { 'a.md': {}, 'de/a.md': {}, 'b.md': {}, 'de/c.md': {} });
    const warningsWith = async (reportMissing) =>
      (await folder.build(site({ reportMissing }))).warnings.map(({ path, message }) => `${path}: ${message}`).sort();
    assert.deepEqual(await warningsWith(true), [
      'src/a.md: This page has no translation into fr.',
      'src/b.md: This page has no translation into de, fr.',
    ]);
    assert.equal((await warningsWith('b/**')).length, 1);
    assert.deepEqual(await warningsWith(false), []);
  });

  it('fills missing translations from the default language', async () => {
    const folder = project(`{{lang}} {{untranslated}} {{title}} ${ALTERNATES}`, {
      'a.md': { title: 'A' },
      'de/x.md': { title: 'X', translationKey: 'a' },
    });
    const links = 'en=/a/ de=/de/x/ fr=/fr/a/ ';
    assert.deepEqual(
      { ...(await folder.build(site({ fillMissing: true }))).files },
      { 'a/index.html': `en  A ${links}`, 'de/x/index.html': `de  X ${links}`, 'fr/a/index.html': `fr en A ${links}` },
    );
  });

  it('leaves other files alone', async () => {
    const image = Buffer.from([137, 80, 0, 255]);
    const folder = new Project({ 'src/a.png': image });
    const built = await folder.build(i18n('src', { available: ['en', 'de'], pattern: '**', fillMissing: true }));
    assert.deepEqual([built.bytes('a.png'), built.bytes('de/a.png')], [image, image]);
    assert.deepEqual({ ...(await folder.build(i18n('src', { available: ['en'] }))).meta['a.png'] }, {});
  });

  it('redoes one page after a body edit, and the translations too after a new one', async () => {
    const folder = project(`{{{contents}}}${ALTERNATES}`, { 'a.md': {}, 'de/a.md': {}, 'b.md': {} });
    const builder = folder.builder(site());
    await builder.build();
    folder.write({ 'src/a.md': page({}, 'New') });
    const edited = await builder.build();
    assert.equal(processed(edited).layouts, 1);
    assert.equal(edited.nodes.find(({ name }) => name === 'i18n alternates').ran, false);
    folder.write({ 'src/fr/a.md': 'Texte' });
    assert.equal(processed(await builder.build()).layouts, 3);
  });

  for (const [what, files, options, reason, place] of [
    ['an unknown language', { 'a.md': { title: 'A', lang: 'dee' } }, {}, /"dee" is not.*mean "de"/, ['src/a.md', 3]],
    ["a language other than the folder's", { 'de/a.md': { lang: 'en' } }, {}, /folder de\//, ['src/de/a.md', 2]],
    [
      'a key used twice',
      { 'a.md': { translationKey: 1 }, 'b.md': { translationKey: 1 } },
      {},
      /a\.md has the same/,
      ['src/b.md', 2],
    ],
    ['no languages', { 'a.md': {} }, { available: [] }, /no list of languages/],
    ['a bad code', { 'a.md': {} }, { available: ['en', '../x'] }, /needs a code/],
    ['a repeated code', { 'a.md': {} }, { available: ['en', 'en'] }, /listed twice/],
    ['an unknown default', { 'a.md': {} }, { defaultLang: 'it' }, /defaultLang: "it"/],
    ['a script as fallbackUrl', { 'a.md': {} }, { fallbackUrl: 'javascript:x' }, /fallbackUrl must be/],
  ]) {
    it(`refuses ${what}`, async () => {
      const error = await failure(project('', files).build(site(options)));
      assert.match(error.reason, reason);
      if (place) assert.deepEqual([error.path, error.line], place);
    });
  }

  describe('helpers', () => {
    it('stripLocalePrefix takes the languages as arguments, or the site’s', async () => {
      const given = '{{stripLocalePrefix urlPath data.languages.available data.languages.defaultLang}}';
      const others = ['/de/', '/design/', '/en/x/', '/fr/de/'].map((url) => `{{stripLocalePrefix "${url}"}}`);
      assert.equal(await onGermanPage([given, ...others].join(' ')), '/about/ / /design/ /en/x/ /de/');
    });

    it('hreflang lists each translation and x-default, with the sub-path once', async () => {
      assert.deepEqual((await onGermanPage('{{hreflang}}')).split('\n'), [
        '<link rel="alternate" hreflang="en" href="https://example.com/blog/about/">',
        '<link rel="alternate" hreflang="de" href="https://example.com/blog/de/about/">',
        '<link rel="alternate" hreflang="x-default" href="https://example.com/blog/about/">',
      ]);
    });

    it('localizeUrl adds the prefix once, and leaves other kinds of link alone', async () => {
      const links = {
        '/de/contact/': '/de/contact/',
        '/design/': '/de/design/',
        '/fr/contact/': '/de/contact/',
        '/': '/de/',
        '/100%/': '/de/100%/',
        '/team/#top': '/de/leute/#top',
        '/english-only/': '/english-only/',
        '#top': '#top',
        'next/': 'next/',
        '//example.org/a': '//example.org/a',
        'mailto:a@example.org': 'mailto:a@example.org',
      };
      const template = Object.keys(links).map((link) => `{{localizeUrl "${link}"}}`);
      const files = { 'team.md': {}, 'de/leute.md': { translationKey: 'team' }, 'english-only.md': {} };
      assert.deepEqual((await onGermanPage(template.join(' '), files)).split(' '), Object.values(links));
      assert.equal(await onGermanPage('{{localizeUrl url "en"}} {{localizeUrl "/x/" lang="fr"}}'), '/about/ /fr/x/');
    });

    it('languageLinks leads to the translation, else to fallbackUrl in that language if there is one', async () => {
      const template = '{{#each (languageLinks)}}{{url}}{{#if current}}*{{/if}} {{/each}}';
      assert.equal(await onGermanPage(template), '/about/ /de/about/* /404/ ');
      const files = { '404.md': { permalink: '/404/' }, 'fr/404.md': { permalink: '/fr/404/' } };
      assert.equal(await onGermanPage(template, files), '/about/ /de/about/* /fr/404/ ');
    });

    it('t gives interface strings, with values, plurals and the default language behind them', async () => {
      const strings = {
        en: { only: 'English' },
        de: {
          nav: { hi: 'Hallo {name}' },
          'a.b': 'flach',
          posts: { 0: 'Nichts', one: 'Ein Text', other: '{count} Texte' },
        },
      };
      const template =
        '{{t "nav.hi" name="<$&>"}}|{{t "only"}}|{{t "a.b"}}|{{t "constructor" default="D"}}|' +
        '{{t "posts" count=0}}|{{t "posts" count=1}}|{{t "posts" count=5}}';
      assert.equal(
        await onGermanPage(template, {}, { strings }),
        'Hallo &lt;$&amp;&gt;|English|flach|D|Nichts|Ein Text|5 Texte',
      );
      const error = await failure(onGermanPage('\n{{t "onyl"}}', {}, { strings }));
      assert.match(error.reason, /no string "onyl".*Did you mean "only"/);
      assert.deepEqual([error.path, error.line], ['layouts/page.hbs', 2]);
    });

    it('say so when i18n is missing', async () => {
      const error = await failure(
        project('{{hreflang}}', { 'a.md': {} }).build(pages().pipe(layouts, { default: 'page' })),
      );
      assert.match(error.reason, /Add \.pipe\(i18n\)/);
    });
  });

  describe('collections per language', () => {
    const FILES = {
      'posts/a.md': { title: 'A', date: '2026-01-01' },
      'posts/b.md': { title: 'B', date: '2026-01-03' },
      'posts/index.md': { title: 'List' },
      'de/posts/a.md': { title: 'Ä', date: '2026-01-02' },
      'de/posts/c.md': { title: 'Ç', date: '2026-01-04' },
      'de/posts/index.md': { title: 'Liste' },
      'fr/index.md': { title: 'Accueil', collection: 'picks' },
    };
    const LAYOUT =
      '{{#each collections}}{{@key}}:{{#each this}}{{title}}{{/each}} {{/each}}{{previous.title}}|{{next.title}}';
    const posts = { pattern: ['posts/**', '!posts/index.html'], perLanguage: true };

    it('gives each language its own members and neighbours, beside the shared collections', async () => {
      const graph = pages().pipe(i18n).pipe(collections, { posts }).pipe(layouts, { default: 'page' });
      const { files, data } = await project(LAYOUT, FILES).build(graph);
      assert.equal(files['posts/a.html'], 'posts:AB picks:Accueil |B');
      assert.equal(files['de/posts/c.html'], 'posts:ÄÇ picks:Accueil Ä|');
      assert.equal(files['fr/index.html'], 'posts: picks:Accueil |');
      assert.deepEqual(
        data.collections.posts.map(({ title }) => title),
        ['A', 'B'],
      );
    });

    it('keeps the collections of earlier and later nodes, and other keys of the overlay', async () => {
      const graph = pages()
        .pipe(metadata, { byLanguage: { de: { motto: 'Hallo' } } })
        .pipe(i18n)
        .pipe(collections, { early: { pattern: 'posts/a.html', refer: false } })
        .pipe(collections, { posts: { ...posts, limit: 1 } })
        .pipe(collections, { late: 'posts/b.html' })
        .pipe(layouts, { default: 'page' });
      const { files } = await project(`{{motto}} ${LAYOUT}`, FILES).build(graph);
      assert.equal(files['de/posts/index.html'], 'Hallo early:A picks:Accueil posts:Ä late:B |');
    });

    it("lays a language's `site` over the shared one key by key", async () => {
      const graph = pages()
        .pipe(metadata, { site: { title: 'Notes' }, byLanguage: { de: { site: { title: 'Notizen' } } } })
        .pipe(i18n)
        .pipe(layouts, { default: 'page' });
      const layout = '{{site.title}} {{{json site}}} {{#each site}}{{@key}} {{/each}}';
      const { files } = await project(layout, { 'a.md': {}, 'de/a.md': {} }).build(graph);
      assert.equal(files['de/a.html'], 'Notizen {"title":"Notizen","url":"https://example.com/blog/"} title url ');
      assert.match(files['a.html'], /^Notes /);
    });

    it('needs i18n first', async () => {
      const error = await failure(project('', FILES).build(pages().pipe(collections, { posts }).pipe(i18n)));
      assert.match(error.reason, /perLanguage in the collection "posts" needs.*\.pipe\(i18n\) earlier/);
    });
  });
});
