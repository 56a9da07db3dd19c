import { ANNOTATION } from '../../components/partials/highlight/words.js';
import { HeadingIds } from '../shared/text/slug.js';

/** An id for a heading, and the place in the page's text where the attribute goes. */
export type Anchor = [offset: number, id: string];

export interface Heading {
  level: string;
  id: string;
  title: string;
}

/** What a reader sees of a page. */
export interface Reading {
  content: string;
  headings: Heading[];
  /** The offset of each heading in the content. */
  starts: number[];
  /** The ids that were made up for headings without one. */
  anchors: Anchor[];
  title: string | undefined;
  description: string | undefined;
  lang: string | undefined;
  /** The page only sends its visitor elsewhere. */
  redirects: boolean;
}

export interface StartTag {
  name: string;
  start: number;
  attribute(name: string): string | undefined;
}

/** How the text of an element counts. An annotation, such as the reading above a kanji, is part of a heading's id only. */
type Role = 'shown' | 'annotation' | 'unseen';

interface FoundHeading {
  level: string;
  id: string | undefined;
  start: number;
  /** Where it is in the content, and in the text that ids are made of. */
  content: [from: number, to: number];
  label: [from: number, to: number];
}

interface OpenElement {
  name: string;
  role: Role;
  heading: FoundHeading | undefined;
}

export const names = (list: string): Set<string> => new Set(list.split(' '));
const UNSEEN = names('head title script style template noscript svg iframe textarea select rp');
const ANNOTATIONS = names('rt rtc rp');
export const HEADINGS = names('h1 h2 h3 h4 h5 h6');
/** A word may run through these. Any other element ends it. */
const INLINE = names(
  'a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd mark nobr q rb ruby s samp small span strike strong sub sup time tt u var wbr',
);
const FOOTNOTE_MARKS = ['data-footnote-ref', 'data-footnote-backref', 'data-footnote-label'];

/** JavaScript counts U+FEFF as a space, but it has no width. U+FFF9 begins the text that an annotation is for. */
const UNREAD = new RegExp(String.raw`[\ufeff\ufff9]|${ANNOTATION}`, 'g');

const tidy = (text: string): string =>
  text
    .replace(UNREAD, '')
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .trim();

const isHidden = (tag: StartTag): boolean =>
  (tag.attribute('hidden') ?? 'until-found') !== 'until-found' ||
  FOOTNOTE_MARKS.some((name) => tag.attribute(name) !== undefined);

/** Is told the elements and texts of a page in their order, and keeps what a reader sees. */
export class PageText {
  readonly #open: OpenElement[] = [];
  readonly #ids: string[] = [];
  readonly #headings: FoundHeading[] = [];
  #role: Role = 'shown';
  #content = '';
  /** The text of the headings, with annotations. */
  #labels = '';
  #openHeadings = 0;
  #title: string | undefined;
  #titleElement: OpenElement | undefined;
  #description: string | undefined;
  #lang: string | undefined;
  #redirects = false;

  /** The name of the innermost open element. */
  get within(): string | undefined {
    return this.#open.at(-1)?.name;
  }

  /** Whether text at this place counts for nothing. */
  get isUnseen(): boolean {
    return this.#role === 'unseen';
  }

  open(tag: StartTag, excluded: boolean): void {
    const { name } = tag;
    const id = tag.attribute('id');
    if (id) this.#ids.push(id);
    this.#gap(name);
    if (excluded || UNSEEN.has(name) || isHidden(tag)) this.#role = 'unseen';
    else if (this.#role === 'shown' && ANNOTATIONS.has(name)) this.#role = 'annotation';
    const element: OpenElement = { name, role: this.#role, heading: undefined };
    if (this.#role === 'shown' && HEADINGS.has(name)) {
      const [content, label] = [this.#content.length, this.#labels.length];
      element.heading = { level: name, id, start: tag.start, content: [content, content], label: [label, label] };
      this.#headings.push(element.heading);
      this.#openHeadings++;
    } else if (name === 'html') this.#lang ??= tag.attribute('lang') || undefined;
    else if (name === 'meta') this.#noteMeta(tag);
    else if (name === 'title' && this.#title === undefined && this.within !== 'svg')
      [this.#title, this.#titleElement] = ['', element];
    this.#open.push(element);
  }

  text(text: string): void {
    if (this.#titleElement) this.#title += text;
    if (this.#role === 'shown') this.#content += text;
    if (this.#openHeadings > 0 && this.#role !== 'unseen') this.#labels += text;
  }

  /** Ends the innermost open element. */
  close(): void {
    const element = this.#open.pop() as OpenElement;
    if (element === this.#titleElement) this.#titleElement = undefined;
    if (element.heading) {
      element.heading.content[1] = this.#content.length;
      element.heading.label[1] = this.#labels.length;
      this.#openHeadings--;
    }
    this.#role = this.#open.at(-1)?.role ?? 'shown';
    this.#gap(element.name);
  }

  end(): Reading {
    while (this.#open.length > 0) this.close();
    const fresh = new HeadingIds(this.#ids);
    const anchors: Anchor[] = [];
    const headings: Heading[] = [];
    const starts: number[] = [];
    // The content is tidied from one heading to the next, which tells where each comes to stand.
    let [text, done] = ['', 0];
    const tidyUpTo = (end: number): void => {
      const more = tidy(this.#content.slice(done, end));
      [text, done] = [text && more ? `${text} ${more}` : text + more, end];
    };
    for (const { level, id: own, start, content, label } of this.#headings) {
      const title = tidy(this.#content.slice(...content));
      if (title === '') continue;
      const id = own || fresh.next(tidy(this.#labels.slice(...label)));
      if (!own) anchors.push([start + '<h1'.length, id]);
      headings.push({ level, id, title });
      tidyUpTo(content[0]);
      starts.push(text === '' ? 0 : text.length + 1);
    }
    tidyUpTo(this.#content.length);
    return {
      content: text,
      headings,
      starts,
      anchors,
      title: this.#title && tidy(this.#title),
      description: this.#description,
      lang: this.#lang,
      redirects: this.#redirects,
    };
  }

  #gap(name: string): void {
    if (this.#role === 'unseen' || INLINE.has(name)) return;
    if (this.#openHeadings > 0) this.#labels += ' ';
    if (this.#role === 'shown' && !ANNOTATIONS.has(name)) this.#content += ' ';
  }

  #noteMeta(tag: StartTag): void {
    if (tag.attribute('name')?.toLowerCase() === 'description') this.#description ??= tag.attribute('content');
    else if (tag.attribute('http-equiv')?.toLowerCase() === 'refresh')
      this.#redirects ||= /^\s*0\s*[;,]\s*\S/.test(tag.attribute('content') ?? '');
  }
}
