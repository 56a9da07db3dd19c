import { decodeText } from './escape.js';
import { HtmlReader } from './reader.js';

/** What a page says about itself. Of two tags that say the same, the first counts. */
export interface Head {
  /** Where more tags can go. A piece of HTML that is no whole page has no such place. */
  end: number | undefined;
  title: string | undefined;
  lang: string | undefined;
  canonical: string | undefined;
  /** The `content` of each `<meta>`, by its `name` or `property` in lower case. */
  metas: Map<string, string>;
  noindex: boolean;
  /** Whether it sends its visitor elsewhere. */
  redirects: boolean;
  /** The text of each JSON-LD script. */
  linkedData: string[];
}

const STARTS_PAGE = /^(html|head|body|title)$/;
const IN_HEAD = /^(html|head|title|base|link|meta|script|style|noscript|template|noframes)$/;
/** Search engines heed these in the body too, where Markdown puts them. */
const COUNTS_ANYWHERE = /<meta\s|ld\+json/i;

/** Whether the `content` of a robots tag keeps the page out of an index. */
export const saysNoindex = (content: string): boolean =>
  /(^|[\s,])noindex([\s,]|$)|(^|,)\s*none\s*(,|$)/i.test(content.replace(/\s+/g, ' '));

function noteMeta(tag: HtmlReader, head: Head): void {
  const content = tag.attribute('content') ?? '';
  for (const name of [tag.attribute('name')?.toLowerCase(), tag.attribute('property')?.toLowerCase()]) {
    if (name !== undefined && !head.metas.has(name)) head.metas.set(name, content);
    if (name === 'robots' || name === 'googlebot') head.noindex ||= saysNoindex(content);
  }
  // A page that stays a while before it leaves is there to be read.
  if (tag.attribute('http-equiv')?.toLowerCase() === 'refresh')
    head.redirects ||= /^\s*[0-5]\s*[;,]\s*\S/.test(content);
}

function noteTag(tag: HtmlReader, head: Head): void {
  const { name } = tag;
  const inside = (): string => (!tag.selfClosing && tag.next() === 'text' ? tag.text : '');
  if (name === 'meta') noteMeta(tag, head);
  else if (name === 'html') head.lang ??= tag.attribute('lang');
  else if (name === 'title' && tag.foreign === 0) head.title ??= decodeText(inside());
  else if (name === 'link' && /(^|\s)canonical(\s|$)/i.test(tag.attribute('rel') ?? ''))
    head.canonical ??= tag.attribute('href')?.trim();
  else if (name === 'script' && /ld\+json/i.test(tag.attribute('type') ?? '')) head.linkedData.push(inside());
}

/** Reads a page's head, whether or not its tags are written, and the body only if that may say more. */
export function readHead(html: string): Head {
  const none = undefined;
  const found = { metas: new Map(), noindex: false, redirects: false, linkedData: [] };
  const head: Head = { end: none, title: none, lang: none, canonical: none, ...found };
  const reader = new HtmlReader(html);
  let isPage = false;
  let end: number | undefined;
  // What <noscript> and <template> hold is not the page's own word.
  let inert = 0;
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const { name, start } = reader;
    if (token === 'open' && (name === 'noscript' || name === 'template')) inert++;
    else if (inert > 0) inert -= token === 'close' && (name === 'noscript' || name === 'template') ? 1 : 0;
    else {
      if (end === undefined) {
        isPage ||= token === 'open' ? STARTS_PAGE.test(name) : token === 'other' && /^<!doctype/i.test(reader.text);
        const isText = token === 'text' && !reader.raw && /\S/.test(reader.text);
        if (isText || (token === 'open' ? !IN_HEAD.test(name) : token === 'close' && /^(head|html)$/.test(name))) {
          end = start;
          if (!COUNTS_ANYWHERE.test(html.slice(start))) break;
        }
      }
      if (token === 'open') noteTag(reader, head);
    }
  }
  if (isPage) head.end = end ?? html.length;
  return head;
}
