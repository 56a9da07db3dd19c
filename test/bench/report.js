import { median } from './measure.js';

export const time = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const memory = (mb) => `${mb.toFixed(mb < 10 ? 1 : 0)} MB`;

const rows = [];

function verdictOf(ratios, target) {
  if (target === undefined) return '';
  if (ratios.length === 0) return `${target}: not judged`;
  const met = ratios.filter((ratio) => ratio <= target).length;
  if (met === ratios.length) return `${target}: met`;
  return `${target}: MISSED${met > 0 ? ` in ${ratios.length - met} of ${ratios.length}` : ''}`;
}

/** Notes `ours` against `theirs`: a figure each, or one for each run. Theirs are missing if the peer is absent. */
export function compare(work, ours, peer, theirs, target, show = time) {
  const [our, their] = [[ours].flat(), [theirs].flat()];
  const ratios = our.map((figure, run) => figure / their[run]).filter(Number.isFinite);
  const middle = (figures) =>
    figures.some(Number.isFinite) ? show(median(figures.filter(Number.isFinite))) : 'absent';
  rows.push([
    work,
    middle(our),
    `${peer}: ${middle(their)}`,
    ratios.map((ratio) => ratio.toPrecision(3)).join(', '),
    verdictOf(ratios, target),
  ]);
}

export function note(work, figure) {
  rows.push([work, figure, '', '', '']);
}

/** Prints the rows since the last table as Markdown, ready for docs/performance.md. Times and sizes are medians. */
export function printTable() {
  const head = ['Work', 'brocsmith', 'Against', 'Ratio in each run', 'Target'];
  for (const row of [head, head.map(() => '---'), ...rows.splice(0)]) console.log(`| ${row.join(' | ')} |`);
}
