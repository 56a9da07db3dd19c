/** How a site's size decides the shape of its index, and where a page and a key belong in it. */
import { hashOf, MOST_CHUNKS } from '../../../components/partials/search/shard-format.js';

/** It changes only when a language's number of pages passes a power of two. They are all then indexed again. */
export interface Scale {
  /** Pages are indexed in so many chunks. An edit indexes one of them again. */
  chunks: number;
  /** A page has one of so many slots in its chunk. Most stay empty, so that a new page seldom takes that of another. */
  slots: number;
  /** In bytes, the most that a part holds unless it is one row. */
  partSize: number;
}

const PAGES_IN_CHUNK = 128;

export const roomFor = (pages: number): number => 2 ** Math.ceil(Math.log2(Math.max(pages, PAGES_IN_CHUNK)));

export function scaleFor(room: number): Scale {
  const chunks = Math.min(MOST_CHUNKS, room / PAGES_IN_CHUNK);
  // Each word of a new sentence rewrites a part, which stays a small share of the index only with about a thousand parts.
  // The index of one chunk is too small for that to matter.
  const partSize = chunks === 1 ? 6000 : Math.min(10_000, Math.max(4, chunks) * 625);
  return { chunks, slots: (room / chunks) * 8, partSize };
}

export const bucketOf = (path: string): number => (hashOf(path) >>> 0) % MOST_CHUNKS;

/**
 * Gives each page of a chunk its slot, and sorts them by it. The slot is a hash of the path, and so owes nothing to
 * earlier builds. Of two pages with one hash, the later by path takes the next slot that no page wishes for.
 */
export function inSlots<Page extends { from: string }>(pages: readonly Page[], slots: number): [number, Page][] {
  const wishOf = ({ from }: Page): number => Math.floor((hashOf(from) >>> 0) / MOST_CHUNKS) % slots;
  const wished = new Set(pages.map(wishOf));
  const taken = new Set<number>();
  const pairs = pages.map((page): [number, Page] => {
    let slot = wishOf(page);
    if (taken.has(slot)) while (taken.has(slot) || wished.has(slot)) slot++;
    taken.add(slot);
    return [slot, page];
  });
  return pairs.sort(([a], [b]) => a - b);
}

/** From here on a character is mostly a word, and there are thousands of them. */
const IDEOGRAPHS = 0x2e80;

/** The rows of all chunks are merged in groups, whose numbers are in the order of their keys. A larger site has more. */
export function groupOf(key: string, chunks: number): number {
  if (chunks === 1) return 0;
  const first = key.charCodeAt(0);
  if (first >= IDEOGRAPHS) return (IDEOGRAPHS + (first >> (chunks > 8 ? 8 : 10))) * 4096;
  return first * 4096 + (chunks > 8 && key.length > 1 ? Math.min(key.charCodeAt(1), IDEOGRAPHS) >> 2 : 0);
}
