/** Where files are now that once had some path. */
import type { Page, TreeReader } from 'brocsmith';
import { isCopy } from '../site/marks.js';
import { withoutExtension } from '../text/paths.js';

/** A page is also known by the `.html` name that it had between being rendered and being moved. */
function oldPaths(source: string, path: string): string[] {
  const rendered = /\.html$/i.test(path) ? `${withoutExtension(source)}.html` : source;
  return source === path ? [] : rendered === path ? [source] : [source, rendered];
}

/** The paths of the files that were at `old`, which is in composed Unicode. Several sources may have had one path. */
export function movedFrom(tree: TreeReader, old: string): readonly string[] | undefined {
  const decomposed = old.normalize('NFD');
  // A file whose name is decomposed on disk counts as moved there from the composed name that people type.
  const others =
    decomposed === old ? [] : [...tree.startedAs(decomposed), decomposed].filter((path) => path in tree.files);
  const candidates = [...new Set([...tree.startedAs(old), ...others])];
  const paths = candidates.filter((path) => {
    const page = tree.page(path) as Page;
    return oldPaths(page.file.source.normalize(), path).includes(old) && !isCopy(page);
  });
  return paths.length > 0 ? paths.sort() : undefined;
}
