import type { NodeReport } from '../../engine/node-state.js';
import { type Item, isSource } from '../../explain/outline.js';
import type { ReportOf } from '../../explain/timings.js';
import { showTime } from '../../terminal/print.js';
import { html, type Markup } from '../markup.js';
import { arrange, type Cell } from './grid.js';
import type { Arrow, View } from './view.js';

const BOX = { width: 248, height: 52 };
const GAP = { across: 32, down: 28 };
const MARGIN = 28;
const LONGEST_PATH = 20;

const leftOf = ({ column }: Cell): number => MARGIN + column * (BOX.width + GAP.across);
const topOf = ({ row }: Cell): number => MARGIN + row * (BOX.height + GAP.down);

export const count = (number: number): string => number.toLocaleString('en');

/** The link that selects a step or one of its parts. */
export const nodeLink = ({ id }: Item): string => `?node=${encodeURIComponent(id)}`;

export const briefTime = (ms: number): string => (ms < 1 ? '<1 ms' : showTime(ms));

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
function shortName(item: Item): string {
  if (!isSource(item)) return item.label;
  const path = item.label.slice('source '.length);
  const names = path.split(/[\\/]/).filter(Boolean);
  let start = 0;
  while (start < names.length - 1 && names.slice(start).join('/').length + (start > 0 ? 3 : 0) > LONGEST_PATH) start++;
  return start === 0 ? path : `…/${names.slice(start).join('/')}`;
}

function box(item: Item, cell: Cell, report: NodeReport, slowest: number, selected: boolean): Markup {
  const { ran, ms, processed, reused } = report;
  const kinds = { node: true, ran, source: isSource(item), closed: item.parts.length > 0, part: item.parent };
  const classes = Object.entries(kinds)
    .flatMap(([kind, holds]) => (holds ? [kind] : []))
    .join(' ');
  const hits = `${count(reused)} cached`;
  const counts = ran ? `${count(processed)} processed · ${hits}` : reused > 0 ? hits : 'cached';
  const place = `left:${leftOf(cell)}px;top:${topOf(cell)}px;width:${BOX.width}px;height:${BOX.height}px`;
  return html`<a class="${classes}" href="${nodeLink(item)}" title="${item.id}" aria-current="${String(selected)}" ${selected && html`autofocus`} style="${place};--share:${(ms / slowest).toFixed(3)}">
<b>${shortName(item)}</b><span class="time">${briefTime(ms)}</span>
<span class="counts">${counts}</span></a>`;
}

/** Boxes, which are links, over a picture of the edges. */
export function drawGraph(view: View, reportOf: ReportOf, selected: Item | undefined): Markup {
  const items = [...view.boxes.keys()];
  const cells = arrange(view);
  const cellOf = (item: Item): Cell => cells.get(item) as Cell;
  const width = Math.max(...[...cells.values()].map(leftOf)) + BOX.width + MARGIN;
  const height = Math.max(...[...cells.values()].map(topOf)) + BOX.height + MARGIN;
  const slowest = Math.max(1, ...items.map((item) => reportOf(item).ms));
  const isSelected = ({ from, to }: Arrow): boolean => from === selected || to === selected;
  // Edges share their lanes, so those of the selected node go on top.
  const edges = [...view.boxes.values()].flat().sort((a, b) => Number(isSelected(a)) - Number(isSelected(b)));
  const line = (edge: Arrow): Markup =>
    html`<path class="edge ${edge.use !== undefined && 'use'} ${isSelected(edge) && 'selected'}" d="${edgePath(cellOf(edge.from), cellOf(edge.to))}" marker-end="url(#arrow)"/>`;
  return html`<div class="drawing" style="width:${width}px;height:${height}px">
<svg width="${width}" height="${height}" aria-hidden="true">
<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto"><path d="M0,0 8,4 0,8z"/></marker>
${edges.map(line)}</svg>
${items.map((item) => box(item, cellOf(item), reportOf(item), slowest, item === selected))}</div>`;
}
