import { CHARACTER, fold, INFIX_LENGTH, isUnspaced, SPACED, wordsOf } from './words.js';

/** Text that is not read, that is the same on every page, or whose scripts count on their own nodes. */
const SKIPPED = [
  'script, style, noscript, template, textarea, select, svg, math, dialog, [hidden]:not([hidden="until-found"])',
  'nav, body > header, body > footer',
  '[data-no-highlight], .js-hero-slider, .js-slider, .js-carousel',
].join();
/** What stands above or beside a word, which goes on after it. */
const ANNOTATIONS = 'rt, rtc, rp, [data-footnote-ref], [data-footnote-backref]';
const INLINE =
  'a, abbr, acronym, b, bdi, bdo, big, cite, code, data, del, dfn, em, font, i, ins, kbd, mark, nobr, q, rb, ruby, s, samp, small, span, strike, strong, sub, sup, time, tt, u, var, wbr';

/** One character of the page. */
interface Spot {
  node: Text;
  start: number;
  end: number;
}

/** Folded text that runs through inline elements, with the spot that each of its code units came from. */
interface Run {
  text: string;
  spots: (Spot | undefined)[];
}

function runsIn(root: Element): Run[] {
  let run: Run = { text: '', spots: [] };
  const runs = [run];
  const add = (text: string, spot?: Spot): void => {
    run.text += text;
    for (let i = 0; i < text.length; i++) run.spots.push(spot);
  };
  const endRun = (): void => {
    run = { text: '', spots: [] };
    runs.push(run);
  };
  const visit = (node: Node): void => {
    if (node instanceof Text) {
      for (const { 0: char, index } of node.data.matchAll(CHARACTER)) {
        add(fold(char), { node, start: index, end: index + char.length });
      }
    } else if (node instanceof HTMLBRElement) add(' ');
    else if (node instanceof Element && !node.matches(ANNOTATIONS)) {
      const isBlock = !node.matches(INLINE);
      if (isBlock) endRun();
      if (!node.matches(SKIPPED)) node.childNodes.forEach(visit);
      if (isBlock) endRun();
    }
  };
  visit(root);
  return runs;
}

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Keeps a short word from matching in the middle of another. */
const opening = (text: string): string =>
  text.length < INFIX_LENGTH && !isUnspaced(text) ? String.raw`(?<!${SPACED}\p{M}*)` : '';

/** Ways to find a term, strictest first: as it is written, its words in a row, and each word by itself. */
function patternsFor(term: string): RegExp[] {
  const [whole, words] = [fold(term), wordsOf(term)];
  const parts = whole.split(/\s+/).flatMap((part) => (isUnspaced(part) ? [part] : wordsOf(part)));
  const telling = parts.filter((part) => part.length > 2 || isUnspaced(part)).sort((a, b) => b.length - a.length);
  return [
    opening(whole) + literally(whole).replace(/\s+/g, '\\s+'),
    words.length > 0 ? opening(words.join(' ')) + words.map(literally).join(String.raw`[^\p{L}\p{N}]*`) : '',
    (telling.length > 0 ? telling : parts).map((part) => opening(part) + literally(part)).join('|'),
  ]
    .filter(Boolean)
    .map((source) => new RegExp(source, 'gu'));
}

/** The matches, cut into a stretch for each text node. */
function stretchesOf({ text, spots }: Run, pattern: RegExp): Spot[] {
  const stretches: Spot[] = [];
  for (const { 0: match, index } of text.matchAll(pattern)) {
    for (const spot of spots.slice(index, index + match.length)) {
      const last = stretches.at(-1);
      if (spot && last?.node === spot.node && last.end >= spot.start) last.end = spot.end;
      else if (spot) stretches.push({ ...spot });
    }
  }
  return stretches;
}

function wrap({ node, start, end }: Spot): HTMLElement {
  const range = new Range();
  range.setStart(node, start);
  range.setEnd(node, end);
  const mark = document.createElement('mark');
  mark.dataset.highlight = '';
  range.surroundContents(mark);
  return mark;
}

/**
 * Marks `term` wherever it is in `root`, in the strictest way that finds it in `section`, or else anywhere. The marks come
 * in the order of the page, but if the words are found only apart, those in the blocks with the most of them come first.
 */
export function markTerm(root: Element, term: string, section?: Range): HTMLElement[] {
  const [runs, patterns] = [runsIn(root), patternsFor(term)];
  const isInSection = (run: Run, pattern: RegExp): boolean =>
    stretchesOf(run, pattern).some(({ node }) => section?.intersectsNode(node));
  const preferred = patterns.filter((pattern) => section && runs.some((run) => isInSection(run, pattern)));
  for (const pattern of [...preferred, ...patterns]) {
    const variety = ({ text }: Run): number => new Set(text.match(pattern)?.map((each) => wordsOf(each).join())).size;
    const found = runs.map((run) => ({ run, variety: variety(run) })).sort((a, b) => b.variety - a.variety);
    const stretches = found.flatMap(({ run }) => stretchesOf(run, pattern));
    // From the end, since splitting a node leaves the offsets before the split as they were.
    if (stretches.length > 0) return stretches.reverse().map(wrap).reverse();
  }
  return [];
}

export function unmark(marks: readonly HTMLElement[]): void {
  const parents = new Set(marks.map((mark) => mark.parentNode));
  for (const mark of marks) mark.replaceWith(...mark.childNodes);
  for (const parent of parents) parent?.normalize();
}
