// All that is measured once in each run. Rows compare two of these, so one build by Hugo serves many rows.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { measure, median } from './measure.js';
import { hugoSaveToOutput, saveToServed } from './serve.js';

/** Metalsmith takes minutes for more posts than this, so it then runs once. */
const METALSMITH_EACH_RUN_UP_TO = 2000;

const NEWEST = `---
title: The newest post
date: 2025-01-01T00:00:00Z
author: Bench
tags: [topic1, topic2, topic3]
layout: post
---

It moves every other post down the lists.
`;

function megabytesIn(folder) {
  const sizes = fs.readdirSync(folder, { recursive: true }).map((path) => fs.statSync(join(folder, path)));
  return sizes.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0) / 2 ** 20;
}

function clean(site) {
  site.clean();
  return site.build();
}

function unchanged(site) {
  const result = site.built().build();
  assert.equal(result.written, 0);
  return result;
}

/** A build after `text` was added to `source`, which must bring `mark` into the file `output`. */
function edited(site, source, text, output, mark) {
  site.built().append(source, text);
  const result = site.build();
  assert.ok(site.read(`dist/${output}`).includes(mark), `The edit of ${source} does not show in ${output}.`);
  return result;
}

function body(site) {
  const post = `${site.section}/post-${site.posts >> 1}`;
  return edited(site, `src/${post}.md`, '\nOne more line.\n', `${post}/index.html`, 'One more line.');
}

function checkout(site) {
  const copy = `${site.built().folder}-checkout`;
  fs.removeSync(copy);
  for (const name of ['src', 'layouts', 'Brocfile.ts', '.brocsmith']) fs.copySync(site.path(name), join(copy, name));
  const result = measure(site.tools.build, copy);
  assert.match(result.stdout, new RegExp(` ${site.posts + 1} written`));
  fs.removeSync(copy);
  return result;
}

async function server(site, { edits }) {
  site.built().forget();
  return { ms: median(await saveToServed({ site: site.folder, bin: site.tools.bin, edits })) };
}

async function hugoWatch(site, { edits }) {
  return site.tools.has('Hugo') ? { ms: median(await hugoSaveToOutput({ site: site.folder, edits })) } : undefined;
}

/** For a figure that is the median of many saves already. */
const once = (measurement) => (site, settings) => (settings.run === 0 ? measurement(site, settings) : undefined);

/** Each takes a site. They run in this order: peers first, so that our first build is compared with theirs. */
export const MEASUREMENTS = {
  Hugo: (site) => site.buildWith('Hugo'),
  Eleventy: (site) => site.buildWith('Eleventy'),
  Metalsmith: (site, { run }) =>
    run > 0 && site.posts > METALSMITH_EACH_RUN_UP_TO ? undefined : site.buildWith('Metalsmith'),
  clean,
  state: (site) => ({ mb: megabytesIn(site.built().path('.brocsmith')) }),
  output: (site) => ({ mb: megabytesIn(site.built().path('dist')) }),
  unchanged,
  checkout,
  body,
  stylesheet: (site) => edited(site, 'styles/main.css', '.added { margin: 0 }\n', 'main.css', '.added'),
  newest: (site) => edited(site, 'src/posts/post-new.md', NEWEST, 'index.html', 'The newest post'),
  server: once(server),
  hugoWatch: once(hugoWatch),
};

/** Each site's kind, and its number of posts against the one that was asked for. */
export const SITES = {
  full: ['full', 1],
  starter: ['starter', 1],
  bare: ['bare', 1],
  small: ['bare', 0.1],
  huge: ['bare', 10],
  pipeline: ['pipeline', 1],
  smallPipeline: ['pipeline', 0.1],
};
