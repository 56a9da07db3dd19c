/** How fast and how well the search components find things in a real blog. */
import { gzipSync } from 'node:zlib';
import { merge, metal, serve } from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';
import Fuse from 'fuse.js';
import { findBrowser, launchBrowser } from '../support/browser.js';
import { cleanUp, Project, page } from '../support/project.js';
import { LAYOUTS, loadSearcher, searchSite } from '../support/search-site.js';

const PHRASES = 20;
const PHRASE_WORDS = 4;
const MAX_RESULTS = 50;

/** Draws a post, then four words in a row from its middle third, and keeps them if no other post has them so. */
function drawPhrases(entries, seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const texts = entries.map(({ content }) => content.toLowerCase());
  const drawn = new Map();
  for (let tries = 0; drawn.size < PHRASES; tries++) {
    if (tries > 10_000) throw new Error(`The blog has no ${PHRASES} posts with a phrase of their own.`);
    const { url, content } = entries[below(entries.length)];
    const words = content.split(' ');
    const third = Math.floor(words.length / 3);
    const start = third + below(third);
    const phrase = words.slice(start, start + PHRASE_WORDS).join(' ');
    const isOwn = texts.filter((text) => text.includes(phrase.toLowerCase())).length === 1;
    if (third >= PHRASE_WORDS && isOwn && !drawn.has(url)) drawn.set(url, phrase);
  }
  return [...drawn].map(([url, phrase]) => ({ url, phrase }));
}

const longestWord = (phrase) => (phrase.match(/\p{L}+/gu) ?? [phrase]).reduce((a, b) => (b.length > a.length ? b : a));

/** The phrase without the middle letter of its longest word. */
function mistyped(phrase) {
  const word = longestWord(phrase);
  return phrase.replace(word, word.slice(0, word.length >> 1) + word.slice((word.length >> 1) + 1));
}

function timed(action) {
  const start = performance.now();
  const value = action();
  return { value, ms: performance.now() - start };
}

/** The mean time of a query, for the components and for Fuse.js alone, taken in turns. */
function compare(queries, searcher, fuse) {
  let [ms, fuseMs] = [0, 0];
  for (const query of queries) {
    ms += timed(() => searcher.search(query, MAX_RESULTS)).ms / queries.length;
    fuseMs += timed(() => fuse.search(query, { limit: MAX_RESULTS })).ms / queries.length;
  }
  return { ms, fuseMs, ratio: ms / fuseMs };
}

/** The longest task of the thread that handled the keys, by the clock and by processor time, which other load leaves alone. */
function longestBlock(events) {
  const key = events.find(({ name, args }) => name === 'EventDispatch' && args.data.type === 'keydown');
  const tasks = events.filter(({ pid, tid, dur }) => pid === key.pid && tid === key.tid && dur !== undefined);
  const longest = (measure) => tasks.reduce((most, task) => Math.max(most, task[measure] ?? 0), 0) / 1000;
  return { longestBlockMs: longest('dur'), longestBlockCpuMs: longest('tdur') };
}

/** Types into a fresh search page, from before the index has loaded, and watches the page's own thread. */
async function typing(url, phrases) {
  const browser = await launchBrowser();
  try {
    const tab = await browser.newPage();
    await tab.goto(new URL('search/', url).href);
    await browser.startTracing(tab, { categories: ['toplevel', 'devtools.timeline'] });
    for (const { phrase } of phrases) {
      await tab.focus('.search-input');
      await tab.keyboard.press('ControlOrMeta+a');
      await tab.keyboard.type(phrase, { delay: 60 });
      const suffix = `?highlight=${encodeURIComponent(phrase)}`;
      const shows = (end) => document.querySelector('.search-result-title')?.getAttribute('href').endsWith(end);
      await tab.waitForFunction(shows, suffix);
    }
    return longestBlock(JSON.parse(await browser.stopTracing()).traceEvents);
  } finally {
    await browser.close();
  }
}

/**
 * Builds the Markdown in `folder` into a site with a search page. Resolves to:
 * - `phraseQuery`, `wordQuery`: `{ ms, fuseMs, ratio }`. The peer is Fuse.js over the same entries with the same options,
 *   and `ignoreLocation`, without which it looks at the first few words of a page only;
 * - `hits`, `hitsWithTypo`: for how many of the `phrases` the right post is among the first three results;
 * - `typing`: `{ longestBlockMs, longestBlockCpuMs }` while five phrases are typed. Absent without a browser;
 * - `prepareMs`: what the worker spends on the index before its first answer;
 * - `pages`, `bytesPer1000Pages`, `gzipBytesPer1000Pages`.
 */
export async function searchBenchmark({ folder, seed = 1 }) {
  const project = new Project({
    'layouts/page.hbs': LAYOUTS.hbs,
    'src/search.md': page({
      title: 'Search',
      sections: [{ sectionType: 'search-only', settings: { maxResults: MAX_RESULTS } }],
    }),
  });
  const posts = metal(frontMatter(folder), (_files, ctx) => ctx.each('**', () => ({ meta: { layout: undefined } })));
  const server = await serve(searchSite(merge([posts, 'src'])), { cwd: project.cwd, port: 0, watch: false });
  try {
    const json = await (await fetch(new URL('search-index.json', server.url))).text();
    const Searcher = await loadSearcher();
    const { value: searcher, ms: prepareMs } = timed(() => new Searcher(JSON.parse(json)));
    const { entries, config } = JSON.parse(json);
    const fuse = new Fuse(entries, { ...config.fuseOptions, ignoreLocation: true });
    const drawn = drawPhrases(entries, seed);
    const phrases = drawn.map(({ phrase }) => phrase);
    const hitsFor = (change) =>
      drawn.filter(({ url, phrase }) => searcher.search(change(phrase), 3).results.some((each) => each.url === url))
        .length;
    const per1000 = (bytes) => Math.round((bytes * 1000) / entries.length);
    return {
      pages: entries.length,
      phraseQuery: compare(phrases, searcher, fuse),
      wordQuery: compare(phrases.map(longestWord), searcher, fuse),
      phrases: PHRASES,
      hits: hitsFor((phrase) => phrase),
      hitsWithTypo: hitsFor(mistyped),
      typing: findBrowser() && (await typing(server.url, drawn.slice(0, 5))),
      prepareMs,
      bytesPer1000Pages: per1000(Buffer.byteLength(json)),
      gzipBytesPer1000Pages: per1000(gzipSync(json).length),
    };
  } finally {
    await server.close();
    await cleanUp();
  }
}
