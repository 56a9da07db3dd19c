import assert from 'node:assert/strict';
import { serve, source } from 'brocsmith';
import { bundledComponents, layouts, markdown } from 'brocsmith/nodes';
import { AXE, faults } from '../support/axe.js';
import { useBrowser } from '../support/browser.js';
import { afterTest, Project } from '../support/project.js';

const GROUP = (last) => `=== "Oars"\n    Row.\n\n=== "Sails"\n    ${last}\n\nThen:\n\n`;
const FILES = {
  'layouts/page.hbs': `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<title>Boats</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/assets/main.css">
<script defer src="/assets/main.js"></script><main><h1>Boats</h1>{{{contents}}}{{> highlight}}</main>`,
  'src/a.md': `${GROUP('Hoist.')}${GROUP('## Reefing')}??? tip\n    Folded.\n\n:::steps\n1. Go\n:::\n\n\`\`\`js [a.js] {1} linenos\na\n\`\`\``,
  'src/b.md': GROUP('Tack.'),
  'src/c.md': '```mermaid\nflowchart LR\n  Ebb --> Flood\n```',
};

describe("the components of Markdown's shortcodes", () => {
  const newPage = useBrowser();
  async function start() {
    const site = source('src')
      .pipe(markdown, { diagrams: true })
      .pipe(bundledComponents, { layoutsPath: 'layouts' })
      .pipe(layouts, { default: 'page' });
    const server = await serve(site, { cwd: new Project(FILES).cwd, port: 0, host: '127.0.0.1' });
    afterTest(() => server.close());
    return server.url;
  }
  const chosen = (page) => page.getByRole('tab', { selected: true }).allTextContents();

  it('make tabs that follow the reader, and draw a diagram only where there is one', async () => {
    const [url, page] = [await start(), await newPage()];
    const visit = (path) => page.goto(new URL(path, url).href);
    const scripts = new Set();
    page.on('request', (request) => /assets\/.*\.js/.test(request.url()) && scripts.add(request.url()));

    await visit('a.html#reefing');
    assert.deepEqual(await chosen(page), ['Oars', 'Sails']);
    await page.addScriptTag({ path: AXE });
    assert.deepEqual(await page.evaluate(faults), []);
    await visit('b.html?highlight=tack');
    await page.getByRole('tab', { name: 'Sails', selected: true }).waitFor();

    await visit('a.html');
    await page.getByRole('tab').first().press('ArrowLeft');
    assert.deepEqual(await chosen(page), ['Sails', 'Sails']);
    await visit('b.html');
    assert.deepEqual([await chosen(page), await page.getByText('Row.').isVisible()], [['Sails'], false]);
    await page.emulateMedia({ media: 'print' });
    assert.match(await page.locator('main').innerText(), /Oars\s+Row\.\s+Sails\s+Tack/);
    assert.equal(scripts.size, 1);

    await page.emulateMedia({ media: 'screen' });
    await visit('c.html');
    const fill = () =>
      page
        .locator('.markdown-diagram .node rect')
        .first()
        .evaluate((box) => getComputedStyle(box).fill);
    const light = await fill();
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.locator('#markdown-diagram-1').waitFor();
    assert.notEqual(await fill(), light);
    assert.deepEqual([scripts.size, page.errors], [2, []]);

    const plain = await newPage({ javaScriptEnabled: false });
    await plain.goto(new URL('b.html', url).href);
    assert.match(await plain.locator('main').innerText(), /Oars\s+Row\.\s+Sails\s+Tack/);
  });
});
