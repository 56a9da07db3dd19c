import type { NodeReport } from '../../engine/node-state.js';
import { type Edge, edgesInto } from '../../explain/edges.js';
import type { Vertex } from '../../graph/plan.js';
import { showTime } from '../../terminal/print.js';
import { html, type Markup } from '../markup.js';
import { arrange, type Cell } from './grid.js';

const BOX = { width: 216, height: 52 };
const GAP = { across: 32, down: 28 };
const MARGIN = 28;
const LONGEST_PATH = 17;

const leftOf = ({ column }: Cell): number => MARGIN + column * (BOX.width + GAP.across);
const topOf = ({ row }: Cell): number => MARGIN + row * (BOX.height + GAP.down);

export const count = (number: number): string => number.toLocaleString('en');

/** The link that selects a node. */
export const nodeLink = (label: string): string => `?node=${encodeURIComponent(label)}`;

function edgePath(from: Cell, to: Cell): string {
  const [x1, y1] = [leftOf(from) + BOX.width / 2, topOf(from) + BOX.height];
  const y2 = topOf(to) - 2;
  const bend = (xa: number, ya: number, xb: number, yb: number): string => {
    const [way, middle] = [Math.sign(xb - xa) * 8, ya + 11];
    return way === 0
      ? `V${yb}`
      : `V${middle - 8} Q${xa},${middle} ${xa + way},${middle} H${xb - way} Q${xb},${middle} ${xb},${middle + 8} V${yb}`;
  };
  const x2 = leftOf(to) + BOX.width / 2;
  if (to.row === from.row + 1) return `M${x1},${y1} ${bend(x1, y1, x2 + Math.sign(x1 - x2) * 56, y2)}`;
  // An edge that skips rows runs between two columns, so that it crosses no box.
  const lane = leftOf(from) + BOX.width + GAP.across / 2 + ((from.row % 3) - 1) * 6;
  const [start, lastGap] = [x1 + 80, topOf(to) - GAP.down];
  return `M${start},${y1} ${bend(start, y1, lane, lastGap)} ${bend(lane, lastGap, x2 + Math.sign(lane - x2) * 80, y2)}`;
}

/** A source is told by its shape, and by the end of its path. */
function shortName({ node: { recipe }, label }: Vertex): string {
  if (recipe.kind !== 'source') return label;
  const names = recipe.path.split(/[\\/]/).filter(Boolean);
  let start = 0;
  while (start < names.length - 1 && names.slice(start).join('/').length + (start > 0 ? 3 : 0) > LONGEST_PATH) start++;
  return start === 0 ? recipe.path : `…/${names.slice(start).join('/')}`;
}

function box(vertex: Vertex, cell: Cell, report: NodeReport | undefined, slowest: number, selected: boolean): Markup {
  const { ran = false, ms = 0, processed = 0, reused = 0 } = report ?? {};
  const classes = ['node', ran && 'ran', vertex.node.recipe.kind === 'source' && 'source'].filter(Boolean).join(' ');
  const hits = `${count(reused)} cached`;
  const counts = ran ? `${count(processed)} processed · ${hits}` : reused > 0 ? hits : 'cached';
  const place = `left:${leftOf(cell)}px;top:${topOf(cell)}px;width:${BOX.width}px;height:${BOX.height}px`;
  return html`<a class="${classes}" href="${nodeLink(vertex.label)}" title="${vertex.label}" aria-current="${String(selected)}" ${selected && html`autofocus`} style="${place};--share:${(ms / slowest).toFixed(3)}">
<b>${shortName(vertex)}</b><span class="time">${ms < 1 ? '<1 ms' : showTime(ms)}</span>
<span class="counts">${counts}</span></a>`;
}

/** Boxes, which are links, over a picture of the edges. */
export function drawGraph(
  vertices: readonly Vertex[],
  reports: ReadonlyMap<Vertex, NodeReport | undefined>,
  selected: Vertex | undefined,
): Markup {
  const cells = arrange(vertices);
  const cellOf = (vertex: Vertex): Cell => cells.get(vertex) as Cell;
  const width = Math.max(...[...cells.values()].map(leftOf)) + BOX.width + MARGIN;
  const height = Math.max(...[...cells.values()].map(topOf)) + BOX.height + MARGIN;
  const slowest = Math.max(1, ...[...reports.values()].map((report) => report?.ms ?? 0));
  const isSelected = ({ from, to }: Edge): boolean => from === selected || to === selected;
  // Edges share their lanes, so those of the selected node go on top.
  const edges = vertices.flatMap(edgesInto).sort((a, b) => Number(isSelected(a)) - Number(isSelected(b)));
  const line = (edge: Edge): Markup =>
    html`<path class="edge ${edge.use !== undefined && 'use'} ${isSelected(edge) && 'selected'}" d="${edgePath(cellOf(edge.from), cellOf(edge.to))}" marker-end="url(#arrow)"/>`;
  return html`<div class="drawing" style="width:${width}px;height:${height}px">
<svg width="${width}" height="${height}" aria-hidden="true">
<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto"><path d="M0,0 8,4 0,8z"/></marker>
${edges.map(line)}</svg>
${vertices.map((vertex) => box(vertex, cellOf(vertex), reports.get(vertex), slowest, vertex === selected))}</div>`;
}
