/** Formulas in TeX, rendered by KaTeX as MathML, for which a browser needs no stylesheet, font or script. */
import type { MarkedExtension, Tokens } from 'marked';
import { escapeHtml } from '../kit.js';
import type { PageState } from '../shared/markdown/page-state.js';

export type Katex = Pick<typeof import('katex'), 'renderToString'>;

const upTo = (end: string): string => String.raw`((?:(?!\n\s*\n)[^\x60]){1,5000}?)${end}`;
/** As in Pandoc, no space lies inside the dollars and no digit follows them, so `$5 or $10` and `$5-$10` are prices. */
const IN_DOLLARS = String.raw`\$(?![\s$])((?:\\[^]|[^\\$\x60\n]|\n(?!\s*\n)){1,2000})(?<!\s)\$(?![\dA-Za-z{(])`;
/** `\[1\]` is how Markdown escapes brackets, so this form must hold something that only a formula has. */
const IN_BRACKETS = String.raw`\\\[(?=(?:(?!\\\])[^]){0,5000}?(?:[\^=\n]|_\{|\\[a-z]))${upTo(String.raw`\\\]`)}`;

/** The source of an expression. Its first two groups are for a formula on a line of its own. */
export const FORMULA = [
  String.raw`\$\$${upTo(String.raw`\$\$`)}`,
  IN_BRACKETS,
  String.raw`\\\(${upTo(String.raw`\\\)`)}`,
  String.raw`\$\x60([^\x60]+)\x60\$`,
  IN_DOLLARS,
].join('|');

const INLINE = new RegExp(`^(?:${FORMULA})`);
const BLOCK = /^ {0,3}(?:\$\$((?:(?!\$\$)[^`]){1,20000})\$\$|\\\[[ \t]*\n([^`]{1,20000}?)\\\])[ \t]*(?:\n+|$)/;

export const mayHaveMath = (text: string): boolean => /\$|\\[([]|(?:```|~~~) ?math/.test(text);

export function math(katex: Katex, page: PageState): MarkedExtension {
  function html(tex: string, displayMode: boolean): string {
    try {
      const made = katex.renderToString(tex, { displayMode, output: 'mathml', strict: 'ignore' });
      // With its source in it, a formula would be twice in every id, excerpt and index that is made of the text.
      return made.replace(/<annotation\b.*<\/annotation>/s, '');
    } catch (error) {
      const reason = (error as { rawMessage?: string }).rawMessage ?? (error as Error).message;
      page.warn(`This formula shows as its source. ${reason}.`, { near: tex.trim().split('\n', 1)[0] });
      return `<code>${escapeHtml(tex)}</code>`;
    }
  }
  const block = (tex: string): string => `<div class="markdown-math" tabindex="0">${html(tex, true)}</div>\n`;
  return {
    renderer: { code: ({ lang, text }) => lang === 'math' && block(text) },
    extensions: [
      {
        name: 'formulaBlock',
        level: 'block',
        // A formula that starts a line may have lines that look like a list or a heading's underline.
        start: (src) => /^(?:(?!\n\n)[\s\S])*?\n(?= {0,3}(?:\$\$|\\\[)[ \t]*\n)/.exec(src)?.[0].length,
        tokenizer(src) {
          const match = BLOCK.exec(src);
          return match ? { type: 'formulaBlock', raw: match[0], tex: match[1] ?? match[2] } : undefined;
        },
        renderer: ({ tex }: Tokens.Generic) => block(tex),
      },
      {
        name: 'formula',
        level: 'inline',
        start: (src) => /\$|\\[([]/.exec(src)?.index,
        tokenizer(src, before) {
          const match = INLINE.exec(src);
          // In `US$5` and `5$`, the sign belongs to the word before it.
          if (!match || (match[5] !== undefined && /[\dA-Za-z]$/.test(before.at(-1)?.raw ?? ''))) return undefined;
          const isDisplay = (match[1] ?? match[2]) !== undefined;
          return { type: 'formula', raw: match[0], tex: match.slice(1).find(Boolean), isDisplay };
        },
        renderer: ({ tex, isDisplay }: Tokens.Generic) => html(tex, isDisplay),
      },
    ],
  };
}
