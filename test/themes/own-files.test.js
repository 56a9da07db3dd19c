import assert from 'node:assert/strict';
import { blog, docs } from 'brocsmith/themes';
import { Project, page } from '../support/project.js';
import { buildTheme, PLAIN } from '../support/themes.js';

const FILES = {
  'src/README.md': '# Home',
  'src/wide.md': page({ layout: 'poster' }, '# Wide\n\n::tide\n\n::gull'),
  'src/dock.md': page({ sections: [{ sectionType: 'pier' }] }, '# Dock'),
  // Components that a page calls, that it has as a section, that a template or a manifest names, or that replace a shipped one.
  'theme/layouts/components/_partials/gull/gull.hbs': '{{> feather}}',
  'theme/layouts/components/_partials/feather/feather.hbs': '',
  'theme/layouts/components/sections/pier/pier.hbs': '',
  'theme/layouts/components/sections/pier/manifest.json': '{ "requires": ["plank"] }',
  'theme/layouts/components/_partials/plank/plank.css': '',
  'theme/layouts/components/_partials/markdown-tabs/markdown-tabs.css': '',
  'theme/layouts/shortcodes/tide.hbs': '<i lang="{{lang}}" title="{{site.title}}">{{t "high" default="High"}}</i>',
  'theme/layouts/poster.hbs': '---\nlayout: base\n---\n<div id="poster">{{{contents}}}</div>',
  'theme/layouts/page.hbs': '---\nlayout: page.original\n---\n{{{contents}}}<p id="thanks">Thanks</p>',
  'theme/layouts/partials/header.hbs': '{{> banner}}{{> header.original}}',
  'theme/layouts/partials/banner.hbs': '<p id="banner">{{t "mine"}}</p>',
  'theme/strings/en.yaml': 'mine: Ahoy\nnav: { skip: Jump }',
  'theme/styles/prose.css': '@import "prose.original.css";\n@import "more.css";',
  'theme/styles/more.css': '.more { order: 7 }',
  'theme/custom.css': '@import url("https://fonts.example.net/a?w=1;2");\n.last { background: url(wave.svg) }',
  'theme/wave.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'theme/public/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg" id="mine"/>',
};

for (const theme of [blog, docs]) {
  describe(`the project's theme/, over ${theme.name}`, () => {
    const options = { env: 'development', accent: { light: 'teal', dark: '#9ff' } };

    it('replaces and wraps layouts, partials, styles and strings, and custom.css comes last', async () => {
      const { files, all, said } = await buildTheme(theme, FILES, options);
      assert.deepEqual(said, []);
      assert.deepEqual(all('index.html', '#banner, .skip, h1, #thanks'), ['Ahoy', 'Jump', 'Home', 'Thanks']);
      assert.deepEqual(all('404.html', 'h1'), ['Page not found']);
      assert.deepEqual(all('wide/index.html', '#poster :is(h1, i)'), ['Wide', 'High']);
      assert.match(files['icon.svg'], /id="mine"/);
      const order =
        /^@import "https:[^"]*1;2";.*\.prose pre.*\.more\{.*\.header-search.*--accent:light-dark\(teal,#9ff\).*\.last\{[^}]*\}\s*$/s;
      assert.match(files['assets/main.css'], order);
      assert.ok(`assets/${/url\("?(wave.*?\.svg)/.exec(files['assets/main.css'])[1]}` in files);
      assert.deepEqual(
        Object.keys(files).filter((path) => /original|custom/.test(path)),
        [],
      );
    });

    it('warns of a file that replaces nothing and is not used, and of a page in the place of the search', async () => {
      const search = theme === blog ? 'search' : 'search-results';
      const strays = [
        'header.hbs',
        'layouts/partials/heder.hbs',
        'layouts/poster.hbs',
        'styles/custom.css',
        'layouts/shortcodes/tide.hbs',
        'layouts/components/sections/buoy/buoy.css',
        'layouts/components/_partials/flag/flag.hbs',
        'strings/fr.yaml',
      ];
      const own = Object.fromEntries(strays.map((path) => [`theme/${path}`, '']));
      const { said, all } = await buildTheme(
        theme,
        {
          ...own,
          'theme/layouts/components/sections/buoy/buoy.hbs': '',
          'src/README.md': 'A tide.',
          [`src/${search}.md`]: '# Lost',
        },
        options,
      );
      assert.deepEqual(said.map((each) => each.split(':')[0]).sort(), [`src/${search}.md`, ...Object.keys(own)].sort());
      assert.match(said.join('\n'), /heder.hbs: .*Did you mean "layouts\/partials\/header.hbs"/);
      assert.match(said.join('\n'), /styles\/custom.css: .*Did you mean "custom.css"/);
      assert.match(said.join('\n'), /buoy.css: The component "buoy" replaces none/);
      assert.match(said.join('\n'), /fr.yaml: .*"languages" has no "fr"/);
      assert.match(said.join('\n'), /takes the place of the theme's search page/);
      assert.deepEqual(all(`${search}/index.html`, 'h1'), ['Lost']);
    });

    it('falls back from a region to its language, and from one without strings to English', async () => {
      const pages = {
        'src/index.md': '# Mer',
        'src/de-AT/index.md': '# Meer',
        'theme/strings/fr.yaml': 'titles: { 404: Perdu }',
      };
      const { all, said } = await buildTheme(theme, pages, {
        ...options,
        languages: ['fr', { code: 'de-AT', title: 'Hafen' }],
      });
      assert.deepEqual(said, []);
      assert.deepEqual(all('404.html', 'title, .skip'), ['Perdu · Harbour', 'Skip to the content']);
      assert.deepEqual(all('de-AT/404.html', 'title, .skip'), ['Seite nicht gefunden · Hafen', 'Zum Inhalt springen']);
      assert.equal(all('index.html', '.language-dropdown a')[0], 'Français');
    });

    it('equals a clean build as files come and go', async () => {
      const project = new Project({ 'src/README.md': '# Home' });
      const make = () => theme({ ...PLAIN, ...options });
      const builder = project.builder(make());
      await builder.build();
      for (const edit of [
        FILES,
        { 'theme/layouts/partials/header.hbs': null, 'theme/custom.css': null, 'src/404.md': 'Gone.' },
      ]) {
        project.write(edit);
        const [{ files, warnings }, clean] = [await builder.build(), await project.build(make())];
        assert.deepEqual([{ ...files }, warnings], [{ ...clean.files }, clean.warnings]);
      }
    });
  });
}

describe('a file of strings', () => {
  it('is refused if it is a list', async () => {
    const files = { 'src/a.md': '', 'theme/strings/en.yaml': '- Skip' };
    await assert.rejects(buildTheme(docs, files), /"en" in theme\/strings\/ must hold strings by name/);
  });
});

describe('the docs theme', () => {
  it("keeps another tool's URLs and heading ids, and honours aliases", async () => {
    const pages = {
      'src/README.md': '# Home',
      'src/knots.md': page({ aliases: ['/rope.html'], layout: 'doc' }, '# Knots\n\n## A & B'),
    };
    const options = {
      env: 'development',
      markdown: { headingIds: 'mkdocs' },
      permalinks: { style: 'file' },
    };
    const { files, all, said } = await buildTheme(docs, pages, options);
    assert.deepEqual(said, []);
    assert.deepEqual(all('knots.html', 'h2', 'id'), ['a-b']);
    assert.deepEqual(all('knots.html', '.sidebar [aria-current]', 'href'), ['/knots.html']);
    assert.match(files['rope.html'], /url=knots\.html/);
  });
});
