import { type OptionsOf, option } from 'brocsmith';
import type { MarkedExtension, TokenizerAndRendererExtension } from 'marked';
import type { Labels } from '../shared/markdown/labels.js';
import { ID_RULES } from './id-rules.js';
import type { NamedCode } from './named-code.js';

export const HIGHLIGHT = {
  /** A theme of Shiki, by name or whole. By default `github-light`. */
  theme: option<string | object>('string', 'object'),
  /** Several themes at once, such as `{ light: 'github-light', dark: 'github-dark' }`. */
  themes: option<Record<string, string | object>>('object'),
  /** Which of `themes` gives the inline colours, `light` by default. With `false` all are CSS variables. */
  defaultColor: ['string', { oneOf: [false] }],
  /** More names for languages, such as `{ console: 'bash' }`. */
  aliases: option<Record<string, string>>('object'),
  /** Transformers of Shiki, as objects or named as `extensions` are. */
  transformers: option<readonly (object | NamedCode)[]>('array'),
} as const;

/** How `markdown` highlights code. */
export interface HighlightOptions extends OptionsOf<typeof HIGHLIGHT> {}

export const OPTIONS = {
  /** The files to render. By default `.md`, `.markdown` and `.mdx`. */
  pattern: 'glob',
  /**
   * Give each heading an id made from its text. On by default; a tool's name, such as `github`, gives exactly that tool's.
   * Letters of any script stay. `{#setup}` after a heading, or Jekyll's `{: #setup}` on the next line, works with `false` too. No
   * other heading is given that id, and typing it twice is a warning.
   */
  headingIds: ['boolean', { oneOf: ID_RULES }],
  /**
   * Render `[^1]` and its note. On by default. Notes are numbered in the order of their markers. Their ids hold a hash of the
   * page's path, so several posts can be printed on one page. A marker has the attribute `data-footnote-ref`, and a link back
   * `data-footnote-backref`. An extension for footnotes, such as marked-footnote, takes over from these.
   */
  footnotes: 'boolean',
  /** Render a quote that opens with `[!NOTE]` or one of its siblings as a box. On by default. */
  alerts: 'boolean',
  /** Let a keyboard scroll tables and code, and a screen reader name the boxes of task lists. */
  accessible: 'boolean',
  /** Other words for the titles of alerts and the labels of footnotes, such as `{ note: 'Hinweis' }`. */
  labels: option<Partial<Labels>>('object'),
  /**
   * Highlight fenced code with Shiki, which the project installs: `true`, a theme's name, or options. A block in an unknown
   * language, or in none, is plain text in the theme's colours. `<code>` keeps its class `language-NAME`. Indented code, and
   * lines of over 10,000 characters, are not highlighted. Shiki is loaded only when a page with fenced code is rendered.
   */
  highlight: option<boolean | string | HighlightOptions>('boolean', 'string', 'object'),
  /**
   * Keep `{{ … }}` and `{% … %}` whole, for `inPlace`. On by default. `raw` does not escape them, and `escaped` says that nothing
   * renders them.
   *
   * A line that holds only statements, such as `{% for … %}` or `{{#if …}}`, gets no `<p>`, and ends the paragraph, list or table
   * before it. A tag may span lines if it starts a line and has no blank one in it. Braces in code, after a backslash, or with a
   * backtick between them are no tag. `{% if a < b %}` is stored as `{% if a &lt; b %}`, so that it shows rightly if nothing
   * renders it. `inPlace` undoes that, by the list under `markdown:tags` in the page's metadata.
   */
  templateTags: ['boolean', { oneOf: ['raw', 'escaped'] }],
  /** The largest page, in bytes. By default 10,000,000. */
  maxPageSize: 'count',
  /** How deep quotes, lists, shortcodes and emphasis may be nested. By default 100. */
  maxNesting: 'count',
  /**
   * The templates of shortcodes, as a folder or a node. By default `layouts/shortcodes`. With `false` none is read.
   *
   * A component that is a section gets its arguments as `section`. Sections and the shipped components answer only to the
   * spelling with colons. In Jekyll's pages, known by a dated name, a folder such as `_docs` or one of its tags, `{% raw %}`
   * around code is taken out too.
   */
  shortcodes: ['input', { oneOf: [false] }],
  /**
   * Render `$…$` and `\(…\)` with KaTeX, which the project installs. No space may lie just inside the dollars, and no letter or
   * digit just outside. `\[1\]` is a pair of brackets.
   */
  math: 'boolean',
  /** Draw fences of `mermaid` in the browser, with Mermaid, which the project installs. */
  diagrams: 'boolean',
  /** Warn of syntax that nothing renders, and of pages in another markup, such as `.rst`. On by default. */
  warnUnrendered: 'boolean',
  /**
   * Extensions of marked: a package or a path, `[name, options]`, or the object itself, whole or a single tokenizer. What an
   * extension reads is no shortcode.
   *
   * If a module exports a function, that is called for each page, so no state passes from page to page; do slow work at the top
   * of the module. An `async` function is called once on each thread, and what it gives must keep no state between pages. An
   * asynchronous extension is never given two pages at once.
   */
  extensions: option<readonly (MarkedExtension | TokenizerAndRendererExtension | NamedCode)[]>('array'),
} as const;

/** The options of `markdown`, which include those of marked. */
export interface MarkdownOptions extends OptionsOf<typeof OPTIONS>, Omit<MarkedExtension, 'extensions'> {}

/** The options that marked itself declares and documents. */
export const FOR_MARKED = {
  async: 'boolean',
  breaks: 'boolean',
  gfm: 'boolean',
  pedantic: 'boolean',
  silent: 'boolean',
  hooks: ['object', 'null'],
  renderer: ['object', 'null'],
  tokenizer: ['object', 'null'],
  walkTokens: ['function', 'null'],
} as const;
