import { hashOf, hex } from '../../../components/partials/search/shard-format.js';

/** A page's number has 24 bits, of which the first five are its chunk. */
const CHUNK_SIZE = 2 ** 19;

const wishOf = (path: string): number => hashOf(path) >>> 8;

export const chunkOf = (path: string): string => hex(Math.floor(wishOf(path) / CHUNK_SIZE), 2);

/**
 * A page's number is a hash of its path, and so owes nothing to other pages or earlier builds. Of two with one hash,
 * which is one pair in 17 million, the later by path takes the next number that no page wishes for.
 */
export function numbered<Page extends { path: string }>(pages: readonly Page[]): [number, Page][] {
  const wished = new Set(pages.map(({ path }) => wishOf(path)));
  const taken = new Set<number>();
  const pairs = pages.map((page): [number, Page] => {
    const wish = wishOf(page.path);
    let number = wish;
    while (taken.has(number) || (number !== wish && wished.has(number)))
      number = wish - (wish % CHUNK_SIZE) + ((number + 1) % CHUNK_SIZE);
    taken.add(number);
    return [number, page];
  });
  return pairs.sort(([a], [b]) => a - b);
}
