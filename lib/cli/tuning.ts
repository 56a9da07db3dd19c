/** Settings of V8 for one build. Only the command line makes them, as the process is its own. */
import { setFlagsFromString } from 'node:v8';

/**
 * By default a third of a build's processor time goes into optimising code that it is nearly done with, most of that
 * into inlining. Later versions of V8 have a cheap middle tier. Once any flag is set, Node compiles its own modules
 * afresh, so this is to be called when most are loaded.
 */
export function tuneCompiler(): void {
  if (!process.versions.v8.startsWith('11.') || process.execArgv.join().includes('--interrupt-budget')) return;
  setFlagsFromString('--interrupt-budget=500000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
}

/** By default the heap may grow to four times what is in use before it is collected. The larger it is, the less it may. */
const growths: [megabytes: number, percent: number][] = [
  [150, 70],
  [400, 20],
];

/** Asking for the memory in use reads a file. */
let nextLook = 0;

/** To be called now and then during a build. */
export function tuneHeap(): void {
  const [next] = growths;
  if (!next || performance.now() < nextLook) return;
  nextLook = performance.now() + 100;
  if (process.memoryUsage.rss() < next[0] * 2 ** 20) return;
  setFlagsFromString(`--heap-growing-percent=${next[1]}`);
  growths.shift();
}
