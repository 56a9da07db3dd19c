/** Settings of V8 for one large build. Only the command line makes them, as the process is its own. */
import { setFlagsFromString } from 'node:v8';

/**
 * Each flag with the number of files from which it pays. Setting any makes Node compile its own modules afresh, which
 * costs a quick rebuild more than it saves.
 */
const due = new Map<string, number>();

// By default a third of a small build's processor time goes into optimising code that it is nearly done with. Later
// versions of V8 have a cheap middle tier, and no such flag.
if (process.versions.v8.startsWith('11.')) due.set('--interrupt-budget=1500000', 200);

// By default the heap may grow to four times what is in use before it is collected.
due.set('--heap-growing-percent=30', 5000);

/** To be called when a node has so many `files` to do. */
export function tuneFor(files: number): void {
  for (const [flag, least] of due) if (files >= least && due.delete(flag)) setFlagsFromString(flag);
}
