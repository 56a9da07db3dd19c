import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { serve, source } from 'brocsmith';
import {
  bundledComponents,
  data,
  frontMatter,
  i18n,
  layouts,
  links,
  markdown,
  metadata,
  permalinks,
} from 'brocsmith/nodes';
import { useBrowser } from '../support/browser.js';
import { afterTest, Project, page } from '../support/project.js';

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
const FRENCH = 'Français <b>';

const layout = (switcher, link, hreflang) => `<!doctype html>
<html lang="{{ lang }}" dir="{{ dir }}">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>{{ title }}</title><link rel="icon" href="data:,">${hreflang}
<link rel="stylesheet" href="/assets/main.css"><script defer src="/assets/main.js"></script>
</head>
<body><header>${switcher}<nav><a href="${link}">Blog</a></nav></header><main><h1>{{ title }}</h1></main></body>
</html>`;
const inNunjucks = (switcher) => ({
  'layouts/page.njk': layout(switcher, '{{ "/blog/" | localizeUrl }}', '{{ hreflang() }}'),
});

const LAYOUTS = {
  Handlebars: { 'layouts/page.hbs': layout('{{> language-switcher}}', '{{localizeUrl "/blog/"}}', '{{hreflang}}') },
  Nunjucks: inNunjucks('{% include "language-switcher" %}'),
  'a Nunjucks macro': inNunjucks(
    '{% from "components/_partials/language-switcher/language-switcher.njk" import languageSwitcher %}' +
      '{{ languageSwitcher(data.languages.available, data.languages.defaultLang, data.languages.fallbackUrl) }}',
  ),
};

const FILES = {
  'lib/data/languages.json': JSON.stringify({
    defaultLang: 'en',
    fallbackUrl: '/not-found/',
    available: [
      { code: 'en', label: 'English' },
      { code: 'de', label: 'Deutsch' },
      { code: 'fr', label: FRENCH },
    ],
  }),
  'lib/data/strings/de.yaml': 'language: { label: Sprache }',
  'src/index.md': page({ title: 'Home' }),
  'src/not-found.md': page({ title: 'Not found' }),
  'src/about.md': page({ title: 'About us' }),
  'src/blog.md': page({ title: 'Blog' }),
  'src/de/index.md': page({ title: 'Start' }),
  'src/de/about.md': page({ title: 'Über uns' }),
  'src/de/blog.md': page({ title: 'Tagebuch' }),
  'src/fr/à propos.md': page({ title: 'À propos', translationKey: 'about' }),
};

describe('the language switcher', () => {
  const newPage = useBrowser();

  /** A test on a page of the served site. It fails if the console shows an error or a request does not succeed. */
  function inBrowser(title, path, { files = LAYOUTS.Handlebars, base = '/', browser, prepare }, test) {
    it(title, async () => {
      const project = new Project({ ...FILES, ...files });
      await prepare?.(project);
      const site = source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { url: `https://example.com${base}` } })
        .pipe(data)
        .pipe(markdown)
        .pipe(i18n)
        .pipe(permalinks)
        .pipe(bundledComponents, { layoutsPath: 'layouts' })
        .pipe(layouts, { default: 'page' })
        .pipe(links);
      const server = await serve(site, { cwd: project.cwd, port: 0, watch: false });
      afterTest(() => server.close());
      const tab = await newPage(browser);
      tab.on('response', (response) => response.status() >= 400 && tab.errors.push(response.url()));
      await tab.goto(new URL(base + path, server.url).href);
      await test(tab);
      assert.deepEqual(tab.errors, []);
    });
  }

  const toggle = (tab) => tab.locator('.language-toggle');
  const isOpen = (tab) => tab.locator('.language-dropdown').isVisible();
  const focused = (tab) => tab.evaluate(() => document.activeElement.dataset.lang ?? document.activeElement.className);
  const stored = (tab) => tab.evaluate(() => localStorage.getItem('preferredLanguage'));
  async function arrivesAt(tab, path, title) {
    await tab.waitForURL((url) => decodeURI(url.pathname) === path);
    assert.equal(await tab.locator('h1').textContent(), title);
  }
  async function choose(tab, name) {
    await toggle(tab).click();
    await tab.getByRole('link', { name }).click();
  }

  for (const [engine, base] of [
    ['Handlebars', '/'],
    ['Handlebars', '/blog/'],
    ['Nunjucks', '/blog/'],
    ['a Nunjucks macro', '/'],
  ]) {
    const setting = { files: LAYOUTS[engine], base };

    inBrowser(
      `keeps the query, and says what is not translated, in ${engine} under ${base}`,
      'blog/?q=a',
      setting,
      async (tab) => {
        const said = await tab.locator('.language-dropdown a').allTextContents();
        assert.deepEqual(said, ['English', 'Deutsch', `${FRENCH} not translated`]);
        await tab.evaluate(() => history.replaceState(null, '', '?q=ebb+%26+flood'));
        await choose(tab, 'Deutsch');
        await arrivesAt(tab, `${base}de/blog/`, 'Tagebuch');
        assert.equal(new URL(tab.url()).search, '?q=ebb+%26+flood');
        await choose(tab, FRENCH);
        await arrivesAt(tab, `${base}not-found/`, 'Not found');
        assert.equal(new URL(tab.url()).search, '');
      },
    );

    inBrowser(
      `leads to the same page, else to fallbackUrl, in ${engine} under ${base}`,
      'about/',
      setting,
      async (tab) => {
        assert.ok(await tab.locator('header .language-toggle svg').isVisible());
        assert.equal(await isOpen(tab), false);
        await choose(tab, 'Deutsch');
        await arrivesAt(tab, `${base}de/about/`, 'Über uns');
        assert.equal(await stored(tab), 'de');
        assert.equal(await toggle(tab).getAttribute('aria-label'), 'Sprache');
        assert.equal(await tab.locator('[aria-current]').textContent(), 'Deutsch');
        await choose(tab, FRENCH);
        await arrivesAt(tab, `${base}fr/à propos/`, 'À propos');
        await choose(tab, 'English');
        await arrivesAt(tab, `${base}about/`, 'About us');
        await tab.getByRole('link', { name: 'Blog' }).click();
        await arrivesAt(tab, `${base}blog/`, 'Blog');
        await choose(tab, FRENCH);
        await arrivesAt(tab, `${base}not-found/`, 'Not found');
        assert.equal(await stored(tab), 'fr');
      },
    );

    inBrowser(
      `has hreflang tags, and links that stay in the language, in ${engine} under ${base}`,
      'de/about/',
      setting,
      async (tab) => {
        const tags = await tab
          .locator('link[hreflang]')
          .evaluateAll((all) => all.map((tag) => `${tag.hreflang} ${decodeURI(tag.href)}`));
        const root = `https://example.com${base}`;
        assert.deepEqual(tags, [
          `en ${root}about/`,
          `de ${root}de/about/`,
          `fr ${root}fr/à propos/`,
          `x-default ${root}about/`,
        ]);
        await tab.getByRole('link', { name: 'Blog' }).click();
        await arrivesAt(tab, `${base}de/blog/`, 'Tagebuch');
      },
    );
  }

  inBrowser('works by keyboard', 'about/', {}, async (tab) => {
    const press = async (key) => {
      await tab.keyboard.press(key);
      return [await focused(tab), await isOpen(tab)];
    };
    assert.deepEqual(await press('Tab'), ['language-toggle', false]);
    assert.deepEqual(await press('Enter'), ['language-toggle', true]);
    assert.deepEqual(await press('Tab'), ['en', true]);
    assert.deepEqual(await press('Escape'), ['language-toggle', false]);
    assert.deepEqual(await press('ArrowUp'), ['fr', true]);
    assert.deepEqual(await press('ArrowDown'), ['en', true]);
    assert.deepEqual(await press('End'), ['fr', true]);
    assert.deepEqual(await press('Tab'), ['', false]);
    assert.deepEqual(await press('Shift+Tab'), ['language-toggle', false]);
    assert.deepEqual(await press('ArrowDown'), ['en', true]);
    assert.deepEqual(await press('ArrowDown'), ['de', true]);
    await tab.keyboard.press('Enter');
    await arrivesAt(tab, '/de/about/', 'Über uns');
    assert.equal(await stored(tab), 'de');
  });

  inBrowser('closes on a click outside', '', {}, async (tab) => {
    await toggle(tab).click();
    assert.equal(await isOpen(tab), true);
    await tab.mouse.click(600, 400);
    assert.equal(await isOpen(tab), false);
  });

  inBrowser('works without scripts', '', { browser: { javaScriptEnabled: false } }, async (tab) => {
    await choose(tab, 'Deutsch');
    await arrivesAt(tab, '/de/', 'Start');
  });

  inBrowser('works where storage is blocked', '', {}, async (tab) => {
    await tab.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new Error('Blocked');
      };
    });
    await choose(tab, 'Deutsch');
    await arrivesAt(tab, '/de/', 'Start');
  });

  const addAndEdit = async (project) => {
    assert.equal((await project.cli(['add', 'language-switcher'])).code, 0);
    const file = 'layouts/components/_partials/language-switcher/language-switcher.css';
    project.write({ [file]: `${project.read(file)}.language-toggle { color: rgb(1 2 3) }` });
  };
  const copied = { files: { ...LAYOUTS.Handlebars, 'Brocfile.js': '' }, prepare: addAndEdit };
  inBrowser('works as an edited copy from brocsmith add', '', copied, async (tab) => {
    assert.equal(await toggle(tab).evaluate((element) => getComputedStyle(element).color), 'rgb(1, 2, 3)');
    await choose(tab, 'Deutsch');
    await arrivesAt(tab, '/de/', 'Start');
    assert.equal(await stored(tab), 'de');
  });

  for (const [colorScheme, surface] of [
    ['light', /255, 255, 255/],
    ['dark', /\(\d\d?, \d\d?, \d\d?\)/],
  ]) {
    const browser = { colorScheme, viewport: { width: 320, height: 480 } };
    inBrowser(`is in view and accessible on a ${colorScheme} phone`, '', { browser }, async (tab) => {
      await toggle(tab).click();
      await tab.waitForFunction(() => document.querySelector('.language-dropdown').getBoundingClientRect().left >= 0);
      assert.match(
        await tab.locator('.language-dropdown').evaluate((menu) => getComputedStyle(menu).backgroundColor),
        surface,
      );
      await tab.addScriptTag({ path: AXE });
      // The layout paints no background, and axe would take a dark canvas for white.
      await tab.addStyleTag({ content: 'html { background: Canvas }' });
      const violations = await tab.evaluate(async () => (await globalThis.axe.run()).violations.map(({ id }) => id));
      assert.deepEqual(violations, []);
    });
  }
});
