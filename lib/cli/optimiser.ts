import { setFlagsFromString } from 'node:v8';

/** Setting any flag makes Node compile its own modules afresh, which costs a quick rebuild more than it saves. */
const WORTH_IT = 200;

// Later versions of V8 have a cheap middle tier, and no such flag.
let due = process.versions.v8.startsWith('11.');

/**
 * Has V8 optimise only the code that runs the longest, once a node has many `files` to do. A build ends within seconds,
 * and by default a third of a small one's processor time goes into optimising code that it is nearly done with. Only
 * the command line does this, as the process is its own.
 */
export function optimiseLessFor(files: number): void {
  if (!due || files < WORTH_IT) return;
  due = false;
  setFlagsFromString('--interrupt-budget=1500000');
}
