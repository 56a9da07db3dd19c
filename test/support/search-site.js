/** What the tests and the benchmark of the search components share. */
import { join } from 'node:path';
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
import { ROOT } from './project.js';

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

/** The class that searches in the browser's worker, for use in Node. */
export async function loadSearcher() {
  const entryPoints = [join(ROOT, 'components', 'partials', 'search', 'searcher.ts')];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)).Searcher;
}
