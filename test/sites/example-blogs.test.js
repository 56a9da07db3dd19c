import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fs from 'fs-extra';
import Parser from 'rss-parser';
import { textsOf, urlsIn } from '../support/blog-site.js';
import { Project, ROOT } from '../support/project.js';

function copyOf(name) {
  const project = new Project();
  fs.copySync(join(ROOT, 'fixtures', name), project.cwd);
  fs.ensureSymlinkSync(join(ROOT, 'node_modules'), project.path('node_modules'), 'junction');
  return project;
}

async function built(project) {
  const { code, stdout, stderr } = await project.cli(['build'], { TZ: 'Pacific/Honolulu' });
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stdout + stderr, /warning/);
  return project.contents();
}

describe('the example blogs', () => {
  it('builds the one in Pug, with Less', async () => {
    const files = await built(copyOf('pug-blog'));
    assert.deepEqual(Object.keys(files), [
      'index.html',
      'kit/index.html',
      'posts/a-first-loaf/index.html',
      'posts/index.html',
      'posts/loaf.svg',
      'posts/page/2/index.html',
      'posts/raising-a-starter/index.html',
      'posts/rye-caraway/index.html',
      'rss.xml',
      'sitemap.xml',
      'styles/site.css',
      'tags/basics/index.html',
      'tags/sourdough/index.html',
    ]);
    const own = (path) => urlsIn(files[path].split('<main>')[1]);
    assert.deepEqual(own('index.html'), ['/posts/raising-a-starter/', '/kit/']);
    assert.deepEqual(own('posts/index.html'), [
      '/posts/rye-caraway/',
      '/posts/a-first-loaf/',
      '/posts/raising-a-starter/#feeding',
      '/posts/page/2/',
    ]);
    assert.deepEqual(own('posts/a-first-loaf/index.html'), [
      '/posts/loaf.svg',
      '/posts/raising-a-starter/#feeding',
      '/tags/sourdough/',
    ]);
    assert.match(files['posts/raising-a-starter/index.html'], /5 January 2026 \(revised 1 February 2026\)/);
    assert.match(files['posts/rye-caraway/index.html'], /<title>Rye &amp; caraway · Crumb &amp; Crust</);
    assert.match(files['styles/site.css'], /body a \{\s*color: #7a3e12/);
    const { items } = await new Parser().parseString(files['rss.xml']);
    assert.deepEqual(
      items.map(({ title, link, isoDate }) => [title, link, isoDate.slice(0, 10)]),
      [
        ['Rye & caraway', 'https://example.com/posts/rye-caraway/', '2026-02-09'],
        ['A first loaf', 'https://example.com/posts/a-first-loaf/', '2026-01-19'],
        ['Raising a starter', 'https://example.com/posts/raising-a-starter/', '2026-01-05'],
      ],
    );
    assert.equal(textsOf(files['sitemap.xml'], 'loc').length, 9);
  });

  it('builds the one in Mustache, whose templates lie among its sources', async () => {
    const project = copyOf('mustache-blog');
    project.write({ 'src/.notes': 'private', 'src/posts/neaps.html~': 'backup' });
    const files = await built(project);
    const plain = Object.keys(files).filter((path) => !path.endsWith('.gz'));
    assert.deepEqual(plain, [
      'images/wave.svg',
      'index.html',
      'moorings.html',
      'neaps.html',
      'rss.xml',
      'sidebar/archive.html',
      'springs.html',
      'styles/site.css',
    ]);
    for (const path of plain) assert.equal(String(gunzipSync(project.read(`dist/${path}.gz`, null))), files[path]);
    assert.equal(files['index.html'], files['springs.html']);
    assert.deepEqual(urlsIn(files['sidebar/archive.html']).slice(-3), [
      '../moorings.html',
      '../neaps.html',
      '../springs.html',
    ]);
    const feed = await new Parser().parseString(files['rss.xml']);
    assert.equal(feed.managingEditor, 'log@example.org (The harbour office)');
    assert.deepEqual(
      feed.items.map(({ link }) => link),
      ['https://example.org/springs.html', 'https://example.org/neaps.html'],
    );
    assert.deepEqual(urlsIn(feed.items[0].content), [
      'https://example.org/images/wave.svg',
      'https://example.org/neaps.html',
    ]);
    assert.doesNotMatch(feed.items[0].content, /Double your lines/);
  });

  it('catches a feed that comes before elevate', async () => {
    const project = copyOf('mustache-blog');
    const step = "  .pipe(feed, { collection: 'posts' })";
    const early = project.read('Brocfile.ts').replace(step, '').replace('  .pipe(fileMetadata', `${step}\n$&`);
    project.write({ 'Brocfile.ts': early });
    const { code, stderr } = await project.cli(['build']);
    assert.equal(code, 1);
    assert.match(stderr, /example.org\/posts\/springs.html leads nowhere: that file is now at \/springs.html/);
    assert.match(stderr, /What makes rss.xml must come after the nodes that move files/);
  });
});
