import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { collections, feed, frontMatter, metadata, more, search, toc } from 'brocsmith/nodes';
import { page } from '../support/project.js';

const pages = (text) => metal([], () => ({ 'a.html': text })).pipe(frontMatter);
const outline = (items) => items.map(({ id, children }) => (children.length > 0 ? [id, outline(children)] : id));

async function built(text, options) {
  const { files, meta } = await buildTree(pages(text).pipe(toc, options));
  return { html: files['a.html'], toc: meta['a.html'].toc };
}

describe('toc', () => {
  it('nests the second and third level, with titles as text', async () => {
    const { toc } = await built('<h1>T</h1><h2 id="a">A &amp; <code>B</code></h2><h3>C</h3><h4>D</h4>');
    assert.deepEqual(toc, [
      { id: 'a', title: 'A & B', level: 2, children: [{ id: 'c', title: 'C', level: 3, children: [] }] },
    ]);
  });

  it('makes no section the title of a page whose title is a logo', async () => {
    const body = '<h1><img alt="Eel"></h1><h2 id="a">A</h2><h2 id="b">B</h2>';
    const { html } = await built(page({ title: 'Eel', titleInBody: true }, body), { renumber: true });
    assert.equal(html.trim(), body);
  });

  it('takes other levels, and headings that skip one', async () => {
    const { toc } = await built('<h4>A</h4><h2>B</h2><h4>C</h4><h3>D</h3><h4>E</h4>', { levels: [2, 3, 4] });
    assert.deepEqual(outline(toc), ['a', ['b', ['c', ['d', ['e']]]]]);
  });

  it('makes up ids that nothing else has, and changes no other byte', async () => {
    const { html } = await built('<H2 class=x>Tide</H2><h2 id="">Tide</h2><p id="tide">');
    assert.equal(html, '<H2 id="tide-2" class=x>Tide</H2><h2 id="tide-3">Tide</h2><p id="tide">');
  });

  it('leaves out what a reader does not see as a heading', async () => {
    const hidden = '<!-- <h2>A</h2> --><nav><h2>B</h2></nav><div hidden><div></div><h2>C</h2></div><h2><img></h2>';
    const { toc } = await built(`${hidden}<h2><ruby>潮<rt>しお</ruby> D<a data-footnote-ref>1</a></h2>`);
    assert.deepEqual(
      toc.map(({ title }) => title),
      ['潮 D'],
    );
  });

  it('adds one labelled link to a heading, which search does not show', async () => {
    const node = pages('<h1>T</h1><h2>"A"</h2>').pipe(toc, { anchors: 'Zu' }).pipe(toc, { anchors: true });
    const { files } = await buildTree(node.pipe(search));
    const link = '<a class="heading-anchor" href="#a" aria-label="Zu: &quot;A&quot;" data-heading-anchor></a>';
    assert.equal(files['a.html'], `<h1 id="t">T</h1><h2 id="a">"A"${link}</h2>`);
    assert.equal(JSON.parse(files['search-index.json']).entries[0].content, 'T "A"');
  });

  it('keeps that link out of excerpts and feeds', async () => {
    const { files, meta } = await buildTree(
      pages(page({ title: 'T', date: '2026-01-02' }, '<h2>Ebb</h2><p>Out</p><!-- more --><h2>Flow</h2>'))
        .pipe(metadata, { site: { title: 'Tides', url: 'https://example.com/' } })
        .pipe(toc, { anchors: true })
        .pipe(more)
        .pipe(collections, { posts: '*.html' })
        .pipe(feed, { collection: 'posts', content: true }),
    );
    assert.equal(meta['a.html'].less, '<h2 id="ebb">Ebb</h2><p>Out</p>');
    assert.match(files['rss.xml'], /Flow/);
    assert.doesNotMatch(files['rss.xml'], /anchor/);
  });

  it('renumbers headings below one title', async () => {
    const levels = async (fields) => {
      const { html } = await built(page(fields, '<h2>A</h2><h4>B</h4><h5>C</h5><h1>D</h1>'), { renumber: true });
      return html.match(/(?<=h)\d/g).join('');
    };
    assert.equal(await levels({ title: 'A', titleInBody: true }), '11223322');
    assert.equal(await levels({ title: 'Other' }), '22334422');
  });

  it('keeps "toc: false", and refuses a level that no heading has', async () => {
    assert.equal((await built(page({ toc: false }, '<h2>A</h2>'))).toc, false);
    assert.throws(() => toc('src', { levels: [7] }), /numbers from 1 to 6/);
  });
});
