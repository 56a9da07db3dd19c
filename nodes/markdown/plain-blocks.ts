/**
 * Most of a site is ordinary prose, on which marked spends its time ruling out everything else. This extension renders
 * the paragraphs, headings, quotes and flat lists that hold only words, emphasis, code and simple links, several times
 * as fast. It leaves every other block to marked, and a property test holds it to marked's output.
 */
import type { MarkedExtension, Token } from 'marked';
import { escapeHtml } from '../html/escape.js';

const WORD = String.raw`[\p{L}\p{N}]`;
/**
 * What has no meaning to Markdown within a line. ASCII comes first, as it is far quicker to test for than a letter of
 * any script. A colon could start a URL, so it needs a space after it.
 */
const PLAIN = String.raw`(?:[a-zA-Z\d .,;!?'"()/%=+$-]+|[\p{L}\p{N}‘’“”–—…]+|:(?=[ \n]|$))`;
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
const LIST = /^([*-]) (\p{L}[^\n]*(?:\n\1 \p{L}[^\n]*)*)(?:\n\n(?=[\p{L}#>])|\n?$)/u;

const escaped = (text: string): string => (/[&<>"']/.test(text) ? escapeHtml(text) : text);

function inline(text: string): string | undefined {
  if (text.endsWith(' ') || /www\./i.test(text)) return undefined;
  // Outside code only quotes need escaping, and many blocks have none.
  const quoted = /["']/.test(text) ? escaped : String;
  let html = '';
  for (PIECE.lastIndex = 0; PIECE.lastIndex < text.length; ) {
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

/** marked prints a token of this type as it is. */
const rendered = (raw: string, text: string) => ({ type: 'html', raw, text, isPlain: true });

function paragraph(src: string): Token | undefined {
  const match = PARAGRAPH.exec(src);
  const html = match && inline(match[1] as string);
  return html ? rendered(match[0], `<p>${html}</p>\n`) : undefined;
}

/** It stays a heading, so that it gets its id. */
function heading(src: string): Token | undefined {
  const { 0: raw = '', 1: marks = '', 2: text } = HEADING.exec(src) ?? [];
  const html = text && inline(text);
  return html ? { type: 'heading', raw, text, depth: marks.length, tokens: [rendered(text, html)] } : undefined;
}

function quote(src: string): Token | undefined {
  const match = QUOTE.exec(src);
  const html = match && inline((match[1] as string).replaceAll('\n> ', '\n'));
  return html ? rendered(match[0], `<blockquote>\n<p>${html}</p>\n</blockquote>\n`) : undefined;
}

function list(src: string): Token | undefined {
  const match = LIST.exec(src);
  const items = match?.[2]?.split(`\n${match[1]} `).map(inline);
  if (!match || !items || items.includes(undefined)) return undefined;
  return rendered(match[0], `<ul>\n<li>${items.join('</li>\n<li>')}</li>\n</ul>\n`);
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
        return paragraph(src) ?? heading(src) ?? list(src) ?? quote(src);
      },
    },
  ],
};
