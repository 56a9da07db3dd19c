/** Writes what `ByteReader` and `rowsIn` of the search component read. */
import { PART_MARK, type Row } from '../../../components/partials/search/shard-format.js';

export class ByteWriter {
  #bytes = Buffer.allocUnsafe(64);
  length = 0;

  byte(value: number): void {
    if (this.length === this.#bytes.length) this.#makeRoom(1);
    this.#bytes[this.length++] = value;
  }

  /** It must fit in 31 bits. */
  number(value: number): void {
    let rest = value;
    for (; rest >= 128; rest >>>= 7) this.byte((rest & 127) | 128);
    this.byte(rest);
  }

  append(bytes: Uint8Array): void {
    if (this.length + bytes.length > this.#bytes.length) this.#makeRoom(bytes.length);
    this.#bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** What has been written so far. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.length);
  }

  #makeRoom(more: number): void {
    const larger = Buffer.allocUnsafe(Math.max(this.#bytes.length * 2, this.length + more));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

/** How many code units two keys start with alike, short of parting a surrogate pair. */
export function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return (a.charCodeAt(length - 1) & 0xfc00) === 0xd800 ? length - 1 : length;
}

const NOTHING = new Uint8Array();

export const rowOf = (key: string, value: Uint8Array = NOTHING): Row => ({ key, value, isLink: false });

export const byKey = (a: { key: string }, b: { key: string }): number => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0);

/** One row or more as bytes. */
export function partOf(rows: readonly Row[]): Uint8Array {
  const shared = rows.map(({ key }, i) => sharedLength(key, rows[i - 1]?.key ?? ''));
  const ends = Buffer.from(rows.map(({ key }, i) => key.slice(shared[i])).join('\n'));
  const part = new ByteWriter();
  part.byte(PART_MARK);
  part.number(ends.length);
  part.append(ends);
  rows.forEach(({ value, isLink }, i) => {
    part.number(shared[i] as number);
    part.number(value.length * 2 + Number(isLink));
    part.append(value);
  });
  return part.bytes;
}
