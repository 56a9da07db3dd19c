/** What the tests and the benchmark of the search components share. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  bundledComponents,
  frontMatter,
  layouts,
  links,
  markdown,
  metadata,
  permalinks,
  search,
} from 'brocsmith/nodes';
import { build } from 'esbuild';
import { Project, ROOT } from './project.js';

const layout = (lang, header, main) => `<!doctype html>
<html lang="${lang}">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>{{ title }}</title><link rel="icon" href="data:,">
<style>
html { background: Canvas }
body { max-width: 48rem; margin: auto; padding: 0 1rem; font: 1rem/1.6 system-ui }
header { display: flex; justify-content: space-between; align-items: center }
</style>
<link rel="stylesheet" href="/assets/main.css"><script defer src="/assets/main.js"></script>
</head>
<body><header><nav><a href="/">Garden test site</a></nav>${header}</header>
<main><h1>{{ title }}</h1>${main}</main></body>
</html>`;

export const LAYOUTS = {
  hbs: layout('{{or lang "en"}}', '{{> header-search}}', '{{{contents}}}{{renderSections sections}}'),
  njk: layout(
    '{{ lang or "en" }}',
    '{% include "header-search" %}',
    '{{ contents | safe }}{{ renderSections(sections) }}',
  ),
};

/** A searchable site of the Markdown in `input`, for a project with one of the layouts as `layouts/page`. */
export function searchSite(input, { data = {}, options, before = (pages) => pages } = {}) {
  return before(frontMatter(input).pipe(metadata, data).pipe(markdown).pipe(permalinks))
    .pipe(bundledComponents, { layoutsPath: 'layouts' })
    .pipe(layouts, { default: 'page' })
    .pipe(search, { ignore: '**/search.md', ...options })
    .pipe(links);
}

const modules = new Map();

/** A module of the browser's worker, for use in Node. */
async function workerModule(name) {
  if (!modules.has(name)) {
    const entryPoints = [join(ROOT, 'components', 'partials', 'search', name)];
    const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
    modules.set(name, await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`));
  }
  return modules.get(name);
}

export const loadIndex = async (...given) => (await workerModule('load-index.ts')).loadIndex(...given);

/**
 * Opens the index of a build as the worker does. `search` resolves to what the page is sent, with URLs from the site's
 * root, and `loaded` lists the files that have been asked for.
 */
export async function openIndex(result, { lang = '', indexPath = 'search-index.json' } = {}) {
  // Stemmers are imported, so they must be files.
  const scripts = Object.keys(result.files).filter((path) => path.endsWith('.js'));
  const { cwd } = new Project({
    'package.json': '{ "type": "module" }',
    ...Object.fromEntries(scripts.map((path) => [path, result.files[path]])),
  });
  const root = `${pathToFileURL(cwd)}/`;
  const loaded = [];
  const load = async ({ href }) => {
    loaded.push(decodeURIComponent(href.slice(root.length)));
    return new Response(result.bytes(loaded.at(-1)));
  };
  const index = await loadIndex(root + indexPath, lang, load);
  const search = async (query, limit = 10, chosen = undefined) => {
    const found = await index.search(query, limit, chosen);
    return { ...found, results: found.results.map((each) => ({ ...each, url: each.url.slice(root.length - 1) })) };
  };
  return { search, loaded };
}
