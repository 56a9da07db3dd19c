/**
 * `markdown` cannot know whether a later node renders template tags, so it escapes them as text. It lists those that this
 * changed, and whatever renders them asks for them back.
 */
import type { Data } from 'brocsmith';

/** The metadata key of that list, in which each item is `[escaped, typed]`. */
export const ESCAPED_TAGS = 'markdown:tags';

/** The HTML that `markdown` made of a page whose metadata is `meta`, with its template tags as they were typed. */
export function withTagsAsTyped(html: string, meta: Readonly<Data> | undefined): string {
  const pairs: readonly [string, string][] | undefined = meta?.[ESCAPED_TAGS];
  if (!pairs) return html;
  const typed = new Map(pairs);
  const any = [...typed.keys()].map((tag) => tag.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|');
  return html.replace(new RegExp(any, 'g'), (tag) => typed.get(tag) as string);
}
