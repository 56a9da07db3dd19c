// npm run bench -- --help. docs/performance.md describes the method.
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { measureGroup } from './group.js';
import { printTable } from './report.js';
import { GROUPS, RUNS } from './rows.js';
import { Tools } from './tools.js';

const DEFAULTS = { only: 'main', posts: '10000', photos: '200', edits: '10', without: '' };
const USAGE = `npm run bench -- [flags]

  --only NAMES       Rows or groups of rows, with commas, or all. By default ${DEFAULTS.only}.
  --runs N           How often each row is measured. By default as the list below says.
  --posts N          The size of the sites, from 100. The targets are for the default, ${DEFAULTS.posts}.
  --photos N         The photos of the group images. The targets are for the default, ${DEFAULTS.photos}.
  --edits N          The saves whose median is a server's time. By default ${DEFAULTS.edits}.
  --without PEERS    Some of hugo, eleventy, metalsmith, pagefind.
  --work FOLDER      A scratch folder to keep, so that sites and peers are made once.
  --checkout FOLDER  Another compiled checkout of brocsmith to measure.
  --pages FOLDER     Real Markdown pages, for the figures of search.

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
  const names = [...Object.keys(DEFAULTS), 'runs', 'work', 'checkout', 'pages'];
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
  const named = flags.only.split(',');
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
    pages: path('pages'),
  };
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
    if (!(await measureGroup(rows, tools, { ...settings, runs }))) failed.push(name);
    const peers = Object.entries(tools.versions).map(([peer, version]) => `; ${peer} ${version ?? 'absent'}`);
    console.log(`\n## ${name}\n\n${minutesSince(start)}, from a load of ${load.toFixed(1)}${peers.join('')}\n`);
    printTable();
    tools.versions = {};
  }
} finally {
  if (settings.work === undefined) fs.removeSync(tools.folder);
}
console.log(`\n${minutesSince(0)} in all.${failed.length > 0 ? ` FAILED: ${failed.join(', ')}.` : ''}`);
// A measurement that failed may have left a server or a browser open.
if (failed.length > 0) process.stdout.write('', () => process.exit(1));
