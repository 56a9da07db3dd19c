export const time = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const memory = (mb) => `${Math.round(mb)} MB`;

const rows = [];

/** Notes `ours` against `theirs`, which is missing if the peer is absent. */
export function compare(work, ours, peer, theirs, target, show = time) {
  const known = Number.isFinite(theirs) && Number.isFinite(ours);
  const ratio = ours / theirs;
  const verdict =
    target === undefined ? '' : `${target}: ${known ? (ratio <= target ? 'met' : 'MISSED') : 'not judged'}`;
  const row = [
    work,
    show(ours),
    `${peer}: ${known ? show(theirs) : 'absent'}`,
    known ? ratio.toPrecision(3) : '',
    verdict,
  ];
  rows.push(row);
  console.error(row.join(' | '));
}

export function note(work, figure) {
  rows.push([work, figure, '', '', '']);
  console.error(`${work} | ${figure}`);
}

/** As a Markdown table, ready for docs/performance.md. */
export function printTable() {
  const head = ['Work', 'brocsmith', 'Against', 'Ratio', 'Target'];
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}
