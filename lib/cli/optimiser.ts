import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 optimise only the code that runs the longest. A build ends within seconds, and by default a third of a small
 * one's processor time goes into optimising code that it is nearly done with. Only the command line does this, as the
 * process is its own.
 */
export function optimiseLess(): void {
  // Later versions of V8 have a cheap middle tier, and no such flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=1500000');
}
