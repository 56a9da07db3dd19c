/**
 * Settings of V8 for one large build. Only the command line makes them, as the process is its own. Setting any flag makes
 * Node compile its own modules afresh, which costs a quick rebuild more than it saves.
 */
import { setFlagsFromString } from 'node:v8';

const MANY_FILES = 200;

/** Each flag, and from how many megabytes of memory on it pays. Of two for one setting, the later holds. */
const due = new Map([
  // By default the heap may grow to four times what is in use before it is collected.
  ['--heap-growing-percent=70', 150],
  ['--heap-growing-percent=20', 400],
]);
// By default a third of a small build's processor time goes into optimising code that it is nearly done with, most of
// that into inlining. Later versions of V8 have a cheap middle tier.
if (process.versions.v8.startsWith('11.'))
  due.set('--interrupt-budget=500000', 0).set('--max-inlined-bytecode-size-cumulative=150', 0);

/** Asking for the memory in use reads a file. */
let nextLook = 0;

/** To be called now and then, with the number of `files` that the node at work has to do. */
export function tuneFor(files: number): void {
  if (files < MANY_FILES || due.size === 0 || performance.now() < nextLook) return;
  nextLook = performance.now() + 100;
  const used = process.memoryUsage.rss() / 2 ** 20;
  for (const [flag, from] of due) if (used >= from && due.delete(flag)) setFlagsFromString(flag);
}
