/**
 * The results that made a read, by their numbers. Pages share nearly all their reads and are numbered as they come, so
 * a list of ranges is mostly one pair: the first number, and the one after the last.
 */
export type Readers = readonly number[];

/** `number` is greater than any in `readers`, or their last. */
export function addReader(readers: number[], number: number): void {
  const last = readers.length - 1;
  if (last >= 0 && (readers[last] as number) >= number) readers[last] = number + 1;
  else readers.push(number, number + 1);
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
  return all;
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
