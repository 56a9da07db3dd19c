/** The work of `minifyHtml` on one page, which worker threads can do. Every element and attribute stays. */
import type { File, FileChange } from 'brocsmith';
import { HtmlReader, isExternal } from '../kit.js';
import { decodeUrl, isPage, isVoid, keepingMark } from '../shared/html/index.js';
import { EVERY, importsFromAfar, spacedBy } from './spacing.js';

/** What the site's stylesheets say. */
export interface Styles {
  /** The marks of the elements whose white space is to stay. */
  spaced: string[];
  /** The names of the stylesheets that were read for that. */
  sheets: string[];
}

const IN_HEAD = /^(html|head|title|base|link|meta|script|style)$/;
/** A custom element has styles of its own, or reads its text. */
const VERBATIM = /^(pre|textarea|listing|code|samp|kbd|template|svg|math)$|-/;
/** Comments that a server, an old browser or a framework reads, and licences. */
const MEANINGFUL =
  /^<(?!!--)|^<!--(?:\s*-->|[[\]#!$/?<]|\s*\/?(?:ko|esi|sse|email_off|googleo(?:n|ff)|noindex|lit-\w+|astro)\b)|@(?:license|preserve)|copyright|©/i;

/** The marks of the elements whose white space this page may show. */
function spacedIn(html: string, { spaced, sheets }: Styles): Set<string> {
  const marks = new Set(spaced);
  const reader = new HtmlReader(html);
  let last = -1;
  for (const { index } of html.matchAll(/<(?:style|link)/gi)) last = index;
  // Most pages have them all in the head.
  while (reader.end <= last && reader.nextTag()) {
    if (reader.name === 'style' && reader.next() === 'text') {
      for (const mark of importsFromAfar(reader.text) ? [EVERY] : spacedBy(reader.text)) marks.add(mark);
    } else if (reader.name === 'link') {
      const url = reader.attribute('href') ?? '';
      const isSheet = /stylesheet/i.test(reader.attribute('rel') ?? '') || reader.attribute('as') === 'style';
      if (!isSheet || url.includes('//fonts.googleapis.com/')) continue;
      const name = decodeUrl(url.replace(/[?#].*/s, '').replace(/^.*\//s, ''));
      if (isExternal(url) || !sheets.includes(name)) marks.add(EVERY);
    }
  }
  return marks;
}

function isSpaced(tag: HtmlReader, marks: ReadonlySet<string>): boolean {
  if (VERBATIM.test(tag.name) || marks.has(tag.name)) return true;
  return tag.attributes.some(({ name }) => {
    if (name === 'contenteditable' || marks.has(`[${name}`)) return true;
    const value =
      name === 'class' || name === 'id' || name === 'style' ? (tag.attribute(name) ?? '').toLowerCase() : '';
    // Also Tailwind's classes, whose rules a script may make.
    if (/white-?space/.test(value) && /pre|break-spaces|var\(/.test(value)) return true;
    if (name === 'id') return marks.has(`#${value}`);
    return name === 'class' && value.split(/\s+/).some((each) => marks.has(`.${each}`));
  });
}

/** A start tag without the space, quotes and slash that a browser does not need. One that is odd in any way stays. */
function shortTag(tag: HtmlReader): string {
  const { html, name, text } = tag;
  if (tag.selfClosing ? !isVoid(name) : tag.attributes.length === 0) return text;
  if (/<|\{[{%]/.test(text.slice(1))) return text;
  let short = `<${name}`;
  for (const { name: key, start, end, quoted, bare } of tag.attributes) {
    if (!/^[\w:.@-]+$/.test(key) || (!bare && !quoted && start === end)) return text;
    const value = html.slice(start, end);
    // Those who read sharing tags, and mail programs, are less able than browsers.
    const quote = quoted && (name === 'meta' || !/^[^\s"'=>`]+$/.test(value)) ? html[end] : '';
    short += bare ? ` ${key}` : ` ${key}=${quote}${value}${quote}`;
  }
  return `${short}>`;
}

/** A line break stays one, as some browsers join Chinese lines without a space. */
const collapsed = (text: string): string =>
  text.replace(/[ \t\n\f\r]{2,}/g, (space) => (/[\n\r]/.test(space) ? '\n' : ' '));

/** Counts the elements that are open, by name, from each one whose inside must stay as it is. */
class Kept {
  readonly #depths = new Map<string, number>();

  get isOpen(): boolean {
    return this.#depths.size > 0;
  }

  open(tag: HtmlReader, marks: ReadonlySet<string>): void {
    const { name } = tag;
    if (tag.isEmptyForeign) return;
    const depth = this.#depths.get(name);
    if (depth !== undefined || (!isVoid(name) && isSpaced(tag, marks))) this.#depths.set(name, (depth ?? 0) + 1);
  }

  close(name: string): void {
    const depth = this.#depths.get(name) ?? 0;
    if (depth > 1) this.#depths.set(name, depth - 1);
    // What follows these end tags still goes into the body.
    else if (name !== 'body' && name !== 'html') this.#depths.delete(name);
  }
}

export function minify(html: string, styles: Styles): string {
  const marks = spacedIn(html, styles);
  // A page has these two even if it does not write them.
  const collapses = !marks.has(EVERY) && !marks.has('html') && !marks.has('body');
  const reader = new HtmlReader(html);
  const kept = new Kept();
  let result = '';
  let text = '';
  let last = '';
  let tables = 0;
  // Before the body starts, white space is nothing. A piece of a page may be put anywhere.
  let inHead = /^\s*<(!doctype|html[\s>])/i.test(html);
  const flush = (): void => {
    if (text === '') return;
    inHead &&= !/[^ \t\n\f\r]/.test(text);
    // Scripts read diagrams and the like, indentation included, from a <div> with lines of text.
    if (!inHead) result += collapses && !(last === 'div' && text.trim().includes('\n')) ? collapsed(text) : text;
    text = '';
  };
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const { name, text: written } = reader;
    if (!kept.isOpen && token === 'text' && !reader.raw) {
      text += written;
      continue;
    }
    // Without the comment, `&<!---->amp;` would become an entity, and text astray in a table would take space along.
    const parts = (): boolean => tables > 0 || /(<|&[\w#]*)$/.test(text.slice(-40));
    if (!kept.isOpen && token === 'comment' && !MEANINGFUL.test(written) && !parts()) continue;
    flush();
    // In such a script a browser may pass over the first </script>.
    if (reader.raw && written.includes('<!--') && /<script/i.test(written)) return result + html.slice(reader.start);
    result += token === 'open' && !kept.isOpen ? shortTag(reader) : written;
    if (token === 'open' || token === 'close') inHead &&= IN_HEAD.test(name) && (token === 'open' || name !== 'html');
    if (token === 'open') kept.open(reader, marks);
    else if (token === 'close') kept.close(name);
    if (name === 'table') tables = Math.max(0, tables + Number(token === 'open') - Number(token === 'close'));
    last = token === 'open' ? name : '';
  }
  flush();
  return result;
}

export default function minifyPage(file: File, styles: Styles): FileChange | undefined {
  if (!isPage(file.path) || !file.isText) return undefined;
  const text = minify(file.text, styles);
  return text === file.text ? undefined : { text: keepingMark(file, text) };
}
