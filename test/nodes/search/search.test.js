import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import { collections, frontMatter, layouts, markdown, paginate, permalinks, search, tags } from 'brocsmith/nodes';
import fc from 'fast-check';
import { readDocument } from '../../../build/nodes/search/read-document.js';
import { readTags } from '../../../build/nodes/search/read-tags.js';
import { failure, Project, page, processed } from '../../support/project.js';

const inSource = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]));
const graph = (options) => source('src').pipe(frontMatter).pipe(search, options);

async function indexed(files, options) {
  const result = await new Project(inSource(files)).build(graph(options));
  const index = JSON.parse(result.files[options?.indexPath ?? 'search-index.json']);
  return { result, index, entries: index.entries, entry: index.entries[0] };
}

describe('search', () => {
  it('writes an index with an entry for each page', async () => {
    const html =
      '<html lang="en"><head><title>Head</title></head><body><nav>Menu</nav><h2 id="in">Intro</h2><p>One two.</p><footer>Foot</footer></body></html>';
    const { index } = await indexed({
      'blog/post/index.html': page({ title: 'Post', description: 'About', summary: 'Short', tags: ['a', 'b'] }, html),
      'style.css': 'p {}',
    });
    assert.deepEqual(Object.keys(index), ['version', 'generator', 'totalEntries', 'config', 'stats', 'entries']);
    assert.equal(index.totalEntries, 1);
    assert.deepEqual(index.stats, { totalWords: 3, totalContentLength: 14, averageContentLength: 14 });
    assert.deepEqual(index.entries, [
      {
        id: 'page:/blog/post/',
        type: 'page',
        url: '/blog/post/',
        lang: 'en',
        title: 'Post',
        description: 'About',
        excerpt: 'Intro One two.',
        summary: 'Short',
        content: 'Intro One two.',
        tags: ['a', 'b'],
        headings: [{ level: 'h2', id: 'in', title: 'Intro' }],
        wordCount: 3,
      },
    ]);
  });

  it('writes an empty index for a site without pages', async () => {
    const { index } = await indexed({ 'a.txt': 'a' });
    assert.deepEqual([index.totalEntries, index.entries, index.stats.averageContentLength], [0, [], 0]);
  });

  it('reads the text as a visitor sees it', async () => {
    const { entry } = await indexed({
      'a.html':
        '<style>p{}</style><script>let x</script><!-- no --><ul><li>a</li><li>b</li></ul>R&amp;D un<em>break</em>able<br>next' +
        '<p hidden>secret</p><template>later</template><svg><title>icon</title></svg>&lt;b&gt;&nbsp;\r\n end',
    });
    assert.equal(entry.content, 'a b R&D unbreakable next <b> end');
    assert.equal(entry.title, '/a.html');
  });

  it('leaves out annotations and footnote marks, and keeps the ids that headings had', async () => {
    const { entry } = await indexed({
      'a.html':
        '<h1><ruby>山<rt>やま</rt>川</ruby></h1>Moss<sup><a data-footnote-ref>1</a></sup>es' +
        '<h2 data-footnote-label>Footnotes</h2><p>A note. <a data-footnote-backref>↩</a></p>',
    });
    assert.equal(entry.content, '山川 Mosses A note.');
    assert.deepEqual(entry.headings, [{ level: 'h1', id: '山-やま-川', title: '山川' }]);
  });

  for (const [how, excludeSelectors] of [
    ['from its tags', ['nav']],
    ['as a document', ['div > nav']],
  ]) {
    it(`reads HTML that is nested 20,000 deep ${how}`, async () => {
      const { entry } = await indexed({ 'a.html': `${'<div>'.repeat(20_000)}<nav>No</nav>Deep` }, { excludeSelectors });
      assert.equal(entry.content, 'Deep');
    });
  }

  it('reads the same from the tags of a page as from its document', () => {
    const tag = fc.constantFrom(
      ...'p div h2 h3 a li td tr b nav svg title script textarea rt button iframe br'.split(' '),
    );
    const attribute = fc.constantFrom('', '', ' hidden', ' id=x', ' class="a ad"', ' data-skip', '/');
    const { html } = fc.letrec((tie) => ({
      html: fc.array(tie('piece'), { maxLength: 3 }).map((pieces) => pieces.join('')),
      piece: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('one', ' two ', '&amp', '<', '<!-- c -->', '<!-->', '</p>', '<![CDATA[x]]>'),
        fc.tuple(tag, attribute, tie('html')).map(([name, more, inner]) => `<${name}${more}>${inner}</${name}>`),
      ),
    }));
    const selectors = ['nav', 'div.ad', '[data-skip]', 'b#x'];
    const pages = fc.sample(html, { numRuns: 3000, seed: 1 }).filter((page) => readTags(page, selectors));
    assert.ok(pages.length > 500);
    for (const page of pages) assert.deepEqual(readTags(page, selectors), readDocument(page, selectors), page);
  });

  it('reads the same from a stretch of prose as from its document', () => {
    const tag = fc.constantFrom(...'p p li pre td th dd tr ul div h2 nav a a code span em b del rt svg'.split(' '));
    const attribute = fc.constantFrom(
      ...['', '', '', '', '', ' href="/a?b&amp;c"', ' class="a"', ' class="a ad"', ' class="&#97;d"', ' title="a>b"'],
      ...[' id="x"', ' hidden=""', ' data-skip=""', ' data-footnote-ref=""'],
    );
    const texts = ['one', ' two ', '\n', '\u00a0', '&amp;', '&am', 'p;', '&lt;b&gt;', '>', '<br>', '<img src="a" />'];
    const { html } = fc.letrec((tie) => ({
      html: fc.array(tie('piece'), { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join('')),
      piece: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(...texts),
        fc.tuple(tag, attribute, tie('html')).map(([name, more, inner]) => `<${name}${more}>${inner}</${name}>`),
      ),
    }));
    for (const selectors of [[], ['nav', 'span.ad', '[data-skip]', 'b#x', 'del', 'img']]) {
      const pages = fc.sample(html, { numRuns: 1500, seed: 1 }).filter((page) => readTags(page, selectors));
      assert.ok(pages.length > 1000);
      for (const page of pages) assert.deepEqual(readTags(page, selectors), readDocument(page, selectors), page);
    }
  });

  it('reads the same from the tags of a head as from its document', () => {
    for (const tag of [
      '<meta name="description" content="Told">',
      '<META content="Told" NAME="Description" />',
      '<meta name="&#100;escription" content="Told">',
      '<meta http-equiv="refresh" content="0; url=/">',
      '<link rel="icon" id="moss">',
      '<title>A</title>',
    ]) {
      const page = `<head>\n<meta charset="utf-8"> <link href="a>b"/>${tag}<link rel="a">\n</head><h1>Moss</h1>`;
      assert.deepEqual(readTags(page, []), readDocument(page, []), page);
      assert.notDeepEqual(
        readTags(page, []),
        readTags(page.replace(tag, tag.replace(/[^<]/g, ' ').replaceAll('<', ' ')), []),
      );
    }
  });

  it('indexes a page as it is with its new ids, which a selector may name', async () => {
    const files = { 'a.html': '<h2>Ads</h2>Text' };
    for (const selector of ['#ads', '[id]', 'h2[ id^="a"]', '#\\61 ds'])
      assert.equal((await indexed(files, { excludeSelectors: [selector] })).entry.content, 'Text', selector);
    assert.equal((await indexed(files, { excludeSelectors: ['#menu'] })).entry.content, 'Ads Text');
  });

  it('leaves out the pages for a missing one, and accepts indexLevels', async () => {
    const files = { '404.html': 'Gone', 'de/404/index.html': 'Weg', 'error-404.html': 'About it' };
    const { entries } = await indexed(files, { indexLevels: ['page', 'section'] });
    assert.deepEqual(
      entries.map(({ url }) => url),
      ['/error-404.html'],
    );
  });

  it('keeps long text, and text in any script', async () => {
    const text = `${'word '.repeat(30_000)}Grüße Привет مرحبا हिन्दी 🥦 日本語`;
    const { entry } = await indexed({ 'a.html': `<p>${text}</p>` });
    assert.equal(entry.content, text);
    assert.equal(entry.wordCount, 30_008);
    assert.match(entry.excerpt, /^(word ){39}word…$/);
  });

  it('falls back on the head and the first heading', async () => {
    const { entries } = await indexed({
      'a.html': '<title>A &amp; B</title><meta name="description" content="Told"><h1>Other</h1>',
      'b.html': '<h1>First</h1>',
    });
    assert.deepEqual(
      entries.map(({ title, description }) => [title, description]),
      [
        ['A & B', 'Told'],
        ['First', ''],
      ],
    );
  });

  it('takes contentFields from front matter', async () => {
    const fields = { title: 'Use <div>', summary: 'No', author: 'Ada', seo: { keywords: 'x' }, tags: 'a, b' };
    const { entry } = await indexed(
      { 'a.html': page({ ...fields, excerpt: '<p>In <em>short</em> &amp; sweet</p>' }, 'Body') },
      { contentFields: ['title', 'excerpt', 'author', 'seo.keywords', 'constructor'] },
    );
    assert.deepEqual(
      [entry.title, entry.excerpt, entry.author, entry['seo.keywords'], entry.summary, entry.tags],
      ['Use <div>', 'In short & sweet', 'Ada', 'x', undefined, ['a', 'b']],
    );
  });

  it('honours excludeSelectors, indexPath and fuseOptions', async () => {
    const files = { 'a.html': '<nav>Menu</nav><div class="ad"><h2>Buy</h2></div>Text' };
    assert.equal((await indexed(files, { excludeSelectors: [] })).entry.content, 'Menu Buy Text');
    const options = { excludeSelectors: ['div.ad'], indexPath: 'find/all.json', fuseOptions: { threshold: 0.1 } };
    const { entry, index, result } = await indexed(files, options);
    assert.deepEqual([entry.content, entry.headings], ['Menu Text', []]);
    assert.equal(result.files['a.html'], files['a.html']);
    assert.deepEqual([index.config.fuseOptions.threshold, index.config.fuseOptions.minMatchCharLength], [0.1, 3]);
  });

  it('leaves out ignored pages by either path, redirects, and pages with search: false', async () => {
    const project = new Project({
      'src/search.md': '# Search',
      'src/old.md': '# Old',
      'src/kept.md': '# Kept',
      'src/private.md': page({ search: false }, '# Private'),
      'src/moved.html': '<meta http-equiv="refresh" content="0; url=/kept/">',
    });
    const pages = source('src').pipe(frontMatter).pipe(markdown).pipe(permalinks);
    const { files } = await project.build(pages.pipe(search, { ignore: ['**/search.md', 'old/**'] }));
    assert.deepEqual(
      JSON.parse(files['search-index.json']).entries.map(({ url }) => url),
      ['/kept/'],
    );
    assert.equal(Object.keys(files).length, 6);
  });

  for (const options of [{}, { perLanguage: true }, { shards: true }]) {
    it(`holds nothing of a private page or of a comment, with ${JSON.stringify(options)}`, async () => {
      const notes = { description: 'Told<!-- walrus -->', summary: ['<!--\nwalrus\n-->Short', 'Cut <!-- walrus'] };
      const project = new Project({
        'src/diary.html': page({ title: 'Walrus', private: true }, 'A walrus.'),
        'src/a.html': page(
          { ...notes, excerpt: 'In <!-- walrus -->' },
          '<h2>Seals<!-- walrus --></h2><!-- <p>walrus -->',
        ),
      });
      const result = await project.build(graph(options));
      const paths = Object.keys(result.files).filter((path) => path.startsWith('search-index'));
      const all = Buffer.concat(paths.map(result.bytes)).toString();
      assert.match(all, /Told.*Short.*Seals/);
      assert.doesNotMatch(all, /walrus|diary/i);
    });
  }

  it('leaves out the later pages of a list', async () => {
    const post = page({ tags: 'Herbs' }, 'Text');
    const project = new Project(
      inSource({ 'index.html': page({ paginate: 'posts' }), 'p/a.html': post, 'p/b.html': post }),
    );
    const listed = frontMatter('src')
      .pipe(collections, { posts: 'p/*' })
      .pipe(paginate, { perPage: 1 })
      .pipe(tags, { perPage: 1, layout: 'list' });
    const { files } = await project.build(listed.pipe(search));
    assert.equal(Object.keys(files).filter((path) => path.includes('page/2')).length, 2);
    assert.deepEqual(
      JSON.parse(files['search-index.json']).entries.map((entry) => `${entry.url} ${entry.tags}`),
      ['/ ', '/p/a.html Herbs', '/p/b.html Herbs', '/tags/herbs/ '],
    );
  });

  it('writes ids into headings and changes no other byte', async () => {
    const html = (a, b, c) =>
      `<!DOCTYPE html>\r\n<P CLASS=x>🥦 &copy<H2${a} class='a'>Setup</H2><div id=setup-2></div>\r\n<h2${b}\n>Setup</h2><h3 id="own">Own</h3><h2${c}>Größe</h2><br/>`;
    const { result, entry } = await indexed({ 'a.html': html('', '', ''), 'b.html': html('', '', '') });
    const wanted = html(' id="setup"', ' id="setup-3"', ' id="größe"');
    assert.deepEqual([result.files['a.html'], result.files['b.html']], [wanted, wanted]);
    assert.deepEqual(
      entry.headings.map(({ id }) => id),
      ['setup', 'setup-3', 'own', 'größe'],
    );
  });

  it('gives a title no id that the rest of its page has, however that is written', async () => {
    for (const later of ['<p id="moss">', "<p ID = 'moss'>", '<p id=m&#111;ss>']) {
      const { result } = await indexed({ 'a.html': `<h1 title=' id="x"'>Moss</h1>${later}</p>` });
      assert.match(result.files['a.html'], /^<h1 id="moss-2" /);
    }
  });

  it('says beside the index where headings stand, but only if their text leaves a doubt', async () => {
    const files = { 'a.html': 'See Ferns. <h2>Ferns</h2>', 'b.html': '<h2>Moss</h2>Moss', 'c.html': '<h2>Ivy</h2>' };
    const { result, entry } = await indexed(files);
    assert.deepEqual(JSON.parse(result.files['search-index-sections.json']), { '/a.html': [11] });
    assert.deepEqual(entry.headings, [{ level: 'h2', id: 'ferns', title: 'Ferns' }]);
    assert.equal('search-index-sections.json' in (await indexed({ 'c.html': files['c.html'] })).result.files, false);
  });

  for (const [name, encode, id] of [
    ['UTF-8 with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`), 'café'],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le'), 'café'],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), 'café'],
  ]) {
    it(`keeps a page in ${name}`, async () => {
      const { result, entry } = await indexed({ 'a.HTML': encode('<p>é</p><h1>Café</h1>') });
      assert.equal(entry.content, 'é Café');
      assert.deepEqual(result.bytes('a.HTML'), encode(`<p>é</p><h1 id="${id}">Café</h1>`));
    });
  }

  it('keeps a page in UTF-16 that has as many bytes as it would in UTF-8', async () => {
    const html = (id) => `\ufeff<h1${id}>A</h1>${'山'.repeat(12)}`;
    const bytes = Buffer.from(html(''), 'utf16le');
    assert.equal(bytes.length, Buffer.byteLength(html('').slice(1)));
    const { result } = await indexed({ 'a.html': bytes });
    assert.deepEqual(result.bytes('a.html'), Buffer.from(html(' id="a"'), 'utf16le'));
  });

  it('passes binary files through and adds no metadata', async () => {
    const png = Buffer.from([137, 80, 78, 71, 0, 255]);
    const { result, entries } = await indexed(
      { 'a.png': png, 'a.html': page({ x: 1 }, '<h1>A</h1>') },
      { pattern: '**' },
    );
    assert.deepEqual(result.bytes('a.png'), png);
    assert.equal(entries.length, 1);
    assert.deepEqual({ ...result.meta['a.html'] }, { x: 1 });
  });

  it('leaves the contents of a page without its layout', async () => {
    const project = new Project({ 'src/a.html': 'Body', 'layouts/page.hbs': '<h1>Site</h1>{{{contents}}}' });
    const searched = source('src').pipe(layouts, { default: 'page' }).pipe(search);
    const { files } = await project.build(metal(searched, (_files, ctx) => ({ body: ctx.page('a.html').contents })));
    assert.equal(files.body, 'Body');
  });

  it('can write a file for each language', async () => {
    const files = {
      'a.html': page({ lang: 'en' }, 'Hello'),
      'de/a.html': page({ lang: 'de' }, '<html lang="en">Hallo</html>'),
      'any.html': 'Shared',
    };
    assert.deepEqual(
      (await indexed(files)).entries.map(({ lang }) => lang),
      ['en', undefined, 'de'],
    );
    const { result, index } = await indexed(files, { perLanguage: true, indexPath: 'find/all.json' });
    assert.deepEqual(index.config.languages, { en: 'all.en.json', de: 'all.de.json' });
    const contents = (path) => JSON.parse(result.files[path]).entries.map(({ content }) => content);
    assert.deepEqual(['find/all.json', 'find/all.en.json', 'find/all.de.json'].map(contents), [
      ['Shared'],
      ['Hello'],
      ['Hallo'],
    ]);
  });

  it('parses one page after one body edit, and none after a restart', async () => {
    const project = new Project({
      ...inSource({ 'a.md': 'One', 'b.md': 'Two', 'c.md': 'Three', 'a.css': '' }),
      'layouts/page.hbs': '<h1>Site</h1>{{{contents}}}',
    });
    const open = () =>
      project.builder(source('src').pipe(markdown).pipe(layouts, { default: 'page' }).pipe(search), {
        cacheDir: '.cache',
      });
    const builder = open();
    const { search: atFirst } = processed(await builder.build());
    project.write({ 'src/b.md': 'Changed' });
    const edited = await builder.build();
    // The page's entry, the tally of its chunk, the list of entries and the file. At first it was three pages.
    assert.deepEqual([atFirst, processed(edited).search, processed(edited)['search anchors']], [8, 4, 1]);
    assert.deepEqual(edited.changes.changed, ['b.html', 'search-index.json']);
    project.write({ 'src/a.css': 'p {}' });
    assert.deepEqual(processed(await builder.build()), {});
    await builder.close();
    assert.deepEqual(processed(await open().build()), {});
  });

  it('refuses what it cannot do', async () => {
    assert.throws(() => graph({ excludeSelector: [] }), /Did you mean "excludeSelectors"/);
    assert.throws(() => graph({ fuseOptions: { sortFn: () => 0 } }), /cannot hold the code in "sortFn"/);
    assert.throws(() => graph({ contentFields: ['url'] }), /has its own "url"/);
    const project = new Project(inSource({ 'a.html': 'a', 'search-index.json': '{}' }));
    const unparsed = graph({ excludeSelectors: ['a['], indexPath: 'free.json' });
    assert.match((await failure(project.build(unparsed))).reason, /must be CSS selectors/);
    assert.match((await failure(project.build(graph()))).reason, /would replace "search-index.json"/);
    project.write(inSource({ 'a.html': '<html lang="de">', 'all.de.json': '{}' }));
    const perLanguage = graph({ indexPath: 'all.json', perLanguage: true });
    assert.match((await failure(project.build(perLanguage))).reason, /would replace "all.de.json"/);
  });
});
