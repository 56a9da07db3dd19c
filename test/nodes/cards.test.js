import assert from 'node:assert/strict';
import { join } from 'node:path';
import { cards, fingerprint, images, layouts, permalinks, seo } from 'brocsmith/nodes';
import fs from 'fs-extra';
import sharp from 'sharp';
import { rendered, site } from '../support/blog-site.js';
import { failure, page, ROOT } from '../support/project.js';
import { served } from '../support/server.js';

const ABOUT = { title: 'Tides', url: 'https://example.com/blog/' };
const LAYOUTS = { 'page.hbs': '<!doctype html><title>{{title}}</title>{{{contents}}}' };
const ARABIC = join(ROOT, 'node_modules/@fontsource/noto-sans-arabic/files/noto-sans-arabic-arabic-700-normal.woff2');
const carded = (options) => rendered(ABOUT).pipe(cards, options);
const shared = (options) => carded(options).pipe(permalinks).pipe(layouts, { default: 'page' }).pipe(seo);
const titled = (titles) =>
  Object.fromEntries(Object.entries(titles).map(([name, title]) => [`${name}.md`, page({ title })]));
const cardsIn = ({ files }) => Object.keys(files).filter((path) => !path.endsWith('.html'));

/** The size of a picture, the colour at a point, and the box around what is white. */
async function looksOf(bytes) {
  const { data, info } = await sharp(bytes).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const box = { left: Infinity, right: 0, bottom: 0 };
  for (let at = 0; at < data.length; at += 3) {
    if (data[at] + data[at + 1] + data[at + 2] < 750) continue;
    const [x, y] = [(at / 3) % info.width, Math.floor(at / 3 / info.width)];
    Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x), bottom: y });
  }
  return {
    size: [info.width, info.height],
    at: (x, y) => data.subarray((y * info.width + x) * 3).toString('hex', 0, 3),
    ...box,
  };
}

describe('cards', () => {
  it('draws one for each page without a picture, in the given colours, and seo names it', async () => {
    const project = site(
      {
        'a.md': page({ title: 'Fog <b> & "rain"', seo: { description: 'Kept' } }),
        'own.md': page({ title: 'Own', image: { src: 'https://example.org/p.png' } }),
        'none.md': page({ title: 'None', cards: false }),
        '404.md': page({ title: 'Lost' }),
      },
      LAYOUTS,
    );
    const result = await project.build(shared({ background: 'navy', accent: 'hsl(0 100% 50%)' }));
    assert.deepEqual([cardsIn(result), result.warnings], [['cards/a.png'], []]);
    assert.match(
      result.files['a/index.html'],
      /"Kept".*og:image" content="https:\/\/example.com\/blog\/cards\/a.png"/s,
    );
    const { size, at, left } = await looksOf(result.bytes('cards/a.png'));
    assert.deepEqual([size, at(5, 5), at(5, 625), left < 100], [[1200, 630], '000080', 'ff0000', true]);
  });

  it('keeps a title of any length inside the card', async () => {
    const result = await site(titled({ word: 'W'.repeat(5000), words: 'Wide Whim '.repeat(9) })).build(carded());
    for (const path of ['cards/word.png', 'cards/words.png']) {
      const { right, bottom } = await looksOf(result.bytes(path));
      assert.ok(right > 900 && right <= 1125 && bottom < 490, `${path}: ${right}, ${bottom}`);
    }
  });

  it('draws the scripts of its font, leaves out emoji, and says which titles it cannot draw', async () => {
    const project = site(
      titled({ many: 'Żółć Việt Привет Ελλάδα हिन्दी', emoji: 'Fog 👩🏽‍🚀', plain: 'Fog', sea: 'بحر' }),
    );
    const result = await project.build(carded());
    assert.deepEqual(cardsIn(result), ['cards/emoji.png', 'cards/many.png', 'cards/plain.png']);
    assert.deepEqual(result.bytes('cards/emoji.png'), result.bytes('cards/plain.png'));
    assert.deepEqual(
      result.warnings.map(({ path, line }) => `${path}:${line}`),
      ['src/sea.md:2'],
    );
    assert.match(result.warnings[0].message, /lacks letters of "بحر".*"fonts"/);

    fs.copySync(ARABIC, project.path('fonts/arabic.woff2'));
    const withFont = await project.build(carded({ fonts: 'fonts' }));
    assert.deepEqual(withFont.warnings, []);
    assert.ok((await looksOf(withFont.bytes('cards/sea.png'))).left > 900, 'It starts at the right.');
  });

  it('draws a card when it is asked for', async () => {
    const project = site(titled({ a: 'A', b: 'B' }), LAYOUTS);
    const { get } = await served(project, shared().pipe(images).pipe(fingerprint), { cacheDir: 'cache' });
    const made = () => Object.keys(project.contents('cache/made')).length;
    const [, url] = /og:image" content="https:\/\/example.com(.*?)"/.exec((await get('/blog/a/')).text);
    assert.equal(made(), 0);
    assert.equal((await get(url)).headers['content-type'], 'image/png');
    assert.equal(made(), 1);
  });

  it('does not run for a body, and draws one card for a title', async () => {
    const project = site(titled({ a: 'A', b: 'B' }));
    const builder = project.builder(carded());
    await builder.build();
    project.write({ 'src/a.md': page({ title: 'A' }, 'More.') });
    assert.equal((await builder.build()).nodes.find(({ name }) => name === 'cards').ran, false);
    project.write({ 'src/a.md': page({ title: 'Other' }, 'More.') });
    assert.deepEqual((await builder.build()).changes.changed, ['cards/a.png']);
  });

  it('names a wrong colour and a damaged font', async () => {
    const project = site(titled({ a: 'A' }));
    assert.match((await failure(project.build(carded({ accent: 'blu' })))).reason, /"accent" must be one CSS colour/);
    assert.match((await failure(project.build(carded({ fonts: 'src' })))).reason, /names no \.ttf/);
    project.write({ 'fonts/a.ttf': 'No font' });
    assert.equal((await failure(project.build(carded({ fonts: 'fonts' })))).path, 'fonts/a.ttf');
  });
});
