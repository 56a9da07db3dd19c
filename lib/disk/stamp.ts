import type { Stats } from 'node:fs';

/** What the file system says of a file. While it stays the same, the file need not be read. */
export type Stamp = readonly [size: number, mtime: number, ctime: number, inode: number];

/** Matches no file. */
export const NO_STAMP: Stamp = [-1, 0, 0, 0];

/** The coarsest file clocks tick every two seconds. */
export const COARSE_GRAIN = 2500;
/** The others tick at least every 16 ms. */
export const FINE_GRAIN = 20;

/** Times are kept in whole microseconds, which are quicker to store and to load than fractions. */
const micro = (milliseconds: number): number => Math.round(milliseconds * 1000);

export function stampOf(stats: Stats): Stamp {
  return [stats.size, micro(stats.mtimeMs), micro(stats.ctimeMs), stats.ino];
}

export const isExecutable = ({ mode }: Stats): boolean => (mode & 0o100) !== 0;

export function matchesStamp(stamp: Stamp, stats: Stats): boolean {
  return (
    stamp[0] === stats.size &&
    stamp[1] === micro(stats.mtimeMs) &&
    stamp[2] === micro(stats.ctimeMs) &&
    stamp[3] === stats.ino
  );
}

/**
 * `stamp` if it can be trusted from `now` on. A file that was changed within the clock's grain of `now` could change
 * again and keep its size and times. Without `grain`, it is told from how exact the stamp is.
 */
export function trusted(stamp: Stamp, now: number, grain?: number): Stamp {
  const mtime = stamp[1];
  const ctime = stamp[2];
  const margin = grain ?? (mtime % 10_000 === 0 ? COARSE_GRAIN : FINE_GRAIN);
  return Math.abs(now - mtime / 1000) < margin || Math.abs(now - ctime / 1000) < margin ? NO_STAMP : stamp;
}
