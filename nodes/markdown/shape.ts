/** The metadata of a page of Markdown. It is known without rendering it, so that rendering can wait. */
import type { File, FileChange } from 'brocsmith';
import { counted } from '../shared/reading/one-warning.js';
import { INCLUDED } from '../shared/site/marks.js';
import { ESCAPED_TAGS } from '../shared/text/escaped-tags.js';
import type { MarkdownOptions } from './options.js';
import type { PageShortcodes } from './shortcodes/index.js';
import { emitsFor } from './shortcodes/leftovers.js';
import { escapedTagsIn, hasTags } from './template-tags.js';

/** A block of fields, perhaps after comments. */
const FRONT_MATTER =
  /^(?:---[ \t]*\r?\n(?:#.*\r?\n){0,20}[\w-]+:[ \t\r\n]|\+\+\+[ \t]*\r?\n(?:#.*\r?\n){0,20}[\w.-]+ *=)/;

/**
 * Lists the template tags that `inPlace` must unescape and the components that it uses. It emits
 * what is to be warned of: front matter that is still there, and syntax that nothing renders.
 */
export function shapeOf(
  file: File,
  text: string,
  shortcodes: PageShortcodes | undefined,
  { templateTags = true, warnUnrendered }: Pick<MarkdownOptions, 'templateTags' | 'warnUnrendered'>,
): FileChange | undefined {
  const hasFrontMatter = FRONT_MATTER.test(text);
  if (!shortcodes && !hasFrontMatter && !hasTags(text)) return undefined;
  const markdown = shortcodes?.scanned.markdown ?? text;
  const tags = templateTags && templateTags !== 'raw' ? escapedTagsIn(markdown) : [];
  const components = shortcodes?.components ?? [];
  const meta = {
    ...(tags.length > 0 && { [ESCAPED_TAGS]: tags }),
    ...(components.length > 0 && { [INCLUDED]: [...new Set([...(file.meta[INCLUDED] ?? []), ...components])] }),
  };
  const emit = {
    ...(hasFrontMatter && counted(file).emit),
    ...(shortcodes && warnUnrendered && emitsFor(shortcodes.scanned.left, text, file)),
  };
  return { meta, emit };
}
