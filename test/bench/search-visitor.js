/** A visitor in Chromium, who searches a site with the shipped components and with Pagefind. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fs from 'fs-extra';
import { lookup } from 'mime-types';
import { launchBrowser } from '../support/browser.js';

/** Serves plain files from the first of `folders` that has them, and counts what is sent, apart from pages and styles. */
export async function countingServer(folders) {
  const sent = { gzip: 0, plain: 0, files: 0 };
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname).replace(/\/$/, '/index.html');
    const file = folders.map((folder) => join(folder, path)).find((each) => fs.existsSync(each));
    if (file === undefined) return void response.writeHead(404).end();
    const bytes = fs.readFileSync(file);
    if (!/\.(html|css)$/.test(path)) {
      // Pagefind's files are compressed already, and a host would not make them larger.
      const gzip = Math.min(bytes.length, gzipSync(bytes).length);
      sent.gzip += gzip;
      sent.plain += /\.(js|json|txt)$/.test(path) ? gzip : bytes.length;
      sent.files++;
    }
    response.writeHead(200, { 'content-type': lookup(path) || 'application/octet-stream' }).end(bytes);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    /** What was sent during `action`. `plain` is for a host that compresses only text. */
    async during(action) {
      Object.assign(sent, { gzip: 0, plain: 0, files: 0 });
      await action();
      return { ...sent };
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** Each gives the links of the first ten results. The search page must be set to show ten. */
export const SEARCHES = {
  async ours(tab, url, query) {
    if (tab.url().startsWith(url)) for (const text of ['', query]) await tab.locator('.search-input').fill(text);
    else await tab.goto(new URL(`find/?q=${encodeURIComponent(query)}`, url).href);
    await tab
      .locator('.site-search:is([data-state=none], [data-state=one], [data-state=many], [data-state=some])')
      .waitFor();
    return tab.locator('.search-result-title').evaluateAll((links) => links.map(({ href }) => href));
  },
  /** Its bare API, so the script of its interface is not counted against it. */
  async pagefind(tab, url, query, count = 10) {
    if (!tab.url().endsWith('/bare.html')) await tab.goto(new URL('bare.html', url).href);
    return tab.evaluate(
      async ([text, most]) => {
        const pagefind = await import('/pagefind/pagefind.js');
        const { results } = await pagefind.search(text);
        const shown = await Promise.all(results.slice(0, most).map((result) => result.data()));
        // Of a page's sections, the one whose heading is the query stands for it, or else the one with the most matches.
        const worth = ({ title, locations }) => (title === text ? Infinity : locations.length);
        const linkOf = (each) => each.sub_results.toSorted((a, b) => worth(b) - worth(a))[0] ?? each;
        return shown.map((each) => new URL(linkOf(each).url, location).href);
      },
      [query, count],
    );
  },
};

/** Opens a link, and tells whether a heading with that text is on screen once the page has come to rest. */
export async function showsHeading(tab, link, text) {
  // A link to the page that is open would only scroll it.
  if (new URL(link).pathname === new URL(tab.url()).pathname) await tab.goto('about:blank');
  await tab.goto(link);
  return tab.evaluate(async (wanted) => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    return [...document.querySelectorAll('h1, h2, h3, h4, h5, h6')].some((heading) => {
      const { top, bottom } = heading.getBoundingClientRect();
      return heading.textContent.replace(/\s+/g, ' ').trim() === wanted && top > -1 && bottom <= innerHeight;
    });
  }, text);
}

/** The longest task of the thread that handled the keys, by the clock and by processor time, which other load leaves alone. */
function longestBlock(events) {
  const key = events.find(({ name, args }) => name === 'EventDispatch' && args.data.type === 'keydown');
  const tasks = events.filter(({ pid, tid, dur }) => pid === key.pid && tid === key.tid && dur !== undefined);
  const longest = (measure) => tasks.reduce((most, task) => Math.max(most, task[measure] ?? 0), 0) / 1000;
  return { longestBlockMs: longest('dur'), longestBlockCpuMs: longest('tdur') };
}

/** Types into a fresh search page, from before the index has loaded, and watches the page's own thread. */
export async function typing(address, phrases) {
  const browser = await launchBrowser();
  try {
    const tab = await browser.newPage();
    await tab.goto(address);
    await browser.startTracing(tab, { categories: ['toplevel', 'devtools.timeline'] });
    for (const phrase of phrases) {
      await tab.focus('.search-input');
      await tab.keyboard.press('ControlOrMeta+a');
      await tab.keyboard.type(phrase, { delay: 60 });
      const shows = (text) => {
        const link = document.querySelector('.search-result-title');
        return link && new URL(link.href).searchParams.get('highlight') === text;
      };
      await tab.waitForFunction(shows, phrase);
    }
    return longestBlock(JSON.parse(await browser.stopTracing()).traceEvents);
  } finally {
    await browser.close();
  }
}
