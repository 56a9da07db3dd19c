import type { MarkedExtension, Token, Tokens } from 'marked';
import { escapeHtml } from '../html/escape.js';
import type { PageState } from './page-state.js';

type Kind = 'note' | 'tip' | 'important' | 'warning' | 'caution';

const MARKER = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;

/** The inline tokens after the first line. */
function afterMarker(tokens: readonly Token[]): Token[] {
  const index = tokens.findIndex(({ raw }) => raw.includes('\n'));
  const token = tokens[index];
  if (!token) return [];
  const rest = tokens.slice(index + 1);
  if (token.type !== 'text') return rest;
  const cut = (text: string): string => text.slice(text.indexOf('\n') + 1);
  return [{ ...token, raw: cut(token.raw), text: cut(token.text) }, ...rest];
}

/** Renders a quote that opens with a line such as `[!NOTE]` with the classes that GitHub gives it. */
export function alerts(page: PageState): MarkedExtension {
  return {
    renderer: {
      blockquote({ tokens }) {
        const [first, ...others] = tokens.filter(({ type }) => type !== 'space');
        const kind = first?.type === 'paragraph' && (MARKER.exec(first.text)?.[1]?.toLowerCase() as Kind | undefined);
        if (!kind) return false;
        const opening = afterMarker((first as Tokens.Paragraph).tokens);
        const body = [...(opening.length > 0 ? [{ ...first, tokens: opening }] : []), ...others];
        if (body.length === 0) return false;
        const title = `<p class="markdown-alert-title">${escapeHtml(page.labels()[kind])}</p>`;
        return `<div class="markdown-alert markdown-alert-${kind}" role="note">\n${title}\n${this.parser.parse(body)}</div>\n`;
      },
    },
  };
}
