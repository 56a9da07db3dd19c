import { type File, type TreeReader, urlOf } from 'brocsmith';
import { encodePath, filesAt, replaceUrls, resolveReference, scanHtml } from '../html/index.js';

/**
 * A piece of a page that other pages can show: its relative URLs start at the root instead. One that leads to nothing
 * beside the source may be meant for the page's final place, so it stays.
 */
export function quotable(html: string, file: File, tree: TreeReader): string {
  if (!html.includes('=')) return html;
  return replaceUrls(html, scanHtml(html).references, ({ url, tag }) => {
    const target = resolveReference(url, file.source);
    if (!target || target.kind === 'root') return undefined;
    if (target.kind === 'self') return tag === 'a' && target.fragment ? urlOf(file.path) + target.suffix : undefined;
    const known = /\.(md|markdown)$/i.test(target.path) || filesAt(target.path).some((path) => tree.page(path));
    return known ? `/${encodePath(target.path)}${target.suffix}` : undefined;
  });
}
