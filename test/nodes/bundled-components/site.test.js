import assert from 'node:assert/strict';
import { join } from 'node:path';
import { serve, source } from 'brocsmith';
import {
  bundledComponents,
  data,
  fingerprint,
  frontMatter,
  layouts,
  markdown,
  metadata,
  permalinks,
} from 'brocsmith/nodes';
import fs from 'fs-extra';
import { useBrowser } from '../../support/browser.js';
import { afterTest, Project, page, processed, ROOT } from '../../support/project.js';

const SECTIONS = 'lib/layouts/components/sections';

function fixture() {
  const project = new Project();
  fs.copySync(join(ROOT, 'fixtures', 'components'), project.cwd);
  return project;
}

const site = () =>
  source('src')
    .pipe(frontMatter)
    .pipe(data)
    .pipe(markdown)
    .pipe(permalinks)
    .pipe(layouts, { directory: 'lib/layouts' })
    .pipe(bundledComponents);

async function served(project, input) {
  const server = await serve(input, { cwd: project.cwd, host: '127.0.0.1', port: 0 });
  afterTest(() => server.close());
  return server.url;
}

describe('the site made of components', () => {
  it('leaves an unused component out of both bundles', async () => {
    const { files, warnings } = await fixture().build(site());
    for (const bundle of [files['assets/main.css'], files['assets/main.js']]) {
      assert.match(bundle, /\.accordion/);
      assert.doesNotMatch(bundle, /gallery/);
    }
    assert.deepEqual(warnings, []);
  });

  it("renders no page for a component's CSS, and only its readers for a data file", async () => {
    const project = fixture();
    await project.build(site(), { cacheDir: '.cache', outputPath: 'dist' });
    const builder = project.builder(site(), { cacheDir: '.cache', outputPath: 'dist' });
    project.write({ [`${SECTIONS}/hero/hero.css`]: '.hero { top: 0 }' });
    const restyled = await builder.build();
    assert.deepEqual([processed(restyled).layouts, restyled.changes.changed], [undefined, ['assets/main.css']]);
    project.write({ 'lib/data/questions.yaml': '- question: Why?' });
    const edited = await builder.build();
    assert.deepEqual([processed(edited).layouts, edited.changes.changed], [1, ['questions/index.html']]);
  });
});

describe('components in a browser', () => {
  const open = useBrowser();

  it('shows the site, as its Brocfile builds it for production, styled and with a working script', async () => {
    const project = fixture();
    const { code, stderr } = await project.cli(['build', '--prod']);
    assert.equal(code, 0, stderr);
    assert.match(project.read('dist/index.html'), /main\.[\da-f]{10}\.css/);
    const tab = await open();
    await tab.goto(await served(project, source('dist')));
    const style = (selector, name) => tab.$eval(selector, (element, key) => getComputedStyle(element)[key], name);
    assert.equal(await style('.button', 'backgroundColor'), 'rgb(29, 92, 77)');
    assert.equal(await style('body', 'maxWidth'), '704px');
    assert.deepEqual(await tab.locator('li').allInnerTexts(), ['The dyke 4 km', 'The pines 2.5 km']);
    assert.equal(await tab.locator('.hero').count(), 1);
    await tab.click('.button');
    await tab.waitForSelector('.has-script .accordion');
    assert.equal(await tab.isVisible('#answer-1'), false);
    await tab.click('text=May I bring a dog?');
    assert.equal(await tab.isVisible('#answer-1'), true);
    assert.deepEqual(tab.errors, []);
  });

  for (const attribute of ['defer', 'type="module"']) {
    it(`loads lazy code and workers when they are needed, under a sub-path, with ${attribute}`, async () => {
      const project = new Project({
        'src/deep/index.html': page(
          { sections: [{ sectionType: 'lazy' }] },
          `<link rel="icon" href="data:,"><script ${attribute} src="../assets/main.js"></script><button>Go</button>`,
        ),
        [`${SECTIONS}/lazy/lazy.ts`]: `document.querySelector('button')!.onclick = async () => {
          const { find } = await import('./engine.js');
          const worker = new Worker(new URL('./worker.js', import.meta.url));
          worker.onmessage = ({ data }) => document.body.insertAdjacentHTML('beforeend', '<p>' + find() + data);
        };`,
        [`${SECTIONS}/lazy/engine.ts`]: `import Fuse from 'fuse.js';
          export const find = () => new Fuse(['marsh', 'dune']).search('mars')[0].item;
          export const again = () => import('./engine.js');`,
        [`${SECTIONS}/lazy/worker.ts`]: 'postMessage(" found" as string);',
      });
      const input = source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { url: 'https://example.com/sub/' } })
        .pipe(bundledComponents, { minifyOutput: true, sourceMap: true })
        .pipe(fingerprint);
      const tab = await open();
      const scripts = [];
      tab.on('request', (request) => scripts.push(...(/\/sub\/assets\/(\w+)/.exec(request.url())?.slice(1) ?? [])));
      await tab.goto(new URL('/sub/deep/', await served(project, input)).href);
      assert.deepEqual(scripts, ['main']);
      await tab.click('button');
      assert.equal(await tab.textContent('p'), 'marsh found');
      assert.deepEqual([scripts, tab.errors], [['main', 'engine', 'worker'], []]);
    });
  }
});
