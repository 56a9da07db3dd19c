import { median } from './measure.js';

export const time = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const memory = (mb) => `${mb.toFixed(mb < 10 ? 1 : 0)} MB`;

/** The rows are Markdown, ready for docs/performance.md. Times and sizes are medians. */
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead(title) {
  const head = ['Work', 'brocsmith', 'Against', 'Ratio in each run', 'Median', 'Target'];
  console.log(`\n## ${title}\n`);
  printRow(...head);
  printRow(...head.map(() => '---'));
}

function verdictOf(ratios, target) {
  if (target === undefined) return '';
  if (ratios.length === 0) return `${target}: not judged`;
  return `${target}: ${median(ratios) <= target ? 'met' : 'MISSED'}`;
}

/** Prints `ours` against `theirs`: a figure each, or one for each run. Theirs are missing if the peer is absent. */
export function compare(work, ours, peer, theirs, target, show = time) {
  const [our, their] = [[ours].flat(), [theirs].flat()];
  const ratios = our.map((figure, run) => figure / their[run]).filter(Number.isFinite);
  const middle = (figures) =>
    figures.some(Number.isFinite) ? show(median(figures.filter(Number.isFinite))) : 'absent';
  printRow(
    work,
    middle(our),
    `${peer}: ${middle(their)}`,
    ratios.map((ratio) => ratio.toPrecision(3)).join(', '),
    ratios.length > 0 ? median(ratios).toPrecision(3) : '',
    verdictOf(ratios, target),
  );
}

export function note(work, figure) {
  printRow(work, figure, '', '', '', '');
}
