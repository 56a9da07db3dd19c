// A time counts only if the tools wrote the same pages.
import assert from 'node:assert/strict';
import { sep } from 'node:path';
import fs from 'fs-extra';

/** The words and links of a page, which is what the tools must agree on. */
const essenceOf = (html) =>
  html
    .replace(/<a [^>]*?href="([^"]*)"[^>]*>/g, ' $1 ')
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();

/** Takes out of a page what the tools are known to do differently. */
const ALLOWANCES = {
  // Hugo is set up without index.md, so its index has another <title>.
  bare: (html, path) => (path === 'index.html' ? html.replace(/<title>.*<\/title>/, '') : html),
  // They count minutes of reading, and order the tag cloud, each in its own way.
  full: (html) =>
    html.replace(/, \d+ min<\/p>/, '</p>').replace(/(?<=<\/h1>\s*<nav>).*?(?=<\/nav>)/s, (cloud) =>
      cloud
        .split(/(?=<a )/)
        .sort()
        .join(''),
    ),
};

function pagesIn(folder) {
  const paths = fs.readdirSync(folder, { recursive: true }).map((path) => path.split(sep).join('/'));
  // Hugo leaves a redirect where the first page of a list would be.
  return paths.filter((path) => path.endsWith('.html') && !/(^|\/)page\/1\/index\.html$/.test(path)).sort();
}

/** The pages that a feed or a sitemap names. */
const LISTS = {
  'rss.xml': (xml) => xml.slice(xml.indexOf('<item>')).match(/(?<=<link>)[^<]*/g),
  // Hugo leaves out the later pages of a list.
  'sitemap.xml': (xml) =>
    xml
      .match(/(?<=<loc>)[^<]*/g)
      .filter((url) => !url.includes('/page/'))
      .sort(),
};

/** Checks that dist/ has a page for each post of `site`, and the same pages as the output of each of `peers`. */
export function checkPages(site, peers) {
  for (let post = 0; post < site.posts; post++) {
    const title = /^title: (.*)$/m.exec(site.read(`src/${site.section}/post-${post}.md`))[1];
    const path = `dist/${site.section}/post-${post}/index.html`;
    assert.ok(site.read(path).includes(title), `${path} lacks its title.`);
  }
  const ours = peers.length > 0 ? pagesIn(site.path('dist')) : [];
  const textOf = (output, path) => essenceOf(ALLOWANCES[site.kind](site.read(`${output}/${path}`), path));
  for (const peer of peers) {
    const output = `out-${peer.toLowerCase()}`;
    assert.deepEqual(ours, pagesIn(site.path(output)));
    // Tools differ in corners of Markdown that real prose has, so only the made-up posts are compared word for word.
    for (const path of ALLOWANCES[site.kind] ? ours : []) {
      const [our, their] = [textOf('dist', path), textOf(output, path)];
      assert.equal(our, their, `${peer} wrote another ${path}.\nOurs:   ${our}\nTheirs: ${their}`);
    }
    for (const [path, urlsIn] of site.kind !== 'bare' ? Object.entries(LISTS) : [])
      assert.deepEqual(urlsIn(site.read(`dist/${path}`)), urlsIn(site.read(`${output}/${path}`)));
    console.error(`${peer} and brocsmith wrote the same ${ours.length} pages of the ${site.kind} site.`);
  }
}
