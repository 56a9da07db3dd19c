/**
 * Settings of V8 for one large build. Only the command line makes them, as the process is its own. Setting any flag makes
 * Node compile its own modules afresh, which costs a quick rebuild more than it saves.
 */
import { setFlagsFromString } from 'node:v8';

const MANY_FILES = 200;
const MUCH_MEMORY = 250 << 20;

/** Each flag, and when it begins to pay. */
const due = new Map<string, () => boolean>();

// By default a third of a small build's processor time goes into optimising code that it is nearly done with. Later
// versions of V8 have a cheap middle tier, and no such flag.
if (process.versions.v8.startsWith('11.')) due.set('--interrupt-budget=500000', () => true);

// By default the heap may grow to four times what is in use before it is collected.
due.set('--heap-growing-percent=25', () => process.memoryUsage.rss() > MUCH_MEMORY);

/** To be called now and then, with the number of `files` that the node at work has to do. */
export function tuneFor(files: number): void {
  if (files < MANY_FILES) return;
  for (const [flag, pays] of due) if (pays() && due.delete(flag)) setFlagsFromString(flag);
}
