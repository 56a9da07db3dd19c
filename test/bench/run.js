// npm run bench -- KIT [--only small,large] [--runs 5] [--without metalsmith] [--work FOLDER] [--posts FOLDER]
// docs/performance.md describes the parts and the method.
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import fs from 'fs-extra';
import { hugeBlog, largeBlog, smallBlog } from './builds.js';
import { largeAssets, manyFiles } from './limits.js';
import { median } from './measure.js';
import { wholePipeline } from './pipeline.js';
import { compare, memory, note, printTable, time } from './report.js';
import { searchBenchmark } from './search.js';
import { hugoSaveToOutput, memoryOverRebuilds, saveToServed } from './serve.js';
import { Workshop } from './workshop.js';

async function server(workshop, { edits, without }) {
  const [small, large] = [workshop.blog(1000), workshop.blog(10_000)];
  const ours = async (site) => median(await saveToServed({ site, bin: workshop.bin, edits }));
  const [atSmall, atLarge] = [await ours(small), await ours(large)];
  const hugo =
    workshop.hasHugo && !without.includes('hugo') ? median(await hugoSaveToOutput({ site: large, edits })) : undefined;
  compare('Server, from a save to the page, 10,000 posts', atLarge, "Hugo's watch mode", hugo, 0.2);
  compare('Server, from a save to the page, 10,000 posts', atLarge, 'ours at 1,000', atSmall, 2);
}

async function serverMemory(workshop) {
  const samples = await memoryOverRebuilds({ site: workshop.blog(10_000), bin: workshop.bin, rebuilds: 500 });
  for (const [key, name] of [
    ['heap', 'heap'],
    ['rss', 'resident memory'],
  ]) {
    compare(
      `Server's ${name} after 500 rebuilds`,
      samples.at(-1)[key] / 2 ** 20,
      'after 50',
      samples[1][key] / 2 ** 20,
      undefined,
      memory,
    );
  }
}

async function search(_workshop, { posts }) {
  if (posts === undefined) return note('Search', 'needs --posts');
  const { pages, phraseQuery, wordQuery, hits, typing, bytesPer1000Pages, gzipBytesPer1000Pages } =
    await searchBenchmark({ folder: posts });
  compare(`Search for a phrase in ${pages} pages`, phraseQuery.ms, 'plain Fuse.js', phraseQuery.fuseMs, 0.1);
  compare('Search for a word', wordQuery.ms, 'plain Fuse.js', wordQuery.fuseMs, 0.1);
  note('Phrases whose post is in the first three results', `${hits} of 20`);
  if (typing) note('Longest pause of the page while typing', time(typing.longestBlockMs));
  note(
    'Search index per 1,000 pages',
    `${(bytesPer1000Pages / 1e6).toFixed(1)} MB, ${(gzipBytesPer1000Pages / 1e6).toFixed(1)} MB gzipped`,
  );
}

const PARTS = {
  small: smallBlog,
  large: largeBlog,
  server,
  memory: serverMemory,
  pipeline: wholePipeline,
  search,
  huge: hugeBlog,
  assets: largeAssets,
  files: manyFiles,
};

const text = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: text(Object.keys(PARTS).join()),
    runs: text('5'),
    edits: text('15'),
    without: text(''),
    work: text(),
    posts: text(),
  },
});
const typed = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
const [kit, parts] = [typed(positionals[0]), values.only.split(',')];
if (!kit || !fs.existsSync(join(kit, 'make-blog.mjs')) || !parts.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(
    `Write: npm run bench -- KIT [--only ${Object.keys(PARTS)}]\nKIT is the folder with make-blog.mjs and peers/.`,
  );
  process.exit(2);
}

const workshop = new Workshop(kit, typed(values.work) ?? fs.mkdtempSync(join(tmpdir(), 'brocsmith-bench-')));
workshop.install();
// Every Node process would pay for these at its start, and no build needs them.
for (const name of ['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS']) delete process.env[name];

const settings = {
  runs: Number(values.runs),
  edits: Number(values.edits),
  without: values.without.split(','),
  posts: typed(values.posts),
};
try {
  for (const part of parts) await PARTS[part](workshop, settings);
} finally {
  const peers = ['hugo', '@11ty/eleventy', 'metalsmith'].map(
    (peer) => `${peer} ${workshop.versionOf(peer) ?? 'absent'}`,
  );
  console.log(
    `\n${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB; Node ${process.version}; ${peers.join(', ')}\n`,
  );
  printTable();
  if (values.work === undefined) fs.removeSync(workshop.folder);
}
