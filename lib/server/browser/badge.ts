type PageWarnings = import('../../watch/news.js').PageWarnings;

/** Shows the warnings about this page in a corner, as a badge that opens. */
// biome-ignore lint/correctness/noUnusedVariables: these scripts are joined, and follow-builds.ts calls it.
function showBadge(warnings: PageWarnings): void {
  const STYLE = `
    details {
      position: fixed; z-index: 2147483647; bottom: 12px; left: 12px; box-sizing: border-box; max-width: min(560px, 100vw - 24px);
      border: 1px solid #e8b45a; border-radius: 14px; background: #191b20; color: #e8eaee; box-shadow: 0 4px 16px #0005;
      color-scheme: dark; direction: ltr; font: 13px/1.5 system-ui, sans-serif; overflow-wrap: anywhere;
    }
    summary { padding: 4px 12px; color: #e8b45a; font-weight: 600; cursor: pointer; }
    ul { max-height: 50vh; margin: 0; padding: 0 12px; overflow: auto; list-style: none; }
    li { padding: 8px 0; border-top: 1px solid #2d3038; white-space: pre-wrap; }
    code { display: block; color: #8fc7ff; font: 12px/1.7 ui-monospace, Menlo, Consolas, monospace; }
    @media print { details { display: none; } }
  `;
  const TAG = 'brocsmith-warnings';
  const shown = document.querySelector<HTMLElement>(TAG);
  const identity = JSON.stringify(warnings);
  if (shown?.dataset.shows === identity) return;
  shown?.remove();
  const { first, total } = warnings;
  if (total === 0) return;

  const items = first.map(({ place, message }) => make('li', '', make('code', '', place), message));
  if (total > first.length) items.push(make('li', '', `and ${total - first.length} more`));
  const summary = make('summary', '', total === 1 ? '1 warning' : `${total} warnings`);
  const details = make('details', '', summary, make('ul', '', ...items));
  details.toggleAttribute('open', Boolean(shown?.shadowRoot?.querySelector('[open]')));
  addToPage(TAG, identity, STYLE, details);
}
