/**
 * Most of a site is ordinary prose, on which marked spends its time ruling out everything else. This extension renders
 * the paragraphs and flat lists that hold only words, emphasis, code and simple links, several times as fast. It leaves
 * every other block to marked, and a property test holds it to marked's output.
 */
import type { MarkedExtension, Token, Tokens } from 'marked';
import { escapeHtml } from '../html/escape.js';

const WORD = String.raw`[\p{L}\p{N}]`;
/** What has no meaning to Markdown within a line. A colon could start a URL, so it needs a space after it. */
const PLAIN = String.raw`(?:[\p{L}\p{N} .,;!?'"()/%=+$‘’“”–—…-]+|:(?=[ \n]|$))`;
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

/** Lines that start with a letter, up to an empty line. */
const PARAGRAPH = /^\p{L}[^\n]*(?:\n\p{L}[^\n]*)*(?=\n\n|\n?$)/u;
/** Items of one line each, up to an empty line after which nothing could continue the list. */
const LIST = /^([*-]) \p{L}[^\n]*(?:\n\1 \p{L}[^\n]*)*(?=\n\n[\p{L}#>]|\n?$)/u;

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

function plainBlock(src: string): Tokens.HTML | undefined {
  const paragraph = PARAGRAPH.exec(src)?.[0];
  const raw = paragraph ?? LIST.exec(src)?.[0];
  if (raw === undefined) return undefined;
  const parts = paragraph === undefined ? raw.split('\n').map((item) => inline(item.slice(2))) : [inline(raw)];
  if (parts.includes(undefined)) return undefined;
  const text =
    paragraph === undefined ? `<ul>\n<li>${parts.join('</li>\n<li>')}</li>\n</ul>\n` : `<p>${parts[0]}</p>\n`;
  return { type: 'html', block: true, pre: false, raw, text };
}

export const plainBlocks: MarkedExtension = {
  extensions: [
    {
      name: 'plainBlock',
      level: 'block',
      tokenizer(src, tokens: Token[]) {
        const before = tokens.at(-1)?.type;
        // Only at the top level, and where the block before cannot be continued.
        const isFree =
          tokens === this.lexer.tokens && (before === undefined || before === 'space' || before === 'heading');
        return isFree ? plainBlock(src) : undefined;
      },
    },
  ],
};
