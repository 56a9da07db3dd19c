import type { MarkedExtension, Token, Tokens } from 'marked';
import { calloutHtml, calloutType } from './callout.js';
import type { PageState } from './page-state.js';

/** Obsidian and Hugo have more words than GitHub, a sign for folding, and a title. */
const MARKER = /^\[!([a-z]+)\](?:([+-])(?!\S))?(?:[ \t]+(.*))?(?:\n|$)/i;

/** The inline tokens of the first line, and those after it. */
function splitLines(tokens: readonly Token[]): [Token[], Token[]] {
  const index = tokens.findIndex(({ raw }) => raw.includes('\n'));
  const token = tokens[index];
  if (!token) return [[...tokens], []];
  const [before, after] = [tokens.slice(0, index), tokens.slice(index + 1)];
  if (token.type !== 'text') return [token.type === 'br' ? before : [...before, token], after];
  const part = (text: string): Token => ({ ...token, raw: text, text });
  const at = token.text.indexOf('\n');
  return [
    [...before, part(token.text.slice(0, at))],
    [part(token.text.slice(at + 1)), ...after],
  ];
}

/** Renders a quote that opens with a line such as `[!NOTE]` with the classes that GitHub gives it. */
export function alerts(page: PageState): MarkedExtension {
  return {
    renderer: {
      blockquote({ tokens }) {
        const [first, ...others] = tokens.filter(({ type }) => type !== 'space');
        const [, typed = '', sign, title = ''] = (first?.type === 'paragraph' && MARKER.exec(first.text)) || [];
        const word = typed.toLowerCase();
        if (!calloutType(word)) return false;
        const [line, opening] = splitLines((first as Tokens.Paragraph).tokens);
        const body = [...(opening.length > 0 ? [{ ...first, tokens: opening }] : []), ...others] as Token[];
        if (body.length === 0 && title.trim() === '') return false;
        const html = title.trim() && this.parser.parseInline(line);
        const shown = html.replace(/^\S+\s+/, '').trim() || undefined;
        const fold = sign ? (sign === '+' ? 'open' : 'closed') : undefined;
        return calloutHtml({ word, title: shown, fold }, this.parser.parse(body), page.labels);
      },
    },
  };
}
