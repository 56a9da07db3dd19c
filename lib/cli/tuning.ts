/** Settings of V8 for one build. Only the command line makes them, as the process is its own. */
import { setFlagsFromString } from 'node:v8';

/** Once the build has `files` for one node, has run for `ms` or uses `megabytes`, these flags pay. */
interface Threshold {
  flags: string[];
  files?: number;
  ms?: number;
  megabytes?: number;
}

/** Later versions of V8 have a cheap middle tier, and need no help with optimising. */
const tunesCompiler = process.versions.v8.startsWith('11.') && !process.execArgv.join().includes('--interrupt-budget');

const COMPILER: Threshold[] = [
  // By default a third of a build's processor time goes into optimising code that it is nearly done with, on each thread anew.
  { ms: 0, flags: ['--interrupt-budget=500000', '--max-inlined-bytecode-size-cumulative=150'] },
  // What one node keeps, the next throws away.
  { files: 3000, ms: 1500, flags: ['--no-allocation-site-pretenuring'] },
];

/** By default the heap may grow to four times what is in use before it is collected. */
const HEAP: Threshold[] = [
  { megabytes: 150, flags: ['--heap-growing-percent=70'] },
  { megabytes: 500, flags: ['--heap-growing-percent=40'] },
];

const due = new Set(tunesCompiler ? [...COMPILER, ...HEAP] : HEAP);

/** Asking for the memory in use reads a file. */
let nextLook = 0;

/**
 * To be called now and then, with the number of `files` that the node at work has to do. Once any flag is set, Node
 * compiles its own modules afresh, so the first call comes when most are loaded.
 */
export function tune(files = 0): void {
  const now = performance.now();
  if (due.size === 0 || now < nextLook) return;
  nextLook = now + 100;
  const used = process.memoryUsage.rss() / 2 ** 20;
  for (const threshold of due) {
    if (
      files < (threshold.files ?? Infinity) &&
      now < (threshold.ms ?? Infinity) &&
      used < (threshold.megabytes ?? Infinity)
    )
      continue;
    due.delete(threshold);
    for (const flag of threshold.flags) setFlagsFromString(flag);
  }
}
