/**
 * `brocsmith/kit`. The built-in nodes share code for HTML, links, templates and dates in `shared/`. Without it, other people's
 * nodes would have to write that again, and would treat links or dates otherwise than ours do. This file is the part that is
 * public and stays stable; the rest of `shared/` may change in any release. docs/kit.md is its manual.
 */
export { type NodeTemplates, type RenderTemplate, templatesIn } from './front-matter/templates-in.js';
export { decodeAttribute, decodeText, escapeHtml } from './shared/html/escape.js';
export { type Attribute, HtmlReader, type Span, type Token } from './shared/html/reader.js';
export { isExternal, relativeUrl, resolveReference, type Target } from './shared/html/resolve.js';
export { type Reference, type Scan, scanHtml } from './shared/html/scan.js';
export { type Edit, replaceUrls, splice } from './shared/html/splice.js';
export { finalUrl } from './shared/links/destinations.js';
export { type MarkdownSettings, renderMarkdown } from './shared/markdown/fragment.js';
export { toDate } from './shared/reading/dates.js';
export { absoluteUrl } from './shared/site/absolute-url.js';
export { type DateSettings, formatDate } from './shared/text/date-format.js';
export { slug } from './shared/text/slug.js';
