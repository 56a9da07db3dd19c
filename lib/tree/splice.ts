/**
 * New contents that are mostly the old ones: a page without its front matter, in its layout, or with a tag put into its
 * head. Only what is new is kept, in memory and in the cache.
 */
import { Content } from './content.js';
import { hash } from './hash.js';
import { allocate, copyInto } from './slab.js';

export interface Splice {
  /** Of the result. */
  readonly hash: string;
  readonly isText: boolean;
  /** All new bytes, end to end. */
  readonly added: Content | undefined;
  /** In threes: how many new bytes come next, then where the next old ones start and end. The other new ones come last. */
  readonly runs: readonly number[];
}

/** Sharing fewer bytes than this does not pay for noting them. */
const LEAST_SHARED = 128;

/** The greatest length up to `most` that passes `test`, which is asked about the part that is not known to pass. */
function longest(most: number, test: (known: number, length: number) => boolean): number {
  let low = 0;
  for (let high = most; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (test(low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

function runsOf(old: Buffer, now: Buffer): number[] | undefined {
  const [a, b] = [old.length, now.length];
  if (b > a) {
    const at = now.indexOf(old);
    if (at >= 0) return [at, 0, a];
  } else if (old.compare(now, 0, b, a - b) === 0) return [0, a - b, a];
  const most = Math.min(a, b);
  const start = old[0] === now[0] ? longest(most, (from, to) => old.compare(now, from, to, from, to) === 0) : 0;
  const end = longest(most - start, (from, to) => old.compare(now, b - to, b - from, a - to, a - from) === 0);
  return start + end >= Math.max(LEAST_SHARED, b / 4) ? [0, 0, start, b - start - end, a - end, a] : undefined;
}

/** `now` as a change to `old`, if they share enough. It keeps no reference to `now`. */
export function spliceOf(old: Content, now: Buffer, isText: boolean): Splice | undefined {
  const runs = Math.min(old.size, now.length) >= LEAST_SHARED ? runsOf(old.peek(), now) : undefined;
  if (!runs) return undefined;
  const pieces: Buffer[] = [];
  let at = 0;
  for (let i = 0; i < runs.length; i += 3) {
    const fresh = runs[i] as number;
    pieces.push(now.subarray(at, at + fresh));
    at += fresh + (runs[i + 2] as number) - (runs[i + 1] as number);
  }
  pieces.push(now.subarray(at));
  const added = allocate(pieces.reduce((sum, { length }) => sum + length, 0));
  at = 0;
  for (const piece of pieces) {
    copyInto(added, at, piece);
    at += piece.length;
  }
  return {
    hash: hash(now),
    isText,
    added: added.length > 0 ? Content.fromBytes(added, undefined, true) : undefined,
    runs,
  };
}

export function sameSplice(a: Splice | undefined, b: Splice | undefined): boolean {
  return a === b || (a?.hash === b?.hash && String(a?.runs) === String(b?.runs));
}

class Spliced {
  constructor(
    private readonly old: Content,
    private readonly splice: Splice,
    private readonly size: number,
  ) {}

  read(): Buffer {
    const { runs, added } = this.splice;
    if (!added && runs.length === 3 && this.old.inMemory) return this.old.bytes.subarray(runs[1], runs[2]);
    const bytes = allocate(this.size, true);
    this.copyTo(bytes, 0, 0, this.size);
    return bytes;
  }

  copyTo(target: Buffer, at: number, start: number, end: number): void {
    const { runs, added } = this.splice;
    let position = 0;
    const pass = (source: Content | undefined, from: number, length: number): void => {
      const first = Math.max(start, position);
      const last = Math.min(end, position + length);
      if (first < last) source?.copyTo(target, at + first - start, from + first - position, from + last - position);
      position += length;
    };
    let used = 0;
    for (let i = 0; i < runs.length; i += 3) {
      pass(added, used, runs[i] as number);
      used += runs[i] as number;
      pass(this.old, runs[i + 1] as number, (runs[i + 2] as number) - (runs[i + 1] as number));
    }
    pass(added, used, this.size - position);
  }
}

/** `old` must be the contents that the splice was made for. Nothing is loaded or copied until the result is read. */
export function applySplice(old: Content, splice: Splice): Content {
  const { runs } = splice;
  let size = splice.added?.size ?? 0;
  for (let i = 0; i < runs.length; i += 3) size += (runs[i + 2] as number) - (runs[i + 1] as number);
  return Content.fromBacking(new Spliced(old, splice, size), splice.hash, size, splice.isText);
}
