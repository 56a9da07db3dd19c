import assert from 'node:assert/strict';
import theirPermalinks from '@metalsmith/permalinks';
import { source } from 'brocsmith';
import { frontMatter, permalinks } from 'brocsmith/nodes';
import Metalsmith from 'metalsmith';
import { Project } from '../../support/project.js';

const PAGES = {
  'index.html': 'title: Start',
  '404.html': 'title: Lost',
  'About Us.html': 'title: "Café & C++ 2.0: <b>it\'s</b> snake_case | a/b"\nflag: true\nlist: [Red, Green]',
  'My Trips/index.html': 'title: Trips\nflag: false\nkind: [long, far]\ndate: 2026-12-31',
  'My Trips/ÖLAND v1.2.html': 'title: Trips\nflag: 0\nkind: far\ndate: 2026-04-05T23:30:00Z\nsub-title: Sea Air',
  'own.html': 'title: Own\npermalink: /by/:title',
};

const project = () =>
  new Project(
    Object.fromEntries(Object.entries(PAGES).map(([path, keys]) => [`src/${path}`, `---\n${keys}\n---\n${path}`])),
  );

describe("permalinks with the plugin's rules", () => {
  const linksets = [
    { match: { kind: 'far', none: 1 }, pattern: 'far/:date/:basename', date: 'YY-M-D/MMMM/dd-d-WW-Q-X' },
    { match: ['About*'], pattern: ':list/:title', slug: (text) => `x${text.length}` },
  ];
  const spare = (folder, files) => (files[`${folder}.html`] ? `${folder}-again.html` : `${folder}.html`);
  for (const [name, options] of Object.entries({
    'no options': {},
    'booleans, lists and hyphens': { pattern: ':flag?/:list?/:sub-title?/:dirname?/:basename' },
    'numbers for duplicates': { pattern: 'p/:title', duplicates: 'index', trailingSlash: true },
    'overwriting duplicates': { pattern: 'p/:title', duplicates: 'overwrite' },
    linksets: { linksets },
    'a function for dates': { pattern: ':date?/:basename', date: (date) => `y${date.getUTCFullYear()}` },
    'a locale for dates': { pattern: ':date?/:basename', date: { format: 'MMMM', locale: 'de' } },
    "slugify's options": { slug: { lower: false, replacement: '_', locale: 'de' } },
    'another index': { directoryIndex: 'default.htm', match: ['**/*.html', '!404.html'] },
    'a function for duplicates': { pattern: 'p/:title', duplicates: spare },
  })) {
    it(`gives the plugin's paths for ${name}`, async () => {
      const folder = project();
      const theirs = await Metalsmith(folder.cwd).use(theirPermalinks(options)).process();
      const ours = await folder.build(
        source('src')
          .pipe(frontMatter)
          .pipe(permalinks, { slug: 'metalsmith', ...options }),
      );
      const expected = Object.entries(theirs).map(([path, { contents }]) => [
        path.replaceAll('\\', '/'),
        `${contents}`,
      ]);
      assert.deepEqual({ ...ours.files }, Object.fromEntries(expected));
    });
  }

  it('warns of Markdown that would be published as a page', async () => {
    const folder = new Project({ 'src/a.md': '# A', 'src/sections.md': '' });
    const { files, warnings } = await folder.build(permalinks('src', { slug: 'metalsmith', match: '**/*.md' }));
    assert.deepEqual(Object.keys(files), ['a/index.html', 'sections/index.html']);
    assert.deepEqual(
      warnings.map(({ path }) => path),
      ['src/a.md'],
    );
  });

  it('refuses what it cannot do', () => {
    assert.throws(() => permalinks('src', { relative: true }), /\.pipe\(links\)/);
    assert.throws(() => permalinks('src', { linksets: [{ patern: 'x' }] }), /Did you mean "pattern"/);
    assert.throws(() => permalinks('src', { directoryIndex: '../x' }), /must be a name/);
    assert.throws(() => permalinks('src', 'posts/*'), /use "match"/);
  });
});
