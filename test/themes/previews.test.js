import assert from 'node:assert/strict';
import { rewrite, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { blog, docs } from 'brocsmith/themes';
import { Engine } from '../../build/lib/engine/engine.js';
import { plain } from '../support/pictures.js';
import { afterTest, Project, page } from '../support/project.js';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';
const PAGE = 'blog/p1/index.html';

/** Every post has a photo and links to another. They share that photo, an SVG or a card in turn. */
const post = (at) =>
  page(
    {
      title: `Post ${at}`,
      date: `2026-01-1${at}`,
      tags: ['Rope'],
      aliases: [`/old/${at}/`],
      image: [undefined, `p${at}.jpg`, '/mesh.svg'][at % 3],
    },
    `Body${at} of [one](p0.md).\n\n## Part\n\n![Photo](p${at}.jpg) ![Mesh](/mesh.svg)`,
  );

async function newProject() {
  const photo = await plain(60, 40).jpeg().toBuffer();
  const files = [0, 1, 2, 3].flatMap((at) => [
    [`src/blog/p${at}.md`, post(at)],
    [`src/blog/p${at}.jpg`, photo],
  ]);
  return new Project({ ...Object.fromEntries(files), 'src/README.md': '# Harbour', 'src/mesh.svg': SVG });
}

/** Serves what `graphWith` makes of two spies: options for `markdown`, and a node to follow `layouts`. */
function spiedOn(project, graphWith) {
  const [bodies, pages] = [new Set(), new Set()];
  const walkTokens = ({ type, raw }) => void (type === 'text' && /^Body\d/.test(raw) && bodies.add(raw.slice(0, 5)));
  const spy = (input) => rewrite(input, (_text, { path }) => void pages.add(path), { pattern: '**/*.html' });
  const engine = new Engine(graphWith({ walkTokens }, spy), { cwd: project.cwd });
  afterTest(() => engine.close());
  /** Builds, and resolves to what had been rendered when `path` could be sent. */
  return async (path) => {
    let first;
    for (const seen of [bodies, pages]) seen.clear();
    const preview = async (tree) => {
      const { content } = tree.get(path);
      await content.make();
      for (const asset of ['_redirects', 'mesh.svg', 'assets/main.css']) tree.get(asset);
      first = { text: content.text, bodies: [...bodies], pages: [...pages].filter((each) => each[0] !== '_') };
    };
    const { content } = (await engine.build({ preview })).revision.tree.get(path);
    await content.make();
    assert.equal(first.text, content.text);
    return first;
  };
}

describe('a page that is served', () => {
  const cases = [
    [blog, { cards: true, host: 'netlify' }],
    [docs, { host: 'github' }],
    [docs, { repository: 'https://github.com/harbour/book' }],
  ];
  for (const [theme, own] of cases) {
    it(`waits for no other in ${theme.name}(${JSON.stringify(own)})`, async () => {
      const project = await newProject();
      const options = { url: 'https://example.org/sea/', env: 'development', highlight: false, ...own };
      const firstOf = spiedOn(project, (markdown, afterLayouts) =>
        theme({ ...options, markdown, stages: { afterLayouts } }),
      );
      const cold = await firstOf(PAGE);
      assert.deepEqual([cold.bodies, cold.pages], [['Body1'], [PAGE]]);
      assert.match(cold.text, / srcset="[^"]*p1-60w\.jpg\.webp/);
      assert.match(cold.text, /og:image" content="https:\/\/example.org\/sea\/blog\/p1-60w\.jpg"/);

      project.write({ 'theme/layouts/base.hbs': '{{> base.original}}<!-- edited -->' });
      const edited = await firstOf('blog/p2/index.html');
      assert.deepEqual([edited.bodies, edited.pages], [[], ['blog/p2/index.html']]);
      assert.match(edited.text, /mesh-1200w\.svg\.png.*<!-- edited -->/s);

      project.write({ 'src/blog/p6.md': post(6), 'src/blog/p6.jpg': project.read('src/blog/p1.jpg', null) });
      const added = await firstOf('blog/p6/index.html');
      assert.deepEqual([added.bodies, added.pages], [['Body6'], ['blog/p6/index.html']]);
    });
  }

  it('waits for no other in a graph that has search, redirects, photos and gzip after its layouts', async () => {
    const project = await newProject();
    project.write({
      'src/about.md': page({ title: 'About', image: '/blog/p1.jpg' }, 'Body9 ![Photo](/blog/p1.jpg)'),
      'src/index.md': '# Home',
      'layouts/page.hbs': '<!doctype html><html><head></head><body>{{{contents}}}',
    });
    const firstOf = spiedOn(project, (markdown, spy) =>
      source('src')
        .pipe(nodes.frontMatter)
        .pipe(nodes.metadata, { site: { url: 'https://example.org/' } })
        .pipe(nodes.markdown, markdown)
        .pipe(nodes.permalinks)
        .pipe(nodes.layouts, { default: 'page' })
        .pipe(spy)
        .pipe(nodes.search)
        .pipe(nodes.redirects)
        .pipe(nodes.links)
        .pipe(nodes.images)
        .pipe(nodes.seo)
        .pipe(nodes.llms)
        .pipe(nodes.gzip),
    );
    const { bodies, pages } = await firstOf('about/index.html');
    assert.deepEqual([bodies, pages], [['Body9'], ['about/index.html']]);
  });
});
