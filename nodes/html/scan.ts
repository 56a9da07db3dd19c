import { decodeAttribute, decodeText } from './escape.js';
import { type Span, type Tag, visitTags } from './tags.js';

/** One URL in a page. Its span is that of the URL alone, as it is written: a `srcset` gives one for each image. */
export interface Reference extends Span {
  /** The URL, with entities decoded. */
  url: string;
  tag: string;
  /** Empty for a `url()` in a `<style>` element. */
  attribute: string;
  quoted: boolean;
}

/** A heading. Its span is that of the whole element. */
export interface Heading extends Span {
  level: number;
  id: string | undefined;
  /** Its plain text. */
  text: string;
  /** Where ` id="…"` can be put in: just after the tag's name. */
  nameEnd: number;
}

export interface Scan {
  /** In the order of the text. */
  references: Reference[];
  /** What a fragment can lead to: every `id`, and the `name` of each `<a>`. */
  ids: string[];
  headings: Heading[];
  /** The `href` of `<base>`, which relative references then start from. It is among `references` too. */
  base: string | undefined;
}

/** Each finds the URLs in a value, as the last group that took part in a match. */
const WHOLE = /\S(?:.*\S)?/dgs;
const SRCSET = /([^\s,](?:\S*[^\s,])?)(?:,+(?=\s|$)|\s[^,]*|$)/dg;
const REFRESH = /^\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]*[^'"\s])/dgi;
const CSS =
  /\/\*.*?\*\/|\burl\(\s*(?:"([^"]+)"|'([^']+)'|(&quot;|&#39;|&#x27;)(.+?)\3|([^\s"')]+))\s*\)|@import\s*["']([^"']+)/dgis;

const ANYWHERE = new Set(['href', 'src', 'poster', 'formaction', 'xlink:href', 'data-src']);
const SETS = new Set(['srcset', 'imagesrcset', 'data-srcset']);
const ON_TAG = new Set(['form action', 'object data', 'blockquote cite', 'q cite', 'ins cite', 'del cite']);
const SHARING = /^(og:(url|image|audio|video)(:url|:secure_url)?|twitter:image|msapplication-tileimage)$/i;

/** The decoded value of one of a tag's attributes. */
function attributeOf(html: string, tag: Tag, name: string): string | undefined {
  const found = tag.attributes.find((attribute) => attribute.name === name);
  return found && decodeAttribute(html.slice(found.start, found.end));
}

function finderFor(html: string, tag: Tag, name: string): RegExp | undefined {
  if (ANYWHERE.has(name) || ON_TAG.has(`${tag.name} ${name}`)) return WHOLE;
  if (SETS.has(name)) return SRCSET;
  if (name === 'style') return CSS;
  if (name !== 'content' || tag.name !== 'meta') return undefined;
  if (attributeOf(html, tag, 'http-equiv')?.toLowerCase() === 'refresh') return REFRESH;
  return SHARING.test(attributeOf(html, tag, 'property') ?? attributeOf(html, tag, 'name') ?? '') ? WHOLE : undefined;
}

function urlSpans(value: string, finder: RegExp): [number, number][] {
  // Nearly every value is one URL, and a match with offsets costs more than the rest of the scan.
  if (finder === WHOLE && value !== '' && value.trim().length === value.length) return [[0, value.length]];
  if (finder === CSS && !/url\(|@import/i.test(value)) return [];
  return [...value.matchAll(finder)].flatMap(({ indices = [] }) => {
    const span = indices.slice(finder === WHOLE ? 0 : 1).findLast(Boolean);
    return span ? [span] : [];
  });
}

/** Finds the URLs, ids and headings of a page in one pass. Comments, scripts and code samples hold none. */
export function scanHtml(html: string): Scan {
  const scan: Scan = { references: [], ids: [], headings: [], base: undefined };
  let heading: Heading | undefined;
  let rawTag: string | undefined;
  const collect = (span: Span, finder: RegExp, tag: string, attribute: string, quoted: boolean): void => {
    for (const [from, to] of urlSpans(html.slice(span.start, span.end), finder)) {
      const [start, end] = [span.start + from, span.start + to];
      const url = attribute ? decodeAttribute(html.slice(start, end)) : html.slice(start, end);
      scan.references.push({ url, tag, attribute, quoted, start, end });
    }
  };
  visitTags(html, {
    open(tag) {
      rawTag = (tag.name === 'style' || tag.name === 'script') && !tag.selfClosing ? tag.name : undefined;
      for (const attribute of tag.attributes) {
        const { name, start, end, quoted } = attribute;
        if (name === 'id' || (name === 'name' && tag.name === 'a'))
          scan.ids.push(decodeAttribute(html.slice(start, end)));
        const finder = finderFor(html, tag, name);
        if (finder) collect(attribute, finder, tag.name, name, quoted);
      }
      if (tag.name === 'base') scan.base ??= attributeOf(html, tag, 'href');
      if (tag.name === 'br' && heading) heading.text += ' ';
      if (!/^h[1-6]$/.test(tag.name)) return;
      const { start, end } = tag;
      const id = attributeOf(html, tag, 'id') || undefined;
      heading = { level: Number(tag.name[1]), id, text: '', start, end, nameEnd: start + 3 };
      scan.headings.push(heading);
    },
    text(span) {
      if (rawTag === 'style') collect(span, CSS, 'style', '', true);
      else if (heading && !rawTag) heading.text += html.slice(span.start, span.end);
    },
    close(name, { end }) {
      rawTag = undefined;
      if (!heading || !/^h[1-6]$/.test(name)) return;
      heading.end = end;
      heading = undefined;
    },
  });
  for (const each of scan.headings) each.text = decodeText(each.text).replace(/\s+/g, ' ').trim();
  return scan;
}
