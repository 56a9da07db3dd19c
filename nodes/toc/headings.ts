import { decodeText, HtmlReader, type Span } from '../kit.js';
import { ANCHOR } from '../shared/html/heading-anchor.js';
import { isVoid } from '../shared/html/index.js';

export interface Heading {
  level: number;
  id: string | undefined;
  title: string;
  /** Where its start tag and its end tag begin. */
  open: number;
  close: number;
  /** An `id` attribute without a value, from its name to its end. */
  emptyId: Span | undefined;
  hasAnchor: boolean;
}

const HEADING = /^h[1-6]$/;
const UNSEEN = new Set(['script', 'style', 'template', 'svg', 'nav', 'dialog', 'rt', 'rp', 'annotation']);
const UNSEEN_WITH = ['hidden', 'data-footnote-ref', 'data-footnote-label', ANCHOR];

function isUnseen(tag: HtmlReader): boolean {
  if (isVoid(tag.name) || tag.isEmptyForeign) return false;
  return UNSEEN.has(tag.name) || tag.attributes.some(({ name }) => UNSEEN_WITH.includes(name));
}

function opened(tag: HtmlReader): Heading {
  const id = tag.attribute('id');
  const empty = id === '' ? /\sid(?:\s*=\s*(?:""|'')?)?(?=[\s/>])/i.exec(tag.text) : null;
  const start = tag.start + (empty?.index ?? 0);
  return {
    level: Number(tag.name[1]),
    id: id || undefined,
    title: '',
    open: tag.start,
    close: tag.end,
    emptyId: empty ? { start, end: start + empty[0].length } : undefined,
    hasAnchor: false,
  };
}

/** The headings that a reader sees and that have text, every id of the page, and whether it opens with an `<h1>` that is a logo. */
export function headingsIn(html: string): { headings: Heading[]; ids: string[]; hasLogo: boolean } {
  const [headings, ids]: [Heading[], string[]] = [[], []];
  const reader = new HtmlReader(html);
  let heading: Heading | undefined;
  let hasLogo = false;
  let unseen: { name: string; depth: number } | undefined;
  for (let token = reader.next(); token; token = reader.next()) {
    const { name } = reader;
    const id = token === 'open' && reader.attribute('id');
    if (id) ids.push(id);
    // The end tags of annotations may be left out.
    if (token === 'close' && name === 'ruby' && /^r[tp]$/.test(unseen?.name ?? '')) unseen = undefined;
    if (unseen) {
      if (name === unseen.name) unseen.depth += token === 'open' ? 1 : token === 'close' ? -1 : 0;
      if (unseen.depth === 0) unseen = undefined;
    } else if (token === 'open') {
      if (heading && reader.attribute(ANCHOR) !== undefined) heading.hasAnchor = true;
      if (isUnseen(reader)) unseen = { name, depth: 1 };
      else if (HEADING.test(name)) heading = opened(reader);
      else if (heading && name === 'br') heading.title += ' ';
    } else if (heading && token === 'text') heading.title += decodeText(reader.text);
    else if (heading && token === 'close' && HEADING.test(name)) {
      const title = heading.title.replace(/\s+/g, ' ').trim();
      if (title !== '') headings.push({ ...heading, title, close: reader.start });
      else hasLogo ||= heading.level === 1 && headings.length === 0;
      heading = undefined;
    }
  }
  return { headings, ids, hasLogo };
}
