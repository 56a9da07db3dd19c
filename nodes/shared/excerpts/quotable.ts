import { type File, type TreeReader, urlOf } from 'brocsmith';
import { withoutAnchors } from '../html/heading-anchor.js';
import { encodePath, filesAt, replaceUrls, resolveReference, scanHtml, type Target } from '../html/index.js';
import { isMarkdown } from '../markdown/extension.js';
import { withoutFootnoteMarkers } from './markers.js';

/**
 * A piece of a page that other pages can show: it has no markers of footnotes, and its relative URLs start at the root.
 * One that leads to nothing, from the source or from where the page is now, may be meant for its final place, so it stays.
 */
export function quotable(piece: string, file: File, tree: TreeReader): string {
  const html = withoutFootnoteMarkers(withoutAnchors(piece));
  if (!html.includes('=')) return html;
  return replaceUrls(html, scanHtml(html).references, ({ url, tag }) => {
    const target = resolveReference(url, file.source);
    if (!target || target.kind === 'root') return undefined;
    if (target.kind === 'self') return tag === 'a' && target.fragment ? urlOf(file.path) + target.suffix : undefined;
    const known = [target, resolveReference(url, file.path) as Target].find(
      ({ path }) => isMarkdown(path) || filesAt(path).some((each) => tree.page(each)),
    );
    return known && `/${encodePath(known.path)}${known.suffix}`;
  });
}
