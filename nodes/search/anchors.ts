import { isUtf8 } from 'node:buffer';
import type { File, FileChange } from 'brocsmith';
import { splice } from '../shared/html/splice.js';

/** An id for a heading, and the place in the page's text where the attribute goes. */
export type Anchor = [offset: number, id: string];

function insert(text: string, anchors: readonly Anchor[], spell: (id: string) => string): string {
  return splice(
    text,
    anchors.map(([offset, id]) => ({ start: offset, end: offset, text: ` id="${spell(id)}"` })),
  );
}

const asIs = (id: string): string => id;
const asAscii = (id: string): string => id.replace(/[^ -~]/gu, (char) => `&#${char.codePointAt(0)};`);

/** The page with the ids written into it, in the encoding that it has, so that no other byte changes. */
export function withAnchors(file: File, anchors: readonly Anchor[]): FileChange | undefined {
  if (anchors.length === 0) return undefined;
  const { bytes } = file;
  const mark = bytes.toString('hex', 0, 3);
  if (mark.startsWith('fffe') || mark.startsWith('feff')) {
    const units = Buffer.from(`\ufeff${insert(file.text, anchors, asIs)}`, 'utf16le');
    return { bytes: mark.startsWith('feff') ? units.swap16() : units };
  }
  // Anything else that is not UTF-8 was read as one character for each byte.
  if (!isUtf8(bytes)) return { bytes: Buffer.from(insert(bytes.toString('latin1'), anchors, asAscii), 'latin1') };
  return { text: (mark === 'efbbbf' ? '\ufeff' : '') + insert(file.text, anchors, asIs) };
}
