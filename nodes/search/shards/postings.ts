/** The pages that have a key, as a chunk gathers them. */
import type { Row } from '../../../components/partials/search/shard-format.js';
import { ByteWriter, rowOf } from './bytes.js';

export interface Posted {
  /** How often the field that is being read has it. */
  count: number;
  /** The last page in the postings. */
  page: number;
  /** Numbers as `LanguageIndex.visit` reads them, the first being that of a page. */
  postings: number[];
}

export function addPostings(page: number, found: readonly Posted[], field: number, fieldCount: number): void {
  for (const each of found) each.count++;
  for (const each of found) {
    const { count, postings } = each;
    if (count === 0) continue;
    // The lowest bit says that another field of the same page follows.
    if (each.page === page && postings.length > 0) postings.push((postings.pop() as number) + 1);
    else postings.push(page - each.page);
    postings.push(((count - 1) * fieldCount + field) * 2);
    each.page = page;
    each.count = 0;
  }
}

/** A row starts with its last page, from which the next chunk's first is counted. */
export function postedRows(keys: ReadonlyMap<string, Posted>): Row[] {
  const all = new ByteWriter();
  const ends = [...keys.values()].map(({ page, postings }) => {
    all.number(page);
    for (const number of postings) all.number(number);
    return all.length;
  });
  const { bytes } = all;
  return [...keys.keys()].map((key, i) => rowOf(key, bytes.subarray(ends[i - 1] ?? 0, ends[i])));
}

/** Notes that a field of a page has a key. Pages come in the order of their numbers. */
export function post(keys: Map<string, Posted>, key: string, page: number, field: number, fieldCount: number): void {
  const posted = keys.get(key) ?? { count: 0, page: 0, postings: [] };
  keys.set(key, posted);
  addPostings(page, [posted], field, fieldCount);
}
