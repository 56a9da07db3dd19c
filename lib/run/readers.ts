/**
 * The results that made a read, by their numbers. Pages share nearly all their reads and are numbered as they come, so
 * a list of ranges is mostly one pair: the first number, and the one after the last.
 */
export type Readers = readonly number[];

/** Pushing to a short list leaves room for 17 more, and most reads have a reader or two. */
const SHORT = 8;

/** `readers` and `number`, which is greater than any of them or is their last. The list may be the same one, changed. */
export function withReader(readers: Readers, number: number): Readers {
  const [list, last] = [readers as number[], readers.length - 1];
  if (last < 0) return [number, number + 1];
  if ((list[last] as number) >= number) list[last] = number + 1;
  else if (last < SHORT) return list.concat(number, number + 1);
  else list.push(number, number + 1);
  return list;
}

/** `readers` and `others`. The list may be the same one, changed. */
export function withReaders(readers: Readers, others: Readers): Readers {
  if (readers.length < SHORT || (readers.at(-1) as number) >= (others[0] as number)) return unionOf(readers, others);
  for (const bound of others) (readers as number[]).push(bound);
  return readers;
}

export function unionOf(a: Readers, b: Readers): number[] {
  const all: number[] = [];
  for (let [i, j] = [0, 0]; i < a.length || j < b.length; ) {
    const fromA = j >= b.length || (i < a.length && (a[i] as number) <= (b[j] as number));
    const start = (fromA ? a[i++] : b[j++]) as number;
    const end = (fromA ? a[i++] : b[j++]) as number;
    const last = all.length - 1;
    if (last >= 0 && (all[last] as number) >= start) all[last] = Math.max(all[last] as number, end);
    else all.push(start, end);
  }
  return all.length <= SHORT ? all.slice() : all;
}

export function* numbersIn(readers: Readers): Generator<number> {
  for (let at = 0; at < readers.length; at += 2) {
    for (let number = readers[at] as number; number < (readers[at + 1] as number); number++) yield number;
  }
}

export function includes(readers: Readers, number: number): boolean {
  for (let at = 0; at < readers.length; at += 2)
    if (number < (readers[at + 1] as number)) return number >= (readers[at] as number);
  return false;
}
