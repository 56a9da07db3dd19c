// The rows of the benchmark, and their targets at 10,000 posts. `ours` and `theirs` name a site and a measurement.
import { bookRows } from './book.js';
import { imageRows } from './images.js';
import { largeAssets, manyFiles, serverMemory } from './limits.js';
import { searchInBlog, searchInManual } from './search-rows.js';
import { fullSite } from './search-shards.js';

const row = (work, ours, peer, theirs, target, unit = 'ms') => ({ work, ours, peer, theirs, target, unit });
const onFull = (work, ours, target) => row(work, ours, "Hugo's clean build", 'full Hugo', target);
const onBare = (work, ours, target) => row(work, ours, "Hugo's clean build", 'bare Hugo', target);
const WATCH = "Hugo's watch mode";

/** The groups whose figures the manual gives as ranges. The others run once, so that all of them take half an hour. */
export const RUNS = { main: 3, blog: 3 };

export const GROUPS = {
  main: {
    clean: onFull('Full site, clean', 'full clean', 1.7),
    'clean-eleventy': row('Full site, clean', 'full clean', 'Eleventy', 'full Eleventy'),
    unchanged: onFull('New process, nothing changed', 'full unchanged', 0.1),
    body: onFull('New process, one body edited', 'full body', 0.2),
    stylesheet: onFull('New process, the stylesheet edited', 'full stylesheet', 0.12),
    newest: onFull('New process, a new newest post', 'full newest', 0.8),
    server: row('Server, from saving a body to the page', 'full server', WATCH, 'full hugoWatch', 0.15),
    memory: row('Peak memory of a clean build', 'full clean', 'Hugo', 'full Hugo', 0.5, 'mb'),
    'memory-eleventy': row('Peak memory of a clean build', 'full clean', 'Eleventy', 'full Eleventy', undefined, 'mb'),
    state: row('Size of `.brocsmith/`', 'full state', 'the output', 'full output', 0.6, 'mb'),
    starter: onFull('Starter, clean', 'starter clean', 3),
    'starter-body': onFull('Starter, one body edited', 'starter body', 0.25),
    bare: onBare('Bare blog, clean', 'bare clean', 0.85),
  },
  blog: {
    eleventy: row('Bare blog, clean', 'bare clean', 'Eleventy', 'bare Eleventy', 0.65),
    metalsmith: row('Bare blog, clean', 'bare clean', 'Metalsmith', 'bare Metalsmith'),
    'bare-memory': row('Bare blog, peak memory', 'bare clean', 'Eleventy', 'bare Eleventy', 0.75, 'mb'),
    'bare-unchanged': onBare('Bare blog, nothing changed', 'bare unchanged', 0.1),
    'bare-body': onBare('Bare blog, one body edited', 'bare body', 0.15),
    checkout: onBare('Bare blog, fresh checkout with the cache', 'bare checkout', 0.45),
    'bare-server': row('Bare blog, from a save to the page', 'bare server', WATCH, 'bare hugoWatch', 0.2),
    small: row('A tenth of the bare blog, clean', 'small clean', 'Eleventy', 'small Eleventy', 0.6),
    'small-hugo': row('A tenth of the bare blog, clean', 'small clean', 'Hugo', 'small Hugo'),
    'small-metalsmith': row('A tenth of the bare blog, clean', 'small clean', 'Metalsmith', 'small Metalsmith'),
  },
  growth: {
    'server-growth': row('Bare blog, from a save to the page', 'bare server', 'a tenth of it', 'small server', 2),
    huge: row('Ten times the bare blog, clean', 'huge clean', 'the bare blog', 'bare clean', 12),
    pipeline: row('Whole pipeline, clean', 'pipeline clean', 'a tenth of it', 'smallPipeline clean', 12),
    'pipeline-server': row(
      'Whole pipeline, from a save to the page',
      'pipeline server',
      'its clean build',
      'pipeline clean',
      0.1,
    ),
  },
  // These report for themselves.
  limits: { leaks: serverMemory, assets: largeAssets, files: manyFiles },
  search: { 'search-blog': searchInBlog, 'search-manual': searchInManual, 'search-full': fullSite },
  images: { images: imageRows },
  book: { book: bookRows },
};
