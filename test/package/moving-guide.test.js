import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as engine from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fs from 'fs-extra';
import moment from 'moment';
import { builtByMetalsmith, withPlugins } from '../support/metalsmith.js';
import { Project, page, ROOT } from '../support/project.js';
import { shareProcess } from '../support/shared-process.js';

const GUIDE = fs.readFileSync(join(ROOT, 'docs', 'from-metalsmith.md'), 'utf8');
const recipes = [...GUIDE.matchAll(/^```js\n\/\/ (\S+)\n(.*?)^```$/gms)].map(([, name, code]) => [name, code]);
const programs = [...GUIDE.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);

/** The value of the code in the guide's row for `plugin` that starts with `start`. Code such as `a: 1` is an object. */
function recipe(plugin, start, names = {}) {
  const row = GUIDE.split('\n').find((line) => line.startsWith('|') && line.split('|')[1].includes(plugin));
  const [, code] = [...row.matchAll(/`(.+?)`/g)].find(([, span]) => span.startsWith(start));
  const scope = { ...nodes, merge: engine.merge, moment, ...names };
  return new Function(...Object.keys(scope), `return ${/^\w+:/.test(code) ? `{ ${code} }` : code}`)(
    ...Object.values(scope),
  );
}

const { collections, data, drafts, fileMetadata, frontMatter, inPlace, layouts, links, metadata, paginate } = nodes;
const pages = frontMatter('src');
const filesOf = async (files, node) => ({ ...(await new Project(files).build(node)).files });
const POSTS = { 'src/posts/a.md': page({ title: 'Ebb', layout: 'post' }), 'src/posts/b.md': page({ title: 'Flood' }) };

/** A busy machine may get a hint about speed, which --strict does not count. */
async function buildStrictly(project) {
  const { code, stderr } = await project.cli(['build', '--strict']);
  assert.equal(code, 0, stderr);
}

describe('the guide for coming from Metalsmith', () => {
  shareProcess();

  it('has a Brocfile that gives the bytes of the build script beside it', async () => {
    const project = withPlugins({
      ...Object.fromEntries(recipes),
      'package.json': '{ "type": "module" }',
      'src/index.md': page({ title: 'Home' }, '# Welcome'),
      'src/posts/a.md': '---\ntitle: Crabs & Kelp 1.5\ndate: 2026-02-01\n---\nOne.',
      'src/posts/b.md': '---\ntitle: Élan\ndate: 2026-03-01\n---\nTwo.',
      'src/posts/c.md': '---\ntitle: Tie\ndate: 2026-03-01\n---\nThree.',
      'src/guides/A Start.md': page({ title: 'Start', date: '2026-05-01' }),
      'src/guides/Next.md': page({ title: 'Next', date: '2026-01-01' }),
      'layouts/page.hbs':
        '{{site.title}} /{{permalink}} {{{contents}}}{{#each collections}}{{#each this}}/{{permalink}} {{/each}}{{/each}}' +
        '{{#with collection.posts}}{{previous.length}} {{previous.[0].title}} {{next.title}} {{last.permalink}}{{/with}}',
    });
    const expected = await builtByMetalsmith(project, 'build', '--config', 'metalsmith.js');
    assert.ok('blog/2026/02/01/crabs-and-kelp-1.5/index.html' in expected);
    await buildStrictly(project);
    assert.deepEqual(project.contents('dist', 'latin1'), expected);
  });

  it('runs a plugin among nodes', async () => {
    const project = withPlugins({
      ...POSTS,
      'Brocfile.ts': programs[0],
      'layouts/post.hbs': '{{#each collections.posts}}{{title}} {{url}} {{/each}}',
    });
    await buildStrictly(project);
    assert.equal(project.read('dist/posts/a/index.html'), 'Ebb /posts/a/ Flood /posts/b/ ');
  });

  it('runs nodes among plugins', async () => {
    const project = new Project({ ...POSTS, 'build.mjs': programs[1] });
    for (const name of ['metalsmith', '@metalsmith'])
      fs.ensureSymlinkSync(join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`), 'junction');
    fs.symlinkSync(ROOT, project.path('node_modules/brocsmith'), 'junction');
    assert.equal((await project.node(['build.mjs'])).stderr, '');
    const { entries } = JSON.parse(project.read('build/search-index.json'));
    assert.deepEqual(
      entries.map(({ title }) => title),
      ['Ebb', 'Flood'],
    );
  });

  describe('has a recipe in its table for', () => {
    it('metalsmith-templates, and stats', async () => {
      const atime = new Date('2026-03-04');
      const site = metadata(pages, recipe('`stats` in templates', '{', { atime })).pipe(layouts, {
        ...recipe('metalsmith-templates', 'directory'),
        ...recipe('metalsmith-templates', 'locals'),
      });
      const files = {
        'src/a.html': page({ template: 'a.jade' }),
        'templates/a.jade': 'p= moment.utc(stats.atime).year()',
      };
      assert.deepEqual(await filesOf(files, site), { 'a.html': '<p>2026</p>' });
    });

    it('the root of @metalsmith/in-place', async () => {
      const files = { 'src/in/a.njk': '{% include "./lib/views/note.njk" %}', 'lib/views/note.njk': 'Mind the tide.' };
      const site = inPlace(pages, recipe('@metalsmith/in-place', 'directory'));
      assert.deepEqual(await filesOf(files, site), { 'in/a.html': 'Mind the tide.' });
    });

    it('drafts and default values', async () => {
      const rule = { pattern: '**', metadata: { a: 0, b: 0 }, ...recipe('@metalsmith/default-values', 'preserve') };
      const site = drafts(pages, recipe('@metalsmith/drafts', '{')).pipe(fileMetadata, [rule]);
      const { meta } = await new Project({ 'src/a.md': page({ draft: true, a: 1 }) }).build(site);
      assert.deepEqual({ ...meta['a.md'] }, { draft: true, heldBack: 'draft', a: 1, b: 0 });
    });

    it('metalsmith-sectioned-blog-pagination', async () => {
      const files = { ...POSTS, 'src/blog.md': page({ sections: [{ hasPagingParams: true }] }) };
      const site = nodes
        .permalinks(nodes.markdown(pages))
        .pipe(collections, { blog: 'posts/**' })
        .pipe(paginate, { ...recipe('sectioned-blog', '{'), perPage: 1 });
      const { meta } = await new Project(files).build(site);
      assert.deepEqual(
        ['blog/index.html', 'blog/2/index.html'].map((path) => meta[path].sections[0].pagingParams.pageStart),
        [0, 1],
      );
    });

    it('metalsmith-seo', async () => {
      const files = {
        'src/index.html': page({ title: 'Ebb' }, '<html><head></head><body></body></html>'),
        'lib/data/site.json': '{ "url": "https://example.com", "name": "Tides" }',
      };
      const built = await filesOf(
        files,
        data(pages, recipe('metalsmith-seo', 'keys')).pipe(nodes.seo).pipe(nodes.sitemap),
      );
      assert.match(built['index.html'], /<title>Ebb<.*og:site_name" content="Tides"/s);
      assert.match(built['sitemap.xml'], /<loc>https:\/\/example\.com\/</);
    });

    it('metalsmith-assets, with its output', async () => {
      const config = { plugins: { 'metalsmith-assets': { source: 'lib/assets', destination: 'assets' } } };
      const files = { 'src/a.html': 'a', 'lib/assets/in/b.css': 'b', 'metalsmith.json': JSON.stringify(config) };
      const expected = await builtByMetalsmith(withPlugins(files), 'build');
      assert.deepEqual(Object.keys(expected), ['a.html', 'assets/in/b.css']);
      assert.deepEqual(await filesOf(files, recipe('metalsmith-assets', 'merge', { pages })), expected);
    });

    it('metalsmith-safe-links', async () => {
      const site = metadata(pages, { site: { url: 'https://example.com/base/' } }).pipe(
        links,
        recipe('safe-links', '{', { hostnames: ['old.example.com'] }),
      );
      const text = '<a href="https://old.example.com/a.html"></a><a href="https://example.org/"></a>';
      const built = await filesOf({ 'src/a.html': text }, site);
      assert.match(built['a.html'], /^<a href="\/base\/a\.html"><\/a><a (?=.*target="_blank")(?=.*rel="noopener)/);
    });
  });

  it('gives its hint to a build script of any name', async () => {
    const project = withPlugins({
      'src/a.txt': '',
      'make.mjs': "import Metalsmith from 'metalsmith';\nawait Metalsmith(process.cwd()).build();",
    });
    const { stderr } = await project.cli(['build', '--brocfile-path', 'make.mjs']);
    assert.match(stderr, /Export the Metalsmith instance/);
  });
});
