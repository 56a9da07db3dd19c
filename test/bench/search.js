/** How fast and how well the search components find things in a real blog. */
import { gzipSync } from 'node:zlib';
import { merge, metal, serve } from 'brocsmith';
import { frontMatter } from 'brocsmith/nodes';
import Fuse from 'fuse.js';
import { findBrowser } from '../support/browser.js';
import { cleanUp, Project, page } from '../support/project.js';
import { LAYOUTS, loadIndex, searchSite } from '../support/search-site.js';
import { drawPhrases } from './search-queries.js';
import { typing } from './search-visitor.js';

const PHRASES = 20;
const MAX_RESULTS = 50;

const longestWord = (phrase) => (phrase.match(/\p{L}+/gu) ?? [phrase]).reduce((a, b) => (b.length > a.length ? b : a));

async function timed(action) {
  const start = performance.now();
  const value = await action();
  return { value, ms: performance.now() - start };
}

/** The mean time of a query, for the components and for Fuse.js alone, taken in turns. */
async function compare(queries, searcher, fuse) {
  let [ms, fuseMs] = [0, 0];
  for (const query of queries) {
    ms += (await timed(() => searcher.search(query, MAX_RESULTS))).ms / queries.length;
    fuseMs += (await timed(() => fuse.search(query, { limit: MAX_RESULTS }))).ms / queries.length;
  }
  return { ms, fuseMs, ratio: ms / fuseMs };
}

/**
 * Builds the Markdown in `folder` into a site with a search page. Resolves to:
 * - `phraseQuery`, `wordQuery`: `{ ms, fuseMs, ratio }`. The peer is Fuse.js over the same entries with the same options,
 *   and `ignoreLocation`, without which it looks at the first few words of a page only;
 * - `hits`: for how many of the `phrases` the right post is among the first three results;
 * - `typing`: `{ longestBlockMs, longestBlockCpuMs }` while five phrases are typed. Absent without a browser;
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
    const address = new URL('search-index.json', server.url).href;
    const json = await (await fetch(address)).text();
    const searcher = await loadIndex(address, '', fetch);
    const { entries, config } = JSON.parse(json);
    const fuse = new Fuse(entries, { ...config.fuseOptions, ignoreLocation: true });
    const drawn = drawPhrases(entries, PHRASES, seed);
    const phrases = drawn.map(({ query }) => query);
    const found = await Promise.all(phrases.map((phrase) => searcher.search(phrase, 3)));
    const hits = drawn.filter(({ url }, i) =>
      found[i].results.some((each) => new URL(each.url).pathname === url),
    ).length;
    const per1000 = (bytes) => Math.round((bytes * 1000) / entries.length);
    return {
      pages: entries.length,
      phraseQuery: await compare(phrases, searcher, fuse),
      wordQuery: await compare(phrases.map(longestWord), searcher, fuse),
      phrases: PHRASES,
      hits,
      typing: findBrowser() && (await typing(`${server.url}search/`, phrases.slice(0, 5))),
      bytesPer1000Pages: per1000(Buffer.byteLength(json)),
      gzipBytesPer1000Pages: per1000(gzipSync(json).length),
    };
  } finally {
    await server.close();
    await cleanUp();
  }
}
