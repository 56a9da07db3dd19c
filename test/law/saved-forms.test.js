import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import {
  bundledComponents,
  checkLinks,
  collections,
  data,
  feed,
  frontMatter,
  layouts,
  links,
  markdown,
  metadata,
  permalinks,
  regexReplace,
  sitemap,
  substitute,
} from 'brocsmith/nodes';
import { Project, page } from '../support/project.js';

async function publish(files, graph) {
  const project = new Project(files);
  const { warnings } = await project.builder(graph, { outputPath: 'dist' }).build();
  return { output: project.contents(), warnings: warnings.map(({ message }) => message) };
}

describe('a site whose files are saved', () => {
  const HERO = 'lib/layouts/components/sections/hero';
  const SITE = {
    'src/a.md':
      '---\ntitle: Café\nlayout: page\nnote: |\n  one\n  two\nsections:\n  - sectionType: hero\n    mood: né\n---\n# Thé\n\nA chât and a bée.\n\n```\nx\ny\n```\n',
    'src/b.md': '+++\ntitle = "Été"\nlayout = "other"\n+++\nText.\n',
    'src/c.md': 'No fields, à la carte.\n',
    'lib/layouts/page.hbs':
      '---\nlayout: base\n---\n{{title}} {{note}}\n{{> foot}}\n{{{contents}}}{{renderSections sections}}\n',
    'lib/layouts/base.hbs': '« {{{contents}}} »\n{{data.a.name}} {{data.b.name}} {{data.c.name}}\n',
    'lib/layouts/other.njk': 'ñ {{ title }}\n{{ contents | safe }}\n',
    'lib/layouts/partials/foot.hbs': 'pié\n',
    [`${HERO}/hero.hbs`]: 'héro\n',
    [`${HERO}/look.css`]: 'a::after {\n  content: "é";\n}\n',
    [`${HERO}/manifest.json`]:
      '{\n"styles": ["look.css"],\n"validation": { "properties": { "mood": { "enum": ["né"] } } }\n}\n',
    'lib/data/a.json': '{\n"name": "Zoë"\n}\n',
    'lib/data/b.yml': 'name: |-\n  José\n  Ana\n',
    'lib/data/c.toml': 'name = """\nRené\nLéa"""\n',
    'subs.yml': 'subs:\n  - search: chât\n    replace: chïen\n',
    'book.json': '{\n"substitutes": [{ "pattern": "bée", "substitute": "guêpe" }]\n}\n',
  };
  const graph = (rules = 'subs.yml') =>
    source('src')
      .pipe(frontMatter)
      .pipe(data)
      .pipe(regexReplace, rules)
      .pipe(substitute, 'book.json')
      .pipe(markdown)
      .pipe(layouts, { directory: 'lib/layouts' })
      .pipe(bundledComponents);
  const resaved = (save) => Object.fromEntries(Object.entries(SITE).map(([path, text]) => [path, save(text, path)]));
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

  let expected;
  before(async () => {
    expected = await publish(SITE, graph());
    assert.match(
      expected.output['a.html'],
      /^« Café one\ntwo.*pié.*A chïen and a guêpe.*héro.*Zoë José\nAna René\nLéa/s,
    );
    assert.match(expected.output['assets/main.css'], /é/);
    assert.deepEqual(expected.warnings, []);
  });

  for (const [form, save] of Object.entries({
    'with a byte-order mark': (text) => `\ufeff${text}`,
    'as UTF-16': utf16,
    'as big-endian UTF-16': (text) => utf16(text).swap16(),
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'with blank lines before the front matter': (text) => text.replace(/^(?=---|\+\+\+)/, '\n\n'),
    'with an empty front matter block': (text, path) =>
      /\.(md|hbs|njk)$/.test(path) ? text.replace(/^(?!---|\+\+\+)/, '---\n---\n') : text,
  })) {
    it(`${form} is the same`, async () => assert.deepEqual(await publish(resaved(save), graph()), expected));
  }

  it('without final newlines is the same, but for those of the layouts', async () => {
    const save = (text, path) => (/\.(hbs|njk)$/.test(path) ? text : text.trimEnd());
    assert.deepEqual(await publish(resaved(save), graph()), expected);
  });

  for (const [path, text] of Object.entries(SITE).filter(([, text]) => /[^\n -~]/.test(text)))
    it(`as Windows-1252 stops at the file and the line: ${path}`, async () => {
      const line = text.split('\n').findIndex((each) => /[^ -~]/.test(each)) + 1;
      const files = { ...SITE, [path]: Buffer.from(text, 'latin1') };
      await assert.rejects(publish(files, graph()), { path, line, reason: /not UTF-8/ });
    });

  it('with upper-case extensions on pages, layouts, data and rules is the same', async () => {
    const shouted = Object.entries(SITE).map(([path, text]) => [
      path.replace(/\.(md|yml|toml|hbs|njk)$|(?<=\/a|manifest)\.json$/, (extension) => extension.toUpperCase()),
      text,
    ]);
    assert.deepEqual(await publish(Object.fromEntries(shouted), graph('subs.YML')), expected);
  });
});

describe('pages and images with odd names are linked, listed and found:', () => {
  const site = { title: 'Site', url: 'https://example.com/blog/' };
  const graph = source('src')
    .pipe(frontMatter)
    .pipe(metadata, { site })
    .pipe(markdown)
    .pipe(permalinks)
    .pipe(collections, { posts: { pattern: 'posts/**/*.html' } })
    .pipe(feed, { collection: 'posts' })
    .pipe(sitemap)
    .pipe(links)
    .pipe(checkLinks, { strict: true });

  for (const name of [
    'my notes',
    'caf\u00e9',
    'cafe\u0301',
    'C#',
    '100%',
    'a%20b',
    '[x] (y)',
    '{a,b}',
    'R&D',
    '__proto__',
    'constructor',
  ]) {
    it(encodeURI(name), async () => {
      const typed = encodeURIComponent(name.normalize()).replaceAll('(', '%28').replaceAll(')', '%29');
      const { output, warnings } = await publish(
        {
          'src/index.md': `[to](posts/${typed}.md#plan)`,
          [`src/posts/${name}.md`]: page({ title: name, date: '2026-03-04' }, `## Plan\n\n![](${typed}.png)`),
          [`src/posts/${name}.png`]: '\0',
        },
        graph,
      );
      /** The file that a browser gets from a plain server for the URL that `finder` finds in the file `from`. */
      const fileAt = (from, finder) => {
        const url = new URL(
          finder.exec(output[from])[1].replaceAll('&amp;', '&'),
          site.url + from.split('/').map(encodeURIComponent).join('/'),
        );
        assert.ok(url.href.startsWith(site.url), url.href);
        return decodeURIComponent(url.pathname.slice('/blog/'.length)).replace(/\/$/, '/index.html');
      };
      const post = fileAt('index.html', /href="(.*?)#plan"/);
      assert.match(output[post], /id="plan"/);
      assert.equal(output[fileAt(post, /src="(.*?)"/)], '\0');
      assert.equal(fileAt('sitemap.xml', /<loc>([^<]*posts[^<]*)</), post);
      const rss = Object.keys(output).find((path) => /(rss|feed)\.xml/.test(path));
      assert.equal(fileAt(rss, /<link>([^<]*posts[^<]*)</), post);
      assert.deepEqual(warnings, []);
    });
  }
});
