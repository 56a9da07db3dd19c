/**
 * Most of a page is prose: paragraphs, list items and their markup, in which nothing is hidden, has an id or lacks its
 * end tag. One regular expression finds a stretch of that, so that its tags need not be looked at one by one.
 */
import { decodeText } from '../kit.js';
import type { StartTag } from './page-text.js';

const SIMPLE_SELECTOR = /^(?=.)([a-z][a-z\d-]*)?(?:\.([\w-]+)|#([\w-]+)|\[([a-z][a-z\d-]*)\])?$/;

/** The parts of a selector such as `nav`, `div.ad`, `#menu` or `[data-skip]`. */
type Selector = [name?: string, className?: string, id?: string, attribute?: string];

export interface Selection {
  excludes(tag: StartTag): boolean;
  /** Matches prose at its `lastIndex`, with no element in it that is excluded. */
  prose: RegExp;
}

const [BLOCKS, MARKUP, BREAKS] = ['p|li|pre|td|th|dt|dd', 'span|code|strong|em|b|i|kbd|del', 'br|img'];
const ENDS_WORD = new RegExp(`</?(?:${BLOCKS}|${BREAKS})(?=[ />])[^>]*>`, 'g');

function proseWithout(selectors: readonly Selector[]): RegExp {
  const guards = selectors.flatMap(([, className, , attribute]) =>
    className ? `class="[^"]*(?:&|${className})` : attribute ? `${attribute}=` : [],
  );
  const excluded = selectors.flatMap(([name, ...rest]) => (rest.some(Boolean) ? [] : name)).join('|');
  const attributes = `(?: (?!${['id=', 'hidden', 'data-footnote', ...guards].join('|')})[a-z-]+="[^"<>]*")*`;
  const start = `<(?!(?:${excluded})[ />])`;
  let groups = 0;
  // Groups are numbered in the order in which they open, so what is inside an element is made after it.
  const element = (names: string, inside: () => string): string => {
    const group = ++groups;
    return `${start}(${names})${attributes}>${inside()}</\\${group}>`;
  };
  // An entity must be whole, or it could be joined from two texts. The limit keeps the expression's own stack small.
  const text = (...pieces: string[]): string => String.raw`[^<&]*(?:(?:${pieces.join('|')}|&#?\w+;)[^<&]*){0,200}`;
  const inMarkup = (): string => text(element(MARKUP, () => text(element(MARKUP, text))));
  const inline = (): string => `${element(`a|${MARKUP}`, inMarkup)}|${start}(?:${BREAKS})${attributes} ?/?>`;
  return new RegExp(
    text(
      element(BLOCKS, () => text(inline())),
      inline(),
    ),
    'y',
  );
}

function select(texts: readonly string[]): Selection | undefined {
  const selectors = texts.map((text) => SIMPLE_SELECTOR.exec(text)?.slice(1) as Selector | undefined);
  if (!selectors.every((selector) => selector !== undefined)) return undefined;
  const tests = selectors.map(
    ([name, className, id, attribute]) =>
      (tag: StartTag): boolean =>
        (name === undefined || tag.name === name) &&
        (className === undefined || (tag.attribute('class')?.split(/\s+/).includes(className) ?? false)) &&
        (id === undefined || tag.attribute('id') === id) &&
        (attribute === undefined || tag.attribute(attribute) !== undefined),
  );
  return { excludes: (tag) => tests.some((test) => test(tag)), prose: proseWithout(selectors) };
}

const selections = new Map<string, Selection | undefined>();

/** Gives nothing unless each selector can be told from one tag. */
export function selectionOf(selectors: readonly string[]): Selection | undefined {
  const key = selectors.join('\n');
  if (!selections.has(key)) selections.set(key, select(selectors));
  return selections.get(key);
}

export const textOfProse = (html: string): string =>
  decodeText(html.includes('<') ? html.replace(ENDS_WORD, ' ').replace(/<[^>]*>/g, '') : html);
