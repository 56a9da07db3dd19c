/** The path and metadata of a page of Markdown. They are known without rendering it, so that rendering can wait. */
import type { File, FileChange } from 'brocsmith';
import { counted } from '../shared/reading/one-warning.js';
import { ESCAPED_TAGS } from '../shared/text/escaped-tags.js';
import { withUnixLines } from '../shared/text/lines.js';
import type { MarkdownOptions } from './options.js';
import { escapedTagsIn, hasTags } from './template-tags.js';

/** A block of fields, perhaps after comments. */
const FRONT_MATTER =
  /^(?:---[ \t]*\r?\n(?:#.*\r?\n){0,20}[\w-]+:[ \t\r\n]|\+\+\+[ \t]*\r?\n(?:#.*\r?\n){0,20}[\w.-]+ *=)/;

/** Renames the page, lists the template tags that `inPlace` must unescape, and counts it if it still has front matter. */
export function shapeOf(file: File, templateTags: MarkdownOptions['templateTags'] = true): FileChange {
  const { text, path } = file;
  const tags = templateTags && templateTags !== 'raw' && hasTags(text) ? escapedTagsIn(withUnixLines(text)) : [];
  return {
    path: `${path.replace(/(?<=[^/])\.[^./]+$/, '')}.html`,
    meta: tags.length > 0 ? { [ESCAPED_TAGS]: tags } : undefined,
    ...(FRONT_MATTER.test(text) ? counted(file) : {}),
  };
}
