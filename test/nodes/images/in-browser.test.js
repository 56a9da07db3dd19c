import assert from 'node:assert/strict';
import { serve } from 'brocsmith';
import { images } from 'brocsmith/nodes';
import { useBrowser } from '../../support/browser.js';
import { plain } from '../../support/pictures.js';
import { afterTest, Project } from '../../support/project.js';

const PAGE = `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<style>body { margin: 0 } img { display: block; max-width: 100%; height: auto }</style>
<img src="wide.jpg" alt=""><div style="width: 300px"><img src="turned.jpg" alt=""></div><p>Text below.</p>`;

describe('images in a browser', () => {
  const open = useBrowser();

  /** The images that a screen loads, and where the text is before they arrive and after. */
  async function visit(screen) {
    const project = new Project({
      'src/index.html': PAGE,
      'src/wide.jpg': await plain(1500, 150).jpeg().toBuffer(),
      'src/turned.jpg': await plain(200, 1000).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    });
    const server = await serve(images('src'), { cwd: project.cwd, port: 0, watch: false });
    afterTest(() => server.close());
    const page = await open(screen);
    const loaded = [];
    let release;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    await page.route(/\.(jpg|webp)$/, async (route) => {
      loaded.push(route.request().url().split('/').at(-1));
      await held;
      await route.continue();
    });
    const textAt = async () => Math.round((await page.locator('p').boundingBox()).y);
    await page.goto(server.url, { waitUntil: 'domcontentloaded' });
    const before = await textAt();
    release();
    await page.waitForFunction(() => [...document.images].every((image) => image.naturalWidth > 0));
    return { loaded: loaded.sort(), shift: (await textAt()) - before };
  }

  it('gives a phone small files, and the text stays where it is', async () => {
    assert.deepEqual(await visit({ viewport: { width: 390, height: 800 }, isMobile: true }), {
      loaded: ['turned-480w.jpg.webp', 'wide-480w.jpg.webp'],
      shift: 0,
    });
  });

  it('gives a wide screen a large file, but a small one for a narrow column', async () => {
    assert.deepEqual(await visit({ viewport: { width: 1400, height: 800 } }), {
      loaded: ['turned-480w.jpg.webp', 'wide-1440w.jpg.webp'],
      shift: 0,
    });
  });
});
