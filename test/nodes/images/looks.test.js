import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { source } from 'brocsmith';
import { images, minifyHtml } from 'brocsmith/nodes';
import sharp from 'sharp';
import { useBrowser } from '../../support/browser.js';
import { plain, pngChunk, withChunks } from '../../support/pictures.js';
import { Project } from '../../support/project.js';

const FILES = {
  'wide.jpg': await plain(1000, 251).jpeg().toBuffer(),
  'turned.jpg': await plain(200, 90).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  'tall.png': await plain(300, 700).png().toBuffer(),
  'icon.png': await plain(24, 16).png().toBuffer(),
  'sized.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30" viewBox="0 0 1 1"/>',
  'inches.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="1.3in" viewBox="0 0 3 2"/>',
  'fluid.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 512 256"/>',
};

const ATTRIBUTES = [
  '',
  'width="100%"',
  'width="30%" height="40"',
  'height="50%"',
  'width="120"',
  'width="120px"',
  'height="45"',
  'width="80" height="80"',
  'width="200" height="auto"',
  'width="auto" height="60"',
  'width=""',
  'align="right" hspace="5" border="2"',
  'loading="eager"',
  'hidden',
];
const DECLARATIONS = [
  'height: 1em',
  'width: 50%',
  'width: auto',
  'width: auto; height: auto',
  'width: 70px; height: 70px; object-fit: cover',
  'max-height: 40px',
  'max-width: 60px',
  'max-width: 100%; max-height: 10vh',
  'min-width: 500px',
  'min-height: 300px',
  'block-size: 2rem',
  'width: fit-content',
  'aspect-ratio: 1; width: 90px',
  'aspect-ratio: 16 / 9',
  'box-sizing: border-box; padding: 9px; width: 100px',
  'float: left; max-width: 40%',
  'position: absolute; inset: 0',
  'display: block; margin: auto',
];
const PARENTS = [
  'display: flex',
  'display: flex; height: 100px',
  'display: flex; flex-direction: column',
  'display: flex; align-items: center; width: 100px',
  'display: grid; grid-template-columns: 1fr 2fr; gap: 9px',
  'display: table-cell',
  'display: inline-block',
  'writing-mode: vertical-rl; height: 200px',
];

/** Each way to size a picture, as markup around `SRC`. */
const WAYS = [
  ...ATTRIBUTES.map((each) => `<img src="SRC" ${each}>`),
  ...DECLARATIONS.flatMap((each, at) => [`<img src="SRC" style="${each}">`, `<img src="SRC" class="c${at}">`]),
  ...PARENTS.map((each) => `<div style="${each}"><img src="SRC"><img src="icon.png"></div>`),
  '<img src="SRC" width="120" style="height: 20px">',
  '<img src="SRC#small">',
  '<img src="SRC" class="layered">',
  '<img src="SRC" srcset="SRC 500w" sizes="100px">',
  '<div style="display: flex"><img src="SRC"></div>',
  '<p><a href="#top"><img src="SRC" width="100%"></a></p>',
  '<picture><img src="SRC"></picture>',
  '<picture><source srcset="icon.png"><img src="SRC"></picture>',
  '<picture><source media="print" srcset="icon.png"><img src="SRC"></picture>',
  '<picture><source media="screen" srcset="tall.png"><img src="SRC" width="50"></picture>',
];
/** These hold only where no `<picture>` is added. */
const SELECTED = ['<figure><img src="SRC"></figure>', '<p class="row"><img src="SRC"><img src="SRC"></p>'];
const RULES = `${DECLARATIONS.map((each, at) => `.c${at} { ${each} }`).join('\n')}
  section { position: relative; display: flow-root; width: 600px }
  img[src$="#small"] { height: 12px } @layer base { .layered { height: 33px } }
  figure > img { width: 77px } .row > * { height: 30px } .row img + img { height: 10px }`;
const HEADS = {
  bare: '<link rel="stylesheet" href="rules.css">',
  fitted: '<link rel="stylesheet" href="rules.css"><style>img { max-width: 100%; height: auto }</style>',
  capped: '<link rel="stylesheet" href="rules.css"><style>:where(img) { max-width: 100% }</style>',
  strict: `<meta http-equiv="Content-Security-Policy" content="style-src 'self'"><link rel="stylesheet" href="rules.css">`,
};

const build = (files, node) =>
  new Project(Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]))).build(node);

describe('images changes nothing that a visitor sees', () => {
  const open = useBrowser();

  async function show(page, site, path) {
    await page.unrouteAll();
    await page.route('**/*', (route) => {
      const name = new URL(route.request().url()).pathname.slice(1);
      const contentType = { svg: 'image/svg+xml', css: 'text/css', html: 'text/html' }[name.split('.').at(-1)];
      return route.fulfill(name in site.files ? { body: site.bytes(name), contentType } : { status: 404 });
    });
    await page.goto(`http://localhost/${path}`);
    // Lazy pictures load when they come near the screen, so all are put on it for a moment.
    await page.evaluate(async () => {
      const sections = [...document.querySelectorAll('section')];
      for (const each of sections) Object.assign(each.style, { position: 'fixed', top: 0 });
      const loading = (image) => !image.hidden && !(image.complete && image.currentSrc);
      while ([...document.images].some(loading)) await new Promise((resolve) => setTimeout(resolve, 20));
      for (const each of sections) Object.assign(each.style, { position: '', top: '' });
    });
  }

  const boxesOn = (page) =>
    page.$$eval('section', (sections) =>
      sections.map((section) => {
        const origin = section.getBoundingClientRect();
        return [...section.querySelectorAll('img:not([hidden])')].flatMap((image) => {
          const { x, y, width, height } = image.getBoundingClientRect();
          return [x - origin.x, y - origin.y, width, height, origin.height];
        });
      }),
    );

  for (const [title, options, ways, heads] of [
    ['by default', {}, [...WAYS, ...SELECTED], Object.keys(HEADS)],
    ['in a <picture> of several formats', { formats: ['webp', 'auto'] }, WAYS, ['fitted']],
  ])
    it(`keeps the box of a picture however it is sized, ${title}`, async () => {
      const rows = Object.keys(FILES).flatMap((name) => ways.map((way) => way.replaceAll('SRC', name)));
      const body = rows.map((row) => `<section>${row}</section>`).join('\n');
      const pages = heads.map((name) => [`${name}.html`, `<!doctype html>${HEADS[name]}<body>${body}`]);
      const files = { ...FILES, 'rules.css': RULES, ...Object.fromEntries(pages) };
      const before = await build(files, source('src'));
      const after = await build(files, images('src', { widths: [100, 400], ...options }).pipe(minifyHtml));
      const page = await open({ viewport: { width: 800, height: 600 } });
      const changed = [];
      for (const [path] of pages) {
        await show(page, before, path);
        const expected = await boxesOn(page);
        await show(page, after, path);
        assert.ok(await page.$$eval('img', (all) => all.some((image) => /wide-\d+w/.test(image.currentSrc))));
        for (const [at, box] of (await boxesOn(page)).entries())
          if (box.some((side, index) => Math.abs(side - expected[at][index]) > 1 + Math.abs(side) / 200))
            changed.push(`${path} ${rows[at]}: ${box.map(Math.round)}, not ${expected[at].map(Math.round)}`);
      }
      assert.ok(changed.length === 0, changed.join('\n'));
    });

  it('crops a picture as before', async () => {
    const left = { input: await plain(150, 200, 'blue').png().toBuffer(), left: 0, top: 0 };
    const fits = ['cover', 'contain', 'none'].map((fit) => `<img src="a.jpg" style="object-fit: ${fit}">`);
    const files = {
      'a.jpg': await plain(400, 200).composite([left]).jpeg().toBuffer(),
      'index.html': `<!doctype html><style>img { width: 100px; height: 150px; object-position: 30% }</style>${fits.join('')}`,
    };
    const page = await open({ viewport: { width: 330, height: 170 } });
    const shots = [];
    for (const node of [source('src'), images('src', { widths: [100, 200] })]) {
      await show(page, await build(files, node), 'index.html');
      shots.push(
        await sharp(await page.screenshot())
          .raw()
          .toBuffer(),
      );
    }
    const changed = shots[0].filter((value, at) => Math.abs(value - shots[1][at]) > 60);
    assert.ok(changed.length < shots[0].length / 100, `${changed.length} of ${shots[0].length}`);
  });

  /** A profile for grey in which a value is the amount of light, so that 128 is seen as 188. */
  function linearGrey() {
    const profile = Buffer.alloc(192);
    profile.writeUInt32BE(192);
    profile.write('\x02\x10\0\0mntrGRAYXYZ ', 8, 'latin1');
    profile.write('acsp', 36);
    const white = '0000f6d6000100000000d32d';
    profile.write(white, 68, 'hex');
    const tags = `00000002 77747074 0000009c 00000014 6b545243 000000b0 0000000e 58595a20 00000000 ${white}`;
    profile.write(`${tags} 63757276 00000000 00000001 0100`.replaceAll(' ', ''), 128, 'hex');
    return pngChunk('iCCP', Buffer.concat([Buffer.from('grey\0\0'), deflateSync(profile)]));
  }

  it('keeps colours, whatever profile or curve the source has', async () => {
    const textured = (background) =>
      plain(64, 64, background).composite([
        {
          input: {
            create: {
              width: 64,
              height: 16,
              channels: 3,
              noise: { type: 'gaussian', mean: 128, sigma: 30 },
              background,
            },
          },
          top: 0,
          left: 0,
        },
      ]);
    const flat = async (background) => sharp(await textured(background).removeAlpha().png().toBuffer());
    const grey = async (space) => (await flat('#808080')).toColourspace(space).png().toBuffer();
    const p3 = await (await flat('#808080')).withIccProfile('p3').png().toBuffer();
    const profile = p3.subarray(p3.indexOf('iCCP') - 4).subarray(0, p3.readUInt32BE(p3.indexOf('iCCP') - 4) + 12);
    const files = {
      'beyond.png': withChunks(await (await flat('#00ff00')).png().toBuffer(), profile),
      'p3.jpg': await (await flat('#c83c28')).withIccProfile('p3').jpeg().toBuffer(),
      'deep.png': await (await flat('#c83c28')).toColourspace('rgb16').withIccProfile('p3').png().toBuffer(),
      'grey.png': withChunks(await grey('b-w'), linearGrey()),
      'deep-grey.png': withChunks(await grey('grey16'), linearGrey()),
      'gamma.png': withChunks(await grey('srgb'), pngChunk('gAMA', Buffer.from('000186a0', 'hex'))),
    };
    const html = Object.keys(files).map((name) => `<section><img src="${name}"></section>`);
    const site = { ...files, 'index.html': `<!doctype html>${html.join('')}` };
    const page = await open();
    const seen = async (result) => {
      await show(page, result, 'index.html');
      return page.$$eval('img', (all) =>
        all.map((image) => {
          const canvas = new OffscreenCanvas(8, 8).getContext('2d', { colorSpace: 'display-p3' });
          canvas.drawImage(image, 0, 0, 8, 8);
          return [...canvas.getImageData(4, 6, 1, 1).data];
        }),
      );
    };
    const expected = await seen(await build(site, source('src')));
    assert.ok(expected[0][0] < 10 && expected[3][0] > 180, `The browser heeds the profiles: ${expected.join(' ')}`);
    for (const formats of [undefined, ['auto']]) {
      const result = await build(site, images('src', { widths: [32], formats }));
      for (const [at, colour] of (await seen(result)).entries())
        assert.ok(
          colour.every((value, index) => Math.abs(value - expected[at][index]) <= 6),
          `${Object.keys(files)[at]}: ${colour} is not ${expected[at]}`,
        );
    }
  });
});

describe('images offers no file that is much larger than its source', () => {
  it('for a drawing of few colours, a recording and a photo of low quality', async () => {
    const [width, height] = [320, 200];
    const stripes = (shift) => {
      const pixels = Buffer.alloc(width * height, 255);
      for (let at = 0; at < pixels.length; at++) if ((((at % 1280) + shift) ** 2 % 97) % 3 === 0) pixels[at] = 0;
      return sharp(pixels, { raw: { width, height, channels: 1 } });
    };
    const frames = await Promise.all([0, 5].map((shift) => stripes(shift).png().toBuffer()));
    const noise = { type: 'gaussian', mean: 128, sigma: 12 };
    const files = {
      'a.png': await stripes(0).png({ palette: true, colours: 2 }).toBuffer(),
      'b.png': await stripes(1).png().toBuffer(),
      'c.gif': await sharp(frames, { join: { animated: true } })
        .gif({ colours: 2 })
        .toBuffer(),
      'd.jpg': await sharp({ create: { width, height, channels: 3, noise } })
        .jpeg({ quality: 25 })
        .toBuffer(),
      'e.webp': await stripes(2).webp({ lossless: true }).toBuffer(),
    };
    const html = Object.keys(files).map((name) => `<img src="${name}">`);
    const result = await build({ ...files, 'index.html': html.join('') }, images('src', { widths: [150, 400] }));
    const made = Object.keys(result.files).filter((path) => path !== 'index.html');
    assert.equal(made.length, 14);
    for (const path of made) {
      const { length } = Object.entries(files).find(([name]) => name[0] === path[0])[1];
      assert.ok(result.bytes(path).length <= length * 1.2, `${path}: ${result.bytes(path).length} from ${length}`);
    }
    assert.equal((await sharp(result.bytes('c-150w.gif.webp')).metadata()).pages, 2);
  });
});
