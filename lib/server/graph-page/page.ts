import type { NodeReport } from '../../engine/node-state.js';
import type { Inspection } from '../../explain/inspection.js';
import { Outline } from '../../explain/outline.js';
import { reportsFor } from '../../explain/timings.js';
import { showTime } from '../../terminal/print.js';
import { html } from '../markup.js';
import { baseOf, servedUrl, type Target } from '../route.js';
import { count, drawGraph } from './drawing.js';
import { Panels } from './panels.js';
import { STYLE } from './style.js';
import { View } from './view.js';

export interface Timings {
  /** In the order of the graph's vertices. */
  nodes: readonly NodeReport[];
  ms: number;
}

/** The graph, and beside it what the query selects: a `node` by its id, or a `file`. It needs no script. */
export function graphPage(inspection: Inspection, { nodes, ms }: Timings, target: Target): string {
  const query = new URLSearchParams(target.query);
  const outline = new Outline(inspection.vertices);
  const reportOf = reportsFor(inspection.vertices, nodes);
  const selected = outline.find(query.get('node') ?? '');
  const view = new View(outline, inspection.root, selected);
  const file = query.get('file');
  const panels = new Panels(inspection, outline, query, target.mount);
  const panel = selected ? panels.item(selected, view, reportOf) : file ? panels.file(file) : panels.output();
  const tree = inspection.treeOf(inspection.root);
  const ran = outline.steps.filter((step) => reportOf(step).ran).length;
  return html`<!doctype html>
<html lang="en"><head><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${selected?.label ?? file ?? 'Graph'} · brocsmith</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
<body><header><h1><a href="?">brocsmith</a></h1>
<p>Last build: <b>${showTime(ms)}</b> · <b>${ran}</b> of ${outline.steps.length} steps ran · <b>${count(tree.entries.length)}</b> ${tree.entries.length === 1 ? 'file' : 'files'}</p>
<form><input name="file" value="${file ?? ''}" placeholder="Explain a path or URL" aria-label="Explain a path or URL"></form>
<a href="${servedUrl(baseOf(tree, target.mount), '')}">Open the site</a></header>
<nav aria-label="Steps">${drawGraph(view, reportOf, selected)}</nav>
<main>${panel}</main>
<footer><span class="key ran">ran</span><span class="key">had nothing to do</span><span class="key source">source</span><span class="key closed">has parts</span>${selected?.parent && html`<span class="key part">part of ${selected.parent.label}</span>`}<span class="key line">files pass through</span><span class="key line use">is read from</span></footer>
</body></html>
`.text;
}
