/**
 * Most of a site is ordinary prose, on which marked spends its time ruling out everything else. This module renders
 * fenced code, and the paragraphs, headings, quotes, tables and flat lists that hold only words, emphasis, code and simple
 * links, several times as fast. It leaves every other block to marked, and a property test holds it to marked's output.
 */
import type { MarkedExtension, Token } from 'marked';
import { escapeHtml } from '../shared/html/escape.js';

const WORD = String.raw`[\p{L}\p{N}]`;
/** What has no meaning to Markdown within a line. ASCII is apart, as it is far quicker to test for than any letter. */
const PLAIN_ASCII = /[a-zA-Z\d .,;!?'"()/%=+$-]+/y;
/** A colon could start a URL, so it needs a space after it. */
const PLAIN = String.raw`(?:[\p{L}\p{N}‘’“”–—…]+|:(?=[ \n]|$))`;
const PHRASE = String.raw`${WORD}(?:[\p{L}\p{N} ,'-]*${WORD})?`;
const OPENS = String.raw`(?<![^ \n(])`;
const CLOSES = String.raw`(?![^ \n.,;:!?)])`;

const PIECE = new RegExp(
  [
    String.raw`(${PLAIN}|(?<! )\n)`,
    String.raw`${OPENS}(\*\*?)(${PHRASE})\2${CLOSES}`,
    String.raw`${OPENS}\x60([^\x60\s](?:[^\x60\n\t]*[^\x60\s])?)\x60${CLOSES}`,
    String.raw`${OPENS}\[(${PHRASE})\]\(([\w:/.#?=-]+)\)`,
  ].join('|'),
  'uy',
);

/** Each block takes the empty lines after it along. A paragraph is lines that start with a letter. */
const PARAGRAPH = /^(\p{L}[^\n]*(?:\n\p{L}[^\n]*)*)(?:\n\n+|\n?$)/u;
const HEADING = /^(#{1,6}) (\p{L}[^\n]*)(?:\n+|$)/u;
const QUOTE = /^> (\p{L}[^\n]*(?:\n> \p{L}[^\n]*)*)(?:\n\n+|\n?$)/u;
/** Items of one line each, up to an empty line after which nothing could continue the list. */
const LIST = /^([*-]) (\p{L}[^\n]*(?:\n\1 \p{L}[^\n]*)*)(?:\n\n(?=[\p{L}#>`|])|\n?$)/u;
const TABLE = /^\| ([^\n\\]+) \|\n\| (:?-+:?(?: \| :?-+:?)*) \|((?:\n\| [^\n\\]+ \|)+)(?:\n\n+|\n?$)/;
const FENCE = /^```([\w#+-]*)\n(?=[^\n])/;

/** Tokens of marked's kinds. It prints one of type `html` as it is. */
type Html = { type: 'html'; raw: string; text: string; isPlain: true };
type Heading = { type: 'heading'; raw: string; text: string; depth: number; tokens: [Html] };
type Code = { type: 'code'; raw: string; text: string; lang: string; isPlain: true };
type Block = Html | Heading | Code;

const escaped = (text: string): string => (/[&<>"']/.test(text) ? escapeHtml(text) : text);

const unchanged = (text: string): string => text;

function inline(text: string): string | undefined {
  if (text.endsWith(' ') || ((text.includes('w.') || text.includes('W.')) && /www\./i.test(text))) return undefined;
  // Outside code only quotes need escaping, and many blocks have none.
  const quoted = text.includes('"') || text.includes("'") ? escaped : unchanged;
  let html = '';
  for (let at = 0; at < text.length; at = PIECE.lastIndex) {
    PLAIN_ASCII.lastIndex = at;
    PIECE.lastIndex = PLAIN_ASCII.test(text) ? PLAIN_ASCII.lastIndex : at;
    html += quoted(text.slice(at, PIECE.lastIndex));
    if (PIECE.lastIndex === text.length) break;
    const piece = PIECE.exec(text);
    if (!piece) return undefined;
    const { 1: plain, 2: stars, 3: stressed, 4: code, 5: label, 6: url } = piece;
    if (plain !== undefined) html += quoted(plain);
    else if (stressed !== undefined)
      html += stars === '*' ? `<em>${quoted(stressed)}</em>` : `<strong>${quoted(stressed)}</strong>`;
    else if (code !== undefined) html += `<code>${escaped(code)}</code>`;
    else html += `<a href="${url}">${quoted(label as string)}</a>`;
  }
  return html;
}

const rendered = (raw: string, text: string): Html => ({ type: 'html', raw, text, isPlain: true });

function paragraph(src: string): Block | undefined {
  const match = PARAGRAPH.exec(src);
  const html = match && inline(match[1] as string);
  return html ? rendered(match[0], `<p>${html}</p>\n`) : undefined;
}

/** It stays a heading, so that it gets its id. */
function heading(src: string): Block | undefined {
  const { 0: raw = '', 1: marks = '', 2: text } = HEADING.exec(src) ?? [];
  const html = text && inline(text);
  return text && html ? { type: 'heading', raw, text, depth: marks.length, tokens: [rendered(text, html)] } : undefined;
}

function quote(src: string): Block | undefined {
  const match = QUOTE.exec(src);
  const html = match && inline((match[1] as string).replaceAll('\n> ', '\n'));
  return html ? rendered(match[0], `<blockquote>\n<p>${html}</p>\n</blockquote>\n`) : undefined;
}

function list(src: string): Block | undefined {
  const match = LIST.exec(src);
  const items = match?.[2]?.split(`\n${match[1]} `).map(inline);
  if (!match || !items || items.includes(undefined)) return undefined;
  return rendered(match[0], `<ul>\n<li>${items.join('</li>\n<li>')}</li>\n</ul>\n`);
}

function table(src: string): Block | undefined {
  const { 0: raw = '', 1: head = '', 2: rule = '', 3: body } = TABLE.exec(src) ?? [];
  if (body === undefined) return undefined;
  const aligns = rule.split(' | ').map((dashes) => {
    const side = dashes.endsWith(':')
      ? dashes.startsWith(':')
        ? 'center'
        : 'right'
      : dashes.startsWith(':') && 'left';
    return side ? ` align="${side}"` : '';
  });
  const row = (line: string, tag: string): string | undefined => {
    const cells = line.split(' | ').map((cell) => (/^ |\|/.test(cell) ? undefined : inline(cell)));
    if (cells.length !== aligns.length || !cells.every(Boolean)) return undefined;
    return `<tr>\n${cells.map((cell, index) => `<${tag}${aligns[index]}>${cell}</${tag}>\n`).join('')}</tr>\n`;
  };
  const lines = body.slice(1).split('\n');
  const [first, rows] = [row(head, 'th'), lines.map((line) => row(line.slice(2, -2), 'td'))];
  if (!first || rows.includes(undefined)) return undefined;
  return rendered(raw, `<table>\n<thead>\n${first}</thead>\n<tbody>${rows.join('')}</tbody></table>\n`);
}

/** It stays code, so that it can be highlighted. */
function fence(src: string): Block | undefined {
  const { 0: opening = '', 1: lang } = FENCE.exec(src) ?? [];
  if (lang === undefined) return undefined;
  const close = src.indexOf('```', opening.length);
  const end = close > opening.length ? /^[^\n]\n```(?:\n+|$)/.exec(src.slice(close - 2)) : null;
  if (!end) return undefined;
  const [raw, text] = [src.slice(0, close - 2 + end[0].length), src.slice(opening.length, close - 1)];
  return { type: 'code', raw, text, lang, isPlain: true };
}

export const plainCode = ({ lang, text }: Code): string =>
  `<pre><code${lang && ` class="language-${lang}"`}>${escaped(text)}\n</code></pre>\n`;

const BY_FIRST_CHARACTER = new Map([
  ['#', heading],
  ['*', list],
  ['-', list],
  ['>', quote],
  ['|', table],
  ['`', fence],
]);

const plainBlock = (src: string): Block | undefined => (BY_FIRST_CHARACTER.get(src.charAt(0)) ?? paragraph)(src);

/** The plain blocks that a page starts with, and the rest of it. Where there is no rest, marked is not even loaded. */
export function plainStart(text: string): { blocks: Block[]; rest: string } {
  const blocks: Block[] = [];
  let rest = text.replace(/^\n+/, '');
  for (let block = plainBlock(rest); block; block = plainBlock(rest)) {
    blocks.push(block);
    rest = rest.slice(block.raw.length);
  }
  return { blocks, rest: blocks.length > 0 ? rest : text };
}

export const plainBlocks: MarkedExtension = {
  extensions: [
    {
      name: 'plainBlock',
      level: 'block',
      tokenizer(src, tokens: Token[]) {
        const before = tokens.at(-1);
        // Only at the top level, and where the block before cannot be continued.
        const isFree = !before || 'isPlain' in before || before.type === 'space' || before.type === 'heading';
        if (!isFree || tokens !== this.lexer.tokens) return undefined;
        return plainBlock(src);
      },
    },
  ],
};
