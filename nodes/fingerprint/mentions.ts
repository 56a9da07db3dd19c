/** Names of assets in places that are not rewritten, such as scripts, feeds and manifests. */
import { posix } from 'node:path';
import { resolveReference, type Span } from '../kit.js';

/** Files that hold no URL that a browser follows. A search index is as large as the site, and changes with every edit. */
export const SILENT = /\.map$|(^|\/)search-index([^/]*\.json|\/[^/]+)$/i;

const IMPORT = /\b(?:from|import)\s*\(?\s*["'`](\.{0,2}\/[^"'`\n]+)["'`]/g;

/** The end of a name that looks the same however the rest is escaped: `menu.png` for `café menu.png`. */
const tailOf = (name: string): string => /(?<![\w-])[\w-]*\.\w+$/.exec(name)?.[0] ?? name;

/** A name that a script puts together, as in `name + '.jpg'`, may be that of any file of its kind. */
const PIECED = /(?:\$\{[^{}]*\}|\+\s*["'`])(?:[_@-][\w@-]*)?(\.\w+)$/;

/** What stands for the name that `before` ends with. */
export function mentionAtEnd(before: string): string {
  const extension = PIECED.exec(before)?.[1];
  return extension === undefined ? tailOf(before) : `*${extension}`;
}

/** What `mentionsIn` gives for a text that names the asset at `path`. */
export function tailsOf(path: string): string[] {
  const name = posix.basename(path);
  return [tailOf(name), tailOf(encodeURIComponent(name)), `*${posix.extname(name)}`];
}

/** What looks like a URL with one of `extensions`, outside the spans `skipped`, each with some of the text before it. */
export function endingsIn(text: string, extensions: readonly string[], skipped: readonly Span[]): string[] {
  const found: string[] = [];
  let next = 0;
  for (const { index, 0: ending } of text.matchAll(
    new RegExp(`\\.(?:${extensions.join('|')})(?=["'\`)?#&,<>\\]\\\\]|\\s|$)`, 'gi'),
  )) {
    while ((skipped[next]?.end ?? Infinity) <= index) next++;
    if ((skipped[next]?.start ?? Infinity) <= index) continue;
    found.push(text.slice(Math.max(0, index - 255), index) + ending);
  }
  return found;
}

/** The ends of the names that `endingsIn` finds. It errs towards too many. */
export const mentionsIn = (...search: Parameters<typeof endingsIn>): string[] => [
  ...new Set(endingsIn(...search).map(mentionAtEnd)),
];

/** The paths that a script at `path` imports. */
export function importsIn(text: string, path: string): string[] {
  return [...text.matchAll(IMPORT)].flatMap(([, url = '']) => resolveReference(url, path)?.path ?? []);
}
