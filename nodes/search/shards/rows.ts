/** Writes what `ByteReader` and `readPart` of the search component read. */
import { PART_MARK, type Rows, readPart } from '../../../components/partials/search/shard-format.js';

export class ByteWriter {
  #bytes: Uint8Array;
  length = 0;

  constructor(room = 64) {
    this.#bytes = new Uint8Array(room);
  }

  /** It must fit in 31 bits. */
  number(value: number): void {
    if (this.length + 5 > this.#bytes.length) this.#makeRoom(5);
    let rest = value;
    for (; rest >= 128; rest >>>= 7) this.#bytes[this.length++] = rest | 128;
    this.#bytes[this.length++] = rest;
  }

  /** A number of 16 bits, in two bytes. */
  short(value: number): void {
    if (this.length + 2 > this.#bytes.length) this.#makeRoom(2);
    this.#bytes[this.length++] = value >>> 8;
    this.#bytes[this.length++] = value;
  }

  append(bytes: Uint8Array, from = 0, to = bytes.length): void {
    if (this.length + to - from > this.#bytes.length) this.#makeRoom(to - from);
    // Most rows have a few bytes, which are copied sooner than a view of them is made.
    if (to - from > 32) this.#bytes.set(bytes.subarray(from, to), this.length);
    else for (let at = from; at < to; at++) this.#bytes[this.length + at - from] = bytes[at] as number;
    this.length += to - from;
  }

  /** What has been written so far. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.length);
  }

  #makeRoom(more: number): void {
    const larger = new Uint8Array(Math.max(this.#bytes.length * 2, this.length + more));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

/** Collects rows in the order of their keys. The value of a row is written first, and `end` then gives it its key. */
export class RowWriter extends ByteWriter {
  readonly #keys: string[] = [];
  readonly #offsets = [0];

  end(key: string): void {
    this.#keys.push(key);
    this.#offsets.push(this.length);
  }

  rows(areLinks = false): Rows {
    return { keys: this.#keys, offsets: this.#offsets, values: this.bytes, areLinks };
  }
}

/** One row or more as bytes. */
export function partOf({ keys, offsets, values, areLinks }: Rows, from = 0, to = keys.length): Uint8Array {
  const text = Buffer.from(keys.slice(from, to).join('\n'));
  const [start, end] = [offsets[from] as number, offsets[to] as number];
  const part = new ByteWriter(text.length + (to - from) * 3 + end - start + 16);
  part.short(PART_MARK + Number(areLinks));
  part.number(text.length);
  part.append(text);
  for (let row = from; row < to; row++) part.number((offsets[row + 1] as number) - (offsets[row] as number));
  part.append(values, start, end);
  return part.bytes;
}

/** The rows of several parts in one order. The values of a key that more than one has are put end to end. */
export function merged(parts: readonly Uint8Array[]): Rows {
  const lists = parts.map(readPart);
  if (lists.length === 1) return lists[0] as Rows;
  const all = new RowWriter(lists.reduce((sum, { values }) => sum + values.length, 0));
  /** For each list, the row that is next. */
  const places = lists.map(() => 0);
  for (;;) {
    let least: string | undefined;
    for (let i = 0; i < lists.length; i++) {
      const { keys } = lists[i] as Rows;
      const row = places[i] as number;
      if (row < keys.length && (least === undefined || (keys[row] as string) < least)) least = keys[row];
    }
    if (least === undefined) return all.rows();
    for (let i = 0; i < lists.length; i++) {
      const { keys, offsets, values } = lists[i] as Rows;
      const row = places[i] as number;
      if (row === keys.length || keys[row] !== least) continue;
      all.append(values, offsets[row], offsets[row + 1]);
      places[i] = row + 1;
    }
    all.end(least);
  }
}
