import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import * as nodes from 'brocsmith/nodes';
import { z } from 'zod';
import { withPlugins } from '../support/metalsmith.js';
import { page } from '../support/project.js';

/** What one node or another would act on, were it text. */
const BAIT = '\r\n# cat {{title}} {% x %} {#var x} <p><a href="a.md">cat</a></p><!-- more --> url(a.md)\r\n';
const BINARIES = {
  'logo.png': `\x89PNG\r\n\x1a\n\0\0\0\rIHDR${BAIT}\xff`,
  'fonts/body.woff2': `wOF2\0\x01\0\0${BAIT}\xfe\xc3`,
  // A PDF need not hold a zero byte.
  'paper.pdf': `%PDF-1.4\n%\xe2\xe3\xcf\xd3\n${BAIT}%%EOF\n`,
};

const pattern = '**';
const listed = (input) => input.pipe(nodes.collections, { all: { pattern } });
const piped =
  (...args) =>
  (input, node) =>
    input.pipe(node, ...args);

/** Each node, told to take every file in whatever way it can be told. */
const WIDEST = {
  book: piped({ pattern }),
  branch: piped(pattern, (files) => files.pipe(nodes.markdown, { pattern })),
  bundledComponents: piped(),
  // The post's card would be a second PNG.
  cards: piped({ pattern: '!posts/**' }),
  checkLinks: piped({ pattern }),
  collections: listed,
  data: piped(),
  drafts: piped(),
  editHtml: piped(($) => $('p').addClass('a'), { pattern }),
  elevate: piped({ pattern }),
  excerpts: piped({ pattern }),
  feed: (input) => listed(input).pipe(nodes.feed, { collection: 'all', content: true }),
  fileMetadata: piped([{ pattern, metadata: { kind: 'any' } }]),
  fingerprint: piped({ pattern }),
  frontMatter: piped({ pattern }),
  funnel: piped({ include: pattern, destDir: 'moved' }),
  gzip: piped({ pattern }),
  hosting: piped({ host: 'cloudflare' }),
  i18n: piped({ pattern, available: ['en', 'de'] }),
  ignore: piped([pattern, '!**/*.{png,woff2,pdf}']),
  images: piped({ pattern }),
  infer: piped({ pattern }),
  inPlace: piped({ pattern, engine: 'handlebars' }),
  layouts: piped({ pattern, default: 'page' }),
  links: piped({ pattern }),
  llms: piped({ pattern }),
  markdown: piped({ pattern }),
  menu: piped({ pattern }),
  metadata: piped({ more: true }),
  metalsmith: piped([() => {}]),
  minifyHtml: piped({ pattern }),
  more: piped({ pattern }),
  oneReplace: piped({ actions: [{ type: 'replace', fileFilter: '.*', replacePatterns: { cat: 'dog' } }] }),
  pagesFromData: (input, node) =>
    input.pipe(nodes.metadata, { items: [] }).pipe(node, { from: 'items', path: ':name' }),
  paginate: (input) => listed(input).pipe(nodes.paginate, { collection: 'all', layout: 'page' }),
  permalinks: piped({ match: pattern }),
  promoteIndex: piped(),
  redirects: piped(),
  regexReplace: piped({ pattern, subs: [{ search: 'cat', replace: 'dog' }] }),
  related: piped({ pattern }),
  repository: piped({ pattern, url: 'https://example.org/a/b/tree/main/docs' }),
  robots: piped(),
  run: piped({ pattern, command: 'cat' }),
  scripts: piped({ entries: pattern }),
  search: piped({ pattern }),
  seo: piped({ pattern }),
  sitemap: piped({ pattern }),
  styles: piped({ entries: pattern }),
  substitute: piped({ pattern, substitutes: [{ pattern: 'cat', substitute: 'dog' }] }),
  tags: piped({ pattern, layout: 'page' }),
  tailwind: piped({ entries: pattern }),
  toc: piped({ pattern, anchors: true }),
  toMetalsmith: (input) =>
    input.pipe(nodes.metalsmith, [nodes.toMetalsmith((files) => files.pipe(nodes.markdown, { pattern }))]),
  validate: piped({ pattern, schema: z.object({}) }),
};
const WITHOUT_INPUT = ['remote', 'sanity'];

describe('every exported node', () => {
  it('is in the list of this test', () => {
    assert.deepEqual([...Object.keys(WIDEST), ...WITHOUT_INPUT].sort(), Object.keys(nodes).sort());
  });

  it('is in a scenario of the law', () => {
    const folder = new URL('scenarios/', import.meta.url);
    const code = readdirSync(folder)
      .map((name) => readFileSync(new URL(name, folder), 'utf8'))
      .join('\n');
    // The stand-in for the CMS makes the node, so that it can only lead to loopback.
    const uses = (name) =>
      name === 'sanity' ? /\bcms\s*\.node\(/ : new RegExp(`pipe\\(\\s*(nodes\\.)?${name}\\b|\\b${name}\\(`);
    assert.deepEqual(
      Object.keys(nodes).filter((name) => !uses(name).test(code)),
      [],
    );
  });

  for (const [name, node] of Object.entries(nodes).filter(([name]) => name in WIDEST)) {
    it(`leaves the bytes of an image, a font and a PDF alone: ${name}`, async () => {
      const project = withPlugins({
        'layouts/page.hbs': '[{{{contents}}}]',
        'lib/data/a.json': '1',
        'lib/layouts/a.hbs': '',
      });
      if (!['scripts', 'styles', 'tailwind'].includes(name))
        project.write({ 'src/posts/a.html': page({ title: 'A', date: '2026-03-04', tags: ['T'] }, '<p>cat</p>') });
      for (const [path, bytes] of Object.entries(BINARIES))
        project.write({ [`src/files/${path}`]: Buffer.from(bytes, 'latin1') });
      const input = nodes
        .frontMatter('src')
        .pipe(nodes.metadata, { site: { title: 'Site', url: 'https://example.com/' } });
      await project.builder(WIDEST[name](input, node), { outputPath: 'dist' }).build();

      const written = Object.entries(project.contents('dist', 'latin1'));
      for (const [path, bytes] of Object.entries(BINARIES)) {
        const found = written.filter(([at]) => at.endsWith(path.slice(path.lastIndexOf('.'))));
        assert.deepEqual(
          found.map(([, contents]) => contents),
          [bytes],
          `${path} among ${written.map(([at]) => at)}`,
        );
      }
    });
  }
});
