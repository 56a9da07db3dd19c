/** Cuts rows into parts, at places that stay where they are when rows come, go and grow. */
import type { Rows } from '../../../components/partials/search/shard-format.js';

/** How many code units a key starts with that the key before it starts with too. */
function sharedAt(keys: readonly string[], row: number): number {
  const key = keys[row] as string;
  const before = row > 0 ? (keys[row - 1] as string) : '';
  const most = Math.min(key.length, before.length);
  let length = 0;
  while (length < most && key.charCodeAt(length) === before.charCodeAt(length)) length++;
  return length;
}

/** The beginning of a key that is enough to sort it after the row before, and after the rows of an earlier group. */
export function signpostAt(keys: readonly string[], row: number): string {
  const [key, length] = [keys[row] as string, Math.max(2, sharedAt(keys, row) + 1)];
  return key.slice(0, length + Number((key.codePointAt(length - 1) ?? 0) > 0xffff));
}

/** Halves the rows until they fit. It parts keys that differ early, so that a prefix finds its words in few parts. */
export function cut({ keys, offsets }: Rows, size: number): [from: number, to: number][] {
  const starts = new Int32Array(keys.length + 1);
  const bonds = new Int32Array(keys.length);
  for (let row = 0, inKeys = 0; row < keys.length; row++) {
    const key = keys[row] as string;
    inKeys += key.length + 2;
    starts[row + 1] = inKeys + (offsets[row + 1] as number);
    const shared = sharedAt(keys, row);
    // Between equal bonds the letter that differs decides, in an order that owes nothing to other rows.
    bonds[row] = shared * 256 + ((key.charCodeAt(shared) * 97) & 255);
  }
  const halve = (from: number, to: number): [number, number][] => {
    const start = starts[from] as number;
    const bytes = (starts[to] as number) - start;
    if (bytes <= size || to - from === 1) return [[from, to]];
    // Any place in the middle half will do. If one row covers all of that, it is the nearest after or before it.
    let best = from + 1;
    while (best < to - 1 && ((starts[best] as number) - start) * 4 < bytes) best++;
    for (let row = best + 1; row < to && ((starts[row] as number) - start) * 4 < bytes * 3; row++)
      if ((bonds[row] as number) < (bonds[best] as number)) best = row;
    return [...halve(from, best), ...halve(best, to)];
  };
  return halve(0, keys.length);
}
