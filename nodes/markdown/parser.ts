import type { Marked, MarkedExtension, TokenizerAndRendererExtension } from 'marked';
import { marked } from '../shared/libraries/lazily.js';
import { alerts } from '../shared/markdown/alerts.js';
import { footnotes, mayHaveFootnotes } from '../shared/markdown/footnotes.js';
import type { PageState } from '../shared/markdown/page-state.js';
import { withUnixLines } from '../shared/text/lines.js';
import { Headings, idsBelowHeadings, withHeadings } from './headings.js';
import type { Highlighter } from './highlight.js';
import type { MarkdownOptions } from './options.js';
import { plainBlocks, plainCode, plainStart } from './plain-blocks.js';
import { hasTags, hideTags, showTags, showTagsEscaped, warnOfTagLikeHtml, withTagsInCode } from './template-tags.js';
import { functionsIn, inTurn } from './turns.js';

export type Extension = MarkedExtension | TokenizerAndRendererExtension;

/** What {@link MarkdownParser} takes of the node's options. */
export type Syntax = Omit<
  MarkdownOptions,
  'pattern' | 'highlight' | 'extensions' | 'maxPageSize' | 'labels' | 'accessible' | 'warnUnrendered' | 'templateTags'
> & {
  /** `unsure` is `raw` that nobody asked for, so it warns of a tag that would do harm if nothing rendered it. */
  templateTags?: MarkdownOptions['templateTags'] | 'unsure';
};

export interface Rendered {
  html: string;
  /** The template tags that escaping changed, each with its typed form. */
  escapedTags?: [string, string][];
}

/** Finds what may be a tag, an own id, an alert or a footnote. Only such a page pays for their extensions. */
const isSpecial = (text: string): boolean =>
  (text.includes('{') && /\{(?:[{%]|:? ?#)/.test(text)) ||
  (text.includes('[!') && /\[![a-z]+\]/i.test(text)) ||
  (text.includes('<') && text.includes('id=')) ||
  mayHaveFootnotes(text);

const whole = (extension: Extension): MarkedExtension =>
  'name' in extension && !('extensions' in extension) ? { extensions: [extension] } : (extension as MarkedExtension);

/** Renders pages with one set of options and extensions. */
export class MarkdownParser {
  readonly #headingIds: boolean | 'github';
  readonly #templateTags: Syntax['templateTags'];
  readonly #alerts: boolean;
  readonly #footnotes: boolean;
  /** The user's, which come last and so win. */
  readonly #extensions: MarkedExtension[];
  /** Any option of marked's may change what a plain block gives. */
  readonly #isUsual: boolean;
  readonly #code: object[];
  #ordinary: Marked | undefined;
  #headings: Headings | undefined;

  constructor(
    syntax: Syntax,
    extensions: readonly Extension[],
    private readonly highlighter?: Highlighter,
  ) {
    const { headingIds = true, templateTags = true, alerts, footnotes, ...others } = syntax;
    const options = Object.entries(others).filter(([, value]) => value !== undefined);
    this.#extensions = [...extensions.map(whole), Object.fromEntries(options)];
    const isGithub = this.#extensions.every(({ gfm, pedantic }) => gfm !== false && !pedantic);
    const hasOwnNotes = this.#extensions.some((each) => each.extensions?.some(({ name }) => /footnote/i.test(name)));
    this.#headingIds = headingIds;
    this.#templateTags = templateTags;
    this.#alerts = alerts ?? isGithub;
    this.#footnotes = footnotes ?? (isGithub && !hasOwnNotes);
    this.#isUsual = extensions.length === 0 && options.length === 0;
    this.#code = [this, ...functionsIn(this.#extensions)];
  }

  render(source: string, page: PageState): Rendered | Promise<Rendered> {
    const text = withUnixLines(source);
    const headings = new Headings(this.#headingIds, page);
    if (!this.#isUsual) {
      return inTurn(this.#code, async () =>
        isSpecial(text) ? this.#special(text, page, headings) : { html: await this.#parse(text, headings) },
      );
    }
    const { blocks, rest } = plainStart(text);
    if (isSpecial(rest)) return this.#special(text, page, headings);
    let html = '';
    for (const block of blocks) {
      if (block.type === 'heading') html += headings.render(block, block.tokens[0].text);
      else html += block.type === 'code' ? this.highlighter?.(block) || plainCode(block) : block.text;
    }
    return { html: rest === '' ? html : html + this.#parse(rest, headings) };
  }

  #marked(first: readonly MarkedExtension[], last: readonly MarkedExtension[]): Marked {
    const code = this.highlighter ? [{ renderer: { code: this.highlighter } }] : [];
    return new (marked().Marked)(...first, ...code, ...this.#extensions, ...last);
  }

  #parse(text: string, headings: Headings): string | Promise<string> {
    this.#ordinary ??= this.#marked(
      [withHeadings(() => this.#headings as Headings)],
      this.#isUsual ? [plainBlocks] : [],
    );
    this.#headings = headings;
    return this.#ordinary.parse(text);
  }

  async #special(text: string, page: PageState, headings: Headings): Promise<Rendered> {
    const tagged = this.#templateTags && hasTags(text);
    const reserving: MarkedExtension = {
      hooks: {
        processAllTokens(tokens) {
          parser.walkTokens(tokens, (token) => headings.reserve(token));
          return tokens;
        },
      },
    };
    const own = [withHeadings(() => headings), idsBelowHeadings, reserving];
    if (this.#alerts) own.push(alerts(page));
    if (this.#footnotes && mayHaveFootnotes(text)) own.push(footnotes(page));
    const parser: Marked = this.#marked(own, tagged ? [withTagsInCode] : this.#isUsual ? [plainBlocks] : []);
    const html = await parser.parse(tagged ? hideTags(text) : text);
    if (!tagged) return { html };
    if (this.#templateTags === 'unsure') warnOfTagLikeHtml(html, text, page);
    return this.#templateTags === 'raw' || this.#templateTags === 'unsure'
      ? { html: showTags(html) }
      : showTagsEscaped(html);
  }
}
