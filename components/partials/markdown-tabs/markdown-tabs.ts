/** Makes tabs of labelled panels, after the ARIA pattern. A reader's choice holds for all groups and pages with that label. */

interface Tab {
  label: string;
  button: HTMLButtonElement;
  panel: HTMLElement;
}

const STORED = 'markdown-tabs';
const REMEMBERED = 20;
const groups: Tab[][] = [];

/** The labels that the reader chose, the latest first. Storage may be forbidden or full, and tabs still work then. */
function choices(chosen?: string): string[] {
  try {
    const labels: string[] = [...JSON.parse(localStorage.getItem(STORED) ?? '[]')];
    if (chosen !== undefined)
      localStorage.setItem(STORED, JSON.stringify([...new Set([chosen, ...labels])].slice(0, REMEMBERED)));
    return labels;
  } catch {
    return [];
  }
}

function show(group: readonly Tab[], shown: Tab): void {
  for (const { button, panel } of group) {
    const isShown = panel === shown.panel;
    button.setAttribute('aria-selected', String(isShown));
    button.tabIndex = panel.tabIndex = isShown ? 0 : -1;
    // The browser's own search still finds what is hidden in this way.
    if (isShown) panel.removeAttribute('hidden');
    else panel.setAttribute('hidden', 'until-found');
  }
}

function choose(own: readonly Tab[], tab: Tab): void {
  const { top } = tab.button.getBoundingClientRect();
  for (const group of groups) {
    const same = group === own ? tab : group.find(({ label }) => label === tab.label);
    if (same) show(group, same);
  }
  choices(tab.label);
  // Groups further up may have changed their height.
  scrollBy({ top: tab.button.getBoundingClientRect().top - top, behavior: 'instant' });
}

function onKey(event: KeyboardEvent, group: readonly Tab[], index: number): void {
  const forward = getComputedStyle(event.currentTarget as Element).direction === 'rtl' ? -1 : 1;
  const places: Record<string, number> = { ArrowRight: index + forward, ArrowLeft: index - forward, Home: 0, End: -1 };
  const place = places[event.key];
  const next = place === undefined || event.altKey || event.metaKey ? undefined : group.at(place % group.length);
  if (!next) return;
  event.preventDefault();
  next.button.focus();
  choose(group, next);
}

function makeGroup(box: HTMLElement, number: number): void {
  const group = [...box.querySelectorAll<HTMLElement>(':scope > .markdown-tab')].map((panel, index): Tab => {
    const label = panel.querySelector('.markdown-tab-label')?.textContent?.trim() ?? '';
    const id = `markdown-tab-${number}-${index}`;
    const button = Object.assign(document.createElement('button'), { type: 'button', id, textContent: label });
    panel.id ||= `${id}-panel`;
    button.setAttribute('role', 'tab');
    button.setAttribute('aria-controls', panel.id);
    panel.setAttribute('role', 'tabpanel');
    panel.setAttribute('aria-labelledby', id);
    return { label: label.toLowerCase(), button, panel };
  });
  const [first] = group;
  if (!first) return;
  for (const [index, tab] of group.entries()) {
    tab.button.addEventListener('click', () => choose(group, tab));
    tab.button.addEventListener('keydown', (event) => onKey(event, group, index));
    tab.panel.addEventListener('beforematch', () => show(group, tab));
  }
  const list = document.createElement('div');
  list.setAttribute('role', 'tablist');
  list.append(...group.map(({ button }) => button));
  first.panel.before(list);
  groups.push(group);

  const [chosen] = choices().flatMap((label) => group.filter((tab) => tab.label === label));
  const isDefault = ({ panel: { dataset } }: Tab): boolean =>
    'default' in dataset || (dataset.value !== undefined && dataset.value === box.dataset.default);
  show(group, chosen ?? group.find(isDefault) ?? first);
}

/** Opens every tab that `target` lies within. */
function reveal(target: Element | null | undefined, block: ScrollLogicalPosition): void {
  if (!target?.closest('.markdown-tab')) return;
  for (const group of groups) {
    const holder = group.find(({ panel }) => panel.contains(target));
    if (holder) show(group, holder);
  }
  target.scrollIntoView({ block });
}

function linked(): Element | null {
  const id = location.hash.slice(1);
  try {
    return document.getElementById(decodeURIComponent(id));
  } catch {
    return document.getElementById(id);
  }
}

/** The first word that a search marked, in the section that its result leads to. */
function found(): Element | undefined {
  const section = linked();
  const marks = [...(document.querySelector('main') ?? document).querySelectorAll('mark[data-highlight]')];
  return marks.find((mark) => !section || section.compareDocumentPosition(mark) & Node.DOCUMENT_POSITION_FOLLOWING);
}

function start(): void {
  document.querySelectorAll<HTMLElement>('.markdown-tabs').forEach(makeGroup);
  if (groups.length === 0) return;
  reveal(linked(), 'start');
  addEventListener('hashchange', () => reveal(linked(), 'start'));
  // By then the words are marked, whichever script comes first.
  setTimeout(() => reveal(found(), 'center'));
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
