/** Gives ids to the headings of a page that have none. This is all that `search` changes in a page. */
import type { File, FileChange } from 'brocsmith';
import { splice } from '../kit.js';
import type { Anchor } from './page-text.js';
import { isSearched, keepReading, type PageSettings, readPage } from './pages.js';

/** Finds every start tag of a heading without an id, and at worst some more. */
const BARE_HEADING = /<h[1-6](?=[\s/>])(?!(?:\s+[\w-]+="[^"]*")*?\s+id=(?:"[^"]|[\w-]))/i;
/** An attribute selector that may be about ids, or an escape, which may spell anything. */
const MAY_TEST_IDS = /\[[^\]]*id|\\/i;

function insert(text: string, anchors: readonly Anchor[]): string {
  return splice(
    text,
    anchors.map(([offset, id]) => ({ start: offset, end: offset, text: ` id="${id}"` })),
  );
}

/** A page's new text in the encoding that it has, so that no other byte changes. */
function encodedLike(file: File, html: string): FileChange {
  const { size, text } = file;
  // Its size mostly rules out both UTF-16 and a byte-order mark, which spares encoding the page to look.
  if (size !== text.length * 2 + 2 && size === Buffer.byteLength(text)) return { text: html };
  const mark = file.bytes.toString('hex', 0, 3);
  if (mark.startsWith('fffe') || mark.startsWith('feff')) {
    const units = Buffer.from(`\ufeff${html}`, 'utf16le');
    return { bytes: mark.startsWith('feff') ? units.swap16() : units };
  }
  return { text: (mark === 'efbbbf' ? '\ufeff' : '') + html };
}

/** Whether a heading may be excluded, or no longer be, once it has its id. */
const maySelect = (selector: string, anchors: readonly Anchor[]): boolean =>
  MAY_TEST_IDS.test(selector) || (selector.includes('#') && anchors.some(([, id]) => selector.includes(id)));

export default function addAnchors(file: File, settings: PageSettings): FileChange | undefined {
  if (!isSearched(file, settings) || !BARE_HEADING.test(file.text)) return undefined;
  const { excludeSelectors } = settings;
  const reading = readPage(file.text, excludeSelectors);
  const { anchors, redirects } = reading;
  if (redirects) return undefined;
  const html = insert(file.text, anchors);
  if (!excludeSelectors.some((selector) => maySelect(selector, anchors)))
    keepReading(html, excludeSelectors, { ...reading, anchors: [] });
  return anchors.length > 0 ? encodedLike(file, html) : undefined;
}
