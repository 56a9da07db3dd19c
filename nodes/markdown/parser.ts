import type { Lexer, Marked, MarkedExtension, TokenizerAndRendererExtension } from 'marked';
import { marked } from '../shared/libraries/lazily.js';
import { alerts } from '../shared/markdown/alerts.js';
import { footnotes, mayHaveFootnotes } from '../shared/markdown/footnotes.js';
import type { PageState } from '../shared/markdown/page-state.js';
import { Headings, idsBelowHeadings, withHeadings } from './headings.js';
import type { Highlighter } from './highlight.js';
import type { IdRule } from './id-rules.js';
import { type Katex, math } from './math.js';
import { lexerWithin, MAX_NESTING } from './nesting.js';
import type { MarkdownOptions } from './options.js';
import { withoutWords } from './shortcodes/call.js';
import { hasTags, hideTags, showTags, showTagsEscaped, withTagsInCode } from './template-tags.js';
import { functionsIn, inTurn } from './turns.js';

export type Extension = MarkedExtension | TokenizerAndRendererExtension;

/** What {@link MarkdownParser} takes of the node's options. */
export type Syntax = Omit<
  MarkdownOptions,
  | 'pattern'
  | 'highlight'
  | 'extensions'
  | 'maxPageSize'
  | 'labels'
  | 'accessible'
  | 'warnUnrendered'
  | 'shortcodes'
  | 'math'
  | 'diagrams'
>;

/** Finds what may be a tag, an own id, a shortcode, an alert or a footnote. Only such a page pays for their extensions. */
const isSpecial = (text: string): boolean =>
  (text.includes('{') && /\{(?:[{%]|:? ?#)/.test(text)) ||
  (text.includes('[!') && /\[![a-z]+\]/i.test(text)) ||
  (text.includes('<') && text.includes('id=')) ||
  text.includes('zqsc') ||
  mayHaveFootnotes(text);

const whole = (extension: Extension): MarkedExtension =>
  'name' in extension && !('extensions' in extension) ? { extensions: [extension] } : (extension as MarkedExtension);

/** Renders pages with one set of options and extensions. */
export class MarkdownParser {
  readonly #headingIds: boolean | IdRule;
  readonly #templateTags: Syntax['templateTags'];
  readonly #alerts: boolean;
  readonly #footnotes: boolean;
  /** The user's, which come last and so win. */
  readonly #extensions: MarkedExtension[];
  /** Without options or extensions, no page has to wait for its turn. */
  readonly #isUsual: boolean;
  readonly #code: object[];
  readonly #maxNesting: number;
  #ordinary: Marked | undefined;
  #headings: Headings | undefined;

  constructor(
    syntax: Syntax,
    extensions: readonly Extension[],
    private readonly highlighter?: Highlighter,
  ) {
    const { headingIds = true, templateTags = true, alerts, footnotes, maxNesting = MAX_NESTING, ...others } = syntax;
    const options = Object.entries(others).filter(([, value]) => value !== undefined);
    this.#extensions = [...extensions.map(whole), Object.fromEntries(options)];
    const isGithub = this.#extensions.every(({ gfm, pedantic }) => gfm !== false && !pedantic);
    const hasOwnNotes = this.#extensions.some((each) => each.extensions?.some(({ name }) => /footnote/i.test(name)));
    this.#maxNesting = maxNesting;
    this.#headingIds = headingIds;
    this.#templateTags = templateTags;
    this.#alerts = alerts ?? isGithub;
    this.#footnotes = footnotes ?? (isGithub && !hasOwnNotes);
    this.#isUsual = extensions.length === 0 && options.length === 0;
    this.#code = [this, ...functionsIn(this.#extensions)];
  }

  /** Whether the user's code renders blocks of code. */
  get hasOwnCode(): boolean {
    return this.#extensions.some(({ renderer }) => renderer?.code);
  }

  /** Whether one of the user's extensions reads the start of `text`, which is then no shortcode. */
  isClaimed(text: string, level: 'block' | 'inline'): boolean {
    const reads = (each: TokenizerAndRendererExtension): unknown =>
      'tokenizer' in each && each.level === level && each.tokenizer.call({ lexer: new (marked().Lexer)() }, text, []);
    return this.#extensions.some(({ extensions }) => extensions?.some(reads));
  }

  /** `katex` is given for a page that may have formulas. */
  render(text: string, page: PageState, katex?: Katex): string | Promise<string> {
    const headings = new Headings(this.#headingIds, page);
    const work = (): string | Promise<string> =>
      katex || isSpecial(text) ? this.#special(text, page, headings, katex) : this.#parse(text, headings);
    return this.#isUsual ? work() : inTurn(this.#code, async () => work());
  }

  #marked(first: readonly MarkedExtension[], last: readonly MarkedExtension[]): Marked {
    const code = this.highlighter ? [{ renderer: { code: this.highlighter } }] : [];
    return new (marked().Marked)(...code, ...first, ...this.#extensions, ...last);
  }

  #lex(text: string, options: Marked['defaults'] = {}): ReturnType<Lexer['lex']> {
    return new (lexerWithin(this.#maxNesting))(options).lex(text);
  }

  get #withinLimit(): MarkedExtension {
    return { hooks: { provideLexer: (isBlock) => (isBlock === false ? (false as never) : this.#lex.bind(this)) } };
  }

  #parse(text: string, headings: Headings): string | Promise<string> {
    const own = (): MarkedExtension[] => [
      withHeadings(() => this.#headings as Headings),
      ...(this.#isUsual ? [] : [this.#withinLimit]),
    ];
    this.#ordinary ??= this.#marked(own(), []);
    this.#headings = headings;
    if (!this.#isUsual) return this.#ordinary.parse(text);
    // Any hook makes marked slower, so the usual page is taken through its two steps by hand.
    const options = { ...this.#ordinary.defaults };
    return marked().Parser.parse(this.#lex(text, options), options);
  }

  async #special(text: string, page: PageState, headings: Headings, katex: Katex | undefined): Promise<string> {
    const tagged = this.#templateTags && hasTags(text);
    const reserving: MarkedExtension = {
      hooks: {
        processAllTokens(tokens) {
          parser.walkTokens(tokens, (token) => headings.reserve(token));
          return tokens;
        },
      },
    };
    const byOwnWords: MarkedExtension = {
      renderer: {
        heading(token) {
          return headings.render(token, withoutWords(this.parser.parseInline(token.tokens)));
        },
      },
    };
    const own = [byOwnWords, idsBelowHeadings, reserving, this.#withinLimit];
    if (katex) own.push(math(katex, page));
    if (this.#alerts) own.push(alerts(page));
    if (this.#footnotes && mayHaveFootnotes(text)) own.push(footnotes(page));
    const parser: Marked = this.#marked(own, tagged ? [withTagsInCode] : []);
    const html = await parser.parse(tagged ? hideTags(text) : text);
    if (!tagged) return html;
    return this.#templateTags === 'raw' ? showTags(html) : showTagsEscaped(html);
  }
}
