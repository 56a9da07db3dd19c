import { cssUrls, decodeCss } from './css.js';
import { decodeAttribute } from './escape.js';
import { HtmlReader, type Span, type Token } from './reader.js';

/** One URL in a page. Its span is that of the URL alone, as it is written: a `srcset` gives one for each image. */
export interface Reference extends Readonly<Span> {
  /** The URL, with entities decoded. */
  readonly url: string;
  readonly tag: string;
  /** Empty for a `url()` in a `<style>` element or a stylesheet. */
  readonly attribute: string;
  readonly quoted: boolean;
  /** Where its start tag begins. */
  readonly tagStart: number;
}

export interface Scan {
  /** In the order of the text. */
  references: Reference[];
  /** Every `id`, as often as it is there. */
  ids: string[];
  /** The `name` of each `<a>`, which a fragment can lead to as well. */
  names: string[];
  /** The `href` of `<base>`, which relative references then start from. It is among `references` too. */
  base: string | undefined;
}

/** Finds the URLs in an attribute's value. */
type Finder = (value: string) => Span[];

function whole(value: string): Span[] {
  const { length } = value.trim();
  const start = length === value.length ? 0 : value.length - value.trimStart().length;
  return length === 0 ? [] : [{ start, end: start + length }];
}

const srcset: Finder = (value) =>
  [...value.matchAll(/([^\s,](?:\S*[^\s,])?)(?:,+(?=\s|$)|\s[^,]*|$)/g)].map(({ 1: url = '', index }) => ({
    start: index,
    end: index + url.length,
  }));

function refresh(value: string): Span[] {
  const [, lead = '', url = ''] = /^(\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?['"]?)([^'"]*)/i.exec(value) ?? [];
  return whole(url).map(({ start, end }) => ({ start: lead.length + start, end: lead.length + end }));
}

const SHARING = /^(og:(url|image|audio|video)(:url|:secure_url)?|twitter:image|msapplication-tileimage)$/i;

function finderFor(tag: HtmlReader, attribute: string): Finder | undefined {
  switch (attribute) {
    case 'href':
    case 'src':
    case 'poster':
    case 'formaction':
    case 'xlink:href':
    case 'data-src':
      return whole;
    case 'srcset':
    case 'imagesrcset':
    case 'data-srcset':
      return srcset;
    case 'style':
      return cssUrls;
    case 'action':
      return tag.name === 'form' ? whole : undefined;
    case 'data':
      return tag.name === 'object' ? whole : undefined;
    case 'cite':
      return /^(blockquote|q|ins|del)$/.test(tag.name) ? whole : undefined;
    case 'content':
      if (tag.name !== 'meta') return undefined;
      if (tag.attribute('http-equiv')?.toLowerCase() === 'refresh') return refresh;
      return SHARING.test(tag.attribute('property') ?? tag.attribute('name') ?? '') ? whole : undefined;
    default:
      return undefined;
  }
}

/** The URLs of a stylesheet. `offset` is where it starts, if it is part of a page. */
export const scanCss = (css: string, offset = 0): Reference[] =>
  cssUrls(css).map(({ url, start, end }) => ({
    url,
    tag: 'style',
    attribute: '',
    quoted: true,
    tagStart: offset,
    start: offset + start,
    end: offset + end,
  }));

function noteAttributes(reader: HtmlReader, scan: Scan): void {
  const { html, name: tag, start: tagStart } = reader;
  for (const { name: attribute, start, end, quoted, bare } of reader.attributes) {
    if (bare) continue;
    if (attribute === 'id') scan.ids.push(decodeAttribute(html.slice(start, end)));
    else if (attribute === 'name' && tag === 'a') scan.names.push(decodeAttribute(html.slice(start, end)));
    const finder = finderFor(reader, attribute);
    if (finder === undefined) continue;
    const value = html.slice(start, end);
    for (const span of finder(value)) {
      const written = decodeAttribute(value.slice(span.start, span.end));
      const url = finder === cssUrls ? decodeCss(written) : written;
      scan.references.push({ url, tag, attribute, quoted, tagStart, start: start + span.start, end: start + span.end });
    }
  }
  if (tag === 'base') scan.base ??= reader.attribute('href');
}

/** One page goes through several nodes in a row, and most of them leave it as it is. */
let last: { html: string; scan: Scan } | undefined;

/** Finds the URLs and ids of a page in one pass. Comments, scripts and code samples hold none. */
export function scanHtml(html: string): Scan {
  if (last?.html !== html) last = { html, scan: scanAnew(html) };
  const { references, ids, names, base } = last.scan;
  return { references: [...references], ids: [...ids], names: [...names], base };
}

function scanAnew(html: string): Scan {
  const scan: Scan = { references: [], ids: [], names: [], base: undefined };
  const reader = new HtmlReader(html);
  let inStyle = false;
  // Outside a style only start tags matter, and the reader gets to those more quickly.
  const next = (): Token | undefined => (inStyle ? reader.next() : reader.nextTag() ? 'open' : undefined);
  for (let token = next(); token !== undefined; token = next()) {
    if (token === 'open') {
      inStyle = reader.name === 'style' && !reader.selfClosing;
      if (reader.attributes.length > 0) noteAttributes(reader, scan);
    } else if (token === 'close') inStyle = false;
    else if (token === 'text') for (const each of scanCss(reader.text, reader.start)) scan.references.push(each);
  }
  return scan;
}
