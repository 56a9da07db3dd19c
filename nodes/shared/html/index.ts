/** Reading and editing HTML without building a document, for nodes that must leave every other byte as it is. */
export { balanced } from './balance.js';
export { keepingMark } from './bytes.js';
export { decodeAttribute, decodeText, escapeHtml } from './escape.js';
export { type Head, readHead, saysNoindex } from './head.js';
export { type Attribute, HtmlReader, isVoid, type Span, type Token } from './reader.js';
export {
  decodeUrl,
  encodePath,
  filesAt,
  isExternal,
  relativeUrl,
  resolveReference,
  subPathOf,
  type Target,
} from './resolve.js';
export { type Reference, scanCss, scanHtml } from './scan.js';
export { type Edit, replaceUrls, splice, urlEdits } from './splice.js';
export { type Tag, visitTags } from './tags.js';

/** The glob of all pages. */
export const HTML = '**/*.{html,htm}';

/** Whether a path is one of those that `HTML` matches. */
export const isPage = (path: string): boolean => /\.html?$/i.test(path);
