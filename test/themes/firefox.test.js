import assert from 'node:assert/strict';
import { serve } from 'brocsmith';
import { blog, docs } from 'brocsmith/themes';
import { findFirefox, openFirefox } from '../support/firefox.js';
import { afterTest, Project, page } from '../support/project.js';
import { eventually } from '../support/server.js';

const FILES = {
  'src/README.md': '# Harbour',
  'src/blog/knots.md': page({ title: 'Knots', date: '2026-01-05' }, `A bowline holds. ${'x'.repeat(120)}\n\n## More`),
};

function look() {
  const { document, getComputedStyle } = globalThis;
  const { scrollWidth, clientWidth } = document.documentElement;
  return {
    heading: document.querySelector('h1').textContent,
    accent: getComputedStyle(document.querySelector('.skip')).color,
    scrollsSideways: scrollWidth > clientWidth,
  };
}

function searchFromHeader(word) {
  const { document } = globalThis;
  document.querySelector('.search-icon-toggle').click();
  const field = document.querySelector('dialog[open] input');
  field.value = word;
  // After the answer to this call has left the page.
  setTimeout(() => field.form.requestSubmit(), 100);
}

const results = () =>
  [...globalThis.document.querySelectorAll('main .search-result-title')].map((each) => each.textContent);

describe('the themes in Firefox', () => {
  it('show a styled page at either width, and search from the header', async function () {
    if (findFirefox() === undefined) this.skip();
    const tab = await openFirefox();
    for (const theme of [blog, docs]) {
      const site = theme({ accent: '#8a2d55', highlight: false, env: 'development' });
      const server = await serve(site, { cwd: new Project(FILES).cwd, port: 0, host: '127.0.0.1', watch: false });
      afterTest(() => server.close());
      for (const width of [320, 1280]) {
        await tab.resize(width);
        await tab.goto(`${server.url}blog/knots/`);
        assert.deepEqual(await tab.evaluate(look), {
          heading: 'Knots',
          accent: 'rgb(138, 45, 85)',
          scrollsSideways: false,
        });
      }
      await tab.evaluate(searchFromHeader, 'bowline');
      await eventually(async () => assert.deepEqual(await tab.evaluate(results), ['Knots']));
    }
    assert.deepEqual(tab.errors, []);
  });
});
