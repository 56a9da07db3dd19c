/** Marks the term of `?highlight=` on the page that a search result leads to. */
import { markTerm, unmark } from './marks.js';
import { isUnspaced } from './words.js';

const LONGEST_TERM = 300;

const shownHeadings = (): Element[] =>
  [...document.querySelectorAll('h1, h2, h3, h4, h5, h6')].filter((each) => each.getClientRects().length > 0);

const follows = (node: Node, other: Node): boolean =>
  (other.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING) !== 0;

/** From the heading that the address names up to the next. */
function linkedSection(): Range | undefined {
  // A browser may look for its target only after this script has run.
  const heading = shownHeadings().find(({ id }) => id && [id, encodeURIComponent(id)].includes(location.hash.slice(1)));
  if (!heading) return undefined;
  const [section, next] = [new Range(), shownHeadings().find((each) => follows(each, heading))];
  section.selectNodeContents(document.body);
  section.setStartBefore(heading);
  if (next) section.setEndBefore(next);
  return section;
}

function scrollToSection(mark: HTMLElement): void {
  for (let box = mark.closest('details'); box; box = box.parentElement?.closest('details') ?? null) box.open = true;
  const heading = shownHeadings().findLast((each) => follows(mark, each));
  const behavior = matchMedia('(prefers-reduced-motion: reduce)').matches ? 'auto' : 'smooth';
  // In a long section the heading and the term do not fit on one screen, and the visitor came for the term.
  const bothFit =
    heading && mark.getBoundingClientRect().bottom - heading.getBoundingClientRect().top < innerHeight * 0.8;
  if (bothFit && heading.id)
    history.replaceState(history.state, '', `${location.pathname}${location.search}#${encodeURIComponent(heading.id)}`);
  if (bothFit) heading.scrollIntoView({ behavior, block: 'start' });
  else mark.scrollIntoView({ behavior, block: 'center' });
}

/** Goes from the heading of the address to the term. Until a page has loaded, the browser holds on to the heading. */
function goOnFrom(section: Range, mark: HTMLElement): void {
  const goOn = (): void => {
    // After a reload or a step back, or if the visitor has scrolled meanwhile, the page stays where it is.
    const [visit] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    if (visit?.type === 'navigate' && section.getBoundingClientRect().top > -1) scrollToSection(mark);
  };
  if (document.readyState === 'complete') goOn();
  else addEventListener('load', () => requestAnimationFrame(goOn));
}

/** The template's button, which is translated, or a plain one for a layout without the template. */
function clearButton(): HTMLButtonElement {
  const button =
    document.querySelector<HTMLButtonElement>('button.clear-highlights') ??
    Object.assign(document.createElement('button'), { className: 'clear-highlights', textContent: 'Clear highlights' });
  button.id = 'clear-highlights-btn';
  button.hidden = false;
  // An ancestor with a transform or a filter would take the place of the window for `position: fixed`.
  return document.body.appendChild(button);
}

function start(): void {
  const term = new URLSearchParams(location.search).get('highlight')?.trim().slice(0, LONGEST_TERM) ?? '';
  if (term.length < 2 && !isUnspaced(term)) return;
  const section = linkedSection();
  const marks = markTerm(document.body, term, section);
  const first = marks.find((mark) => mark.closest('main') && mark.getClientRects().length > 0) ?? marks[0];
  if (!first) return;
  const inSection = marks.find((mark) => section?.intersectsNode(mark));
  if (!location.hash) scrollToSection(first);
  else if (section && inSection) goOnFrom(section, inSection);

  const button = clearButton();
  const clear = (): void => {
    unmark(marks);
    button.remove();
    removeEventListener('keydown', onKey);
    const url = new URL(location.href);
    url.searchParams.delete('highlight');
    history.replaceState(history.state, '', url);
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key === 'Escape' && !event.defaultPrevented && !document.querySelector('dialog[open]')) clear();
  };
  button.addEventListener('click', clear);
  addEventListener('keydown', onKey);
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
