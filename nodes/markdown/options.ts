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
  /** Give each heading an id made from its text. On by default; a tool's name, such as `github`, gives exactly that tool's. */
  headingIds: ['boolean', { oneOf: ID_RULES }],
  /** Render `[^1]` and its note. On by default. */
  footnotes: 'boolean',
  /** Render a quote that opens with `[!NOTE]` or one of its siblings as a box. On by default. */
  alerts: 'boolean',
  /** Let a keyboard scroll tables and code, and a screen reader name the boxes of task lists. */
  accessible: 'boolean',
  /** Other words for the titles of alerts and the labels of footnotes, such as `{ note: 'Hinweis' }`. */
  labels: option<Partial<Labels>>('object'),
  /** Highlight fenced code with Shiki, which the project installs: `true`, a theme's name, or options. */
  highlight: option<boolean | string | HighlightOptions>('boolean', 'string', 'object'),
  /** Keep `{{ … }}` and `{% … %}` whole, for `inPlace`. On by default. `raw` does not escape them, and `escaped` says that nothing renders them. */
  templateTags: ['boolean', { oneOf: ['raw', 'escaped'] }],
  /** The largest page, in bytes. By default 10,000,000. */
  maxPageSize: 'count',
  /** How deep quotes, lists, shortcodes and emphasis may be nested. By default 100. */
  maxNesting: 'count',
  /** The templates of shortcodes, as a folder or a node. By default `layouts/shortcodes`. With `false` none is read. */
  shortcodes: ['input', { oneOf: [false] }],
  /** Render `$…$` and `\(…\)` with KaTeX, which the project installs. */
  math: 'boolean',
  /** Draw fences of `mermaid` in the browser, with Mermaid, which the project installs. */
  diagrams: 'boolean',
  /** Warn of syntax that nothing renders, and of pages in another markup, such as `.rst`. On by default. */
  warnUnrendered: 'boolean',
  /** Extensions of marked: a package or a path, `[name, options]`, or the object itself, whole or a single tokenizer. */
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
