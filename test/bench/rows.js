// The rows of the benchmark, and their targets at 10,000 posts. `ours` and `theirs` name a site and a measurement,
// and several that are joined by " + " are added. `unit` is the figure of theirs and ours that is compared.
import { bookRows } from './book.js';
import { cardRows } from './cards.js';
import { imageRows } from './images.js';
import { buildTreeRows } from './library.js';
import { largeAssets, manyFiles, serverMemory } from './limits.js';
import { searchInBlog, searchInManual } from './search-rows.js';
import { fullSite } from './search-shards.js';

const row = (work, ours, peer, theirs, target, unit = 'ms') => ({ work, ours, peer, theirs, target, unit });
const onFull = (work, ours, target) => row(work, ours, "Hugo's clean build", 'full Hugo', target);
const onBare = (work, ours, target) => row(work, ours, "Hugo's clean build", 'bare Hugo', target);
const served = (work, site, unit, target) =>
  row(work, `${site} serve`, "Hugo's server", 'full Hugo serve', target, unit);

/** The groups that run by default. */
export const MAIN = ['serve', 'build', 'prose', 'library'];

/** The other groups run once. */
export const RUNS = { serve: 5, build: 5, prose: 5, library: 5, full: 3, blog: 3, peers: 3 };

export const GROUPS = {
  serve: {
    'serve-layout': served('From saving a layout to the page', 'full', 'layout', 0.5),
    'serve-newest': served('From saving a new newest post to the home page', 'full', 'newest', 0.5),
    'serve-body': served('From saving a body to the page', 'full', 'body', 0.1),
    'serve-start': served('From a start without a cache to the home page', 'full', 'start', 0.3),
    'theme-layout': served('Blog theme, from saving a layout to the page', 'starter', 'layout', 1),
    'theme-newest': served('Blog theme, from saving a new newest post to the home page', 'starter', 'newest', 1),
  },
  build: {
    clean: onFull('Full site, clean', 'full clean', 1.2),
    layout: onFull('After an edit to the base layout', 'full layout', 0.9),
    newest: onFull('After a new newest post', 'full newest', 0.45),
    body: onFull('After an edit to a body', 'full body', 0.15),
    unchanged: onFull('After no edit', 'full unchanged', 0.1),
    memory: row('Peak memory of a clean build', 'full clean', 'Hugo', 'full Hugo', 0.6, 'mb'),
    state: row('Size of `.brocsmith/`', 'full state', 'the output', 'full output', 0.8, 'mb'),
  },
  prose: {
    real: row('Full site with real prose, clean', 'real clean', 'Hugo', 'real Hugo', 2.1),
    pagefind: row(
      'Full site with real prose, clean',
      'real clean',
      'Hugo, then Pagefind',
      'real Hugo + real Pagefind',
      0.6,
    ),
    'real-state': row('Real prose, size of `.brocsmith/`', 'real state', 'the output', 'real output', 0.8, 'mb'),
    production: row('Blog theme with real prose, for production', 'published clean', 'Hugo', 'highlighted Hugo', 4.5),
  },
  library: { 'build-tree': buildTreeRows },

  // From here on nothing may get slower: a row's bound is the figure of version 0.2, or the worst of its three runs.
  full: {
    'clean-eleventy': row('Full site, clean', 'full clean', 'Eleventy', 'full Eleventy', 0.85),
    'memory-eleventy': row('Peak memory of a clean build', 'full clean', 'Eleventy', 'full Eleventy', 1.15, 'mb'),
    stylesheet: onFull('After an edit to the stylesheet', 'full stylesheet', 0.124),
    starter: onFull('Blog theme for development, clean', 'starter clean', 5.1),
    'starter-body': onFull('Blog theme for development, one body edited', 'starter body', 0.21),
  },
  blog: {
    bare: onBare('Bare blog, clean', 'bare clean', 1.05),
    metalsmith: row('Bare blog, clean', 'bare clean', 'Metalsmith', 'bare Metalsmith', 0.05),
    'bare-unchanged': onBare('Bare blog, nothing changed', 'bare unchanged', 0.08),
    'bare-body': onBare('Bare blog, one body edited', 'bare body', 0.13),
    checkout: onBare('Bare blog, fresh checkout with the cache', 'bare checkout', 0.4),
    'bare-server': row('Bare blog, from a save to the page', 'bare saves', "Hugo's watch mode", 'bare watch', 0.04),
    small: row('A tenth of the bare blog, clean', 'small clean', 'Eleventy', 'small Eleventy', 0.7),
    'small-hugo': row('A tenth of the bare blog, clean', 'small clean', 'Hugo', 'small Hugo', 1.9),
    'small-metalsmith': row('A tenth of the bare blog, clean', 'small clean', 'Metalsmith', 'small Metalsmith', 0.38),
  },
  peers: {
    eleventy: row('Bare blog, clean', 'bare clean', 'Eleventy', 'bare Eleventy', 0.36),
    'bare-memory': row('Bare blog, peak memory', 'bare clean', 'Eleventy', 'bare Eleventy', 0.61, 'mb'),
    astro: row('Bare blog, clean', 'bare clean', 'Astro', 'bare Astro'),
    'astro-body': row('Bare blog, one body edited', 'bare body', "Astro's incremental build", 'bare Astro body'),
  },
  growth: {
    'server-growth': row('Bare blog, from a save to the page', 'bare saves', 'a tenth of it', 'small saves', 0.93),
    huge: row('Ten times the bare blog, clean', 'huge clean', 'the bare blog', 'bare clean', 11.1),
    pipeline: row('Whole pipeline, clean', 'pipeline clean', 'a tenth of it', 'smallPipeline clean', 5.3),
    'pipeline-server': row(
      'Whole pipeline, from a save to the page',
      'pipeline saves',
      'its clean build',
      'pipeline clean',
      0.03,
    ),
  },
  // These report for themselves.
  limits: { leaks: serverMemory, assets: largeAssets, files: manyFiles },
  search: { 'search-blog': searchInBlog, 'search-manual': searchInManual, 'search-full': fullSite },
  images: { images: imageRows },
  book: { book: bookRows },
  cards: { cards: cardRows },
};
