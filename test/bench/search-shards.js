/** The index in shards beside Pagefind, on the same pages. */
import { join } from 'node:path';
import fs from 'fs-extra';
import { findBrowser, launchBrowser } from '../support/browser.js';
import { page } from '../support/project.js';
import { LAYOUTS } from '../support/search-site.js';
import { measure, median } from './measure.js';
import { compare, note, time } from './report.js';
import { drawHeadings, drawPhrases, drawQueries, drawSentence, drawSlips, drawTitles } from './search-queries.js';
import { countingServer, SEARCHES, showsHeading, typing } from './search-visitor.js';
import { Site } from './sites.js';

const SEED = 1;
const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`;
/** Other load on the machine can make the build without search the slower one. Such a run says nothing. */
const addedTo = (without, ms) => (ms > without ? ms - without : Number.NaN);

/** Indexes the pages in `output` into `folder`/pagefind, if Pagefind is there. */
function runPagefind(tools, output, folder) {
  if (!tools.has('Pagefind')) return undefined;
  const runner = join(tools.peers, 'node_modules', 'pagefind', 'lib', 'runner', 'bin.cjs');
  fs.emptyDirSync(folder);
  fs.writeFileSync(join(folder, 'bare.html'), '<!doctype html><html lang="en"><link rel="icon" href="data:,">');
  return measure([process.execPath, runner, '--site', output, '--output-path', join(folder, 'pagefind')], folder);
}

const brocfile = (options) => `import { merge, metal } from 'brocsmith';
import { bundledComponents, frontMatter, infer, layouts, links, markdown, permalinks, search } from 'brocsmith/nodes';

const pages = metal(frontMatter('pages'), (_, ctx) => ctx.each('**', () => ({ meta: { layout: undefined } })));
export default merge([pages, frontMatter('src')], { overwrite: true })
  .pipe(infer, { date: false })
  .pipe(markdown, { templateTags: 'escaped' })
  .pipe(permalinks, { duplicates: 'index' })
  .pipe(bundledComponents, { layoutsPath: 'layouts', minifyOutput: true })
  .pipe(layouts, { default: 'page' })
  ${options ? `.pipe(search, ${JSON.stringify(options)})` : ''}
  .pipe(links);
`;

/** Builds the Markdown in `cwd`/pages into `cwd`/dist, with a page that shows ten results. Without `options`, it has no index. */
function buildWithSearchPage(tools, cwd, options) {
  const sections = [{ sectionType: 'search-only', settings: { maxResults: 10 } }];
  fs.ensureDirSync(join(cwd, 'pages'));
  fs.outputFileSync(join(cwd, 'layouts', 'page.hbs'), LAYOUTS.hbs);
  fs.outputFileSync(join(cwd, 'src', 'find.md'), page({ title: 'Find', search: false, sections }));
  fs.outputFileSync(join(cwd, 'Brocfile.ts'), brocfile(options));
  return measure(tools.build, cwd);
}

/** The size of each file of the index. */
function indexIn(output) {
  const paths = fs.readdirSync(join(output, 'search-index')).map((name) => join('search-index', name));
  return new Map(['search-index.json', ...paths].map((path) => [path, fs.statSync(join(output, path)).size]));
}

/** Makes two edits. A part is named by its bytes, so those with new names are written, and the entry file. */
async function rewriting(name, output, entries, { addSentence, addPost }) {
  for (const [edit, make] of [
    ['a sentence', () => addSentence(drawSentence(entries, SEED))],
    ['a post of 20 words', () => addPost(drawSentence(entries, SEED + 1))],
  ]) {
    const before = indexIn(output);
    before.delete('search-index.json');
    await make();
    const sizeOf = (files) => files.reduce((sum, [, size]) => sum + size, 0);
    const after = [...indexIn(output)];
    const written = sizeOf(after.filter(([path]) => !before.has(path)));
    compare(`${name}: index written again after ${edit}`, written, 'all of it', sizeOf(after), 0.02, kilobytes);
  }
}

async function firstQueries(name, server, browser, entries) {
  const sent = { ours: [], pagefind: [] };
  for (const { query } of drawQueries(entries, 20, SEED)) {
    for (const [who, search] of Object.entries(SEARCHES)) {
      const tab = await browser.newPage();
      sent[who].push(await server.during(() => search(tab, server.url, query)));
      await tab.close();
    }
  }
  const [ours, theirs] = [sent.ours, sent.pagefind].map((all) => all.map(({ gzip }) => gzip));
  const ratios = ours.map((bytes, i) => bytes / theirs[i]);
  const worst = ratios.indexOf(Math.max(...ratios));
  compare(`${name}: a first query, median of 20`, median(ours), 'Pagefind', median(theirs), 0.5, kilobytes);
  compare(`${name}: the worst of those`, ours[worst], 'Pagefind', theirs[worst], 1, kilobytes);
  const middle = (key) => median(sent.ours.map((each) => each[key]));
  note(`${name}: the median if .bin is not compressed`, `${kilobytes(middle('plain'))} in ${middle('files')} files`);
}

const isAmongFirstThree = (_tab, links, { url }) => links.slice(0, 3).some((link) => new URL(link).pathname === url);
const opensAtHeading = (tab, [first], { query }) => first !== undefined && showsHeading(tab, first, query);

/** What is asked, how many are drawn, what counts as right, and the share that must be. */
const TRIALS = [
  ['phrases with their page in the first three', drawPhrases, 50, isAmongFirstThree, 1],
  ['titles with their page in the first three', drawTitles, 50, isAmongFirstThree, 1],
  ['titles with one slip, the same', drawSlips, 100, isAmongFirstThree, 0.95],
  ['headings that the first result opens at', drawHeadings, 60, opensAtHeading, 0.98],
];

async function ranking(name, server, browser, entries) {
  for (const [what, draw, count, isRight, target] of TRIALS) {
    const [drawn, hits] = [draw(entries, count, SEED), { ours: 0, pagefind: 0 }];
    for (const [who, search] of Object.entries(SEARCHES)) {
      const [tab, other] = [await browser.newPage(), await browser.newPage({ reducedMotion: 'reduce' })];
      for (const trial of drawn) {
        if (await isRight(other, await search(tab, server.url, trial.query, 3), trial)) hits[who]++;
        else if (who === 'ours') console.error(`${name}: missed "${trial.query}"`);
      }
      await Promise.all([tab.close(), other.close()]);
    }
    const verdict = `${target * 100}%: ${hits.ours >= target * drawn.length ? 'met' : 'MISSED'}`;
    note(`${name}: ${what}`, `${hits.ours} of ${drawn.length}; Pagefind ${hits.pagefind}; ${verdict}`);
  }
}

/** Serves `folders` as one site, and has a visitor take each of the `measures`. */
async function visit(name, folders, entries, measures) {
  if (!findBrowser()) return note(`${name}: queries`, 'needs Chromium');
  if (measures.length === 0) note(`${name}: queries`, 'needs Pagefind');
  const [server, browser] = [await countingServer(folders), await launchBrowser()];
  try {
    for (const take of measures) {
      console.error(`${name}: ${take.name}`);
      await take(name, server, browser, entries);
    }
    const phrases = drawPhrases(entries, 5, SEED).map(({ query }) => query);
    const { longestBlockMs, longestBlockCpuMs } = await typing(`${server.url}find/`, phrases);
    compare(`${name}: longest task of the page while typing`, longestBlockMs, 'the limit', 50, 1);
    compare(`${name}: the same in processor time`, longestBlockCpuMs, 'the limit', 50);
  } finally {
    await browser.close();
    server.close();
  }
}

/** The Markdown in `pages`, which is copied since it is edited. */
export async function realPages(tools, title, pages, { runs }) {
  const [name, cwd] = [`Shards, ${title}`, join(tools.folder, 'search-pages')];
  const [output, theirs] = [join(cwd, 'dist'), join(cwd, 'theirs')];
  fs.emptyDirSync(cwd);
  const sources = fs.readdirSync(pages, { recursive: true }).filter((path) => path.endsWith('.md'));
  for (const path of sources) fs.outputFileSync(join(cwd, 'pages', path), fs.readFileSync(join(pages, path)));
  const build = () => buildWithSearchPage(tools, cwd, { shards: true });
  const clean = (options) => {
    for (const folder of ['dist', '.brocsmith']) fs.removeSync(join(cwd, folder));
    return buildWithSearchPage(tools, cwd, options).ms;
  };
  clean({});
  const { entries } = fs.readJsonSync(join(output, 'search-index.json'));
  const [added, pagefind] = [[], []];
  for (let run = 0; run < runs; run++) {
    const without = clean(undefined);
    added.push(addedTo(without, clean({ shards: true })));
    pagefind.push(runPagefind(tools, output, theirs)?.ms);
  }
  compare(`${name}: time added to a clean build`, added, 'Pagefind', pagefind, 0.25);
  await visit(name, [output, theirs], entries, pagefind[0] ? [firstQueries, ranking] : []);
  // In a few dozen pages, the smallest part is already more than the share that an edit may change.
  if (entries.length < 100) return;
  const add = (path, text) => {
    fs.appendFileSync(join(cwd, 'pages', path), text);
    return build();
  };
  await rewriting(name, output, entries, {
    addSentence: (sentence) => add(sources.sort()[sources.length >> 1], `\n${sentence}\n`),
    addPost: (sentence) => add('a-new-post.md', page({ title: 'A new post' }, sentence)),
  });
}

/** The full site, built without `search`, with it as it is, and with shards. */
export async function fullSite(tools, { posts, runs }) {
  const site = new Site(tools, 'full', posts, 'search');
  const [name, output, theirs] = [`Shards, ${posts} posts`, site.path('dist'), site.path('theirs')];
  const [original, line] = [site.read('Brocfile.ts'), ".pipe(nodes.search, { pattern: 'posts/**' })"];
  if (!original.includes(line)) throw new Error('The full site no longer calls search as it did.');
  const build = () => {
    const { ms } = measure(tools.build, site.folder);
    console.error(`${name}, a build: ${time(ms)}`);
    return ms;
  };
  const cleanWith = (call) => {
    fs.writeFileSync(site.path('Brocfile.ts'), original.replace(line, call));
    site.clean();
    return build();
  };
  const edit = (path, text) => {
    site.append(path, text);
    return build();
  };
  const middle = `src/posts/post-${posts >> 1}.md`;
  const ms = { whole: [], shards: [], pagefind: [], edit: [], hugo: [] };
  let entries;
  for (let run = 0; run < runs; run++) {
    const without = cleanWith('');
    ms.whole.push(addedTo(without, cleanWith(line)));
    entries ??= fs.readJsonSync(join(output, 'search-index.json')).entries;
    ms.shards.push(addedTo(without, cleanWith(line.replace(' })', ', shards: true })'))));
    ms.edit.push(edit(middle, `\n${drawSentence(entries, SEED + 2 + run)}\n`));
    ms.pagefind.push(runPagefind(tools, output, theirs)?.ms);
    ms.hugo.push(site.buildWith('Hugo')?.ms);
  }
  compare(`${name}: time added to a clean build`, ms.shards, 'Pagefind', ms.pagefind, 0.25);
  compare(`${name}: the same without shards`, ms.whole, 'Pagefind', ms.pagefind);
  compare(`${name}: one body edited, new process`, ms.edit, "Hugo's clean build", ms.hugo, 0.15);

  // The full site has no search page, so one is served beside it.
  const beside = site.path('search-page');
  buildWithSearchPage(tools, beside, {});
  await visit(name, [output, theirs, join(beside, 'dist')], entries, ms.pagefind[0] ? [firstQueries] : []);
  await rewriting(name, output, entries, {
    addSentence: (sentence) => edit(middle, `\n${sentence}\n`),
    addPost: (sentence) =>
      edit('src/posts/new.md', `---\ntitle: A new post\ndate: 2020-01-01\nlayout: post\n---\n${sentence}\n`),
  });
}
