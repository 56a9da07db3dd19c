// Builds of the benchmark blog through the command line, beside its peers.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { inTurn, measure } from './measure.js';
import { compare, memory } from './report.js';
import { clean } from './workshop.js';

/** Metalsmith takes minutes for more posts than this, so it then runs once. */
const METALSMITH_MEDIAN_UP_TO = 2000;

/** The words and links of each page, which is what all four tools must agree on. */
function pagesIn(folder) {
  const paths = fs.readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.html'));
  const essence = (html) =>
    html
      .replace(/<a [^>]*?href="([^"]*)"[^>]*>/g, ' $1 ')
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ')
      .trim();
  // Hugo is set up without index.md, so its index has another <title>.
  const textOf = (path) =>
    fs.readFileSync(join(folder, path), 'utf8').replace(path === 'index.html' ? /<title>.*<\/title>/ : /^/, '');
  return new Map(paths.map((path) => [path, essence(textOf(path))]));
}

function checkSamePages(site, posts, peers) {
  const ours = pagesIn(join(site, 'dist'));
  assert.equal(ours.size, posts + 1);
  for (const [name, { output }] of peers) {
    const theirs = pagesIn(join(site, output));
    assert.equal(theirs.size, ours.size, `${name} wrote another number of pages.`);
    for (const [path, text] of ours) assert.equal(text, theirs.get(path), `${name} wrote another ${path}.`);
  }
}

export function build(workshop, site, expected) {
  const result = measure(workshop.build, site);
  assert.match(result.stdout, new RegExp(` ${expected} written`));
  return result;
}

export function buildClean(workshop, site, pages) {
  clean(site);
  return build(workshop, site, pages);
}

function contenders(workshop, site, posts, skipped) {
  const peers = Object.entries(workshop.peersFor(site)).filter(
    ([name, peer]) => peer && !skipped.includes(name.toLowerCase()),
  );
  const all = { clean: () => buildClean(workshop, site, posts + 1) };
  for (const [name, { command, output }] of peers) {
    all[name] = (round) => {
      if (name === 'Metalsmith' && posts > METALSMITH_MEDIAN_UP_TO && round > 0) return undefined;
      fs.removeSync(join(site, output));
      return measure(command, site);
    };
  }
  return { peers, all };
}

export function smallBlog(workshop, { runs, without }) {
  const site = workshop.blog(1000);
  const { peers, all } = contenders(workshop, site, 1000, without);
  const { clean: ours, Hugo, Eleventy, Metalsmith } = inTurn(runs, all);
  checkSamePages(site, 1000, peers);
  compare('Clean build, 1,000 posts', ours.ms, 'Eleventy', Eleventy?.ms, 0.6);
  compare('Clean build, 1,000 posts', ours.ms, 'Hugo', Hugo?.ms);
  compare('Clean build, 1,000 posts', ours.ms, 'Metalsmith', Metalsmith?.ms);
}

export function largeBlog(workshop, { runs, without }) {
  const site = workshop.blog(10_000);
  const copy = `${site}-checkout`;
  const post = join(site, 'src', 'posts', 'post-5000.md');
  const text = fs.readFileSync(post, 'utf8');
  const { peers, all } = contenders(workshop, site, 10_000, without);
  const {
    clean: ours,
    unchanged,
    edited,
    checkout,
    Hugo,
    Eleventy,
    Metalsmith,
  } = inTurn(runs, {
    ...all,
    unchanged: () => build(workshop, site, 0),
    checkout() {
      fs.removeSync(copy);
      for (const name of ['src', 'layouts', 'Brocfile.ts', '.brocsmith'])
        fs.copySync(join(site, name), join(copy, name));
      return build(workshop, copy, 10_001);
    },
    edited() {
      fs.writeFileSync(post, `${text}\nOne more line.\n`);
      const result = build(workshop, site, 1);
      fs.writeFileSync(post, text);
      build(workshop, site, 1);
      return result;
    },
  });
  fs.removeSync(copy);
  checkSamePages(site, 10_000, peers);
  compare('Clean build, 10,000 posts', ours.ms, 'Hugo', Hugo?.ms, 0.85);
  compare('Clean build, 10,000 posts', ours.ms, 'Eleventy', Eleventy?.ms, 0.65);
  compare('Clean build, 10,000 posts', ours.ms, 'Metalsmith, one run', Metalsmith?.ms);
  compare('Peak memory of that build', ours.mb, 'Eleventy', Eleventy?.mb, 0.75, memory);
  compare('New process, nothing changed', unchanged.ms, "Hugo's clean build", Hugo?.ms, 0.1);
  compare('New process, one body edited', edited.ms, "Hugo's clean build", Hugo?.ms, 0.15);
  compare('Fresh checkout, cache restored', checkout.ms, "Hugo's clean build", Hugo?.ms, 0.45);
}

export function hugeBlog(workshop, { runs }) {
  const [large, huge] = [workshop.blog(10_000), workshop.blog(100_000)];
  const results = inTurn(Math.min(runs, 3), {
    large: () => buildClean(workshop, large, 10_001),
    huge: () => buildClean(workshop, huge, 100_001),
  });
  clean(huge);
  compare('Clean build, 100,000 posts', results.huge.ms, 'ours at 10,000', results.large.ms, 12);
}
