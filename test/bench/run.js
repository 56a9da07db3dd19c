// npm run bench -- --help. docs/performance.md describes the method.
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { measureGroup } from './group.js';
import { printHead } from './report.js';
import { GROUPS, MAIN, RUNS } from './rows.js';
import { Tools } from './tools.js';

const DEFAULTS = { only: 'main', posts: '10000', photos: '200', edits: '15', without: '' };
const USAGE = `npm run bench -- [flags]

  --only NAMES       Rows or groups of rows, with commas, or all. By default main: ${MAIN.join(', ')}.
  --runs N           How often each row is measured. The median ratio is judged. By default as the list below says.
  --posts N          The size of the sites. None has under 100. The targets are for the default, ${DEFAULTS.posts}.
  --photos N         The photos of the group images. The targets are for the default, ${DEFAULTS.photos}.
  --edits N          The saves of a body under a server, in all runs together. By default ${DEFAULTS.edits}.
  --without PEERS    Some of hugo, eleventy, astro, metalsmith, pagefind. Astro needs Node 22.23 or later.
  --new-hugo FILE    A current Hugo, measured in every other run. The targets are for the hugo on PATH, which should be 0.111.3.
  --work FOLDER      A scratch folder to keep, so that sites and peers are made once.
  --checkout FOLDER  Another compiled checkout of brocsmith to measure.
  --beside FOLDER    A compiled checkout to compare buildTree with. The targets are for version 0.2.
  --pages FOLDER     Real Markdown pages, for real prose and for search. Real prose is by default the manual.

The sizes of the sites with real prose are 0.3 and, for the blog theme, 0.1 of --posts. "brocsmith build" builds for
production, so the themes' rows whose bounds are from development builds run it with --dev.

${Object.entries(GROUPS)
  .map(
    ([group, rows]) => `  ${group} (${RUNS[group] ? `${RUNS[group]} runs` : 'once'}): ${Object.keys(rows).join(', ')}`,
  )
  .join('\n')}`;

const ROWS = Object.assign({}, ...Object.values(GROUPS));

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

function readFlags() {
  const names = [...Object.keys(DEFAULTS), 'runs', 'work', 'checkout', 'beside', 'pages', 'new-hugo'];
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
  const named = flags.only.split(',').flatMap((name) => (name === 'main' ? MAIN : name));
  for (const name of named) if (name !== 'all' && !GROUPS[name] && !ROWS[name]) refuse(`There is no row "${name}".`);
  const groups = Object.entries(GROUPS).map(([group, rows]) => ({
    name: group,
    rows: Object.entries(rows).filter(([row]) => ['all', group, row].some((name) => named.includes(name))),
    runs: flags.runs === undefined ? (RUNS[group] ?? 1) : count('runs', 1),
  }));
  return {
    groups: groups.filter(({ rows }) => rows.length > 0),
    photos: count('photos', 1),
    posts: count('posts', 100),
    edits: count('edits', 1),
    without: flags.without.toLowerCase().split(','),
    work: path('work'),
    checkout: path('checkout') ?? ROOT,
    beside: path('beside'),
    pages: path('pages'),
    newHugo: path('new-hugo'),
  };
}

const flags = readFlags();
if (flags.help) {
  console.log(USAGE);
  process.exit(0);
}
const settings = settingsOf(flags);
const tools = new Tools(settings.work ?? fs.mkdtempSync(join(tmpdir(), 'brocsmith-bench-')), settings);
if (settings.work && fs.existsSync(tools.folder) && fs.readdirSync(tools.folder).length > 0) {
  if (!fs.existsSync(join(tools.folder, '.bench'))) refuse(`${tools.folder} holds other things. Name a new folder.`);
}
fs.outputFileSync(join(tools.folder, '.bench'), '');
// Every Node process would pay for these at its start, and no build needs them.
for (const name of ['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS']) delete process.env[name];
process.env.ASTRO_TELEMETRY_DISABLED = '1';
const minutesSince = (start) => `${((performance.now() - start) / 60_000).toFixed(1)} minutes`;
const failed = [];
console.log(
  `${settings.posts} posts; ${availableParallelism()} cores of ${cpus()[0]?.model}, ` +
    `${Math.round(totalmem() / 2 ** 30)} GB; Node ${process.version}`,
);
try {
  tools.install(settings.checkout);
  for (const { name, rows, runs } of settings.groups) {
    const [start, [load]] = [performance.now(), loadavg()];
    printHead(name);
    if (!(await measureGroup(rows, tools, { ...settings, runs }))) failed.push(name);
    const peers = Object.entries(tools.versions).map(([peer, version]) => `; ${peer} ${version ?? 'absent'}`);
    console.log(`\n${minutesSince(start)}, from a load of ${load.toFixed(1)}${peers.join('')}`);
    tools.versions = {};
  }
} finally {
  if (settings.work === undefined) fs.removeSync(tools.folder);
}
console.log(`\n${minutesSince(0)} in all.${failed.length > 0 ? ` FAILED: ${failed.join(', ')}.` : ''}`);
// A measurement that failed may have left a server or a browser open.
if (failed.length > 0) process.stdout.write('', () => process.exit(1));
