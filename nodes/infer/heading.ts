import type { Token } from 'marked';
import { OWN_ID } from '../markdown/headings.js';
import { decodeText, HtmlReader } from '../shared/html/index.js';
import { marked } from '../shared/libraries/lazily.js';

const HEADING = /^h[1-6]$/;
/** What most pages open with, for which marked need not be loaded. */
const PLAIN_OPENING = /^[\r\n]*#{1,6} ([\p{L}\p{N}][\p{L}\p{M}\p{N} ,.:;!?'"()/’-]*)(?:[\r\n]|$)/u;
const MAY_HAVE_HEADING = /^ {0,3}(?:#|[=-]+[ \t]*\r?$)|<h[1-6]/im;
const NOTE = /\[\^[^\s[\]]+\](?=:)/g;
const MARKER = /\[\^[^\s[\]]+\]/g;
const UNSEEN = new Set(['script', 'style']);

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** The text of the first heading that has any. A logo or a row of badges has none. */
export function headingInHtml(html: string): string | undefined {
  const reader = new HtmlReader(html);
  let text: string | undefined;
  for (let token = reader.next(); token; token = reader.next()) {
    if (token === 'open' && HEADING.test(reader.name)) text = '';
    else if (text === undefined) continue;
    else if (token === 'open' && reader.name === 'br') text += ' ';
    else if (token === 'text' && !(reader.raw && UNSEEN.has(reader.name))) text += decodeText(reader.text);
    else if (token === 'close' && HEADING.test(reader.name)) {
      if (/\S/.test(text)) return tidy(text);
      text = undefined;
    }
  }
  return undefined;
}

/** The same for Markdown. One in a quote or a list is no heading of the page. */
export function headingInMarkdown(text: string): string | undefined {
  const plain = PLAIN_OPENING.exec(text)?.[1];
  if (plain !== undefined) return tidy(plain);
  if (!MAY_HAVE_HEADING.test(text)) return undefined;
  const parser = new (marked().Marked)();
  const textOf = (token: Token): string | undefined => {
    if (token.type === 'html') return headingInHtml(token.text);
    const shown = token.type === 'heading' ? headingInHtml(parser.parser([token])) : undefined;
    return shown && 'text' in token && OWN_ID.test(token.text) ? tidy(shown.replace(OWN_ID, '')) : shown;
  };
  const notes = new Set(text.match(NOTE));
  for (const token of parser.lexer(text.replace(MARKER, (marker) => (notes.has(marker) ? '' : marker)))) {
    const found = textOf(token);
    if (found) return found;
  }
  return undefined;
}

/** The text of a heading of the first level with which a page opens. */
export function openingHeading(text: string, isMarkdown: boolean): string | undefined {
  const opening = /^\s*(# .*|<h1[\s>].*|.+\r?\n=+[ \t]*$)/im.exec(text.trimStart().slice(0, 1000));
  if (opening?.index !== 0) return undefined;
  return (isMarkdown ? headingInMarkdown : headingInHtml)(opening[1] as string);
}
