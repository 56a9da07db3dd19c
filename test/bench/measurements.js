// All that is measured once in each run. Rows compare two of these, so one build by Hugo serves many rows.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { bodyEdit, bodyEdits, layoutEdit, newestPost, STYLESHEET_EDIT } from './edits.js';
import { measure, median } from './measure.js';
import { timeHugoWatch, timeServer } from './serve.js';

/** Metalsmith takes minutes for more posts than this, so it then runs once. */
const METALSMITH_EACH_RUN_UP_TO = 2000;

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

/** Measures `build` after an edit, which must show in the folder `output`. */
function afterEdit(site, { source, change, page, mark }, build, output) {
  site.edit(source, change);
  const result = build();
  const path = `${output}/${page}`.replace(/\/$/, '/index.html');
  assert.ok(site.read(path).includes(mark), `The edit of ${source} does not show in ${path}.`);
  return result;
}

const edited = (editOf) => (site) => afterEdit(site.built(), editOf(site), () => site.build(), 'dist');

function astroEdited(site) {
  if (!site.tools.has('Astro')) return undefined;
  const build = () => measure(site.tools.commandOf('Astro', site.folder), site.folder);
  // Its cache may be from before other edits.
  build();
  const result = afterEdit(site, bodyEdit(site), build, 'out-astro');
  assert.equal(
    result.stdout.match(/\((restored|cached)\)/g)?.length,
    site.posts - 1,
    'Astro rendered other posts too.',
  );
  return result;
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

/** One server gives four figures. The layout comes last, so that nothing waits for the longest rebuild. */
const serve = (peer) => async (site, settings) => {
  if (peer && !site.tools.has(peer)) return undefined;
  site.undoEdits();
  const layout = layoutEdit(site, peer && 'hugo/_default/baseof.html');
  const edits = [...bodyEdits(site, Math.ceil(settings.edits / settings.runs)), newestPost(site), layout];
  const { start, saves } = await timeServer(site, edits, { ...settings, hugo: site.tools.hugos[peer] });
  return { start, body: median(saves.slice(0, -2)), newest: saves.at(-2), layout: saves.at(-1) };
};

async function bodySaves(site, { edits }) {
  return { ms: median((await timeServer(site, bodyEdits(site, edits))).saves) };
}

async function hugoWatch(site, { edits }) {
  return site.tools.has('Hugo') ? { ms: median(await timeHugoWatch(site, bodyEdits(site, edits))) } : undefined;
}

/** Pagefind indexes what Hugo has written. */
function pagefind(site) {
  if (!site.tools.has('Hugo') || !site.tools.has('Pagefind')) return undefined;
  const result = measure(site.tools.commandOf('Pagefind'), site.folder);
  assert.match(result.stdout, new RegExp(`Indexed ${site.posts} pages`));
  return result;
}

/** For a figure that is the median of many saves already. */
const once = (measurement) => (site, settings) => (settings.run === 0 ? measurement(site, settings) : undefined);

/** Each takes a site. They run in this order: peers first, so that our first build is compared with theirs. */
export const MEASUREMENTS = {
  'Hugo-new': (site) => site.buildWith('Hugo-new'),
  Hugo: (site) => site.buildWith('Hugo'),
  Pagefind: pagefind,
  Eleventy: (site) => site.buildWith('Eleventy'),
  Astro: (site) => site.buildWith('Astro'),
  Metalsmith: (site, { run }) =>
    run > 0 && site.posts > METALSMITH_EACH_RUN_UP_TO ? undefined : site.buildWith('Metalsmith'),
  clean,
  state: (site) => ({ mb: megabytesIn(site.built().path('.brocsmith')) }),
  output: (site) => ({ mb: megabytesIn(site.built().path('dist')) }),
  unchanged,
  checkout,
  body: edited(bodyEdit),
  stylesheet: edited(() => STYLESHEET_EDIT),
  newest: edited(newestPost),
  layout: edited(layoutEdit),
  'Astro body': astroEdited,
  'Hugo-new serve': serve('Hugo-new'),
  'Hugo serve': serve('Hugo'),
  serve: serve(),
  saves: once(bodySaves),
  watch: once(hugoWatch),
};

/** Each site's kind, and its number of posts against the one that was asked for. */
export const SITES = {
  full: ['full', 1],
  starter: ['starter', 1],
  real: ['real', 0.3],
  highlighted: ['highlighted', 0.1],
  published: ['published', 0.1],
  bare: ['bare', 1],
  small: ['bare', 0.1],
  huge: ['bare', 10],
  pipeline: ['pipeline', 1],
  smallPipeline: ['pipeline', 0.1],
};
