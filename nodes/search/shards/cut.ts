/** Cuts a table into parts, at places that stay where they are when rows come, go and grow. */
import { hashOf, type Row } from '../../../components/partials/search/shard-format.js';
import { sharedLength } from './bytes.js';
import type { Address, Output } from './output.js';

/** In bytes. Rows that are fewer than the smallest part wait for their neighbours. */
const SMALLEST = 1024;
/** Rows that take no more than this are not worth a link. */
const TRIFLE = 48;

const sizeOf = ({ key, value }: Row): number => key.length + value.length + 2;
export const sizeOfAll = (rows: readonly Row[]): number => rows.reduce((sum, row) => sum + sizeOf(row), 0);

/** The size for parts of `total` bytes. It grows with the site, so that an edit changes a like share of any index. */
export const partSize = (total: number, share: number, largest: number): number =>
  Math.max(SMALLEST, Math.min(largest, 2 ** Math.floor(Math.log2(total / share))));

/** Halves the rows until they fit. It parts keys that differ early, so that a prefix finds its words in few parts. */
export function cut(rows: readonly Row[], limit: number): Row[][] {
  const offsets = [0];
  for (const row of rows) offsets.push((offsets.at(-1) as number) + sizeOf(row));
  const bonds = rows.map(({ key }, i) => sharedLength(key, rows[i - 1]?.key ?? '') + (hashOf(key) >>> 0) / 2 ** 32);
  const halve = (from: number, to: number): Row[][] => {
    const [start, end] = [offsets[from] as number, offsets[to] as number];
    if (end - start <= limit || to - from === 1) return [rows.slice(from, to)];
    let [best, weakest] = [from + 1, Infinity];
    for (let at = from + 1; at < to; at++) {
      // Anywhere in the middle half is as good. Beyond that, the nearer to it the better.
      const astray = Math.max(0, Math.abs((offsets[at] as number) - (start + end) / 2) - (end - start) / 4);
      const bond = (bonds[at] as number) + astray * 1e6;
      if (bond < weakest) [best, weakest] = [at, bond];
    }
    return [...halve(from, best), ...halve(best, to)];
  };
  return halve(0, rows.length);
}

/** Puts the rows that hold values into parts, and gives links in their place. */
export function packed(rows: Row[], address: Address, output: Output): Row[] {
  const loose = sizeOfAll(rows.filter(({ isLink }) => !isLink));
  if (loose <= SMALLEST) return rows;
  const limit = partSize(loose, 16, 8192);
  const result: Row[] = [];
  for (let [from, to] = [0, 0]; to <= rows.length; to++) {
    const row = rows[to];
    if (row && !row.isLink) continue;
    for (const part of cut(rows.slice(from, to), limit))
      result.push(...(sizeOfAll(part) <= TRIFLE ? part : [output.link(address, part)]));
    if (row) result.push(row);
    from = to + 1;
  }
  return result;
}
