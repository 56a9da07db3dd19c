import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { serve } from 'brocsmith';
import { i18n } from 'brocsmith/nodes';
import { useBrowser } from '../support/browser.js';
import { afterTest, Project, page } from '../support/project.js';
import { LAYOUTS, searchSite } from '../support/search-site.js';

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
const MARKUP = '<img src=x onerror=alert(1)>';
const filler = 'Rain fell on the beds all week.\n\n'.repeat(60);
const searchPage = (section) => page({ title: 'Search', sections: [{ sectionType: 'search-only', ...section }] });

const PAGES = {
  'src/index.md': page({ title: 'Home' }, 'Welcome.'),
  'src/search.md': searchPage({ placeholder: 'Search the garden', settings: { maxResults: 50, minCharacters: 2 } }),
  'src/soil.md': page(
    { title: 'Soil' },
    `${filler}## Acidity\n\nA simple test tells. Test twice.\n\n${filler}## Far\n\n${filler}A pomegranate.\n\n${filler}`,
  ),
  'src/seeds.md': page(
    { title: 'A test of seeds' },
    'Use **markdown\nformatting** in a Café.\n\nEnd of one\n\nblock here.',
  ),
  'src/odd & #1.md': page({ title: MARKUP }, `Write \`${MARKUP}\` and see.`),
};

describe('the search components', () => {
  const newPage = useBrowser();

  /** Serves the site and opens a page of it. The test fails if anything reaches the console's errors. */
  async function visit(path, { engine = 'hbs', files, site, browser, watch = false } = {}) {
    const project = new Project({ ...PAGES, [`layouts/page.${engine}`]: LAYOUTS[engine], ...files });
    const onBuild = ({ error }) => error && console.error(error);
    const server = await serve(searchSite('src', site), { cwd: project.cwd, port: 0, watch, onBuild });
    afterTest(() => server.close());
    const tab = await newPage(browser);
    Object.assign(tab, { project, requests: [] });
    tab.context().on('request', (request) => tab.requests.push(new URL(request.url())));
    await tab.goto(new URL(path, server.url).href);
    return tab;
  }
  const inBrowser = (title, path, setting, test) =>
    it(title, async () => {
      const tab = await visit(path, setting);
      await test(tab);
      assert.deepEqual(tab.errors, []);
    });

  const address = (tab) => tab.evaluate(() => location.pathname + location.search + location.hash);
  const focused = (tab) => tab.evaluate(() => document.activeElement.className);
  const texts = (tab, selector) => tab.locator(selector).allTextContents();
  const status = (tab, text) => tab.locator('.search-status').filter({ hasText: text }).waitFor();
  const overlay = (tab) => tab.locator('.header-search-overlay');
  const waitForTop = (tab, selector, below) =>
    tab.waitForFunction(
      ([chosen, limit]) => {
        const { top } = document.querySelector(chosen).getBoundingClientRect();
        return scrollY > 0 && top >= 0 && top < limit;
      },
      [selector, below],
    );

  for (const engine of ['hbs', 'njk']) {
    inBrowser(`lead from the header to the marked term in ${engine} templates`, '/', { engine }, async (tab) => {
      await tab.getByRole('button', { name: 'Search' }).click();
      assert.equal(await focused(tab), 'header-search-input');
      await tab.keyboard.type('test');
      await tab.keyboard.press('Enter');
      await tab.waitForURL(/search/);
      await status(tab, '2 results');
      assert.equal(await address(tab), '/search/?q=test');
      assert.equal(await tab.getByPlaceholder('Search the garden').inputValue(), 'test');
      assert.deepEqual(await texts(tab, '.search-result-title'), ['A test of seeds', 'Soil']);
      assert.deepEqual(await texts(tab, '.search-result:last-child mark'), ['test', 'Test']);

      await tab.getByRole('link', { name: 'Soil' }).click();
      await tab.waitForURL('**/soil/?highlight=test#acidity');
      assert.deepEqual(await texts(tab, 'mark[data-highlight]'), ['test', 'Test']);
      const colour = await tab.evaluate(() => getComputedStyle(document.querySelector('mark')).backgroundColor);
      assert.equal(colour, 'rgb(255, 235, 59)');
      await waitForTop(tab, '#acidity', 40);
      const { x, y } = await tab.getByRole('button', { name: 'Clear highlights' }).boundingBox();
      assert.ok(x > tab.viewportSize().width * 0.75 && y > tab.viewportSize().height * 0.75);
      await tab.keyboard.press('Escape');
      assert.equal(await tab.locator('mark, .clear-highlights').count(), 0);
      assert.equal(await address(tab), '/soil/#acidity');
    });

    const settings = { maxResults: 1, minCharacters: 4, enableHighlighting: false };
    const files = { 'src/search.md': searchPage({ title: '<Find>', settings }) };
    inBrowser(`follow the settings in ${engine} templates`, '/search/?q=tes', { engine, files }, async (tab) => {
      assert.deepEqual(await texts(tab, 'h2'), ['<Find>']);
      await status(tab, 'Type at least 4 characters.');
      await tab.getByRole('main').getByPlaceholder('Search this site').fill('test');
      await status(tab, 'The best 1 of 2 results');
      assert.equal(await tab.locator('mark').count(), 0);
      assert.match(await tab.locator('.search-result-title').getAttribute('href'), /\/seeds\/$/);
    });
  }

  describe('in the header', () => {
    inBrowser('slide open on a click and close on a click outside', '/', {}, async (tab) => {
      const toggle = tab.locator('.search-icon-toggle');
      assert.equal(await toggle.locator('svg').isVisible(), true);
      assert.equal(await overlay(tab).isVisible(), false);
      await toggle.click();
      assert.equal(await overlay(tab).evaluate((node) => getComputedStyle(node).animationName), 'header-search-slide');
      await tab.locator('.header-search-input').click();
      assert.deepEqual([await overlay(tab).isVisible(), await toggle.getAttribute('aria-expanded')], [true, 'true']);
      await tab.mouse.click(5, 500);
      assert.deepEqual([await overlay(tab).isVisible(), await toggle.getAttribute('aria-expanded')], [false, 'false']);
      assert.equal(await focused(tab), 'search-icon-toggle');
    });

    inBrowser('open on Ctrl+K and Cmd+K, and close on Escape with the focus given back', '/', {}, async (tab) => {
      for (const shortcut of ['Control+k', 'Meta+k']) {
        await tab.getByRole('link').focus();
        await tab.keyboard.press(shortcut);
        assert.equal(await tab.locator('.header-search-input:focus').inputValue(), '');
        await tab.keyboard.type('half');
        await tab.keyboard.press('Escape');
        assert.equal(await overlay(tab).isVisible(), false);
        assert.equal(await tab.evaluate(() => document.activeElement.tagName), 'A');
      }
    });

    inBrowser('show results while the visitor types, and open one by the keys of any layout', '/', {}, async (tab) => {
      await tab.evaluate(() => dispatchEvent(new KeyboardEvent('keydown', { key: 'л', code: 'KeyK', ctrlKey: true })));
      const type = async () => {
        await tab.keyboard.type('pomeg');
        // The first letters find the same page.
        await tab.locator('a[href*="highlight=pomeg"]').first().waitFor();
        await status(tab, '1 result');
      };
      await type();
      assert.equal(await address(tab), '/');
      for (const key of ['ArrowDown', 'Escape'])
        await tab.locator('.header-search-input').dispatchEvent('keydown', { key, isComposing: true });
      assert.equal(await focused(tab), 'header-search-input');
      await tab.keyboard.press('ArrowDown');
      await tab.keyboard.press('Escape');
      await tab.keyboard.press('Control+k');
      assert.equal(await tab.locator('.search-result').count(), 0);
      await type();
      await tab.keyboard.press('ArrowDown');
      await tab.keyboard.press('Enter');
      // The section is long, so the page opens at the word and not at its heading.
      await tab.waitForURL('**/soil/?highlight=pomeg#far');
      await waitForTop(tab, 'mark', tab.viewportSize().height * 0.6);
    });

    inBrowser('submit no empty query, and close by their button', '/', {}, async (tab) => {
      await tab.keyboard.press('Control+k');
      await tab.keyboard.type('  ');
      await tab.getByRole('button', { name: 'Show results' }).click();
      assert.deepEqual([await address(tab), await focused(tab)], ['/', 'header-search-input']);
      await tab.getByRole('button', { name: 'Close' }).click();
      assert.equal(await overlay(tab).isVisible(), false);
    });
  });

  describe('on the search page', () => {
    inBrowser('load Fuse.js and the index from the site, when first needed', '/search/', {}, async (tab) => {
      const heavy = () => tab.requests.filter(({ pathname }) => /worker|index\.json/.test(pathname));
      assert.equal(await tab.locator('.search-input').isVisible(), true);
      assert.deepEqual(heavy(), []);
      const main = await tab.evaluate(async () => (await fetch('/assets/main.js')).text());
      assert.doesNotMatch(main, /ignoreFieldNorm/);
      const answered = tab.context().waitForEvent('response', (each) => each.url().endsWith('/search-index.json'));
      await tab.keyboard.press('Control+k');
      assert.deepEqual([await focused(tab), await overlay(tab).isVisible()], ['search-input', false]);
      assert.equal((await answered).status(), 200);
      assert.equal((await (await answered).json()).totalEntries, 4);
      await tab.keyboard.type('test');
      await status(tab, '2 results');
      assert.equal(heavy().length, 2);
      assert.equal(new Set(tab.requests.map(({ origin }) => origin)).size, 1);
    });

    inBrowser('search as you type and keep the URL shareable', '/search/?from=mail', {}, async (tab) => {
      const input = tab.locator('.search-input');
      const visits = await tab.evaluate(() => history.length);
      await input.pressSequentially('pomgranate');
      await tab.locator('.search-result-title[href$="highlight=pomegranate#far"]').waitFor();
      assert.equal(await address(tab), '/search/?from=mail&q=pomgranate');
      assert.deepEqual(await texts(tab, '.search-result-section'), ['Far']);
      assert.match((await texts(tab, '.search-result-snippet'))[0], /^… .* A pomegranate\. .* …$/);
      await status(tab, 'Showing results for “pomegranate” instead of “pomgranate”. 1 result');
      await input.fill('xqzvkj');
      await status(tab, 'No results for “xqzvkj”.');
      assert.equal(await tab.locator('.search-result').count(), 0);
      await input.fill('');
      assert.deepEqual([await address(tab), await texts(tab, '.search-status')], ['/search/?from=mail', ['']]);
      assert.equal(await tab.evaluate(() => history.length), visits);
    });

    inBrowser('follow the arrow keys', '/search/?q=test', {}, async (tab) => {
      await status(tab, '2 results');
      await tab.locator('.search-input').focus();
      const stops = [];
      for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'ArrowUp', 'ArrowDown', 'Escape']) {
        await tab.keyboard.press(key);
        stops.push(await tab.evaluate(() => document.activeElement.value ?? document.activeElement.textContent));
      }
      const [one, two] = ['A test of seeds', 'Soil'];
      assert.deepEqual(stops, [one, two, two, one, 'test', one, 'test']);
      await tab.keyboard.press('ArrowDown');
      await tab.keyboard.press('Enter');
      await tab.waitForURL(/\/seeds\/\?highlight=test/);
    });

    const files = {
      'src/search.md': searchPage({ settings: { maxResults: 2 } }),
      ...Object.fromEntries(
        ['Herbs', 'Herbs', 'Roots: red'].map((tags, i) => [`src/${i}.md`, page({ title: `Bed ${i}`, tags }, 'Sown.')]),
      ),
    };
    const site = { options: { filters: ['tags'] } };
    inBrowser('give more results, and narrow them by a filter', '/search/?q=sown', { files, site }, async (tab) => {
      await status(tab, 'The best 2 of 3 results');
      await tab.getByRole('button', { name: 'More results' }).press('Enter');
      await status(tab, /^3 results/);
      assert.equal(await tab.locator('.search-result:last-child a:focus').count(), 1);
      assert.deepEqual(await texts(tab, 'option'), ['All', 'Herbs (2)', 'Roots: red (1)']);
      await tab.getByLabel('Tag').selectOption('Roots: red');
      await status(tab, '1 result');
      await tab.reload();
      await status(tab, '1 result');
      assert.deepEqual(await texts(tab, '.search-result-title, option:checked'), ['Roots: red (1)', 'Bed 2']);
    });

    inBrowser(
      'search the new index after an edit, without a reload',
      '/search/?q=quince',
      { watch: true },
      async (tab) => {
        await status(tab, 'No results');
        await tab.evaluate(() => Object.assign(window, { stayed: true }));
        tab.project.write({ 'src/index.md': page({ title: 'Home' }, 'A quince.') });
        await status(tab, '1 result');
        assert.equal(await tab.evaluate(() => window.stayed), true);
      },
    );

    inBrowser('keep queries and indexed text as text', `/search/?q=${encodeURIComponent(MARKUP)}`, {}, async (tab) => {
      await status(tab, '1 result');
      assert.deepEqual(await texts(tab, '.search-result-title'), [MARKUP]);
      assert.equal(await tab.locator('img').count(), 0);
      await tab.locator('.search-result-title').click();
      await tab.locator('mark[data-highlight]').first().waitFor();
      assert.deepEqual(await texts(tab, 'mark'), [MARKUP, MARKUP]);
      assert.equal(await tab.locator('img').count(), 0);
      await tab.goto(new URL('/search/?q=<xqz>xqzvkj $%26 {count}</xqz>', tab.url()).href);
      await status(tab, 'No results for “<xqz>xqzvkj $& {count}</xqz>”.');
    });

    for (const [what, glob] of [
      ['index', '**/search-index.json'],
      ['worker', '**/search-worker*'],
    ]) {
      it(`say so when the ${what} does not load, and try again`, async () => {
        const tab = await visit('/search/');
        await tab.context().route(glob, (route) => route.fulfill({ status: 503 }));
        await tab.locator('.search-input').fill('tes');
        await status(tab, 'could not be loaded');
        await tab.context().unroute(glob);
        await tab.keyboard.type('t');
        await status(tab, '2 results');
      });
    }
  });

  describe('with shards', () => {
    const site = { options: { shards: true } };

    inBrowser('find a word by its stem, and mark it on its page', '/search/?q=telling', { site }, async (tab) => {
      await status(tab, '1 result');
      await tab.getByRole('link', { name: 'Soil' }).click();
      await tab.waitForURL('**/soil/?highlight=tells#acidity');
      assert.deepEqual(await texts(tab, 'mark[data-highlight]'), ['tells']);
    });

    for (const [host, missing] of [
      ['with an error', { status: 404 }],
      ['with its home page', { status: 200, body: '<!doctype html>' }],
    ]) {
      it(`go on through a deployment, on a host that answers for a missing file ${host}`, async () => {
        const tab = await visit('/search/?q=markdown', { site });
        await status(tab, '1 result');
        const changed = { 'src/soil.md': page({ title: 'Loam' }, 'A pomegranate grew.') };
        const next = new Project({ ...PAGES, 'layouts/page.hbs': LAYOUTS.hbs, ...changed });
        const deployed = await next.build(searchSite('src', site));
        // The new entry file comes first, and its parts only once it has been asked for twice.
        let entries = 0;
        await tab.context().route(/search-index/, (route) => {
          const path = new URL(route.request().url()).pathname.slice(1);
          const isThere = path === 'search-index.json' ? ++entries > 0 : entries > 1 && path in deployed.files;
          return route.fulfill(isThere ? { body: deployed.bytes(path) } : missing);
        });
        await tab.locator('.search-input').fill('pomegranate');
        await tab.getByRole('link', { name: 'Loam' }).waitFor();
        assert.equal(entries, 2);
        assert.deepEqual(
          tab.errors.filter((error) => !error.includes('404')),
          [],
        );
      });
    }
  });

  describe('on the target page', () => {
    inBrowser('mark across inline elements, and restore the page', '/seeds/', {}, async (tab) => {
      const html = () => tab.locator('main').innerHTML();
      const plain = await html();
      const marks = async (term) => {
        await tab.goto(new URL(`?keep=1&highlight=${encodeURIComponent(term)}`, tab.url()).href);
        return texts(tab, 'mark');
      };
      assert.deepEqual(await marks('.*'), []);
      assert.equal(await tab.locator('.clear-highlights').isVisible(), false);
      assert.deepEqual(await marks('garden'), []);
      assert.deepEqual(await marks('CAFE'), ['Café']);
      assert.deepEqual(await marks('one block'), ['one', 'block']);
      assert.deepEqual(await marks('use markdown formatting'), ['Use ', 'markdown\nformatting']);
      await tab.getByRole('button', { name: 'Clear highlights' }).click();
      assert.equal(await html(), plain);
      assert.match(await address(tab), /^\/seeds\/\?keep=1#/);
    });

    const body =
      'Ge&shy;wächs&shy;haus ha\ufff9zel\ufffaa gloss\ufffbnut 用G++写 <ruby>漢<rt>かん</rt>字<rt>じ</rt></ruby> בְּרֵאשִׁ֖ית';
    const files = { 'src/words.md': page({ title: 'Words' }, body) };
    inBrowser('mark what a reader sees as one word', '/words/', { files }, async (tab) => {
      for (const [term, marks] of [
        ['gewachshaus', ['Ge\u00adwächs\u00adhaus']],
        ['hazelnut', ['ha\ufff9zel\ufffaa gloss\ufffbnut']],
        ['g++', ['G++']],
        ['漢字', ['漢', '字']],
        ['בראשית', ['בְּרֵאשִׁ֖ית']],
      ]) {
        await tab.goto(new URL(`?highlight=${encodeURIComponent(term)}`, tab.url()).href);
        assert.deepEqual(await texts(tab, 'mark'), marks);
      }
    });

    inBrowser('show the term itself when its heading is far above', '/soil/?highlight=pomegranate', {}, async (tab) => {
      await waitForTop(tab, 'mark', tab.viewportSize().height * 0.6);
      assert.equal(await address(tab), '/soil/?highlight=pomegranate');
    });

    inBrowser('go to where scattered words are together', '/soil/?highlight=twice+week+simple', {}, async (tab) => {
      await waitForTop(tab, '#acidity', 40);
    });

    inBrowser('respect a fragment, and leave Escape to the overlay', '/soil/?highlight=test#far', {}, async (tab) => {
      await waitForTop(tab, '#far', 40);
      await tab.keyboard.press('Control+k');
      await tab.keyboard.press('Escape');
      assert.deepEqual([await address(tab), await tab.locator('mark').count()], ['/soil/?highlight=test#far', 2]);
    });
  });

  for (const [engine, perLanguage, shards] of [
    ['hbs', false, false],
    ['njk', true, false],
    ['njk', false, true],
  ]) {
    const strings = { de: { search: { label: 'Suche', one: 'Ein "Treffer"', clearHighlights: 'Weg damit' } } };
    const setting = {
      engine,
      files: {
        'src/de/search.md': searchPage({}),
        'src/de/soil.md': page({ title: 'Boden' }, 'Ein einfacher Test.'),
      },
      site: {
        data: { site: { url: 'https://example.com/my/garden/' }, strings, searchIndex: '/find/all.json' },
        options: { perLanguage, shards, indexPath: 'find/all.json' },
        before: (pages) => pages.pipe(i18n, { available: [{ code: 'en' }, { code: 'de' }], defaultLang: 'en' }),
      },
    };
    const title = `work in a language's folder under a sub-path, with perLanguage: ${perLanguage}, shards: ${shards}`;
    inBrowser(title, '/my/garden/de/soil/', setting, async (tab) => {
      await tab.getByRole('button', { name: 'Suche' }).click();
      await tab.keyboard.type('test');
      await tab.getByRole('link', { name: 'Boden' }).waitFor();
      await tab.keyboard.press('Enter');
      await tab.waitForURL(/search/);
      await status(tab, 'Ein "Treffer"');
      assert.equal(await address(tab), '/my/garden/de/search/?q=test');
      assert.deepEqual(
        [...new Set(tab.requests.map(({ pathname }) => pathname))].filter((path) => /all(\.\w+)?\.json$/.test(path)),
        ['/my/garden/find/all.json', ...(perLanguage ? ['/my/garden/find/all.de.json'] : [])],
      );
      await tab.getByRole('link', { name: 'Boden' }).click();
      await tab.getByRole('button', { name: 'Weg damit' }).waitFor();
      assert.match(await address(tab), /^\/my\/garden\/de\/soil\/\?highlight=test/);
    });
  }

  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 360],
  ]) {
    const browser = { colorScheme, viewport: { width, height: 720 }, reducedMotion: 'reduce' };
    inBrowser(`pass axe-core and fit the screen, ${colorScheme} at ${width} pixels`, '/', { browser }, async (tab) => {
      const check = async () => {
        await tab.addScriptTag({ path: AXE });
        const { violations } = await tab.evaluate(() => axe.run());
        assert.deepEqual(
          violations.map(({ id, nodes }) => [id, nodes[0].html]),
          [],
        );
        assert.ok(await tab.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      };
      await tab.keyboard.press('Control+k');
      await check();
      await tab.keyboard.type('rain');
      await status(tab, '1 result');
      await check();
      await tab.keyboard.type('xqzvkj\n');
      await tab.waitForURL(/search/);
      await status(tab, 'No results');
      await check();
      await tab.locator('.search-input').fill('test');
      await status(tab, '2 results');
      await check();
      await tab.getByRole('link', { name: 'seeds' }).click();
      await tab.getByRole('button', { name: 'Clear highlights' }).waitFor();
      await check();
    });
  }
});
