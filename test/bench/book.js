// The docs template beside the blog starter. Both have the same pages, a fifth of --posts, and the book lists all on each.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { measure, median, run } from './measure.js';
import { compare, memory, time } from './report.js';
import { saveToServed } from './serve.js';
import { Site } from './sites.js';

const PER_CHAPTER = 50;
/** The edits whose median is one run in new processes. */
const EDITS = 5;

/** The blog has installed what the template needs. */
function writeBook(tools, blog) {
  const folder = join(tools.folder, `book-${blog.posts}`);
  fs.emptyDirSync(folder);
  run([process.execPath, tools.bin, 'init', '--template', 'docs'], folder);
  fs.emptyDirSync(join(folder, 'src'));
  const summary = Array.from({ length: blog.posts }, (_, post) => {
    const path = `${blog.section}/post-${post}.md`;
    const text = blog.read(`src/${path}`);
    fs.outputFileSync(join(folder, 'src', path), text);
    return `${post % PER_CHAPTER ? '  ' : ''}- [${/^title: (.*)$/m.exec(text)[1]}](${path})\n`;
  });
  fs.writeFileSync(join(folder, 'src', 'SUMMARY.md'), summary.join(''));
  return folder;
}

function clean(tools, folder) {
  for (const name of ['dist', '.brocsmith']) fs.removeSync(join(folder, name));
  return measure(tools.build, folder);
}

/** The milliseconds of a build after a line was added to `page`. The next build finds the page as it was. */
function edited(tools, folder, page, line) {
  const source = join(folder, 'src', `${page}.md`);
  const original = fs.readFileSync(source, 'utf8');
  fs.writeFileSync(source, `${original}\n${line}\n`);
  try {
    const { ms } = measure(tools.build, folder);
    assert.ok(fs.readFileSync(join(folder, 'dist', page, 'index.html'), 'utf8').includes(line));
    return ms;
  } finally {
    fs.writeFileSync(source, original);
  }
}

export async function bookRows(tools, { posts, runs, edits }) {
  const blog = new Site(tools, 'starter', Math.round(posts / 5));
  const { section } = blog;
  const sites = [writeBook(tools, blog), blog.folder];
  const page = `${section}/post-${blog.posts >> 1}`;
  const report = (what, samples, target, show = time) => {
    const [ours, theirs] = sites.map((_, site) => samples.map((pair) => pair[site]));
    compare(`Book of ${blog.posts} pages, ${what}`, ours, 'the blog starter', theirs, target, show);
  };

  const [book, other] = sites.map((folder) => clean(tools, folder));
  const [sidebar] = /<nav class="sidebar".*?<\/nav>/s.exec(
    fs.readFileSync(join(sites[0], 'dist', page, 'index.html'), 'utf8'),
  );
  assert.equal(sidebar.match(/<a /g).length, blog.posts);
  report('clean', [[book.ms, other.ms]]);
  report('peak memory', [[book.mb, other.mb]], undefined, memory);

  // The two take turns, so that a slow spell of the machine hits them alike.
  const bodies = Array.from({ length: runs }, (_, round) => {
    const pairs = Array.from({ length: EDITS }, (_, edit) =>
      sites.map((folder) => edited(tools, folder, page, `Line ${edit} of round ${round}.`)),
    );
    return sites.map((_, site) => median(pairs.map((pair) => pair[site])));
  });
  report('new process, one body edited', bodies, 1);

  const served = [];
  for (const site of sites) served.push(median(await saveToServed({ site, section, bin: tools.bin, edits })));
  report('from a save to the page', [served], 1);
  for (const folder of sites) fs.removeSync(join(folder, 'dist'));
}
