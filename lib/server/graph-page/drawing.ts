import type { NodeReport } from '../../engine/node-state.js';
import { type Item, isSource } from '../../explain/outline.js';
import type { ReportOf } from '../../explain/timings.js';
import type { Arrow, View } from '../../explain/view.js';
import { briefTime } from '../../terminal/print.js';
import { html, type Markup } from '../markup.js';
import { Lanes } from './lanes.js';
import { count, nodeLink } from './lists.js';

const [HEIGHT, GAP] = [28, 12];
/** Lanes are this far apart, unless together they would take more than `WIDEST`. */
const [LANE, WIDEST] = [10, 90];
/** The room for an arrow's head between the nearest lane and the boxes. */
const HEAD = 14;

const topOf = (row: number): number => row * (HEIGHT + GAP);

function box(item: Item, report: NodeReport, slowest: number, selected: boolean): Markup {
  const { ran, ms, processed } = report;
  const kinds = { node: true, ran, source: isSource(item), closed: item.parts.length > 0, part: item.parent };
  const classes = Object.entries(kinds)
    .flatMap(([kind, holds]) => (holds ? [kind] : []))
    .join(' ');
  const name = isSource(item) ? item.label.slice('source '.length) : item.label;
  return html`<a class="${classes}" href="${nodeLink(item.id)}" title="${item.id}" aria-current="${String(selected)}" style="--share:${(ms / slowest).toFixed(3)}">
<b>${name}</b>${ran && html`<span>${processed > 0 && `${count(processed)} processed · `}${briefTime(ms)}</span>`}</a>`;
}

/** Boxes, which are links, over a picture of the edges. */
export function drawGraph(view: View, reportOf: ReportOf, selected: Item | undefined): Markup {
  const items = [...view.boxes.keys()];
  const lanes = new Lanes(view);
  const apart = Math.min(LANE, WIDEST / lanes.count);
  const left = lanes.count > 0 ? lanes.count * apart + HEAD : 0;
  const slowest = Math.max(1, ...items.map((item) => reportOf(item).ms));
  const pathOf = (edge: Arrow): string => {
    const [from, to] = [topOf(lanes.rowOf(edge.from)), topOf(lanes.rowOf(edge.to))];
    if (lanes.isStraight(edge)) return `M${left + 24},${from + HEIGHT} V${to - 1}`;
    const [x, start, end] = [left - HEAD - lanes.laneOf(edge) * apart, from + HEIGHT - 8, to + 9];
    return `M${left},${start} H${x + 5} q-5,0 -5,5 V${end - 5} q0,5 5,5 H${left - 1}`;
  };
  const isSelected = ({ from, to }: Arrow): boolean => from === selected || to === selected;
  // Edges share their lanes, so those of the selected node go on top.
  const edges = [...view.boxes.values()].flat().sort((a, b) => Number(isSelected(a)) - Number(isSelected(b)));
  const line = (edge: Arrow): Markup =>
    html`<path class="edge ${edge.use !== undefined && 'use'} ${isSelected(edge) && 'selected'}" d="${pathOf(edge)}" marker-end="url(#arrow)"/>`;
  return html`<div class="drawing" style="padding-left:${left}px;grid-auto-rows:${HEIGHT}px;gap:${GAP}px">
<svg aria-hidden="true">
<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="4" markerHeight="4" orient="auto"><path d="M0,0 8,4 0,8z"/></marker>
${edges.map(line)}</svg>
${items.map((item) => box(item, reportOf(item), slowest, item === selected))}</div>`;
}
