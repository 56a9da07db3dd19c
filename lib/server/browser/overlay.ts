type Problem = import('../../watch/news.js').Problem;

/** Shows a failure over the page, or with none takes it away. */
// biome-ignore lint/correctness/noUnusedVariables: these scripts are joined, and follow-builds.ts calls it.
function showOverlay(problem: Problem | undefined, failures: number): void {
  const STYLE = `
    dialog {
      box-sizing: border-box; width: min(920px, 100vw - 32px); max-width: none; max-height: 84vh; margin: 8vh auto auto;
      padding: 24px 28px; border: 0; border-top: 4px solid #f2555a; border-radius: 10px; outline: 0;
      background: #191b20; color: #e8eaee; box-shadow: 0 24px 80px #0009; color-scheme: dark; direction: ltr;
      font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere;
    }
    dialog::backdrop { background: #0c0d10b8; backdrop-filter: blur(2px); }
    header { display: flex; align-items: start; justify-content: space-between; gap: 16px; }
    h1 { margin: 0; color: #ff8589; font-size: 15px; font-weight: 600; }
    button { padding: 2px 10px; border: 1px solid #3b3f49; border-radius: 6px; background: none; color: #b4b9c4;
      font: 13px/1.5 system-ui, sans-serif; cursor: pointer; white-space: nowrap; }
    button:hover { color: #fff; border-color: #6b7180; }
    .reason { margin: 8px 0 20px; font-size: 18px; white-space: pre-wrap; }
    figure { margin: 0 0 20px; border: 1px solid #2d3038; border-radius: 8px; background: #101216; overflow: hidden; }
    figcaption, pre { font: 13.5px/1.7 ui-monospace, Menlo, Consolas, monospace; }
    figcaption { padding: 8px 16px; background: #20232a; color: #8fc7ff; }
    pre { display: grid; margin: 0; padding: 8px 0; overflow-x: auto; color: #b4b9c4; tab-size: 4; }
    .line { padding-right: 16px; border-left: 3px solid transparent; }
    .line::before { content: attr(data-number); display: inline-block; width: 5ch; margin-right: 2ch; color: #858b98;
      text-align: right; }
    .marked { border-color: #f2555a; background: #f2555a26; color: #fff; }
    footer { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 4px 24px; color: #969ca9; font-size: 13px; }
  `;
  const TAG = 'brocsmith-overlay';
  const shown = document.querySelector<HTMLElement>(TAG);
  const identity = JSON.stringify([problem, failures]);
  // An overlay that the user has hidden stays hidden until the next save fails, or the error changes.
  if (shown && shown.dataset.shows === identity) return;
  shown?.remove();
  if (!problem) return;

  const { title, reason, place, createdAt, excerpt } = problem;
  const lines = excerpt.map(({ number, text, marked }) => {
    const line = make('span', marked ? 'line marked' : 'line', text);
    line.dataset.number = String(number);
    return line;
  });
  const source = make('figure', '', make('figcaption', '', place ?? ''));
  if (lines.length > 0) source.append(make('pre', '', ...lines));
  const hide = make('button', '', 'Hide (Esc)');
  const dialog = make(
    'dialog',
    '',
    make('header', '', make('h1', '', title), hide),
    make('p', 'reason', reason),
    place === undefined ? '' : source,
    make(
      'footer',
      '',
      make('span', '', 'This clears when the next build works.'),
      make('span', '', createdAt === undefined ? '' : `Node created at ${createdAt}`),
    ),
  ) as HTMLDialogElement;
  dialog.setAttribute('aria-label', title);
  dialog.tabIndex = -1;
  hide.onclick = () => dialog.close();

  addToPage(TAG, identity, STYLE, dialog);
  dialog.showModal();
  dialog.focus({ preventScroll: true });
}
