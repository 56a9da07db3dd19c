/**
 * The page `/_brocsmith/`, where a user sees what a save led to. `explain/` works out the facts, which the command line prints
 * too. This folder only turns them into HTML.
 */
import type { Inspection } from '../../explain/inspection.js';
import { chainOf, isSource, Outline } from '../../explain/outline.js';
import { reportsFor } from '../../explain/timings.js';
import { View } from '../../explain/view.js';
import { showTime } from '../../terminal/print.js';
import { html } from '../markup.js';
import { baseOf, servedUrl, type Target } from '../route.js';
import { buildPanel } from './build-panel.js';
import { drawGraph } from './drawing.js';
import type { History, PastBuild } from './history.js';
import { count } from './lists.js';
import { Panels } from './panels.js';
import { STYLE } from './style.js';

/** The graph, and beside it what the query selects: a `node` by its id, a `file`, all `files`, or a `build`. It needs no script. */
export function graphPage(inspection: Inspection, { nodes, builds }: History, target: Target): string {
  const query = new URLSearchParams(target.query);
  const outline = new Outline(inspection.vertices);
  const reportOf = reportsFor(inspection.vertices, nodes);
  const selected = outline.find(query.get('node') ?? '');
  const view = new View(outline, inspection.root, (item) => chainOf(selected?.parent).includes(item));
  const file = query.get('file');
  const panels = new Panels(inspection, outline, query, target.mount);
  const last = builds[0] as PastBuild;
  const panel =
    (selected && panels.item(selected, view, reportOf)) ||
    (file && panels.file(file)) ||
    (query.has('files') && panels.output()) ||
    buildPanel(builds.find(({ number }) => String(number) === query.get('build')) ?? last, builds);
  const tree = inspection.treeOf(inspection.root);
  const steps = outline.topLevel.filter((step) => !isSource(step));
  const ran = steps.filter((step) => reportOf(step).ran).length;
  return html`<!doctype html>
<html lang="en"><head><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${selected?.label ?? file ?? 'Graph'} · brocsmith</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
<body><header><h1><a href="?">brocsmith</a></h1>
<p>Last build: <b>${showTime(last.ms)}</b> · <b>${ran}</b> of ${steps.length} steps ran · <a href="?files">${count(tree.entries.length)} ${tree.entries.length === 1 ? 'file' : 'files'}</a></p>
<form><input name="file" value="${file ?? ''}" placeholder="Explain a path or URL" aria-label="Explain a path or URL"></form>
<a href="${servedUrl(baseOf(tree, target.mount), '')}">Open the site</a></header>
<main>${panel}</main>
<nav aria-label="Steps">${drawGraph(view, reportOf, selected)}</nav>
<footer><span class="key ran">ran</span><span class="key">had nothing to do</span><span class="key source">source</span><span class="key closed">has parts</span>${selected?.parent && html`<span class="key part">part of ${selected.parent.label}</span>`}<span class="key line">files pass through</span><span class="key line use">is read from</span></footer>
</body></html>
`.text;
}
