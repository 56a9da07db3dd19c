/** Which heading of a page, if any, is its title. */
import { BuildError } from 'brocsmith';
import type { Token } from 'marked';
import { decodeText, HtmlReader } from '../kit.js';
import { OWN_ATTRIBUTES } from '../markdown/headings.js';
import { lexerWithin, MAX_NESTING } from '../markdown/nesting.js';
import { marked } from '../shared/libraries/lazily.js';

/** The comments of Jekyll, Hugo and MDX, which start a line if they hold a heading. */
const COMMENT =
  /^ *(?:\{\{?[%<]-?\s*comment\b[\s\S]*?(?:(?:end|\/\s*)comment\s*-?[%>]\}\}?|(?![\s\S]))|\{\/\*[\s\S]*?(?:\*\/\s*\}|(?![\s\S])))/gm;
const FROM_DEEP_LINE = new RegExp(String.raw`^[ \t]{${2 * MAX_NESTING}}[-+*\d][\s\S]*`, 'm');
const HEADING = /^h[1-6]$/;
/** What most pages open with, for which marked need not be loaded. */
const PLAIN_OPENING = /^[\r\n]*# ([\p{L}\p{N}][\p{L}\p{M}\p{N} ,.:;!?'"()/’-]*)(?:[\r\n]|$)/u;
const MAY_HAVE_HEADING = /^ {0,3}(?:#|[=-]+[ \t]*\r?$)|<h[1-6]/im;
const NOTE = /\[\^[^\s[\]]+\](?=:)/g;
const MARKER = /\[\^[^\s[\]]+\]/g;
const UNSEEN = new Set(['script', 'style', 'title']);

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

interface Heading {
  level: number;
  text: string;
  /** What its first picture says, if it has one. */
  alt?: string;
  /** Whether a reader sees no text before it. A row of badges has none. */
  opens: boolean;
}

function headingsIn(html: string): Heading[] {
  const headings: Heading[] = [];
  const reader = new HtmlReader(html);
  let open: Heading | undefined;
  let opens = true;
  for (let token = reader.next(); token; token = reader.next()) {
    const { name } = reader;
    if (token === 'text' && !(reader.raw && UNSEEN.has(name))) {
      if (open) open.text += decodeText(reader.text);
      opens &&= !/\S/.test(reader.text);
    } else if (token === 'open' && HEADING.test(name)) open = { level: Number(name[1]), text: '', opens };
    else if (!open) continue;
    else if (token === 'open' && name === 'br') open.text += ' ';
    else if (token === 'open' && name === 'img') open.alt ??= reader.attribute('alt') ?? '';
    else if (token === 'close' && HEADING.test(name)) {
      headings.push({ ...open, text: tidy(open.text) });
      open = undefined;
    }
  }
  return headings;
}

/**
 * The text of the heading that stands over the whole page, and not over its first section. For a logo as the `<h1>` it
 * is the logo's name, which may be empty.
 */
function titleInHtml(html: string): string | undefined {
  const all = headingsIn(html);
  const [first, ...others] = all.filter(({ text }) => text !== '');
  const isHighest = first !== undefined && others.every(({ level }) => level > first.level);
  if (first?.level === 1 && (first.opens || isHighest)) return first.text;
  const logo = all[0]?.level === 1 && all[0] !== first ? all[0].alt : undefined;
  if (logo !== undefined) return tidy(logo.replace(/\blogo\b/i, ''));
  return first?.opens && isHighest ? first.text : undefined;
}

/** The same for Markdown. One in a quote or a list is no heading of the page. */
function titleInMarkdown(text: string): string | undefined {
  const plain = PLAIN_OPENING.exec(text)?.[1];
  if (plain !== undefined) return tidy(plain);
  if (!MAY_HAVE_HEADING.test(text)) return undefined;
  const parser = new (marked().Marked)();
  const htmlOf = (token: Token): string => {
    if (!['heading', 'html', 'paragraph', 'space', 'def', 'hr'].includes(token.type)) return '<p>Text</p>';
    const html = parser.parser([token]);
    const hasId = token.type === 'heading' && OWN_ATTRIBUTES.test(token.text);
    return hasId ? html.replace(/^.*(?=<\/h\d>)/s, (start) => start.replace(OWN_ATTRIBUTES, '')) : html;
  };
  const notes = new Set(text.match(NOTE));
  const shown = text.replace(COMMENT, '').replace(MARKER, (marker) => (notes.has(marker) ? '' : marker));
  try {
    const tokens = new (lexerWithin(MAX_NESTING))(parser.defaults).lex(shown.replace(FROM_DEEP_LINE, ''));
    return titleInHtml(tokens.map(htmlOf).join(''));
  } catch (error) {
    // It is for `markdown` to say that a page is nested too deep, as only that node can raise the limit.
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

export const titleHeading = (text: string, isMarkdown: boolean): string | undefined =>
  (isMarkdown ? titleInMarkdown : titleInHtml)(text);

/** The title that a text in Markdown gives in words. */
export const headingInMarkdown = (text: string): string | undefined => titleInMarkdown(text) || undefined;

/** The text of a heading of the first level with which a page opens. */
export function openingHeading(text: string, isMarkdown: boolean): string | undefined {
  const opening = /^\s*(# .*|<h1[\s>].*|.+\r?\n=+[ \t]*$)/im.exec(text.trimStart().slice(0, 1000));
  if (opening?.index !== 0) return undefined;
  return titleHeading(opening[1] as string, isMarkdown);
}
