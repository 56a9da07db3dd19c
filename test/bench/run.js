// npm run bench -- --help. docs/performance.md describes the method.
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { MEASUREMENTS, SITES } from './measurements.js';
import { compare, memory, printTable, time } from './report.js';
import { GROUPS } from './rows.js';
import { Site } from './sites.js';
import { Tools } from './tools.js';

const DEFAULTS = { only: 'main', runs: '3', posts: '10000', edits: '10', without: '' };
const USAGE = `npm run bench -- [flags]

  --only NAMES       Rows or groups of rows, with commas, or all. By default ${DEFAULTS.only}.
  --runs N           How often each row is measured. By default ${DEFAULTS.runs}.
  --posts N          The size of the sites, from 100. The targets are for the default, ${DEFAULTS.posts}.
  --edits N          The saves whose median is one run of a server. By default ${DEFAULTS.edits}.
  --without PEERS    Some of hugo, eleventy, metalsmith.
  --work FOLDER      A scratch folder to keep, so that sites and peers are made once.
  --checkout FOLDER  Another compiled checkout of brocsmith to measure.
  --pages FOLDER     Real Markdown pages, for the figures of search.

${Object.entries(GROUPS)
  .map(([group, rows]) => `  ${group}: ${Object.keys(rows).join(', ')}`)
  .join('\n')}`;

const ROWS = Object.assign({}, ...Object.values(GROUPS));

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

function readFlags() {
  const names = [...Object.keys(DEFAULTS), 'work', 'checkout', 'pages'];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
  try {
    return { ...DEFAULTS, ...parseArgs({ options: { ...options, help: { type: 'boolean' } } }).values };
  } catch (error) {
    return refuse(error.message);
  }
}

function settingsOf(flags) {
  const count = (name, least) =>
    /^\d+$/.test(flags[name]) && flags[name] >= least
      ? Number(flags[name])
      : refuse(`--${name} is a number from ${least}.`);
  const path = (name) => flags[name] && resolve(process.env.INIT_CWD ?? '.', flags[name]);
  const named = flags.only.split(',').flatMap((name) => {
    const group = name === 'all' ? ROWS : GROUPS[name];
    if (!group && !ROWS[name]) refuse(`There is no row "${name}".`);
    return group ? Object.keys(group) : name;
  });
  return {
    rows: Object.keys(ROWS).flatMap((name) => (named.includes(name) ? ROWS[name] : [])),
    runs: count('runs', 1),
    posts: count('posts', 100),
    edits: count('edits', 1),
    without: flags.without.toLowerCase().split(','),
    work: path('work'),
    checkout: path('checkout') ?? ROOT,
    pages: path('pages'),
  };
}

/** Each run takes every measurement once, so that a slow spell of the machine hits the tools alike. */
async function measureAll(samples, tools, settings) {
  const sites = {};
  for (let run = 0; run < settings.runs; run++) {
    for (const [name, [kind, scale]] of Object.entries(SITES)) {
      for (const [work, measurement] of Object.entries(MEASUREMENTS)) {
        const taken = samples.get(`${name} ${work}`);
        if (!taken) continue;
        sites[name] ??= new Site(tools, kind, Math.round(settings.posts * scale));
        const sample = await measurement(sites[name], { ...settings, run });
        taken.push(sample);
        const figures = [sample?.ms && time(sample.ms), sample?.mb && memory(sample.mb)].filter(Boolean);
        console.error(`run ${run + 1}: ${name} ${work}: ${figures.join(', ') || 'not run'}`);
      }
      sites[name]?.undoEdits();
    }
  }
}

async function compareAll(rows, tools, settings) {
  const samples = new Map(rows.flatMap(({ ours, theirs }) => [ours, theirs]).map((name) => [name, []]));
  try {
    await measureAll(samples, tools, settings);
  } finally {
    // What was measured before a failure is worth seeing.
    for (const { work, ours, peer, theirs, target, unit } of rows) {
      const figures = (name) => samples.get(name).map((sample) => sample?.[unit]);
      compare(work, figures(ours), peer, figures(theirs), target, unit === 'mb' ? memory : time);
    }
  }
}

const flags = readFlags();
if (flags.help) {
  console.log(USAGE);
  process.exit(0);
}
const settings = settingsOf(flags);
const tools = new Tools(settings.work ?? fs.mkdtempSync(join(tmpdir(), 'brocsmith-bench-')), settings.without);
if (settings.work && fs.existsSync(tools.folder) && fs.readdirSync(tools.folder).length > 0) {
  if (!fs.existsSync(join(tools.folder, '.bench'))) refuse(`${tools.folder} holds other things. Name a new folder.`);
}
fs.outputFileSync(join(tools.folder, '.bench'), '');
// Every Node process would pay for these at its start, and no build needs them.
for (const name of ['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS']) delete process.env[name];
const [load] = loadavg();
try {
  tools.install(settings.checkout);
  const isOwn = (row) => typeof row === 'function';
  await compareAll(
    settings.rows.filter((row) => !isOwn(row)),
    tools,
    settings,
  );
  for (const row of settings.rows.filter(isOwn)) await row(tools, settings);
} finally {
  const peers = Object.entries(tools.versions).map(([peer, version]) => `, ${peer} ${version ?? 'absent'}`);
  console.log(
    `\n${settings.posts} posts; ${availableParallelism()} cores of ${cpus()[0]?.model}, ` +
      `${Math.round(totalmem() / 2 ** 30)} GB, a load of ${load.toFixed(1)} at the start; ` +
      `Node ${process.version}${peers.join('')}\n`,
  );
  printTable();
  if (settings.work === undefined) fs.removeSync(tools.folder);
}
