/** Gives ids to the headings of a page that have none. This is all that `search` changes in a page. */
import type { File, FileChange } from 'brocsmith';
import { splice } from '../kit.js';
import type { Anchor } from './page-text.js';
import { isSearched, type PageSettings, readPage } from './pages.js';
import { readTags } from './read-tags.js';

/** Finds every start tag of a heading without an id, and at worst some more. */
const BARE_HEADING = /<h[1-6](?=[\s/>])(?!(?:\s+[\w-]+="[^"]*")*?\s+id=(?:"[^"]|[\w-]))/gi;
const ID = /\bid\s*=\s*["']?([^\s"'>]+)/gi;

function insert(text: string, anchors: readonly Anchor[]): string {
  return splice(
    text,
    anchors.map(([offset, id]) => ({ start: offset, end: offset, text: ` id="${id}"` })),
  );
}

/** The page with the ids written into it, in the encoding that it has, so that no other byte changes. */
function withAnchors(file: File, anchors: readonly Anchor[]): FileChange | undefined {
  if (anchors.length === 0) return undefined;
  const { bytes } = file;
  const mark = bytes.toString('hex', 0, 3);
  if (mark.startsWith('fffe') || mark.startsWith('feff')) {
    const units = Buffer.from(`\ufeff${insert(file.text, anchors)}`, 'utf16le');
    return { bytes: mark.startsWith('feff') ? units.swap16() : units };
  }
  return { text: (mark === 'efbbbf' ? '\ufeff' : '') + insert(file.text, anchors) };
}

/** Mostly only a layout's title lacks an id, and it is enough to read the page as far as that. */
function anchorsIn(html: string, excludeSelectors: readonly string[]): Anchor[] {
  const last = [...html.matchAll(BARE_HEADING)].at(-1);
  if (!last) return [];
  const endTag = `</${last[0].slice(1)}>`;
  const end = html.indexOf(endTag, last.index);
  const opening = end < 0 ? undefined : readTags(html.slice(0, end + endTag.length), excludeSelectors);
  // The rest may have one of the ids already, also written with an entity.
  const later = Array.from(html.slice(end).matchAll(ID), ([, id = '']) => id);
  const mayBeTaken = ([, id]: Anchor): boolean => later.some((other) => other === id || other.includes('&'));
  const isSettled = opening?.anchors.at(-1)?.[0] === last.index + last[0].length && !opening.anchors.some(mayBeTaken);
  const { anchors, redirects } = isSettled ? opening : readPage(html, excludeSelectors);
  return redirects ? [] : anchors;
}

export default function addAnchors(file: File, settings: PageSettings): FileChange | undefined {
  return isSearched(file, settings) ? withAnchors(file, anchorsIn(file.text, settings.excludeSelectors)) : undefined;
}
