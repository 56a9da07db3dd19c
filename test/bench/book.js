// The docs theme beside the blog theme. Both have the same pages, a fifth of --posts, and the book lists all on each.
import assert from 'node:assert/strict';
import { bodyEdits } from './edits.js';
import { median } from './measure.js';
import { MEASUREMENTS } from './measurements.js';
import { compare, memory, time } from './report.js';
import { timeServer } from './serve.js';
import { Site } from './sites.js';

/** The edits whose median is one run in new processes. */
const EDITS = 5;

export async function bookRows(tools, { posts, runs, edits }) {
  const sites = ['book', 'starter'].map((kind) => new Site(tools, kind, Math.round(posts / 5)));
  const [book] = sites;
  const report = (what, samples, target, show = time) => {
    const [ours, theirs] = sites.map((_, site) => samples.map((pair) => pair[site]));
    compare(`Book of ${book.posts} pages, ${what}`, ours, 'the blog theme', theirs, target, show);
  };

  const clean = sites.map((site) => site.build());
  const [sidebar] = /<nav class="sidebar".*?<\/nav>/s.exec(book.read(`dist/${book.section}/post-1/index.html`));
  assert.equal(sidebar.match(/<a /g).length, book.posts);
  report('clean', [clean.map(({ ms }) => ms)], 1.2);
  report('peak memory', [clean.map(({ mb }) => mb)], undefined, memory);

  // The two take turns, so that a slow spell of the machine hits them alike.
  const bodies = Array.from({ length: runs }, () => {
    const pairs = Array.from({ length: EDITS }, () => sites.map((site) => MEASUREMENTS.body(site).ms));
    return sites.map((_, site) => median(pairs.map((pair) => pair[site])));
  });
  report('new process, one body edited', bodies, 1.09);

  const served = [];
  for (const site of sites) served.push(median((await timeServer(site, bodyEdits(site, edits))).saves));
  report('from a save to the page', [served], 0.91);
}
