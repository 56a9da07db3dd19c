/** Finds the names of pictures and attachments in text of any kind: Markdown, HTML, a template, a stylesheet or a script. */
import { posix } from 'node:path';
import { decodeText, decodeUrl, resolveReference } from '../html/index.js';
import { isRecord } from '../reading/key-path.js';
import { isPageValue } from '../site/pages.js';

const EXTENSION =
  /\.(?:png|jpe?g|gif|webp|avif|svg|heic|tiff?|bmp|jxl|mp4|webm|mov|m4[av]|mp3|og[gv]|wav|flac|vtt|pdf|docx?|xlsx?|pptx?|od[tsp]|epub|zip)(?![\w-])/gi;
/** Browsers ask for these without being told. */
const BY_CONVENTION = /^(favicon|apple-touch-icon)[^/]*$/;
/** No path that people write is longer. */
const LONGEST = 300;
/** What ends a path to its left. A name may hold spaces and brackets, so each of them is tried. */
const BOUNDARY = /[\s"'`<>()[\]=,|:]/g;

/** Each stretch of the line that ends at `end` and could be a path, the shortest first. */
function* spellingsBefore(text: string, end: number): Generator<string> {
  const stretch = text.slice(Math.max(0, end - LONGEST), end);
  const line = stretch.slice(stretch.lastIndexOf('\n') + 1);
  for (const start of [0, ...[...line.matchAll(BOUNDARY)].map(({ index }) => index + 1)].reverse())
    yield decodeText(line.slice(start)).replace(/\\(?=[^\w\s])/g, '');
}

const endsIn = (text: string): number[] => [...text.matchAll(EXTENSION)].map((found) => found.index + found[0].length);

/** The paths of the files that `text` may mean on the page at `from`. They need not be in the tree yet. */
export function filesNamedIn(text: string, from: string, exists: (path: string) => boolean): string[] {
  const pathsFor = (url: string, isShortest: boolean): string[] => {
    const paths = [from, ''].flatMap((start) => resolveReference(url, start)?.path ?? []);
    const found = paths.flatMap((path) => [path, path.normalize(), path.normalize('NFD')]).find(exists);
    if (found !== undefined) return [found];
    return isShortest || /^\/[^"<>()]*$/.test(url) ? paths.slice(0, 1) : [];
  };
  return endsIn(text)
    .flatMap((end) => [...spellingsBefore(text, end)].flatMap((url, at) => pathsFor(url, at === 0)))
    .filter((path) => !BY_CONVENTION.test(path));
}

/**
 * Those of `paths` that `text` may use. A file's bare name is enough, since a template or a script may put any folder before
 * it. Only a name that leads from `from` to another file, as `exists` tells, does not count.
 */
export function usedIn(text: string, paths: readonly string[], from = '', exists = (_path: string) => false): string[] {
  const used = new Set<string>();
  const names = paths.map((path) => posix.basename(path).normalize().toLowerCase());
  for (const end of endsIn(text)) {
    const [shortest = ''] = spellingsBefore(text, end);
    const tail = decodeUrl(shortest).normalize().toLowerCase().split(/[/\\]/).at(-1) as string;
    const alike = paths.filter((_path, at) => (names[at] as string).endsWith(tail));
    if (alike.length === 0) continue;
    const spellings = [...spellingsBefore(text, end)];
    const meant = spellings.map((url) => resolveReference(url, from)?.path).find((path) => path && exists(path));
    const written = decodeUrl(spellings.at(-1) as string)
      .normalize()
      .toLowerCase();
    for (const path of alike)
      if (meant === undefined ? written.endsWith(names[paths.indexOf(path)] as string) : meant === path) used.add(path);
  }
  return [...used];
}

/** Every text in metadata or data. Other pages in it speak for themselves, and so do the keys that nodes keep. */
export function textsIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (typeof value === 'string') return [value];
  if (!(Array.isArray(value) || isRecord(value)) || seen.has(value) || isPageValue(value)) return [];
  seen.add(value);
  return Object.entries(value).flatMap(([key, item]) => (/^(drafts|brocsmith):/.test(key) ? [] : textsIn(item, seen)));
}
