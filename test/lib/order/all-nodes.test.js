import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { merge } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { z } from 'zod';
import { Cms } from '../../support/cms.js';
import { withPlugins } from '../../support/metalsmith.js';
import { plain } from '../../support/pictures.js';
import { afterTest, page, ROOT } from '../../support/project.js';

const LISTED = readFileSync(join(ROOT, 'docs/nodes.md'), 'utf8')
  .split('\n')
  .filter((line) => line.startsWith('|'))
  .flatMap((row) => [...row.split('|')[2].matchAll(/`(\w+)`/g)].map(([, name]) => name));

const FILES = {
  'src/pages/home.md': page({ title: 'Home', index: true }, 'Start at [the ebb](../logs/ebb.md).'),
  'src/pages/all.md': page({ title: 'All', paginate: 'logs' }),
  'src/logs/ebb.md': page(
    { date: '2026-01-02', tags: ['Sea'], aliases: ['/old/'] },
    '# Ebb\n\nA cat, a cow and a hen at {{ site.title }}.\n\n<!-- more -->\n\nOut.',
  ),
  'src/logs/flood.md': page(
    { title: 'Flood', date: '2026-01-03' },
    '## In\n\n![Sand](sand.png) [Terms](../../LICENSE)',
  ),
  'src/logs/neap.md': page({ title: 'Hush', date: '2026-01-04', tags: ['Hush'], draft: true }),
  'src/de/logs/ebb.md': page({ title: 'Ebbe', date: '2026-01-02' }, 'Raus.'),
  'src/notes.bak': '',
  'src/notes.tmp': '',
  'layouts/page.hbs': `<!doctype html><html lang="{{lang}}"><head><title>{{title}}</title>
    <link rel="stylesheet" href="/site.css"><link rel="stylesheet" href="/tw.css"><script src="/site.js"></script></head>
    <body class="flex">{{#each menu}}<a href="{{url}}">{{title}}</a>{{/each}} {{kind}}<a href="{{editUrl}}">{{#each sidebar}}{{title}}{{/each}}</a>
    {{#each toc}}<a href="#{{id}}">{{title}}</a>{{/each}}<main>{{{contents}}}</main>
    {{#each pagination.items}}<a href="{{url}}">{{title}}</a>{{{excerpt}}}{{{less}}}{{/each}}</body></html>`,
  'styles/site.css': 'p { color: red }',
  'tailwind/tw.css': '@import "tailwindcss";',
  'scripts/site.js': 'console.log(1);',
};

async function serving(json) {
  const server = createServer((_request, response) => response.end(JSON.stringify(json)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/birds.json`;
}

describe('the order in the list of nodes', () => {
  it('builds a right site with all of them, and gives no warning', async () => {
    const cms = await Cms.start([
      { _id: 'a', _type: 'note', isFile: true, discoverable: true, title: 'Note', slug: { current: 'note' } },
    ]);
    const birds = nodes.remote(await serving([{ name: 'Tern', notes: 'It *dives*.' }]));
    const special = {
      sanity: (input) => merge([input, cms.node()]),
      remote: (input) => merge(input),
      styles: (input) => merge([input, nodes.styles('styles')]),
      scripts: (input) => merge([input, nodes.scripts('scripts')]),
      tailwind: (input) => merge([input, nodes.tailwind('tailwind', { content: input })]),
      branch: (input) => input.pipe(nodes.branch, '*.txt', (some) => some.pipe(nodes.metadata, { seen: true })),
      toMetalsmith: (input) => input.pipe(nodes.metalsmith, [nodes.toMetalsmith((all) => all.pipe(nodes.drafts))]),
    };
    const options = {
      metadata: { site: { title: 'Tides', url: 'https://example.com/' } },
      data: { directory: birds },
      pagesFromData: { from: 'data.birds', path: 'birds/:name', body: 'notes' },
      fileMetadata: [{ pattern: 'logs/**', metadata: { kind: 'logbook' } }],
      ignore: '**/*.bak',
      funnel: { exclude: '**/*.tmp' },
      substitute: { substitutes: [{ pattern: 'cat', substitute: 'crab' }] },
      regexReplace: { subs: [{ search: 'cow', replace: 'seal' }] },
      oneReplace: { actions: [{ type: 'replace', fileFilter: '\\.md$', replacePatterns: { hen: 'gull' } }] },
      validate: { pattern: 'logs/*.md', schema: z.object({ title: z.string() }) },
      elevate: { pattern: 'pages/**' },
      i18n: { available: ['en', 'de'] },
      collections: { logs: { pattern: 'logs/**/*.html', sortBy: 'date' } },
      paginate: { perPage: 1 },
      tags: { layout: 'page' },
      repository: { url: 'https://example.org/tides/tree/main/src' },
      bundledComponents: { layoutsPath: 'layouts' },
      layouts: { default: 'page' },
      feed: { collection: 'logs' },
      editHtml: ($) => void $('main').addClass('wide'),
      run: { pattern: '**/*.png', command: process.execPath, args: ['-e', 'process.stdin.pipe(process.stdout)'] },
      hosting: { host: 'netlify' },
      checkLinks: { strict: true },
      metalsmith: [() => {}],
    };
    assert.deepEqual(LISTED.toSorted(), Object.keys(nodes).sort());
    const features = { ...nodes, ...special };
    const site = LISTED.reduce((input, name) => features[name](input, options[name]), 'src');
    const sand = await plain(40, 30).png().toBuffer();
    const { files, warnings } = await withPlugins({ ...FILES, 'src/logs/sand.png': sand }).build(site);

    assert.deepEqual(warnings, []);
    for (const path of ['all/index.html', 'tags/sea/index.html', 'rss.xml', 'search-index.json'])
      assert.match(files[path], /A crab, a seal and a gull at Tides\./, path);
    for (const path of ['logs/ebb/', 'de/logs/ebb/', 'all/page/2/', 'tags/sea/', 'birds/tern/'])
      assert.ok(files['sitemap.xml'].includes(`<loc>https://example.com/${path}</loc>`), path);
    assert.match(files['index.html'], /site\.\w{10}\.css.*og:title.*href="?\/logs\/ebb\//s);
    assert.match(files['logs/flood/index.html'], /edit\/main\/src\/logs\/flood\.md.*#in.*sand-40w.*main\/LICENSE/s);
    assert.deepEqual(
      Object.keys(files).filter((path) => /hush|\{\{/i.test(path + files[path]) && !/\.(gz|png)$/.test(path)),
      [],
    );
    assert.ok('index.html.gz' in files && 'old/index.html' in files);
  });
});
