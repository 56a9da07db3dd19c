/**
 * GitHub's footnotes. The package marked-footnote reads them otherwise than GitHub does: it misses a note right below a
 * paragraph, ends one at a line that is not indented or has a tab, and tells `[^A]` from `[^a]`.
 */
import { createHash } from 'node:crypto';
import type { MarkedExtension, Parser, Token, TokenizerAndRendererExtension } from 'marked';
import { escapeHtml } from '../html/escape.js';
import { marked } from '../libraries/lazily.js';
import type { PageState } from './page-state.js';

interface Note {
  label: string;
  tokens: Token[];
  /** From 1, in the order in which notes are first referred to. */
  number: number;
  references: number;
}

const LABEL = String.raw`\[\^([^\s[\]]+)\]`;
const DEFINITION = new RegExp(String.raw`^ {0,3}${LABEL}:[ \t]*`);
/** With an address after it, it is a link. */
const REFERENCE = new RegExp(String.raw`^${LABEL}(?!\([^\s()]*[./#][^\s()]*\))`);
/** A definition ends a paragraph. The search stops at an empty line, where the paragraph ends anyway. */
const INTERRUPTION = new RegExp(String.raw`\n(?: {0,3}${LABEL}:|[ \t]*\n)`);
/** A line that is not indented still continues a paragraph of the note, unless it starts a block. */
const BLOCK_START = new RegExp(
  String.raw`^ {0,3}(?:(?:#{1,6}|[*+-]|\d{1,9}[.)])(?:\s|$)|>|\`{3,}[^\`]*$|~~~|([*_-])(?:[ \t]*\1){2,}\s*$|${LABEL}:)`,
);
/** Such a line would make a heading or a table of the one before it, if it were indented. */
const UNDERLINE = /^ {0,3}(?=[=|:-][=|:\s-]*$)/;
const INDENT = /^(?: {4}| {0,3}\t)/;

const ANY_DEFINITION = new RegExp(`${LABEL}:`);

export const mayHaveFootnotes = (text: string): boolean => text.includes('[^') && ANY_DEFINITION.test(text);

/** Whether the line opens a block of HTML, as `<div>` does and `<cite>` in a sentence does not. */
const startsHtml = (line: string): boolean => /^ {0,3}</.test(line) && blocksOf(line)[0]?.type === 'html';

const blocksOf = (text: string): Token[] => new (marked().Lexer)().blockTokens(text, []);

function endsInParagraph(blocks: readonly Token[]): boolean {
  const last = blocks.at(-1);
  if (last?.type === 'list') return endsInParagraph(last.items.at(-1).tokens);
  if (last?.type === 'blockquote') return endsInParagraph(last.tokens ?? []);
  return last?.type === 'paragraph' || last?.type === 'text';
}

/** The lines of the note whose text begins at `start`, without their indentation, and the offset after them. */
function noteAt(src: string, start: number): { text: string; end: number } {
  const lines: string[] = [];
  let [end, kept, wasLazy] = [start, 0, false];
  for (let from = start; from < src.length; ) {
    const next = src.indexOf('\n', from) + 1 || src.length;
    const line = src.slice(from, next);
    const isBlank = line.trim() === '';
    const isLazy = lines.length > 0 && !isBlank && !INDENT.test(line);
    if (isLazy && (lines.at(-1)?.trim() === '' || BLOCK_START.test(line) || startsHtml(line))) break;
    if (isLazy && !wasLazy && !endsInParagraph(blocksOf(lines.join('').trimEnd()))) break;
    lines.push(isLazy ? line.replace(UNDERLINE, '\\') : line.replace(INDENT, ''));
    wasLazy = isLazy;
    if (!isBlank || lines.length === 1) [end, kept] = [next, lines.length];
    from = next;
  }
  return { text: lines.slice(0, kept).join('').trimEnd(), end };
}

/** For one page. */
export function footnotes(page: PageState): MarkedExtension {
  const notes = new Map<string, Note>();
  const used: Note[] = [];
  const keyOf = (label: string): string => label.toLowerCase();
  const stem = createHash('sha256').update(page.path).digest('hex').slice(0, 8);
  const noteId = ({ number }: Note): string => `fn-${stem}-${number}`;
  const numbered = ({ number }: Note, count: number): string => (count > 1 ? `${number}-${count}` : String(number));

  const definition: TokenizerAndRendererExtension = {
    name: 'noteDefinition',
    level: 'block',
    start(src) {
      const match = INTERRUPTION.exec(src);
      return match?.[1] === undefined ? undefined : match.index + 1;
    },
    tokenizer(src) {
      const { 0: opening = '', 1: label } = DEFINITION.exec(src) ?? [];
      if (label === undefined) return undefined;
      const { text, end } = noteAt(src, opening.length);
      const { state } = this.lexer;
      const wasTop = state.top;
      state.top = true;
      const tokens = this.lexer.blockTokens(text, []);
      state.top = wasTop;
      if (!notes.has(keyOf(label))) notes.set(keyOf(label), { label, tokens, number: 0, references: 0 });
      return { type: 'noteDefinition', raw: src.slice(0, end), tokens };
    },
    renderer: () => '',
  };

  const reference: TokenizerAndRendererExtension = {
    name: 'noteReference',
    level: 'inline',
    tokenizer(src) {
      const { 0: raw = '', 1: label } = REFERENCE.exec(src) ?? [];
      // A link cannot hold another.
      if (label === undefined || !notes.has(keyOf(label)) || this.lexer.state.inLink) return undefined;
      return { type: 'noteReference', raw, label };
    },
    renderer({ label }) {
      const note = notes.get(keyOf(label)) as Note;
      note.number ||= used.push(note);
      const id = `fnref-${stem}-${numbered(note, ++note.references)}`;
      const name = escapeHtml(`${page.labels().footnote} ${note.number}`);
      return `<sup><a href="#${noteId(note)}" id="${id}" data-footnote-ref role="doc-noteref" aria-label="${name}">${note.number}</a></sup>`;
    },
  };

  function backLinks(note: Note): string {
    return Array.from({ length: note.references }, (_, index) => {
      const which = numbered(note, index + 1);
      const name = escapeHtml(`${page.labels().backToText} ${which}`);
      const sign = index === 0 ? '↩' : `↩<sup>${index + 1}</sup>`;
      return `<a href="#fnref-${stem}-${which}" data-footnote-backref role="doc-backlink" aria-label="${name}">${sign}</a>`;
    }).join(' ');
  }

  function list(parser: Parser): string {
    // A note may refer to another, so `used` grows meanwhile, and the way back is known only after the last.
    const bodies: string[] = [];
    for (const note of used) bodies.push(parser.parse(note.tokens).trimEnd());
    for (const { label, number } of notes.values()) {
      if (number === 0)
        page.warn(`Nothing refers to the footnote [^${label}], so it is left out.`, { near: `[^${label}]:` });
    }
    if (used.length === 0) return '';
    const items = used.map((note, index) => {
      const body = bodies[index] as string;
      const opening = body.endsWith('</p>') ? `${body.slice(0, -'</p>'.length)} ` : `${body}\n<p>`;
      return `<li id="${noteId(note)}">\n${opening}${backLinks(note)}</p>\n</li>\n`;
    });
    const name = escapeHtml(page.labels().footnotes);
    return `<section class="footnotes" data-footnotes role="doc-endnotes" aria-label="${name}">\n<ol>\n${items.join('')}</ol>\n</section>\n`;
  }

  return {
    extensions: [
      definition,
      reference,
      {
        name: 'noteList',
        renderer() {
          return list(this.parser);
        },
      },
    ],
    hooks: {
      processAllTokens(tokens) {
        if (notes.size > 0) tokens.push({ type: 'noteList', raw: '' });
        return tokens;
      },
    },
  };
}
