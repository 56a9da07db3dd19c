/** The menu opens and its links lead without a script. This adds the keys, closing, the query, and the memory of the choice. */

const STORAGE_KEY = 'preferredLanguage';
/** The space kept between the menu and the edge of the window, in pixels. */
const MARGIN = 8;

function remember(code: string): void {
  try {
    localStorage.setItem(STORAGE_KEY, code);
  } catch {
    // Storage may be blocked, and the link should still lead on.
  }
}

/** The menu ends where its button does, which for a button near the start of a line would put it out of sight. */
function keepInView(menu: HTMLElement): void {
  menu.style.translate = '';
  const { left, right } = menu.getBoundingClientRect();
  const shift = Math.max(MARGIN - left, Math.min(0, document.documentElement.clientWidth - MARGIN - right));
  if (shift !== 0) menu.style.translate = `${shift}px`;
}

function setUp(root: HTMLDetailsElement, toggle: HTMLElement, menu: HTMLElement): void {
  const links = [...menu.querySelectorAll('a')];
  const close = (): void => {
    root.open = false;
  };
  const closeUnlessInside = ({ target }: Event): void => {
    if (!root.contains(target as Node)) close();
  };
  // A search page changes its query as the reader types. A link without `hreflang` leads to some other page.
  const keepQuery = (): void => {
    for (const link of links) if (link.hreflang) link.search = location.search;
  };

  root.addEventListener('toggle', () => root.open && keepInView(menu));
  for (const event of ['toggle', 'click']) root.addEventListener(event, keepQuery);
  root.addEventListener('keydown', (event) => {
    const at = links.indexOf(document.activeElement as HTMLAnchorElement);
    const steps: Record<string, number> = { ArrowDown: (at + 1) % links.length, ArrowUp: Math.max(at, 0) - 1 };
    if (root.open) Object.assign(steps, { Home: 0, End: -1 });
    const next = steps[event.key];
    if (next === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    root.open = true;
    links.at(next)?.focus();
  });
  // On the document, as Safari does not focus what was clicked.
  document.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || !root.open) return;
    event.preventDefault();
    close();
    toggle.focus();
  });
  document.addEventListener('pointerdown', closeUnlessInside);
  document.addEventListener('focusin', closeUnlessInside);
  for (const link of links) link.addEventListener('click', () => remember(link.dataset.lang ?? link.lang));
  // Going back would otherwise restore the page with the menu open.
  addEventListener('pagehide', close);
}

function start(): void {
  for (const root of document.querySelectorAll<HTMLDetailsElement>('details.language-switcher')) {
    const [toggle, menu] = [root.querySelector('summary'), root.querySelector('ul')];
    if (toggle && menu) setUp(root, toggle, menu);
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
