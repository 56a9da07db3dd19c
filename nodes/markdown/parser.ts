import type { Marked, MarkedExtension, TokenizerAndRendererExtension } from 'marked';
import { marked } from '../shared/libraries/lazily.js';
import { alerts } from '../shared/markdown/alerts.js';
import { footnotes, mayHaveFootnotes } from '../shared/markdown/footnotes.js';
import type { PageState } from '../shared/markdown/page-state.js';
import { withUnixLines } from '../shared/text/lines.js';
import { Headings, idsBelowHeadings, withHeadings } from './headings.js';
import type { Highlighter } from './highlight.js';
import type { MarkdownOptions } from './options.js';
import { hasTags, hideTags, showTags, showTagsEscaped, withTagsInCode } from './template-tags.js';
import { functionsIn, inTurn } from './turns.js';

export type Extension = MarkedExtension | TokenizerAndRendererExtension;

/** What {@link MarkdownParser} takes of the node's options. */
export type Syntax = Omit<
  MarkdownOptions,
  'pattern' | 'highlight' | 'extensions' | 'maxPageSize' | 'labels' | 'accessible' | 'warnUnrendered'
>;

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
  /** Without options or extensions, no page has to wait for its turn. */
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

  render(source: string, page: PageState): string | Promise<string> {
    const text = withUnixLines(source);
    const headings = new Headings(this.#headingIds, page);
    const work = async (): Promise<string> =>
      isSpecial(text) ? this.#special(text, page, headings) : this.#parse(text, headings);
    return this.#isUsual ? work() : inTurn(this.#code, work);
  }

  #marked(first: readonly MarkedExtension[], last: readonly MarkedExtension[]): Marked {
    const code = this.highlighter ? [{ renderer: { code: this.highlighter } }] : [];
    return new (marked().Marked)(...first, ...code, ...this.#extensions, ...last);
  }

  #parse(text: string, headings: Headings): string | Promise<string> {
    this.#ordinary ??= this.#marked([withHeadings(() => this.#headings as Headings)], []);
    this.#headings = headings;
    return this.#ordinary.parse(text);
  }

  async #special(text: string, page: PageState, headings: Headings): Promise<string> {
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
    const parser: Marked = this.#marked(own, tagged ? [withTagsInCode] : []);
    const html = await parser.parse(tagged ? hideTags(text) : text);
    if (!tagged) return html;
    return this.#templateTags === 'raw' ? showTags(html) : showTagsEscaped(html);
  }
}
